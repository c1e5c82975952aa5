package planning

import (
	"slices"

	"nfpd/nest/internal/greedy"
	"nfpd/nest/internal/model"
)

// anyStock leaves the choice of sheet to nextSheet.
const anyStock = -1

// nextSheet fills a remnant if one takes anything, else the wanted stock if that
// does, else the stock that takes most for its cost.
func (w *worker) nextSheet(r greedy.Rule, p *Plan, wanted int) (best Sheet) {
	m := w.m
	all, bestValue := m.AreaOf(p.Left), 0.0
	for _, eligible := range []func(i int) bool{
		func(i int) bool { return m.Stocks[i].Remnant },
		func(i int) bool { return i == wanted },
		func(i int) bool { return i != wanted && !m.Stocks[i].Remnant },
	} {
		for i, s := range m.Stocks {
			if !eligible(i) || p.available(i) == 0 || min(s.Room.X, s.Room.Y) <= 0 {
				continue
			}
			filled := Sheet{Stock: i, Items: w.filler.Fill(r, i, p.Left)}
			area := m.Area(filled.Items)
			value := area / s.Cost
			if s.Remnant {
				// The one that is filled best, unless one takes everything.
				if value = area / s.Area; area >= all*(1-1e-9) {
					value++
				}
			}
			if value > bestValue {
				best, bestValue = filled, value
			}
		}
		if bestValue > 0 {
			break
		}
	}
	return best
}

// complete fills sheets until nothing more can be placed. It returns nil if it was called off.
func (w *worker) complete(r greedy.Rule, p *Plan, wanted int) *Plan {
	for w.m.AreaOf(p.Left) > 0 {
		s := w.nextSheet(r, p, wanted)
		if w.Abandoned() {
			return nil
		}
		if len(s.Items) == 0 {
			break
		}
		p.extend(s)
	}
	return p
}

// sizes returns the stocks that there is a choice between.
func sizes(m *model.Model) (sizes []int) {
	for i, s := range m.Stocks {
		if !s.Remnant {
			sizes = append(sizes, i)
		}
	}
	return sizes
}

// without returns a plan less its last n sheets.
func (p *Plan) without(n int) *Plan {
	p = p.clone()
	for ; n > 0 && len(p.Sheets) > 0; n-- {
		last := &p.Sheets[len(p.Sheets)-1]
		for _, it := range last.Items {
			p.Left[p.m.Poses[it.Pose].Kind]++
		}
		p.taken[last.Stock]--
		if last.Repeat--; last.Repeat == 0 {
			p.Sheets = p.Sheets[:len(p.Sheets)-1]
		}
	}
	return p
}

// economise looks for a cheaper set of sheets, until the given progress. The size
// that is best value is right for most of an order but not for its end, so it takes
// back the last few sheets and tries each size for one of them and each for the rest.
func (s *search) economise(r greedy.Rule, until float64) {
	sizes := sizes(s.m)
	var endings [][2]int
	for _, first := range sizes {
		for _, rest := range append(sizes, anyStock) {
			endings = append(endings, [2]int{first, rest})
		}
	}
	for back := 1; len(sizes) > 1 && back < 2*s.best.count(); back += 1 + back/4 {
		base, improved := s.best.without(back), false
		for group := range slices.Chunk(endings, len(s.workers)) {
			if s.progress() >= until {
				return
			}
			plans := make([]*Plan, len(s.workers))
			s.together(func(n int, w *worker) {
				if n >= len(group) {
					return
				}
				p := base.clone()
				if first := w.nextSheet(r, p, group[n][0]); len(first.Items) > 0 {
					first.Repeat = 1
					p.extend(first)
				}
				plans[n] = w.complete(r, p, group[n][1])
			})
			for _, p := range plans {
				improved = s.offer(p) || improved
			}
		}
		if improved {
			back = 0
		}
	}
}

// downsize tries to force the parts of the last sheet onto a cheaper one, until the given progress.
func (s *search) downsize(r greedy.Rule, until float64) {
	const densest = 0.97
	m, base := s.m, s.best.without(1)
	last := s.best.Sheets[len(s.best.Sheets)-1]
	parts, target := m.Count(last.Items), anyStock
	for _, i := range sizes(m) {
		if to := &m.Stocks[i]; to.Cost < m.Stocks[last.Stock].Cost && base.available(i) > 0 && m.Area(last.Items) < densest*to.Area &&
			(target == anyStock || to.Area > m.Stocks[target].Area) {
			target = i
		}
	}
	if target == anyStock {
		return
	}
	var smaller Sheet
	s.together(func(n int, w *worker) {
		if n == 0 {
			smaller = Sheet{Stock: target, Items: w.filler.Fill(r, target, parts)}
		}
	})
	for k, n := range m.Count(smaller.Items) {
		parts[k] -= n
	}
	if smaller.Items, smaller.Repeat = s.fillUp(smaller, parts, until), 1; len(smaller.Items) == len(last.Items) {
		base.extend(smaller)
		s.offer(base)
	}
}
