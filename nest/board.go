package nest

import (
	"math/bits"
	"slices"

	"nfpd/geom"
)

// A slab is one of the equal strips into which each axis of a board is divided.
const slabs = 128

// board is one thread's working sheet. It finds the items whose boxes meet a
// given box with four look-ups for every 64 items.
type board struct {
	m     *model
	cache *cache

	stock *stock
	room  geom.Point
	items []item
	fixed int // 1 if items[0] is the edge of an odd sheet

	perSlab geom.Point
	// masks has a block for every 64 items. For each side of a box and each slab,
	// it has a bit for the items that the side does not rule out.
	masks    []maskBlock
	near     []int32
	contacts []contact
}

type maskBlock [4][slabs]uint64

func (m *maskBlock) meeting(left, bottom, right, top int) uint64 {
	return m[0][right&(slabs-1)] & m[1][top&(slabs-1)] & m[2][left&(slabs-1)] & m[3][bottom&(slabs-1)]
}

// newBoard returns a board for one of a number of threads, which share the memory for no-fit polygons.
func newBoard(m *model, threads int) *board { return &board{m: m, cache: newCache(m, threads)} }

// work returns the positions tried so far, with all else counted at its equal in time.
func (b *board) work() int64 { return b.cache.work }

// charge counts work that is done elsewhere.
func (b *board) charge(work int) { b.cache.work += int64(work) }

// reset empties the board, except for the sheet's own edge.
func (b *board) reset(s *stock, width float64) {
	b.stock, b.room, b.items, b.masks, b.fixed = s, geom.Pt(width, s.room.Y), b.items[:0], b.masks[:0], 0
	b.perSlab = geom.Pt(slabs/b.room.X, slabs/b.room.Y)
	if s.outline != nil {
		b.add(item{pose: s.edge})
		b.fixed = 1
	}
}

// focusOn speeds up an empty board of which only a length will be used.
func (b *board) focusOn(length float64) {
	if b.fixed == 0 {
		b.perSlab.X = slabs / length
	}
}

// size returns the room: the items' boxes stay between the origin and this.
func (b *board) size() geom.Point { return b.room }

// all returns the items by their numbers, for reading only.
func (b *board) all() []item { return b.items }

// firstPart returns the number of the first item that can move.
func (b *board) firstPart() int { return b.fixed }

// parts returns the items that can move, for reading only.
func (b *board) parts() []item { return b.items[b.fixed:] }

// pose returns that of item i.
func (b *board) pose(i int) *pose { return &b.m.poses[b.items[i].pose] }

// upTo clamps n to 0..last without a branch, since no branch here could be predicted.
func upTo(n, last int) int {
	n = n&^(n>>63) - last
	return n&(n>>63) + last
}

func slabOf(v float64) int { return upTo(int(v), slabs-1) }

// slabsOf returns the slabs of a box's sides: left, bottom, right, top.
func (b *board) slabsOf(lo, hi geom.Point) (left, bottom, right, top int) {
	return slabOf(lo.X * b.perSlab.X), slabOf(lo.Y * b.perSlab.Y), slabOf(hi.X * b.perSlab.X), slabOf(hi.Y * b.perSlab.Y)
}

// bounds returns, for each row of masks, the slab at which an item's bit changes.
func (b *board) bounds(it item) [4]int {
	p := &b.m.poses[it.pose]
	left, bottom, right, top := b.slabsOf(it.at.Add(p.lo), it.at.Add(p.hi))
	return [4]int{left, bottom, right + 1, top + 1}
}

func (b *board) flip(i int, from, to [4]int) {
	block, bit := &b.masks[i/64], uint64(1)<<(i%64)
	for side := range block {
		row := block[side][min(from[side], to[side]):max(from[side], to[side])]
		for k := range row {
			row[k] ^= bit
		}
	}
}

// add puts an item on the board, under the next number.
func (b *board) add(it item) {
	if len(b.items)%64 == 0 {
		b.masks = append(b.masks, maskBlock{})
		b.near = slices.Grow(b.near[:0], len(b.items)+64)
	}
	b.flip(len(b.items), [4]int{slabs, slabs, 0, 0}, b.bounds(it))
	b.items = append(b.items, it)
}

// set moves or turns item i.
func (b *board) set(i int, it item) {
	b.flip(i, b.bounds(b.items[i]), b.bounds(it))
	b.items[i] = it
}

// neighbours returns the items, other than skip, whose boxes may meet a box. It is valid until the next call.
func (b *board) neighbours(lo, hi geom.Point, skip int) []int32 {
	b.cache.work++
	left, bottom, right, top := b.slabsOf(lo, hi)
	near := b.near[:0]
	for k := range b.masks {
		for word := b.masks[k].meeting(left, bottom, right, top) &^ (1 << uint(skip-64*k)); word != 0; word &= word - 1 {
			near = append(near, int32(64*k+bits.TrailingZeros64(word)))
		}
	}
	return near
}

// span returns the positions at which a pose is within the room.
func (b *board) span(p *pose) geom.Box { return geom.Box{Min: p.lo.Mul(-1), Max: b.room.Sub(p.hi)} }

// clamp returns the point of a box that is nearest to p.
func clamp(p geom.Point, box geom.Box) geom.Point {
	// Plain comparisons are quicker than min and max, which must mind NaN.
	if p.X > box.Max.X {
		p.X = box.Max.X
	}
	if p.X < box.Min.X {
		p.X = box.Min.X
	}
	if p.Y > box.Max.Y {
		p.Y = box.Max.Y
	}
	if p.Y < box.Min.Y {
		p.Y = box.Min.Y
	}
	return p
}
