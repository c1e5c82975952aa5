package verify

import (
	"math"
	"slices"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// checkRuns holds what a program cuts against the parts.
func (c *checker) checkRuns(on *sheet, runs []run) {
	var through []move
	for _, r := range runs {
		for i, m := range r.moves {
			start := i == 0 || r.moves[i-1].To != m.From
			if r.kind == gcode.Mark || r.kind == gcode.Slit {
				c.checkOnPart(on, r.kind, m)
				continue
			}
			c.checkInScrap(on, m, start)
			if r.kind == gcode.Contour {
				c.checkOnSheet(on, m, start)
				if on.Process != gcode.Router || m.z <= 0.001-on.Depth {
					through = append(through, m)
				}
			}
		}
	}
	c.checkContours(on, through)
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

// checkInScrap makes sure that a move keeps half a kerf from every part. A move
// that does so cannot get into one, so only the start of a run is tested for being inside.
func (c *checker) checkInScrap(on *sheet, m move, start bool) {
	room := on.Kerf/2 - pathTolerance
	for i := range on.index.Near(m.Bounds().Grow(on.Kerf / 2)) {
		p := on.pieces[i]
		local := geom.Path{m.Seg}.Transform(p.from)[0]
		var damages bool
		if room > 0 {
			damages = p.gap(local, room) < room && !(on.DogBones && p.isDogBone(local, on.Kerf/2)) || start && p.contains(local.From)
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

// checkOnPart makes sure that a mark stays on a part, and a slit on one of the part's drawn slits.
func (c *checker) checkOnPart(on *sheet, kind gcode.Kind, m move) {
	if kind == gcode.Mark && on.Process == gcode.Router && m.z <= -on.Depth {
		c.fault("line %d marks right through", m.line)
	}
	for _, at := range [...]geom.Point{m.At(0.5), m.To} {
		found := false
		for i := range on.index.Around(at, pathTolerance) {
			p := on.pieces[i]
			local := p.from.Apply(at)
			if kind == gcode.Mark {
				found = found || p.contains(local) || p.gap(geom.Line(local, local), pathTolerance) < pathTolerance
				continue
			}
			for _, slit := range p.slits {
				found = found || len(slit) > 1 && geom.Ring(slit).Path()[:len(slit)-1].Dist(local) < pathTolerance
			}
		}
		if !found {
			c.fault("line %d, a %s, is not where a part has one", m.line, kind)
			return
		}
	}
}

// timing is when a contour is cut, as line numbers. It is finished when the last of it is first reached.
type timing struct{ begun, finished int }

// checkContours makes sure that every contour is cut all round, and after everything within it.
func (c *checker) checkContours(on *sheet, moves []move) {
	index := spatial.New(len(moves), func(i int) geom.Box { return moves[i].Bounds() })
	last := 0
	find := func(p geom.Point) int {
		// The move that passed the sample before, or one beside it, nearly always passes this one.
		for _, i := range [...]int{last, last - 1, last + 1} {
			if i >= 0 && i < len(moves) && moves[i].Dist(p) <= pathTolerance {
				return i
			}
		}
		for i := range index.Around(p, pathTolerance) {
			if moves[i].Dist(p) <= pathTolerance {
				return i
			}
		}
		return -1
	}
	times := make([][]timing, len(on.pieces))
	for n, p := range on.pieces {
		for r, samples := range p.toolpath(on.Kerf) {
			t, missed, total := timing{math.MaxInt, 0}, 0.0, 0.0
			for _, s := range samples {
				total += s.length
				if i := find(p.to.Apply(s.at)); i < 0 {
					missed += s.length
				} else {
					last, t = i, timing{min(t.begun, moves[i].line), max(t.finished, moves[i].line)}
				}
			}
			if times[n] = append(times[n], t); missed > 0 && (r > 0 || on.TabWidth == 0 || missed > 0.25*total+2*samples[0].length) {
				c.fault("%.1f mm of a contour of %s is not cut", missed, p.name)
			}
		}
	}
	c.checkOrder(on, times)
}

func (c *checker) checkOrder(on *sheet, times [][]timing) {
	// Where two toolpaths coincide, a sample cannot tell which of them it found.
	distinct := on.Spacing > on.Kerf+2*pathTolerance
	for n, p := range on.pieces {
		outline := times[n][0]
		if slices.ContainsFunc(times[n][1:], func(hole timing) bool {
			return hole.begun > outline.finished && hole.finished > 0 || distinct && hole.finished > outline.finished
		}) {
			c.fault("%s is cut free before its holes are cut", p.name)
		}
		inside := p.to.Apply(p.rings[0][0])
		for m := range on.index.Around(inside, 0) {
			host := on.pieces[m]
			for r, hole := range host.rings[1:] {
				if m != n && distinct && host.box.Contains(p.box) && times[m][r+1].begun < outline.finished && hole.Contains(host.from.Apply(inside)) {
					c.fault("a hole of %s is cut before %s inside it", host.name, p.name)
				}
			}
		}
	}
}
