package nest

import "slices"

// anyStock leaves the choice of sheet to nextSheet.
const anyStock = -1

// nextSheet fills a remnant if one takes anything, else the wanted stock if that
// does, else the stock that takes most for its cost.
func (w *worker) nextSheet(r recipe, p *plan, wanted int) (best sheet) {
	m := w.m
	all, bestValue := m.areaOf(p.left), 0.0
	for _, eligible := range []func(i int) bool{
		func(i int) bool { return m.stocks[i].Remnant },
		func(i int) bool { return i == wanted },
		func(i int) bool { return i != wanted && !m.stocks[i].Remnant },
	} {
		for i, s := range m.stocks {
			if !eligible(i) || p.available(i) == 0 || min(s.room.X, s.room.Y) <= 0 {
				continue
			}
			filled := sheet{stock: i, items: w.filler.fill(r, i, p.left)}
			area := m.area(filled.items)
			value := area / s.Cost
			if s.Remnant {
				// The one that is filled best, unless one takes everything.
				if value = area / s.area; area >= all*(1-1e-9) {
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
func (w *worker) complete(r recipe, p *plan, wanted int) *plan {
	for w.m.areaOf(p.left) > 0 {
		s := w.nextSheet(r, p, wanted)
		if w.abandoned() {
			return nil
		}
		if len(s.items) == 0 {
			break
		}
		p.extend(s)
	}
	return p
}

// sizes returns the stocks that there is a choice between.
func sizes(m *model) (sizes []int) {
	for i, s := range m.stocks {
		if !s.Remnant {
			sizes = append(sizes, i)
		}
	}
	return sizes
}

// without returns a plan less its last n sheets.
func (p *plan) without(n int) *plan {
	p = p.clone()
	for ; n > 0 && len(p.sheets) > 0; n-- {
		last := &p.sheets[len(p.sheets)-1]
		for _, it := range last.items {
			p.left[p.m.poses[it.pose].kind]++
		}
		p.taken[last.stock]--
		if last.repeat--; last.repeat == 0 {
			p.sheets = p.sheets[:len(p.sheets)-1]
		}
	}
	return p
}

// economise looks for a cheaper set of sheets, until the given progress. The size
// that is best value is right for most of an order but not for its end, so it takes
// back the last few sheets and tries each size for one of them and each for the rest.
func (s *search) economise(r recipe, until float64) {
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
			plans := make([]*plan, len(s.workers))
			s.together(func(n int, w *worker) {
				if n >= len(group) {
					return
				}
				p := base.clone()
				if first := w.nextSheet(r, p, group[n][0]); len(first.items) > 0 {
					first.repeat = 1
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
func (s *search) downsize(r recipe, until float64) {
	const densest = 0.97
	m, base := s.m, s.best.without(1)
	last := s.best.sheets[len(s.best.sheets)-1]
	parts, target := m.count(last.items), anyStock
	for _, i := range sizes(m) {
		if to := &m.stocks[i]; to.Cost < m.stocks[last.stock].Cost && base.available(i) > 0 && m.area(last.items) < densest*to.area &&
			(target == anyStock || to.area > m.stocks[target].area) {
			target = i
		}
	}
	if target == anyStock {
		return
	}
	var smaller sheet
	s.together(func(n int, w *worker) {
		if n == 0 {
			smaller = sheet{stock: target, items: w.filler.fill(r, target, parts)}
		}
	})
	for k, n := range m.count(smaller.items) {
		parts[k] -= n
	}
	if smaller.items, smaller.repeat = s.fillUp(smaller, parts, until), 1; len(smaller.items) == len(last.items) {
		base.extend(smaller)
		s.offer(base)
	}
}
