package verify

import (
	"math"
	"slices"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/internal/job/layout"
)

// lines are open lines or lone points, indexed.
type lines struct {
	segs  []geom.Seg
	index *spatial.Index
}

func newLines(list []layout.Line) lines {
	var segs []geom.Seg
	for _, line := range list {
		for i := min(1, len(line)-1); i >= 0 && i < len(line); i++ {
			segs = append(segs, geom.Line(line[max(0, i-1)], line[i]))
		}
	}
	return lines{segs, spatial.OfSegs(segs)}
}

func newPoints(points layout.Line) lines {
	list := make([]layout.Line, len(points))
	for i := range points {
		list[i] = points[i : i+1]
	}
	return newLines(list)
}

func (l lines) has(p geom.Point, reach float64) bool {
	for i := range l.index.Around(p, reach) {
		if l.segs[i].Dist(p) <= reach {
			return true
		}
	}
	return false
}

// checkDetails makes sure that every mark, slit, crop and spot is made, and no other.
// It returns for each piece when the last of its own is begun.
func (c *checker) checkDetails(on *sheet, t *trace) (worked []float64) {
	worked = make([]float64, len(on.pieces))
	byKind := map[gcode.Kind][]move{}
	labels, crops := newLines(on.Labels), newLines(on.Crops)
	for _, m := range t.moves {
		kind := t.runs[m.run].kind
		if kind == gcode.Contour {
			continue
		}
		depth := map[bool]float64{false: on.Depth, true: on.Machine.MarkDepth}[kind == gcode.Mark]
		if on.Process != gcode.Router || m.zTo <= 0.001-depth && (m.zFrom == m.zTo || kind == gcode.Drill) {
			byKind[kind] = append(byKind[kind], m)
		}
		for _, at := range [...]geom.Point{m.From, m.At(0.5), m.To} {
			n := on.pieceAt(at)
			// A torch needs a short lead to take up a crop again.
			if kind == gcode.Mark && !labels.has(at, pathTolerance) && !on.hasMarkAt(at) ||
				kind == gcode.Crop && !crops.has(at, pathTolerance) && (at == m.To || on.Process != gcode.Plasma || !crops.has(at, 2*on.Kerf+1)) {
				c.fault("line %d, a %s, is not where the layout has one", m.line, kind)
				break
			} else if n >= 0 && kind != gcode.Crop && on.pieces[n].holds(on.pieces[n].from.Apply(at), pathTolerance) {
				worked[n] = max(worked[n], m.time)
			}
		}
	}
	marks, slits, passes := newCuts(byKind[gcode.Mark]), newCuts(byKind[gcode.Slit]), max(1, on.Machine.Passes)
	for _, p := range on.pieces {
		if on.Machine.Marks && !marks.cover(p.marks, p.to, 1) || !slits.cover(p.slits, p.to, passes) {
			c.fault("a mark or slit of %s is not made", p.name)
		}
	}
	if !marks.cover(labels, geom.Identity(), 1) || !newCuts(byKind[gcode.Crop]).cover(crops, geom.Identity(), passes) {
		c.fault("a label or the crop is not made")
	}
	c.checkSpots(on, t, byKind[gcode.Drill], worked)
	c.checkCoasting(on, t)
	return worked
}

func (on *sheet) hasMarkAt(at geom.Point) bool {
	for i := range on.index.Around(at, pathTolerance) {
		if on.Machine.Marks && on.pieces[i].marks.has(on.pieces[i].from.Apply(at), pathTolerance) {
			return true
		}
	}
	return false
}

// cover reports whether the moves pass all along some lines, each as often as wanted.
func (c *cuts) cover(l lines, to geom.Transform, passes int) bool {
	const pitch = 1 // mm
	for _, s := range l.segs {
		n := math.Ceil(s.Len() / pitch)
		for k := 0.5; k < n; k++ {
			at := to.Apply(s.At(k / n))
			if c.any(at) == nil {
				return false
			}
			if passes > 1 {
				if _, count := c.visits(at); count < passes {
					return false
				}
			}
		}
	}
	return true
}

// checkSpots holds the plunges and centre marks against the layout's, and those against the parts.
func (c *checker) checkSpots(on *sheet, t *trace, plunges []move, worked []float64) {
	const oversize = 0.06 // mm on the radius, by which a cutter may be wider than a hole
	wanted := newPoints(on.Spots)
	var made layout.Line
	for _, m := range t.moves {
		if t.runs[m.run].kind == gcode.Drill && m.From != m.To {
			c.fault("line %d moves sideways in a plunged hole", m.line)
		}
	}
	for n, r := range t.runs {
		if r.kind != gcode.Drill && r.kind != gcode.Spot {
			continue
		}
		if r.kind == gcode.Spot || slices.ContainsFunc(plunges, func(m move) bool { return int(m.run) == n }) {
			made = append(made, r.start)
		}
		owner := -1
		for i := range on.index.Around(r.start, 0) {
			p := &on.pieces[i]
			local := p.from.Apply(r.start)
			gap, ring := p.gap(geom.Line(local, local), on.Kerf), p.ringAt(local)
			if r.kind == gcode.Drill && ring > 0 && math.Abs(gap-on.Kerf/2) <= oversize+on.Kerf/50 ||
				r.kind == gcode.Spot && (ring > 0 && gap < on.Kerf || p.points.has(local, pathTolerance)) {
				owner, worked[i] = i, max(worked[i], r.time+1e-6)
			}
		}
		if owner < 0 || !wanted.has(r.start, pathTolerance) || (r.kind == gcode.Drill) != (on.Process == gcode.Router) {
			c.fault("line %d, a %s, is not where a part has one", r.line, r.kind)
		}
	}
	done := newPoints(made)
	for _, at := range on.Spots {
		if !done.has(at, pathTolerance) {
			c.fault("the hole or point at %s is not made", place(at))
		}
	}
}

// checkCoasting makes sure that the torch goes out before the end of each small hole, if it is set to, and nowhere else.
func (c *checker) checkCoasting(on *sheet, t *trace) {
	for i, m := range t.moves {
		r := t.runs[m.run]
		if i+1 < len(t.moves) && t.moves[i+1].run == m.run {
			continue
		}
		atTab := func(tab [3]geom.Point) bool { return tab[0].Dist(m.To) <= pathTolerance }
		if wanted := m.small && on.Machine.TorchOffOvercut > 0 && !slices.ContainsFunc(on.tabs, atTab); wanted != (r.coasted > 0) || r.coasted > on.Machine.TorchOffOvercut+pathTolerance {
			c.fault("line %d: the torch is not off for the overcut, and only for that", r.line)
		}
	}
}
