package verify

import (
	"math"
	"slices"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// checkHolding works out when each part comes loose. By then all of it must be cut, and with tabs it must never be.
// worked gives, for each piece, when its last mark, slit or spot is made.
func (c *checker) checkHolding(on *sheet, t *trace, through []move, formed [][]forming, worked []float64) {
	points := make([]geom.Point, len(on.pieces))
	for n, p := range on.pieces {
		points[n] = p.to.Apply(p.inside())
	}
	pierces := slices.DeleteFunc(slices.Clone(t.runs), func(r run) bool { return !on.isPierce(r) || r.inHole })
	for _, r := range pierces {
		points = append(points, r.start)
	}
	loose := looseTimes(through, on.Kerf, points)
	for i, r := range pierces {
		if loose[len(on.pieces)+i] < r.time {
			c.fault("line %d starts on scrap that is loose", r.line)
		}
	}
	for n := range on.pieces {
		p := &on.pieces[n]
		switch held := math.IsInf(loose[n], 1); {
		case held && !formed[n][0].tabbed:
			c.fault("%s is not cut free", p.name)
		case held:
		case on.wantsTabs(p) && (!slices.Contains(on.Unheld, n) || !c.warned[problem.Tabs]):
			c.fault("%s comes loose in spite of its tabs", p.name)
		case worked[n] > loose[n] || on.isCutAfter(p, formed[n], loose[n]):
			c.fault("%s is cut after it has come loose", p.name)
		}
	}
	if on.Process == gcode.Laser && !c.warned[problem.Rapid] {
		c.checkRapids(on, t, formed, loose)
	}
}

func (on *sheet) wantsTabs(p *piece) bool {
	longest := func(b geom.Box) float64 { return max(b.Size().X, b.Size().Y) }
	return on.TabWidth > 0 && (on.TabsUpTo == 0 || min(longest(p.box), longest(geom.BoxOf(p.rings[0]...))) <= on.TabsUpTo)
}

// isCutAfter reports whether some of a piece's edge is first formed after a time.
func (on *sheet) isCutAfter(p *piece, formed []forming, time float64) bool {
	// The kerf closes a little before the tool is back at its start, and sooner beside a lead.
	closing := 2*on.Kerf + 1
	if on.Machine.Lead > 0 {
		closing += math.Pi * (on.Machine.Lead + on.Kerf)
	}
	for r, samples := range p.toolpath(on.Kerf) {
		limit := time
		if r == 0 {
			limit += closing
		} else if formed[r].finished < time {
			continue
		}
		for _, s := range samples {
			at := p.to.Apply(s.at)
			if m := on.cuts.any(at); m == nil || m.time+m.Len() <= limit || m.timeAt(at) <= limit {
				continue
			}
			if first, _ := on.cuts.visits(at); first > limit {
				return true
			}
		}
	}
	return false
}

// isPierce reports whether a run begins with a beam or torch that needs metal under it, and for which there was room.
func (on *sheet) isPierce(r run) bool {
	return on.Process != gcode.Router && (r.kind == gcode.Contour || r.kind == gcode.Crop) && !on.cramped.has(r.start, pathTolerance) && !on.resumes(r)
}

// checkStarts makes sure that each pierce is on the sheet, and clear of every earlier kerf.
func (c *checker) checkStarts(on *sheet, t *trace) {
	edge, room := on.Kerf/2-pathTolerance, 0.75*on.Kerf
	cropped := false
	for _, r := range t.runs {
		if cropped && r.kind != gcode.Crop {
			c.fault("line %d comes after the sheet has been cropped", r.line)
		}
		if cropped = cropped || r.kind == gcode.Crop; !on.isPierce(r) {
			continue
		}
		at := geom.Line(r.start, r.start)
		if on.Kerf > 2*pathTolerance && !on.stock.holds(r.start, edge) {
			c.fault("line %d starts off the sheet, or at its edge", r.line)
		}
		for i := range on.cuts.index.Around(r.start, room) {
			if m := &on.cuts.moves[i]; m.time < r.time && m.Gap(at) < room {
				c.fault("line %d starts in an earlier kerf", r.line)
				break
			}
		}
	}
}

// checkRapids keeps a laser's head from passing low over a part or a slug that is loose.
func (c *checker) checkRapids(on *sheet, t *trace, formed [][]forming, loose []float64) {
	const graze = 0.2 // mm
	var buf []geom.Point
	for _, m := range t.rapids {
		if m.From == m.To || on.Machine.SafeHeight > 0 && near(m.zTo, on.Machine.SafeHeight) {
			continue
		}
		for _, n := range boxesAlong(on.index, m.Seg) {
			p := &on.pieces[n]
			if !slices.ContainsFunc(formed[n], func(f forming) bool { return !f.tabbed && f.finished >= 0 && f.finished < m.time }) {
				continue
			}
			local, stops := p.local(m.Seg), []float64{0, 1}
			for i := range p.index.Near(local.Bounds()) {
				for _, x := range p.edges[i].Crossings(buf[:0], local) {
					stops = append(stops, local.Nearest(x))
				}
			}
			slices.Sort(stops)
			for k, to := range stops[1:] {
				at := local.At((stops[k] + to) / 2)
				r := p.ringAt(at)
				if r == 0 && loose[n] <= m.time && p.holds(at, graze) ||
					r > 0 && !formed[n][r].tabbed && formed[n][r].finished >= 0 && formed[n][r].finished < m.time && p.gap(geom.Line(at, at), on.Kerf+graze) >= on.Kerf+graze {
					c.fault("line %d passes over something of %s that is loose", m.line, p.name)
					break
				}
			}
		}
	}
}

// boxesAlong returns the boxes that a line may meet. Short steps keep those of a long diagonal few.
func boxesAlong(index *spatial.Index, line geom.Seg) (found []int) {
	const step = 100 // mm
	steps := 1 + math.Floor(min(line.Bounds().Size().X, line.Bounds().Size().Y)/step)
	for k := 0.0; k < steps; k++ {
		found = slices.AppendSeq(found, index.Near(geom.BoxOf(line.At(k/steps), line.At((k+1)/steps))))
	}
	slices.Sort(found)
	return slices.Compact(found)
}
