package gcode

import (
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// task is one thing to cut, with the ways of starting it.
type task struct {
	kind  Kind
	piece *placed   // nil for one of the sheet's marks
	path  geom.Path // on the sheet, in the direction of travel

	// The rest is for a closed contour.
	*course
	carries  bool // another part lies in it
	stations []station
	facings  []facing // beside stations, for a contour that bounds scrap which matters
	anchors  []int    // the stations at which it may end; nil for any
	tabs     []span   // in order along the course
	shares   []share
	loose    bool // what it encloses has been cut free

	entries []entry
	entry   int // the one chosen
}

// placed is a piece with its tasks.
type placed struct {
	Piece
	index   int
	tools   *tooled
	toPart  geom.Transform
	outline *task
	inner   []*task // all that comes before the outline
	host    *placed // in whose hole it lies
	// holder has to stay uncut until this piece is cut.
	holder *placed
	begun  bool // it has its place in the order

	group   *group // nil if it shares no line with another outline
	tied    bool   // tabs hold it to the end
	jostled bool   // a mitre is near it
}

// layout is a sheet's parts and toolpaths, indexed.
type layout struct {
	*Planner
	sheet  Sheet
	plan   *Plan
	pieces []*placed
	index  *spatial.Index // of the pieces
	rim    geom.Path
	stock  geom.Polygon
	marks  []*task
	loops  []*task
	strays strays
	// Where lines are shared, these are the lead-ins alone, and the middles of the tabs.
	leads, tabSpots strays
}

func (p *Planner) newLayout(sheet Sheet, tools map[*Part]*tooled) *layout {
	l := &layout{
		Planner: p, sheet: sheet, rim: slices.Concat(sheet.Outline.Contours()...), stock: sheet.Outline.Flatten(smoothing), strays: strays{}, leads: strays{}, tabSpots: strays{},
		plan: &Plan{settings: p.settings, material: sheet.Material, size: sheet.Outline.Outer.Bounds().Size(), index: sheet.Index},
	}
	for i, piece := range sheet.Pieces {
		l.add(&placed{Piece: piece, index: i, tools: tools[piece.Part], toPart: piece.Transform.Inverse()})
	}
	for _, path := range sheet.Marks {
		l.marks = append(l.marks, openTask(Mark, nil, path))
	}
	l.index = spatial.New(len(l.pieces), func(i int) geom.Box {
		p := l.pieces[i]
		return geom.BoxOf(p.tools.bounds.Ring().Transform(p.Transform)...)
	})
	l.findHosts()
	return l
}

func (l *layout) add(p *placed) {
	t := p.tools
	l.pieces = append(l.pieces, p)
	for _, path := range t.marks {
		l.marks = append(l.marks, openTask(Mark, p, path.Transform(p.Transform)))
	}
	for _, path := range p.Part.Slits {
		p.inner = append(p.inner, openTask(Slit, p, path.Transform(p.Transform)))
	}
	for _, at := range t.spots {
		kind := map[Process]Kind{Router: Drill, Plasma: Spot}[l.settings.Process]
		p.inner = append(p.inner, openTask(kind, p, geom.Path{geom.Line(at, at)}.Transform(p.Transform)))
	}
	for _, loop := range t.loops {
		// Loops are kept with the scrap on the right; the usual cut has it on the left.
		c := loop.courseOf(p.Transform.Mirrors() == l.settings.Reverse)
		k := &task{kind: Contour, piece: p, path: c.track.Transform(p.Transform), course: c}
		if l.loops = append(l.loops, k); loop.outline {
			p.outline = k
		} else {
			p.inner = append(p.inner, k)
		}
	}
}

func openTask(kind Kind, piece *placed, path geom.Path) *task {
	return &task{kind: kind, piece: piece, path: path, entries: []entry{
		{start: path.Start(), end: path.End()}, {start: path.End(), end: path.Start(), backwards: true},
	}}
}

// findHosts gives each piece the smallest hole round it.
func (l *layout) findHosts() {
	index := spatial.New(len(l.loops), func(i int) geom.Box { return l.loops[i].box() })
	for _, p := range l.pieces {
		// A point of the part itself is well clear of every toolpath, even where two of those coincide.
		inside := p.Transform.Apply(p.tools.inside())
		var hole *task
		for i := range index.Around(inside, 0) {
			c := l.loops[i]
			if c.piece != p && !c.outline && (hole == nil || c.area < hole.area) && c.ring.Contains(c.piece.Transform.Inverse().Apply(inside)) {
				hole = c
			}
		}
		if hole != nil {
			p.host, hole.carries = hole.piece, true
		}
	}
}

// box returns a box round a contour on the sheet.
func (t *task) box() geom.Box {
	return geom.BoxOf(t.bounds.Ring().Transform(t.piece.Transform)...)
}

// nearsAnother reports whether a move comes within reach of any part but the given one.
func (l *layout) nearsAnother(own *placed, s geom.Seg, reach float64) bool {
	box := s.Bounds().Grow(reach + crumb)
	for n := range l.index.Near(box) {
		p := l.pieces[n]
		if p == own {
			continue
		}
		// The part's own index finds the edges, and they are measured on the sheet.
		for i := range p.tools.index.Near(moved(s, p.toPart).Bounds().Grow(reach + crumb)) {
			if moved(p.tools.edges[i], p.Transform).Gap(s) < reach {
				return true
			}
		}
	}
	return false
}

func moved(s geom.Seg, t geom.Transform) geom.Seg {
	if t.Mirrors() {
		s.Bulge = -s.Bulge
	}
	return geom.Seg{From: t.Apply(s.From), To: t.Apply(s.To), Bulge: s.Bulge}
}

// nearsRim reports whether a move comes within reach of the sheet's edge.
func (l *layout) nearsRim(s geom.Seg, reach float64) bool {
	box := s.Bounds().Grow(reach)
	return slices.ContainsFunc(l.rim, func(edge geom.Seg) bool { return edge.Bounds().Overlaps(box) && edge.Gap(s) <= reach })
}

// onSheet reports whether a point has some metal all round it.
func (l *layout) onSheet(p geom.Point, radius float64) bool {
	return !l.nearsRim(geom.Line(p, p), radius) && l.stock.Contains(p)
}
