package nest

import "slices"

// refill builds the plan again, sheet by sheet, and forces more onto each sheet
// before going on. One greedy plan takes the given share of the time. If that is
// much, the sheets are kept as they are and draw only on the last one.
func (s *search) refill(r recipe, cost float64) {
	const lastSheetShare, dear = 0.12, 0.06
	m, p := s.m, emptyPlan(s.m)
	total := m.areaOf(p.left)
	var kept []sheet
	if cost > dear {
		kept = s.best.sheets[:len(s.best.sheets)-1]
		cost *= 2 * m.area(s.best.sheets[len(kept)].items) / total
	}
	for left := total; left > 0; left = m.areaOf(p.left) {
		var next sheet
		free, reserve := slices.Clone(p.left), cost
		if len(kept) > 0 {
			next, kept = kept[0], kept[1:]
			for _, later := range kept {
				for k, n := range m.count(later.items) {
					free[k] -= n * later.repeat
				}
			}
		} else {
			if next = s.nextSheet(r, p, s.best.stockAt(p.count())); len(next.items) == 0 {
				break
			}
			next.repeat, reserve = p.repeats(next), 1.5*cost*left/total
			for n := 1; n < next.repeat && len(sizes(m)) > 1; n++ {
				if s.best.stockAt(p.count()+n) != next.stock {
					next.repeat = n
				}
			}
		}
		now, share := s.progress(), float64(next.repeat)*m.area(next.items)/left
		if spare := 1 - lastSheetShare - now - reserve; spare > 0 && (share < 1-1e-9 || next.repeat > 1) {
			if share >= 1-1e-9 { // with a little more on each, one sheet fewer may do
				next.repeat--
			}
			pool := m.count(next.items)
			for k := range pool {
				pool[k] = free[k]/next.repeat - pool[k]
			}
			next.items = s.fillUp(next, pool, now+spare*share)
		}
		p.extend(next)
	}
	if !s.workers[0].abandoned() {
		s.offer(p)
	}
}

// nextSheet has each thread fill a sheet, in a lattice or not and by its own rule, and returns the fullest.
func (s *search) nextSheet(r recipe, p *plan, stock int) sheet {
	sheets := make([]sheet, len(s.workers))
	s.together(func(n int, w *worker) {
		sheets[n] = w.nextSheet(r.variant(n), p, stock)
	})
	if s.workers[0].abandoned() {
		return sheet{}
	}
	best := sheets[0]
	for _, other := range sheets[1:] {
		if other.stock == best.stock && s.m.area(other.items) > s.m.area(best.items)*1.001 {
			best = other
		}
	}
	return best
}
