package gcode

import (
	"slices"

	"nfpd/gcode/internal/hold"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// ground is what lies on the scrap side of a place on a toolpath, once the whole sheet is cut.
type ground int

const (
	kerfs     ground = iota // of its own, or of several neighbours
	scrap                   // a web at least, which belongs to a face
	neighbour               // the kerf of one other contour
	air                     // the sheet ends
)

// facing is the ground beside a station.
type facing struct {
	ground ground
	face   hold.Face
	other  *task
}

// probe returns the middle of the thinnest web that could stand beside a place.
func (c *course) probe(s Settings, p place) geom.Point {
	return p.point.Add(p.along.Left().Mul(c.side * s.reach() / 2))
}

// touching is how near a toolpath may come to a probe before its kerf takes the web there.
// It allows for the rings, which are flattened by an eighth of a web.
func (s Settings) touching() float64 { return s.Kerf/2 + s.web()/4 }

// facingsAlone returns what the stations of a course face if no other kerf is near. Its faces are those of its own map.
func (c *course) facingsAlone(s Settings, many bool) []facing {
	n := map[bool]int{true: 1}[many]
	if c.alone[n] == nil {
		for _, st := range c.stationsOf(s, many) {
			at, f := c.probe(s, st.last), facing{ground: scrap}
			if !c.part.spares(geom.Line(st.last.point, at), s.Kerf) { // across a slot as narrow as the tool
				f.ground = kerfs
			}
			for range c.ownMap().Near(at, s.touching()) {
				f.ground = kerfs
				break
			}
			if f.ground == scrap {
				f.face = c.ownMap().FaceAt(at)
			}
			c.alone[n] = append(c.alone[n], f)
		}
	}
	return c.alone[n]
}

// survey finds what each contour that can hold anything faces. Those whose kerf meets
// no other's are known from their part alone, and all the rest share one map.
func (l *layout) survey() {
	s := l.settings
	var crowded, lone []*task
	var rings []geom.Ring
	for _, t := range l.loops {
		switch {
		case !t.outline && !t.carries:
			if t.stations = t.stationsOf(s, l.wantsTabs(t)); l.wantsTabs(t) {
				t.facings = slices.Clone(t.facingsAlone(s, true))
			}
		case t.piece.jostled, slices.ContainsFunc(t.path, func(move geom.Seg) bool { return l.nearsAnother(t.piece, move, s.reach()+s.Kerf/2) }):
			crowded, rings = append(crowded, t), append(rings, t.ring.Transform(t.piece.Transform))
		default:
			lone = append(lone, t)
		}
	}
	shared := hold.New(rings, s.reach(), func(i, j int) bool { return crowded[i].piece == crowded[j].piece })
	around := spatial.New(len(lone), func(i int) geom.Box { return lone[i].box() })
	// within returns what the lone contours, but for one, add to the face of all of that one.
	within := func(t *task) (face hold.Face) {
		for i := range around.Around(t.path.Start(), 0) {
			if o := lone[i]; o != t {
				face ^= o.ownMap().FaceAt(o.piece.Transform.Inverse().Apply(t.path.Start())).Of(i)
			}
		}
		return face
	}
	for i, t := range lone {
		many := s.TabWidth > 0 || l.isNearRim(t) || !slices.Contains(t.facingsAlone(s, false), facing{ground: scrap})
		t.stations, t.facings = t.stationsOf(s, many), slices.Clone(t.facingsAlone(s, many))
		base := within(t) ^ shared.FaceAt(t.path.Start())
		for k := range t.facings {
			t.facings[k].face = base ^ t.facings[k].face.Of(i)
		}
		l.findAir(t)
	}
	for _, t := range crowded {
		l.surveyCrowded(t, crowded, shared, within(t))
		l.findAir(t)
	}
	if len(crowded) > 0 && s.TabWidth > 0 && !s.CommonLine {
		l.warn(nil, problem.Warn(problem.Tabs, "parts lie so close that their kerfs leave no web, so some tabs may tie parts to each other").
			Fix("to tie each to the skeleton, raise nest.spacing to twice the kerf and a web"))
	}
}

func (l *layout) surveyCrowded(t *task, crowded []*task, shared *hold.Map, base hold.Face) {
	s := l.settings
	t.stations = t.stationsOf(s, true)
	t.facings = make([]facing, len(t.stations))
	var from *geom.Point
	var face hold.Face
	for k, st := range t.stations {
		if other := t.sharerAt(t.piece.Transform.Apply(st.last.point), s.reach()); other != nil {
			t.facings[k] = facing{ground: neighbour, other: other}
			continue
		}
		at := t.piece.Transform.Apply(t.probe(s, st.last))
		f := facing{ground: scrap}
		several := false // other contours are near enough to come between it and a neighbour
		for ring, distance := range shared.Near(at, s.reach()) {
			o := crowded[ring]
			if o.piece != t.piece {
				several, f.other = several || f.other != nil && f.other != o, o
			}
			switch {
			case distance >= s.touching():
			case o.piece == t.piece:
				f.ground, several = kerfs, true
			default:
				f.ground = neighbour
			}
		}
		// A toolpath that all but coincides with this one is as far from the probe as this one is.
		for ring := range shared.Near(t.piece.Transform.Apply(st.last.point), s.web()) {
			if crowded[ring].piece != t.piece {
				f.ground, f.other = neighbour, crowded[ring]
			}
		}
		switch {
		case f.ground != scrap && several, t.facingsAlone(s, true)[k].ground == kerfs:
			f = facing{ground: kerfs}
		case f.ground == scrap:
			if from == nil {
				face = shared.FaceAt(at)
			} else {
				face ^= shared.Between(*from, at)
			}
			from, f = &at, facing{ground: scrap, face: base ^ face}
		}
		t.facings[k] = f
	}
}

func (l *layout) isNearRim(t *task) bool {
	box := t.box().Grow(l.settings.reach())
	return slices.ContainsFunc(l.rim, func(edge geom.Seg) bool { return edge.Bounds().Overlaps(box) })
}

// findAir marks the stations beside which the sheet ends.
func (l *layout) findAir(t *task) {
	s := l.settings
	if !t.outline || !l.isNearRim(t) {
		return
	}
	for k, st := range t.stations {
		toSheet := t.piece.Transform.Apply
		if t.facings[k].ground != kerfs && (!l.onSheet(toSheet(st.point), s.Kerf/2) || !l.onSheet(toSheet(st.last.point), s.Kerf/2) || t.facings[k].ground == scrap && !l.onSheet(toSheet(t.probe(s, st.last)), s.web()/4)) {
			t.facings[k].ground = map[ground]ground{scrap: air, neighbour: kerfs}[t.facings[k].ground]
		}
	}
	if s.Kerf > 2*smoothing && slices.ContainsFunc(t.path, func(move geom.Seg) bool { return l.nearsRim(move, s.Kerf/2-smoothing) }) {
		l.warn(nil, problem.Warn(problem.Settings, "the margin is less than the kerf, so cuts run along the sheet's edge and leave no rim to hold the skeleton").
			Fix("raise sheet.margin to twice the kerf or more"))
	}
}
