package gcode

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/arrange"
)

// net is the toolpaths of a group as one graph, in which a shared line is one edge. It keeps the rule
// that nothing is cut in a loose part, for package stroke, which works backwards from the finished sheet.
type net struct {
	*layout
	graph *arrange.Graph
	edges []netEdge
	spurs map[geom.Point]geom.Seg // dog bones, by where they leave the line
	last  *arrange.Dart           // the end of the leader's outline, unless tabs hold the group
	held  map[*task]bool
}

type netEdge struct {
	loops [2]*task     // that it is a piece of
	along arrange.Dart // as the first of them runs
	tab   bool
	done  bool // an earlier part's outline has cut it
}

// strand is a stretch of a loop that is all tab, or all cut.
type strand struct {
	loop       *task
	tab, isEnd bool
}

// newNet arranges the loops that are cut with t: a group's outlines, or a hole that shares lines with parts in it.
func (l *layout) newNet(t *task) (*net, error) {
	n := &net{layout: l, spurs: map[geom.Point]geom.Seg{}, held: map[*task]bool{t: true}}
	var paths []geom.Path
	var strands []strand
	add := func(s strand, path geom.Path) { paths, strands = append(paths, path), append(strands, s) }
	if t.outline {
		for _, p := range t.piece.group.members {
			n.held[p.outline] = n.held[p.outline] || p.tied
			n.addStrands(p.outline, p.outline == t && !p.tied, add)
		}
	} else {
		n.addStrands(t, false, add)
		added := map[*task]bool{}
		for _, sh := range t.shares {
			if guest := sh.other(t); !added[guest] {
				added[guest] = true
				add(strand{}, guest.path)
			}
		}
	}
	work := arrange.Work(math.MaxInt) // toolpaths do not cross, so they cannot tangle
	var err error
	if n.graph, err = arrange.New(paths, sameLine, &work); err != nil {
		return nil, err
	}
	n.edges = make([]netEdge, n.graph.Edges())
	for i, s := range strands {
		for _, d := range n.graph.Walk(i) {
			switch e := &n.edges[d.Edge()]; {
			case s.loop == nil:
				e.done = true
			case e.loops[0] == nil:
				e.loops[0], e.along, e.tab = s.loop, d, s.tab
			default:
				e.loops[1], e.tab = s.loop, e.tab || s.tab
			}
			if s.isEnd {
				n.last = &d
			}
		}
	}
	return n, nil
}

// addStrands parts a loop at its tabs, or else at its chosen end.
func (n *net) addStrands(t *task, ends bool, add func(strand, geom.Path)) {
	stretch := func(sp span) geom.Path { return n.withoutSpurs(t.stretchOf(t.path, sp)) }
	switch {
	case ends:
		add(strand{loop: t, isEnd: true}, n.withoutSpurs(t.round(t.entries[t.entry].station.at)))
	case len(t.tabs) == 0:
		add(strand{loop: t}, n.withoutSpurs(t.path))
	default:
		for k, g := range t.tabs {
			add(strand{loop: t, tab: true}, stretch(g))
			add(strand{loop: t}, stretch(span{g.to, g.to + t.wrap(t.tabs[(k+1)%len(t.tabs)].from-g.to)}))
		}
	}
}

// withoutSpurs takes out the dog bones, at each of which a stroke would else have to end.
func (n *net) withoutSpurs(path geom.Path) (plain geom.Path) {
	for _, move := range path {
		if last := len(plain) - 1; n.settings.DogBones && last >= 0 && plain[last].From.Dist(move.To) < crumb && !move.IsArc() {
			n.spurs[spurKey(move.To)], plain = plain[last], plain[:last]
		} else {
			plain = append(plain, move)
		}
	}
	return plain
}

// spurKey rounds a point so coarsely that a node that was snapped to it nearly always gives the same.
func spurKey(p geom.Point) geom.Point { return geom.Pt(math.Round(p.X+0.137), math.Round(p.Y+0.137)) }

// MayMend allows an edge if each part beside it is held, or would be by this edge from its first bit on.
func (n *net) MayMend(d arrange.Dart, inNeed bool) bool {
	a, b := n.edges[d.Edge()].loops[0], n.edges[d.Edge()].loops[1]
	switch {
	case b == nil:
		return n.held[a] || n.hangsOnScrap(a, d)
	case n.held[a] == n.held[b]:
		return n.held[a]
	case n.held[b]:
		a, b = b, a
	}
	// Beside the long mitre of a sharp corner, the held part has ended before the other.
	line := n.graph.Seg(d)
	at := line.At(n.settings.reach() / line.Len())
	return inNeed || line.Len() >= n.settings.leastShared() && (n.isBeside(a, at) || !n.isBeside(b, at))
}

// Mend notes that the parts beside an edge are held.
func (n *net) Mend(d arrange.Dart) {
	if n.last == nil || d.Edge() != n.last.Edge() {
		for _, t := range n.edges[d.Edge()].loops {
			n.held[t] = true
		}
	}
}

func (n *net) isBeside(t *task, at geom.Point) bool {
	own := t.piece.toPart.Apply(at)
	return !t.part.clear(geom.Line(own, own), n.settings.Kerf/2+2*sameLine)
}

// hangsOnScrap reports whether a web of scrap that is held runs beside a dart, from its start to one of the loop's anchors.
func (n *net) hangsOnScrap(t *task, d arrange.Dart) bool {
	s, line := n.settings, n.graph.Seg(d)
	if line.IsArc() || line.Len() < s.leastShared() {
		return false
	}
	toSheet, start := t.piece.Transform.Apply, line.At(s.reach()/line.Len())
	anchors := slices.DeleteFunc(slices.Clone(t.anchors), func(k int) bool {
		return t.facings[k].ground != scrap || line.Dist(toSheet(t.stations[k].last.point)) > sameLine
	})
	if len(anchors) == 0 {
		return false
	}
	nearest := t.stations[slices.MinFunc(anchors, func(j, k int) int {
		return cmp.Compare(start.Dist(toSheet(t.stations[j].last.point)), start.Dist(toSheet(t.stations[k].last.point)))
	})].last
	probe := toSheet(t.probe(s, nearest))
	web, room := geom.Line(start.Add(probe.Sub(toSheet(nearest.point))), probe), s.touching()+s.Kerf/2
	return !n.nearsAnother(t.piece, web, room) && t.part.clear(moved(web, t.piece.toPart), room) &&
		!n.strays.meet(geom.Path{web}, s.touching()) && !n.nearsRim(web, s.web()/4)
}
