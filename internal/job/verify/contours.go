package verify

import (
	"math"
	"slices"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// cuts are moves, indexed.
type cuts struct {
	moves []move
	index *spatial.Index
	last  int
}

func newCuts(moves []move) *cuts {
	return &cuts{moves: moves, index: spatial.New(len(moves), func(i int) geom.Box { return moves[i].Bounds() })}
}

// any returns a move that passes a point, or nil.
func (c *cuts) any(p geom.Point) *move {
	// The move that passed the point before, or one beside it, nearly always passes this one.
	for _, i := range [...]int{c.last, c.last - 1, c.last + 1} {
		if i >= 0 && i < len(c.moves) && c.moves[i].Dist(p) <= pathTolerance {
			c.last = i
			return &c.moves[i]
		}
	}
	for i := range c.index.Around(p, pathTolerance) {
		if c.moves[i].Dist(p) <= pathTolerance {
			c.last = i
			return &c.moves[i]
		}
	}
	return nil
}

func (m *move) timeAt(p geom.Point) float64 { return m.time + m.Nearest(p)*m.Len() }

// visits returns when a point is first passed, and how often.
func (c *cuts) visits(p geom.Point) (first float64, count int) {
	const turnedBack = -0.999 // a cosine
	var buf [16]int
	passing := buf[:0]
	for i := range c.index.Around(p, pathTolerance) {
		if c.moves[i].Dist(p) <= pathTolerance {
			passing = append(passing, i)
		}
	}
	slices.Sort(passing)
	first = math.Inf(1)
	for k, i := range passing {
		m := &c.moves[i]
		// The next move of the same pass may touch the point too, unless it has turned back.
		if k == 0 || m.timeAt(p)-c.moves[passing[k-1]].timeAt(p) > 4*pathTolerance || m.Tangent(0).Dot(c.moves[passing[k-1]].Tangent(1)) < turnedBack {
			count++
		}
		first = min(first, m.timeAt(p))
	}
	return first, count
}

// forming is when a contour is cut: from the start of the first move that forms some of it, to the end of the last.
type forming struct {
	begun, finished float64
	tabbed          bool
}

// checkContours makes sure that every contour is cut all round but for its tabs. It returns when, by piece and ring.
func (c *checker) checkContours(on *sheet, t *trace, through []move) [][]forming {
	on.cuts = newCuts(through)
	tabs := c.checkTabs(on)
	formed := make([][]forming, len(on.pieces))
	for n := range on.pieces {
		p := &on.pieces[n]
		for r, samples := range p.toolpath(on.Kerf) {
			if r == 0 && len(samples) == 0 {
				c.fault("the outline of %s cannot be checked", p.name)
			}
			f, missed, total, slow := forming{begun: math.Inf(1), finished: -1}, 0.0, 0.0, 0
			for _, s := range samples {
				at := p.to.Apply(s.at)
				total += s.length
				switch m := on.cuts.any(at); {
				case m == nil && tabs.cover(at):
				case m == nil || !on.hasAllPasses(at):
					missed += s.length
				default:
					f.begun, f.finished = min(f.begun, m.time), max(f.finished, m.time)
					if t.runs[m.run].inHole = t.runs[m.run].inHole || r > 0; m.small {
						slow++
					}
				}
			}
			// Format 1 does not say where its tabs are, only that they take at most a fifth of the toolpath.
			excused := on.Machine == nil && r == 0 && on.TabWidth > 0 && missed <= 0.25*max(total, p.rings[0].Path().Len())+2
			if formed[n] = append(formed[n], f); missed > 0 && !excused {
				c.fault("%.1f mm of a contour of %s is not cut", missed, p.name)
			} else if on.Machine != nil && on.Process == gcode.Plasma && len(samples) > 0 {
				c.checkSlowness(on, p, r, slow, len(samples))
			}
		}
	}
	reach := on.Kerf/2 + pathTolerance
	for _, tab := range on.tabs {
		for n := range on.index.Around(tab[1], reach) {
			p := &on.pieces[n]
			at := p.from.Apply(tab[1])
			for i := range p.index.Around(at, reach) {
				formed[n][p.ringOf[i]].tabbed = formed[n][p.ringOf[i]].tabbed || p.edges[i].Dist(at) < reach
			}
		}
	}
	return formed
}

func (on *sheet) hasAllPasses(at geom.Point) bool {
	if on.Machine == nil || on.Machine.Passes <= 1 {
		return true
	}
	_, count := on.cuts.visits(at)
	return count >= on.Machine.Passes
}

// checkSlowness makes sure that a torch slows in a hole that is plainly small, and not all round what plainly is not.
func (c *checker) checkSlowness(on *sheet, p *piece, ring, slow, samples int) {
	const doubt = 0.1 // mm
	limit, r := on.Machine.SmallHole, p.rings[ring]
	size, length := geom.BoxOf(r...).Size(), r.Path().Len()
	switch visible := on.Machine.SmallHoleFeed != on.Machine.Feed; {
	case ring > 0 && visible && slow == 0 && min(size.X, size.Y, length/math.Pi) < limit-doubt:
		c.fault("a small hole of %s is cut at full speed", p.name)
	case slow == samples && (ring == 0 || -2*r.Area()/length > limit+doubt):
		c.fault("a contour of %s is cut as if it were a small hole", p.name)
	}
}

// tabs are the stretches of toolpath that the layout says are left standing.
type tabs struct {
	list  [][3]geom.Point
	index *spatial.Index
	reach float64
}

func (t tabs) cover(p geom.Point) bool {
	for i := range t.index.Around(p, t.reach) {
		tab := t.list[i]
		if p.Dist(tab[1]) <= max(tab[0].Dist(tab[1]), tab[2].Dist(tab[1]))+pathTolerance {
			return true
		}
	}
	return false
}

// checkTabs makes sure that each tab has its width, that the cut stops just at its ends, and that nothing takes it away.
func (c *checker) checkTabs(on *sheet) tabs {
	const narrowest, widest = 0.9, 2 // of a tab and a kerf; one that lies askew or round a bend is longer
	width := on.TabWidth + on.Kerf
	t := tabs{list: on.tabs, reach: widest * width}
	t.index = spatial.New(len(t.list), func(i int) geom.Box { return geom.BoxOf(t.list[i][1]) })
	for _, tab := range t.list {
		sound := on.TabWidth > 0 && tab[0].Dist(tab[2]) >= narrowest*width && tab[0].Dist(tab[1])+tab[1].Dist(tab[2]) <= widest*width
		for _, end := range [...]geom.Point{tab[0], tab[2]} {
			stops := false
			for i := range on.cuts.index.Around(end, pathTolerance) {
				m := &on.cuts.moves[i]
				stops = stops || min(m.From.Dist(end), m.To.Dist(end)) <= pathTolerance
			}
			sound = sound && stops
		}
		for i := range on.cuts.index.Around(tab[1], on.Kerf/2+pathTolerance) {
			sound = sound && on.cuts.moves[i].Dist(tab[1]) > min(on.Kerf/2+pathTolerance, width/3)
		}
		if !sound {
			c.fault("the tab at %s is not left as it should be", place(tab[1]))
		}
	}
	return t
}

// checkOrder is all that a job in format 1 promised: each contour is cut after what lies within it.
func (c *checker) checkOrder(on *sheet, formed [][]forming) {
	// Where two toolpaths coincide, a sample cannot tell which of them it found.
	distinct := on.Spacing > on.Kerf+2*pathTolerance
	for n, p := range on.pieces {
		outline := formed[n][0]
		if slices.ContainsFunc(formed[n][1:], func(hole forming) bool {
			return hole.begun > outline.finished && hole.finished >= 0 || distinct && hole.finished > outline.finished
		}) {
			c.fault("%s is cut free before its holes are cut", p.name)
		}
		inside := p.to.Apply(p.rings[0][0])
		for m := range on.index.Around(inside, 0) {
			host := on.pieces[m]
			for r, hole := range host.rings[1:] {
				if m != n && distinct && host.box.Contains(p.box) && formed[m][r+1].begun < outline.finished && hole.Contains(host.from.Apply(inside)) {
					c.fault("a hole of %s is cut before %s inside it", host.name, p.name)
				}
			}
		}
	}
}
