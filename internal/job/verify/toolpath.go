package verify

import (
	"fmt"
	"math"

	"nfpd/gcode"
	"nfpd/geom"
)

func place(p geom.Point) string { return fmt.Sprintf("(%.2f, %.2f)", p.X, p.Y) }

// checkProgram holds what a program does against the parts.
func (c *checker) checkProgram(on *sheet, t *trace) {
	var through []move
	inScrap := geom.Pt(math.NaN(), 0)
	for i, m := range t.moves {
		switch kind := t.runs[m.run].kind; kind {
		case gcode.Mark, gcode.Slit:
			c.checkOnPart(on, kind, m)
		case gcode.Drill, gcode.Spot:
		default:
			start := m.From != inScrap
			if onEdge := c.checkInScrap(on, m, start); kind == gcode.Contour {
				c.checkOnSheet(on, m, start)
				if !onEdge && on.Machine != nil {
					c.checkIsLead(on, m)
					c.checkFlows(m, t.moves[max(i-1, 0):min(i+2, len(t.moves))])
				}
				if on.isThrough(m) && len(through) == i {
					through = t.moves[: i+1 : i+1] // mostly all are, and they need no copy
				} else if on.isThrough(m) {
					through = append(through, m)
				}
			}
			inScrap = m.To
		}
	}
	formed := c.checkContours(on, t, through)
	if on.Machine == nil {
		c.checkOrder(on, formed)
		return
	}
	if on.Process == gcode.Router {
		c.checkPasses(on, t.moves)
	}
	c.checkShared(on)
	c.checkBounds(on, t)
	c.checkStarts(on, t)
	c.checkOffcutsSpared(on, t)
	c.checkHolding(on, t, through, formed, c.checkDetails(on, t))
}

func (on *sheet) isThrough(m move) bool {
	return on.Process != gcode.Router || max(m.zFrom, m.zTo) <= 0.001-on.Depth
}

func (c *checker) checkOnSheet(on *sheet, m move, start bool) {
	if !start && on.stock.gap(m.Seg, pathTolerance) >= pathTolerance {
		return
	}
	reach := on.Kerf/2 + pathTolerance
	for t := 0.0; t <= 1; t += 0.125 {
		if p := m.At(t); !on.stock.contains(p) && on.stock.gap(geom.Line(p, p), reach) >= reach {
			c.fault("line %d leaves the sheet", m.line)
			return
		}
	}
}

// checkInScrap makes sure that a move keeps half a kerf from every part. A move that does so cannot get into
// one, so only the start of a run is tested for being inside. It reports whether both ends lie on toolpaths.
func (c *checker) checkInScrap(on *sheet, m move, start bool) (onEdge bool) {
	room, reach := on.Kerf/2-pathTolerance, on.Kerf/2+pathTolerance
	var from, to bool
	for i := range on.index.Near(m.Bounds().Grow(reach)) {
		p := &on.pieces[i]
		local := p.local(m.Seg)
		damages := false
		for k := range p.index.Near(local.Bounds().Grow(reach)) {
			if gap := p.edges[k].Gap(local); gap < reach {
				damages, from, to = damages || gap < room, from || p.edges[k].Dist(local.From) < reach, to || p.edges[k].Dist(local.To) < reach
			}
		}
		if room > 0 {
			damages = damages && !(on.DogBones && p.isDogBone(local, on.Kerf/2)) || start && p.contains(local.From)
		} else {
			for t := 0.0; t <= 1; t += 0.25 {
				damages = damages || p.holds(local.At(t), pathTolerance)
			}
			damages = damages || !local.IsArc() && p.crosses(local, pathTolerance)
		}
		if damages {
			c.fault("line %d cuts into %s", m.line, p.name)
		}
	}
	return from && to
}

// checkIsLead makes sure that a move off the toolpaths strays no further than a lead or a corner loop can.
func (c *checker) checkIsLead(on *sheet, m move) {
	// A quarter circle ends √2 of its length away, and at the sharpest corner a loop reaches 3.7 radii past a point 1.4 kerfs out.
	reach := 2*on.Kerf + 1.5*on.Machine.Lead + 3.7*on.Machine.CornerLoop + pathTolerance
	for _, at := range [...]geom.Point{m.From, m.At(0.5), m.To} {
		near := false
		for i := range on.index.Around(at, reach) {
			if near = on.pieces[i].comesWithin(on.pieces[i].from.Apply(at), reach); near {
				break
			}
		}
		if !near {
			c.fault("line %d cuts far from any part", m.line)
			return
		}
	}
}

// checkFlows makes sure that a curved lead does not double back where it joins the moves about it.
func (c *checker) checkFlows(m move, about []move) {
	const doubledBack = -0.99 // a cosine
	for i := 1; m.IsArc() && i < len(about); i++ {
		a, b := about[i-1], about[i]
		ramps := a.zFrom != a.zTo || b.zFrom != b.zTo // to and fro
		if a.run == b.run && a.To == b.From && !ramps && a.Tangent(1).Dot(b.Tangent(0)) < doubledBack {
			c.fault("line %d, a lead, turns the wrong way", m.line)
		}
	}
}

// isDogBone reports whether a move heads straight for a corner of the part, and stops a tool's radius short of it.
func (s *shape) isDogBone(m geom.Seg, radius float64) bool {
	for i := range s.index.Near(m.Bounds().Grow(radius + pathTolerance)) {
		corner := s.edges[i].From
		near, far := min(corner.Dist(m.From), corner.Dist(m.To)), max(corner.Dist(m.From), corner.Dist(m.To))
		if !m.IsArc() && near > radius-pathTolerance && far < 3*radius && far-near > m.Len()-pathTolerance {
			return true
		}
	}
	return false
}

// checkOnPart makes sure that a mark or slit stays on a part.
func (c *checker) checkOnPart(on *sheet, kind gcode.Kind, m move) {
	if kind == gcode.Mark && on.Process == gcode.Router && min(m.zFrom, m.zTo) <= -on.Depth {
		c.fault("line %d marks right through", m.line)
	}
	for _, at := range [...]geom.Point{m.At(0.5), m.To} {
		if p := on.pieceAt(at); p < 0 || kind == gcode.Slit && !on.hasSlitAt(at) {
			c.fault("line %d, a %s, is not where a part has one", m.line, kind)
			return
		}
	}
}

// pieceAt returns the number of a piece whose material or edge is at a point, or -1.
func (on *sheet) pieceAt(at geom.Point) int {
	for i := range on.index.Around(at, pathTolerance) {
		p := &on.pieces[i]
		if local := p.from.Apply(at); p.contains(local) || p.gap(geom.Line(local, local), pathTolerance) < pathTolerance {
			return i
		}
	}
	return -1
}

func (on *sheet) hasSlitAt(at geom.Point) bool {
	for i := range on.index.Around(at, pathTolerance) {
		if on.pieces[i].slits.has(on.pieces[i].from.Apply(at), pathTolerance) {
			return true
		}
	}
	return false
}

// checkBounds keeps every move of the head over the sheet, but for its way to be parked.
func (c *checker) checkBounds(on *sheet, t *trace) {
	table := geom.BoxOf(on.stock.rings[0]...).Grow(on.Kerf/2 + pathTolerance)
	for _, moves := range [][]move{t.moves, t.rapids} {
		for _, m := range moves {
			parks := m.time == t.rapids[len(t.rapids)-1].time && isParking(on.Machine, m.To)
			if m.From != m.To && !table.Contains(geom.BoxOf(m.To)) && !parks {
				c.fault("line %d leaves the sheet", m.line)
			}
		}
	}
}
