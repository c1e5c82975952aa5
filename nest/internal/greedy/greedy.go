// Package greedy fills one sheet by placing each part once, as far left as it goes. Start at [Filler.Fill].
package greedy

import (
	"cmp"
	"math"
	"slices"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
	"nfpd/nest/internal/random"
)

// Rule is one way to fill sheets greedily. Trying several is the first stage of the search.
type Rule struct {
	order []int     // of the kinds
	size  []float64 // by kind: what it is sorted by
	lead  float64   // which point of a part is pushed left: from 0, its centre of mass, to 1, its right edge
	// tiling is the rank of the lattice to use for many copies of a part, or -1 for none.
	tiling int
}

// NewRule returns the nth rule. The first few are fixed, and the rest shuffle parts of like size.
func NewRule(m *model.Model, n int, seed uint64) Rule {
	rng := random.New(seed<<20 + uint64(n))
	r := placing(n)
	size := make([]float64, len(m.Kinds))
	for k, kind := range m.Kinds {
		if len(kind.Poses) == 0 {
			continue
		}
		r.order, size[k] = append(r.order, k), kind.HullArea
		if n/2%2 == 1 {
			size[k] *= m.Poses[kind.Poses[0]].Size().Len()
		}
		if n >= 4 {
			size[k] *= 1 + 0.6*rng.Float()
		}
	}
	return r.sorted(m, size)
}

// Shuffled returns a rule with some parts of like size in another order.
func (r Rule) Shuffled(m *model.Model, rng *random.Source) Rule {
	const share, most = 0.2, 0.5 // of the kinds; and of their sizes
	size := slices.Clone(r.size)
	for k := range size {
		if rng.Float() < share {
			size[k] *= math.Exp(most * (2*rng.Float() - 1))
		}
	}
	return r.sorted(m, size)
}

func (r Rule) sorted(m *model.Model, size []float64) Rule {
	r.order, r.size = slices.Clone(r.order), size
	slices.SortStableFunc(r.order, func(a, b int) int {
		if d := m.Order.Parts[b].Priority - m.Order.Parts[a].Priority; d != 0 && m.Limited {
			return d
		}
		return cmp.Compare(size[b], size[a])
	})
	return r
}

// Clock tells a filler when to cut its work short.
type Clock interface {
	// Abandoned reports whether the sheet in hand is no longer wanted.
	Abandoned() bool
	// Hurried reports whether any layout now is better than a good one later.
	Hurried() bool
}

// Filler is one thread's greedy placement.
type Filler struct {
	m        *model.Model
	board    *overlap.Board
	clock    Clock
	lattices map[int][]lattice // by kind
}

// NewFiller returns a filler that works on a board.
func NewFiller(m *model.Model, b *overlap.Board, c Clock) *Filler {
	return &Filler{m: m, board: b, clock: c, lattices: map[int][]lattice{}}
}

// Variant returns a rule with the same order of parts for the nth thread, which pushes and tiles in its own way.
func (r Rule) Variant(n int) Rule {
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
func placing(n int) Rule {
	return Rule{lead: [...]float64{0.5, 0, 0, 0.9}[n%4], tiling: [...]int{0, -1, 0, -1, 1, -1, 2, -1}[n%8]}
}

// manyKinds is where the no-fit polygons of a first layout begin to take more than a moment.
const manyKinds = 100

// Fill puts as many of the parts that are left on one sheet as it can, each as far left as it goes.
// In a hurry, an order of many kinds goes on at a [front].
func (f *Filler) Fill(r Rule, stock int, left []int) []model.Item {
	m, s := f.m, &f.m.Stocks[stock]
	f.board.Reset(s, s.Room.X)
	f.board.FocusOn(min(s.Room.X, 2*m.AreaOf(left)/s.Room.Y+s.Room.Y/4))
	cover := &raster{cell: s.Room.Y / (rasterRows - 1)}
	free := s.Area
	for i, k := range r.order {
		if left[k] == 0 || m.Kinds[k].Area > free*1.001 {
			continue
		}
		if f.clock.Abandoned() {
			break
		}
		if len(r.order) >= manyKinds && s.Edge == nil && f.clock.Hurried() {
			return f.slideIn(r.order[i:], left)
		}
		free -= float64(f.placeCopies(r, k, left[k], cover)) * m.Kinds[k].Area
	}
	return slices.Clone(f.board.Parts())
}

// placeCopies places up to wanted copies of a kind, and returns how many. Gaps
// are filled first; once the copies reach open sheet, many go on in a lattice.
func (f *Filler) placeCopies(r Rule, k, wanted int, cover *raster) (placed int) {
	var finders []*finder
	for _, id := range f.m.Kinds[k].Poses {
		finders = append(finders, newFinder(f.m, f.board, cover, &f.m.Poses[id]))
	}
	front, tiled := f.m.Length(f.board.Parts()), r.tiling < 0
	for placed < wanted && !f.clock.Abandoned() {
		first, ok := f.leftmost(finders, r.lead, false)
		if !ok {
			if first, ok = f.leftmost(finders, r.lead, true); !ok {
				break
			}
		}
		items := []model.Item{first}
		if p := &f.m.Poses[first.Pose]; !tiled && first.At.X+p.Hi.X > front && wanted-placed >= leastCopies {
			// Too few copies to span the sheet would leave a ragged line.
			if tiled = true; float64(wanted-placed)*f.m.Kinds[k].HullArea > min(p.Size().X, p.Size().Y)*f.board.Size().Y {
				if block := f.tile(k, wanted-placed, first.At.X+p.Lo.X, r.tiling); len(block) > 0 {
					items = block
				}
			}
		}
		for _, it := range items {
			finder := finders[slices.Index(f.m.Kinds[k].Poses, it.Pose)]
			f.board.Add(it)
			cover.cover(finder.pose, finder.rings, it.At)
		}
		placed += len(items)
	}
	return placed
}

// leftmost returns the pose that goes furthest left, of the askew ones or of the others, if any fits.
func (f *Filler) leftmost(finders []*finder, lead float64, askew bool) (best model.Item, found bool) {
	least := math.Inf(1)
	for _, finder := range finders {
		if finder.pose.Family.Askew != askew {
			continue
		}
		ahead := finder.mass + lead*(finder.pose.Hi.X-finder.mass)
		if at, ok := finder.next(least - ahead); ok {
			if score := at.X + ahead + 1e-3*(at.Y+finder.pose.Lo.Y); score < least {
				best, found, least = model.Item{At: at, Pose: finder.pose.ID}, true, score
			}
			if f.clock.Hurried() {
				break
			}
		}
	}
	return best, found
}
