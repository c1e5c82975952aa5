package nest

import (
	"cmp"
	"math"
	"slices"
)

// recipe is one way to fill sheets greedily. Trying several is the first stage of the search.
type recipe struct {
	order []int   // of the kinds
	lead  float64 // which point of a part is pushed left: 1 its right edge, 0.5 its middle
}

// newRecipe returns the nth recipe. The first few are fixed, and the rest shuffle parts of like size.
func (m *model) newRecipe(n int, seed uint64) recipe {
	rng := random(seed<<20 + uint64(n))
	r := recipe{lead: [...]float64{1, 0.5}[n%2]}
	size := make([]float64, len(m.kinds))
	for k, kind := range m.kinds {
		if len(kind.poses) == 0 {
			continue
		}
		r.order, size[k] = append(r.order, k), kind.bulk
		if n/2%2 == 1 {
			size[k] *= m.poses[kind.poses[0]].size().Len()
		}
		if n >= 4 {
			size[k] *= 1 + 0.6*rng.float()
		}
	}
	limited := !slices.ContainsFunc(m.stocks, func(s stock) bool { return s.Count == 0 })
	slices.SortStableFunc(r.order, func(a, b int) int {
		if d := m.order.Parts[b].Priority - m.order.Parts[a].Priority; d != 0 && limited {
			return d
		}
		return cmp.Compare(size[b], size[a])
	})
	return r
}

// fill puts as many of the parts that are left on one sheet as it can, each as far left as it goes.
func (w *worker) fill(r recipe, stock int, left []int) sheet {
	m, s := w.m, &w.m.stocks[stock]
	w.reset(s, s.room.X)
	// Slabs are best spent on the length that will be used.
	w.perSlab.X = slabs / min(s.room.X, 2*m.areaOf(left)/s.room.Y+s.room.Y/4)
	if w.fixed > 0 {
		w.reset(s, s.room.X)
	}
	cover := &raster{cell: s.room.Y / (rasterRows - 1)}
	free := s.area
	for _, k := range r.order {
		if left[k] == 0 || m.kinds[k].area > free*1.001 {
			continue
		}
		var finders []*finder
		for _, id := range m.kinds[k].poses {
			finders = append(finders, newFinder(&w.board, cover, &m.poses[id]))
		}
		for n := 0; n < left[k] && !w.abandoned(); n++ {
			best, at := w.leftmost(finders, r.lead)
			if best == nil {
				break
			}
			w.add(at)
			cover.cover(best.pose, best.rings, at.at)
			free -= m.kinds[k].area
		}
	}
	return sheet{stock: stock, items: slices.Clone(w.parts())}
}

// leftmost returns the finder whose pose goes furthest left, or nil if none fits.
func (w *worker) leftmost(finders []*finder, lead float64) (best *finder, placed item) {
	least := math.Inf(1)
	for _, f := range finders {
		ahead := f.pose.lo.X + lead*f.pose.size().X
		if at, ok := f.next(least - ahead); ok {
			if score := at.X + ahead + 1e-3*(at.Y+f.pose.lo.Y); score < least {
				best, placed, least = f, item{at, f.pose.id}, score
			}
			if w.hurried() {
				break
			}
		}
	}
	return best, placed
}

// nextSheet fills the most fitting stock: a remnant if one takes anything, else
// the cheapest that takes all, else the one that takes most for its cost.
func (w *worker) nextSheet(r recipe, p *plan) (best sheet) {
	m := w.m
	wanted, bestValue := m.areaOf(p.left), 0.0
	for _, remnants := range [...]bool{true, false} {
		for i, s := range m.stocks {
			if s.Remnant != remnants || m.available(p, i) == 0 || min(s.room.X, s.room.Y) <= 0 {
				continue
			}
			filled := w.fill(r, i, p.left)
			area := m.area(filled.items)
			value := area / s.Cost
			if remnants {
				value = area / s.area
			}
			if area >= wanted*(1-1e-9) && remnants {
				value++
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
func (w *worker) complete(r recipe, p *plan) *plan {
	for w.m.areaOf(p.left) > 0 {
		s := w.nextSheet(r, p)
		if w.abandoned() {
			return nil
		}
		if len(s.items) == 0 {
			break
		}
		w.m.extend(p, s)
	}
	return p
}
