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
func newRecipe(m *model, n int, seed uint64) recipe {
	rng := random(seed<<20 + uint64(n))
	r := placing(n)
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

// clock tells a filler when to cut its work short.
type clock interface {
	// abandoned reports whether the sheet in hand is no longer wanted.
	abandoned() bool
	// hurried reports whether any layout now is better than a good one later.
	hurried() bool
}

// filler is one thread's greedy placement.
type filler struct {
	m        *model
	board    *board
	clock    clock
	lattices map[int][]lattice // by kind
}

// newFiller returns a filler that works on a board.
func newFiller(m *model, b *board, c clock) *filler {
	return &filler{m: m, board: b, clock: c, lattices: map[int][]lattice{}}
}

// variant returns a rule with the same order of parts for the nth thread, which pushes and tiles in its own way.
func (r recipe) variant(n int) recipe {
	if n > 0 {
		other := placing(n)
		if other.order = r.order; n == 1 && r.tiling < 0 {
			other.tiling = 0
		}
		return other
	}
	return r
}

// placing returns the nth rule, less its order.
func placing(n int) recipe {
	return recipe{lead: [...]float64{0.5, 0, 0, 0.9}[n%4], tiling: [...]int{0, -1, 0, -1, 1, -1, 2, -1}[n%8]}
}

// fill puts as many of the parts that are left on one sheet as it can, each as far left as it goes.
func (f *filler) fill(r recipe, stock int, left []int) []item {
	m, s := f.m, &f.m.stocks[stock]
	f.board.reset(s, s.room.X)
	f.board.focusOn(min(s.room.X, 2*m.areaOf(left)/s.room.Y+s.room.Y/4))
	cover := &raster{cell: s.room.Y / (rasterRows - 1)}
	free := s.area
	for _, k := range r.order {
		if left[k] == 0 || m.kinds[k].area > free*1.001 {
			continue
		}
		free -= float64(f.placeCopies(r, k, left[k], cover)) * m.kinds[k].area
	}
	return slices.Clone(f.board.parts())
}

// placeCopies places up to wanted copies of a kind, and returns how many. Gaps
// are filled first; once the copies reach open sheet, many go on in a lattice.
func (f *filler) placeCopies(r recipe, k, wanted int, cover *raster) (placed int) {
	var finders []*finder
	for _, id := range f.m.kinds[k].poses {
		finders = append(finders, newFinder(f.m, f.board, cover, &f.m.poses[id]))
	}
	front, tiled := f.m.length(f.board.parts()), r.tiling < 0
	for placed < wanted && !f.clock.abandoned() {
		first, ok := f.leftmost(finders, r.lead, false)
		if !ok {
			if first, ok = f.leftmost(finders, r.lead, true); !ok {
				break
			}
		}
		items := []item{first}
		if p := &f.m.poses[first.pose]; !tiled && first.at.X+p.hi.X > front && wanted-placed >= leastCopies {
			// Too few copies to span the sheet would leave a ragged line.
			if tiled = true; float64(wanted-placed)*f.m.kinds[k].bulk > min(p.size().X, p.size().Y)*f.board.size().Y {
				if block := f.tile(k, wanted-placed, first.at.X+p.lo.X, r.tiling); len(block) > 0 {
					items = block
				}
			}
		}
		for _, it := range items {
			finder := finders[slices.Index(f.m.kinds[k].poses, it.pose)]
			f.board.add(it)
			cover.cover(finder.pose, finder.rings, it.at)
		}
		placed += len(items)
	}
	return placed
}

// leftmost returns the pose that goes furthest left, of the askew ones or of the others, if any fits.
func (f *filler) leftmost(finders []*finder, lead float64, askew bool) (best item, found bool) {
	least := math.Inf(1)
	for _, finder := range finders {
		if finder.pose.family.askew != askew {
			continue
		}
		ahead := finder.mass + lead*(finder.pose.hi.X-finder.mass)
		if at, ok := finder.next(least - ahead); ok {
			if score := at.X + ahead + 1e-3*(at.Y+finder.pose.lo.Y); score < least {
				best, found, least = item{at: at, pose: finder.pose.id}, true, score
			}
			if f.clock.hurried() {
				break
			}
		}
	}
	return best, found
}
