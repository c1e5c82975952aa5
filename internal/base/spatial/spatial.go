// Package spatial finds, among many fixed boxes, those that overlap a given one.
// Start at [Index].
package spatial

import (
	"iter"
	"math/bits"
	"slices"

	"nfpd/geom"
)

const fanout = 8

// Index is a tree of boxes, packed along a Z-order curve. It is safe for concurrent use.
type Index struct {
	ids    []int32
	levels [][]geom.Box // levels[0] holds the boxes themselves
}

// New indexes box(0) to box(n-1).
func New(n int, box func(i int) geom.Box) *Index {
	level, all := make([]geom.Box, n), geom.BoxOf()
	for i := range level {
		level[i] = box(i)
		all = all.Union(level[i])
	}
	scale := 65535 / max(all.Size().X, all.Size().Y, 1e-9)
	keys := make([]uint64, n)
	for i, b := range level {
		c := b.Center().Sub(all.Min).Mul(scale)
		keys[i] = uint64(ZOrder(uint16(c.X), uint16(c.Y)))<<32 | uint64(i)
	}
	keys = SortByTopBits(keys, make([]uint64, n))
	x := &Index{ids: make([]int32, n)}
	for i, k := range keys {
		x.ids[i], keys[i] = int32(uint32(k)), 0
	}
	// The boxes are put in order in place, cycle by cycle: fresh memory would cost more. The keys now mark those done.
	for first := range level {
		for i, held := first, level[first]; keys[i] == 0; i = int(x.ids[i]) {
			if level[i], keys[i] = level[x.ids[i]], 1; int(x.ids[i]) == first {
				level[i] = held
			}
		}
	}
	x.levels = append(x.levels, level)
	for len(level) > fanout {
		above := make([]geom.Box, 0, len(level)/fanout+1)
		for group := range slices.Chunk(level, fanout) {
			b := group[0]
			for _, c := range group[1:] {
				b = b.Union(c)
			}
			above = append(above, b)
		}
		level = above
		x.levels = append(x.levels, level)
	}
	return x
}

// OfSegs indexes segments by their bounds.
func OfSegs(segs []geom.Seg) *Index {
	return New(len(segs), func(i int) geom.Box { return segs[i].Bounds() })
}

// Near yields the number of each box that overlaps b, in a repeatable order.
func (x *Index) Near(b geom.Box) iter.Seq[int] {
	return func(yield func(int) bool) { x.visit(len(x.levels)-1, 0, &b, yield) }
}

// Around yields the number of each box within reach of p along both axes.
func (x *Index) Around(p geom.Point, reach float64) iter.Seq[int] {
	return x.Near(geom.Box{Min: p, Max: p}.Grow(reach))
}

func (x *Index) visit(depth, first int, b *geom.Box, yield func(int) bool) bool {
	level := x.levels[depth]
	for met := meeting(level[first:min(first+fanout, len(level))], b); met != 0; met &= met - 1 {
		switch i := first + bits.TrailingZeros(met); {
		case depth == 0:
			if !yield(int(x.ids[i])) {
				return false
			}
		case !x.visit(depth-1, i*fanout, b, yield):
			return false
		}
	}
	return true
}

// ZOrder interleaves the bits of x and y, so that near points mostly get near numbers.
func ZOrder(x, y uint16) uint32 {
	v := uint64(x) | uint64(y)<<32
	v = (v | v<<8) & 0x00ff00ff00ff00ff
	v = (v | v<<4) & 0x0f0f0f0f0f0f0f0f
	v = (v | v<<2) & 0x3333333333333333
	v = (v | v<<1) & 0x5555555555555555
	return uint32(v) | uint32(v>>32)<<1
}

// Pairs yields each pair of boxes that overlap, once, the lower number first.
// It goes through the boxes in the tree's order, which is far kinder to the cache than asking about each.
func (x *Index) Pairs() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) { x.pairs(len(x.levels)-1, 0, 0, yield) }
}

// pairs visits the pairs between two groups of one level.
func (x *Index) pairs(depth, a, b int, yield func(int, int) bool) bool {
	level := x.levels[depth]
	mine, theirs := uint(1)<<min(fanout, len(level)-a)-1, level[b:min(b+fanout, len(level))]
	if a != b { // groups mostly meet only at their rims
		mine = meeting(level[a:min(a+fanout, len(level))], &x.levels[depth+1][b/fanout])
	}
	for ; mine != 0; mine &= mine - 1 {
		i := a + bits.TrailingZeros(mine)
		skip := max(0, i-b)
		for met := meeting(theirs[skip:], &level[i]); met != 0; met &= met - 1 {
			switch j := b + skip + bits.TrailingZeros(met); {
			case depth > 0:
				if !x.pairs(depth-1, i*fanout, j*fanout, yield) {
					return false
				}
			case i != j && !yield(int(min(x.ids[i], x.ids[j])), int(max(x.ids[i], x.ids[j]))):
				return false
			}
		}
	}
	return true
}

// meeting returns a bit for each box of a group that overlaps b. It has no branch, since none could be predicted.
func meeting(group []geom.Box, b *geom.Box) (met uint) {
	for i := len(group) - 1; i >= 0; i-- {
		c := &group[i]
		met = met<<1 | bit(c.Min.X <= b.Max.X)&bit(b.Min.X <= c.Max.X)&bit(c.Min.Y <= b.Max.Y)&bit(b.Min.Y <= c.Max.Y)
	}
	return met
}

func bit(set bool) (b uint) {
	if set {
		b = 1
	}
	return b
}

// SortByTopBits is a radix sort on as many leading bytes as it takes to spread the keys.
// The result is in one of the two slices.
func SortByTopBits(keys, spare []uint64) []uint64 {
	if len(keys) < 32 {
		slices.Sort(keys)
		return keys
	}
	for shift := 64 - 8*min(3, (bits.Len(uint(len(keys)))+9)/8); shift < 64; shift += 8 {
		var starts [256]int32
		for _, k := range keys {
			starts[byte(k>>shift)]++
		}
		sum := int32(0)
		for i, n := range starts {
			starts[i], sum = sum, sum+n
		}
		for _, k := range keys {
			spare[starts[byte(k>>shift)]] = k
			starts[byte(k>>shift)]++
		}
		keys, spare = spare, keys
	}
	return keys
}
