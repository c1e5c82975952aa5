package planning

import (
	"slices"

	"nfpd/nest/internal/greedy"
)

// refill builds the plan again, sheet by sheet, and forces more onto each sheet
// before going on. One greedy plan takes the given share of the time. If that is
// much, the sheets are kept as they are and draw only on the last one.
func (s *search) refill(r greedy.Rule, cost, until float64) {
	const dear = 0.06
	m, p := s.m, emptyPlan(s.m)
	total := m.AreaOf(p.Left)
	var kept []Sheet
	if cost > dear {
		kept = s.best.Sheets[:len(s.best.Sheets)-1]
		cost *= 2 * m.Area(s.best.Sheets[len(kept)].Items) / total
	}
	for left := total; left > 0; left = m.AreaOf(p.Left) {
		var next Sheet
		free, reserve := slices.Clone(p.Left), cost
		if len(kept) > 0 {
			next, kept = kept[0], kept[1:]
			for _, later := range kept {
				for k, n := range m.Count(later.Items) {
					free[k] -= n * later.Repeat
				}
			}
		} else {
			if next = s.nextSheet(r, p, s.best.stockAt(p.count())); len(next.Items) == 0 {
				break
			}
			next.Repeat, reserve = p.repeats(next), 1.5*cost*left/total
			for n := 1; n < next.Repeat && len(sizes(m)) > 1; n++ {
				if s.best.stockAt(p.count()+n) != next.Stock {
					next.Repeat = n
				}
			}
		}
		now, share := s.progress(), float64(next.Repeat)*m.Area(next.Items)/left
		if spare := until - now - reserve; spare > 0 && (share < 1-1e-9 || next.Repeat > 1) {
			if share >= 1-1e-9 { // with a little more on each, one sheet fewer may do
				next.Repeat--
			}
			pool := m.Count(next.Items)
			for k := range pool {
				pool[k] = free[k]/next.Repeat - pool[k]
			}
			next.Items = s.fillUp(next, pool, now+spare*share)
		}
		p.extend(next)
	}
	if !s.workers[0].Abandoned() {
		s.offer(p)
	}
}

// nextSheet has each thread fill a sheet, in a lattice or not and by its own rule, and returns the fullest.
func (s *search) nextSheet(r greedy.Rule, p *Plan, stock int) Sheet {
	sheets := make([]Sheet, len(s.workers))
	s.together(func(n int, w *worker) {
		sheets[n] = w.nextSheet(r.Variant(n), p, stock)
	})
	if s.workers[0].Abandoned() {
		return Sheet{}
	}
	best := sheets[0]
	for _, other := range sheets[1:] {
		if other.Stock == best.Stock && s.m.Area(other.Items) > s.m.Area(best.Items)*1.001 {
			best = other
		}
	}
	return best
}
