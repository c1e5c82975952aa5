package verify

import (
	"math"

	"nfpd/gcode"
	"nfpd/geom"
)

// resumes reports whether a laser's run along shared lines starts right in the middle of an earlier kerf, where it has nothing to pierce.
func (on *sheet) resumes(r run) bool {
	if !on.CommonLine || on.Process != gcode.Laser || r.kind != gcode.Contour {
		return false
	}
	for i := range on.cuts.index.Around(r.start, pathTolerance) {
		if m := &on.cuts.moves[i]; m.time < r.time && m.Dist(r.start) <= pathTolerance {
			return true
		}
	}
	return false
}

// checkShared makes sure that each line that the layout calls shared forms both its parts, and is cut no more often than any other.
func (c *checker) checkShared(on *sheet) {
	for _, s := range on.Shared {
		a, b := s.Placements[0], s.Placements[1]
		if len(s.Line) != 2 || a == b || min(a, b) < 0 || max(a, b) >= len(on.pieces) {
			c.fault("a shared line is not given by its two ends and two placements")
			continue
		}
		fewest := math.MaxInt // a loop passes its own start twice, but not two places
		for _, t := range [...]float64{0.3, 0.7} {
			at := s.Line[0].Lerp(s.Line[1], t)
			if !on.forms(at, &on.pieces[a]) || !on.forms(at, &on.pieces[b]) {
				c.fault("%s and %s do not share a line at %s", on.pieces[a].name, on.pieces[b].name, place(at))
			}
			_, count := on.cuts.visits(at)
			fewest = min(fewest, count)
		}
		if fewest > max(1, on.Machine.Passes) {
			c.fault("the shared line from %s is cut twice", place(s.Line[0]))
		}
	}
}

// forms reports whether the tool at a point touches a piece that may share.
func (on *sheet) forms(at geom.Point, p *piece) bool {
	local := p.from.Apply(at)
	return p.shares && math.Abs(p.gap(geom.Line(local, local), on.Kerf+1)-on.Kerf/2) <= pathTolerance
}
