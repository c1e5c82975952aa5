package nest

import (
	"cmp"
	"math"
	"slices"
)

// recipe is one way to fill sheets greedily. Trying several is the first stage of the search.
type recipe struct {
	order []int   // of the kinds
	lead  float64 // which point of a part is pushed left: from 0, its centre of mass, to 1, its right edge
	// tiling is the rank of the lattice to use for many copies of a part, or -1 for none.
	tiling int
}

// newRecipe returns the nth recipe. The first few are fixed, and the rest shuffle parts of like size.
func (m *model) newRecipe(n int, seed uint64) recipe {
	rng := random(seed<<20 + uint64(n))
	r := recipe{lead: [...]float64{0.5, 0, 0, 0.9}[n%4], tiling: [...]int{0, -1, 0, -1, 1, -1, 2, -1}[n%8]}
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
	slices.SortStableFunc(r.order, func(a, b int) int {
		if d := m.order.Parts[b].Priority - m.order.Parts[a].Priority; d != 0 && m.limited {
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
	if w.fixed == 0 { // slabs are best spent on the length that will be used
		w.perSlab.X = slabs / min(s.room.X, 2*m.areaOf(left)/s.room.Y+s.room.Y/4)
	}
	cover := &raster{cell: s.room.Y / (rasterRows - 1)}
	free := s.area
	for _, k := range r.order {
		if left[k] == 0 || m.kinds[k].area > free*1.001 {
			continue
		}
		free -= float64(w.placeCopies(r, k, left[k], cover)) * m.kinds[k].area
	}
	return sheet{stock: stock, items: slices.Clone(w.parts())}
}

// placeCopies places up to wanted copies of a kind, and returns how many. Gaps
// are filled first; once the copies reach open sheet, many go on in a lattice.
func (w *worker) placeCopies(r recipe, k, wanted int, cover *raster) (placed int) {
	var finders []*finder
	for _, id := range w.m.kinds[k].poses {
		finders = append(finders, newFinder(&w.board, cover, &w.m.poses[id]))
	}
	front, tiled := w.m.length(w.parts()), r.tiling < 0
	for placed < wanted && !w.abandoned() {
		first, ok := w.leftmost(finders, r.lead, false)
		if !ok {
			if first, ok = w.leftmost(finders, r.lead, true); !ok {
				break
			}
		}
		items := []item{first}
		if p := &w.m.poses[first.pose]; !tiled && first.at.X+p.hi.X > front && wanted-placed >= leastCopies {
			// Too few copies to span the sheet would leave a ragged line.
			if tiled = true; float64(wanted-placed)*w.m.kinds[k].bulk > min(p.size().X, p.size().Y)*w.room.Y {
				if block := w.tile(k, wanted-placed, first.at.X+p.lo.X, r.tiling); len(block) > 0 {
					items = block
				}
			}
		}
		for _, it := range items {
			f := finders[slices.Index(w.m.kinds[k].poses, it.pose)]
			w.add(it)
			cover.cover(f.pose, f.rings, it.at)
		}
		placed += len(items)
	}
	return placed
}

// leftmost returns the pose that goes furthest left, of the askew ones or of the others, if any fits.
func (w *worker) leftmost(finders []*finder, lead float64, askew bool) (best item, found bool) {
	least := math.Inf(1)
	for _, f := range finders {
		if f.pose.family.askew != askew {
			continue
		}
		ahead := f.mass + lead*(f.pose.hi.X-f.mass)
		if at, ok := f.next(least - ahead); ok {
			if score := at.X + ahead + 1e-3*(at.Y+f.pose.lo.Y); score < least {
				best, found, least = item{at, f.pose.id}, true, score
			}
			if w.hurried() {
				break
			}
		}
	}
	return best, found
}
