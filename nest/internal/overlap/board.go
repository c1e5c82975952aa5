// Package overlap answers how deep items lie in each other, by look-ups on no-fit polygons.
// It moves nothing by itself. Start at [Board]; field.go has the grid over one polygon, and cache.go keeps those.
package overlap

import (
	"math/bits"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

// A slab is one of the equal strips into which each axis of a board is divided.
const slabs = 128

// Board is one thread's working sheet. It finds the items whose boxes meet a
// given box with four look-ups for every 64 items.
type Board struct {
	m     *model.Model
	cache *cache

	stock *model.Stock
	room  geom.Point
	items []model.Item
	fixed int // 1 if items[0] is the edge of an odd sheet

	perSlab geom.Point
	// masks has a block for every 64 items. For each side of a box and each slab,
	// it has a bit for the items that the side does not rule out.
	masks    []maskBlock
	near     []int32
	contacts []Contact
}

type maskBlock [4][slabs]uint64

func (m *maskBlock) meeting(left, bottom, right, top int) uint64 {
	return m[0][right&(slabs-1)] & m[1][top&(slabs-1)] & m[2][left&(slabs-1)] & m[3][bottom&(slabs-1)]
}

// NewBoard returns a board for one of a number of threads, which share the memory for no-fit polygons.
func NewBoard(m *model.Model, threads int) *Board { return &Board{m: m, cache: newCache(m, threads)} }

// Work returns the positions tried so far, with all else counted at its equal in time.
func (b *Board) Work() int64 { return b.cache.work }

// Charge counts work that is done elsewhere.
func (b *Board) Charge(work int) { b.cache.work += int64(work) }

// Reset empties the board, except for the sheet's own edge.
func (b *Board) Reset(s *model.Stock, width float64) {
	b.stock, b.room, b.items, b.masks, b.fixed = s, geom.Pt(width, s.Room.Y), b.items[:0], b.masks[:0], 0
	b.perSlab = geom.Pt(slabs/b.room.X, slabs/b.room.Y)
	if s.Edge != nil {
		b.Add(model.Item{Pose: s.EdgePose})
		b.fixed = 1
	}
}

// FocusOn speeds up an empty board of which only a length will be used.
func (b *Board) FocusOn(length float64) {
	if b.fixed == 0 {
		b.perSlab.X = slabs / length
	}
}

// Size returns the room: the items' boxes stay between the origin and this.
func (b *Board) Size() geom.Point { return b.room }

// All returns the items by their numbers, for reading only.
func (b *Board) All() []model.Item { return b.items }

// FirstPart returns the number of the first item that can move.
func (b *Board) FirstPart() int { return b.fixed }

// Parts returns the items that can move, for reading only.
func (b *Board) Parts() []model.Item { return b.items[b.fixed:] }

// Pose returns that of item i.
func (b *Board) Pose(i int) *model.Pose { return &b.m.Poses[b.items[i].Pose] }

// upTo clamps n to 0..last without a branch, since no branch here could be predicted.
func upTo(n, last int) int {
	n = n&^(n>>63) - last
	return n&(n>>63) + last
}

func slabOf(v float64) int { return upTo(int(v), slabs-1) }

// slabsOf returns the slabs of a box's sides: left, bottom, right, top.
func (b *Board) slabsOf(lo, hi geom.Point) (left, bottom, right, top int) {
	return slabOf(lo.X * b.perSlab.X), slabOf(lo.Y * b.perSlab.Y), slabOf(hi.X * b.perSlab.X), slabOf(hi.Y * b.perSlab.Y)
}

// bounds returns, for each row of masks, the slab at which an item's bit changes.
func (b *Board) bounds(it model.Item) [4]int {
	p := &b.m.Poses[it.Pose]
	left, bottom, right, top := b.slabsOf(it.At.Add(p.Lo), it.At.Add(p.Hi))
	return [4]int{left, bottom, right + 1, top + 1}
}

func (b *Board) flip(i int, from, to [4]int) {
	block, bit := &b.masks[i/64], uint64(1)<<(i%64)
	for side := range block {
		row := block[side][min(from[side], to[side]):max(from[side], to[side])]
		for k := range row {
			row[k] ^= bit
		}
	}
}

// Add puts an item on the board, under the next number.
func (b *Board) Add(it model.Item) {
	if len(b.items)%64 == 0 {
		b.masks = append(b.masks, maskBlock{})
		b.near = slices.Grow(b.near[:0], len(b.items)+64)
	}
	b.flip(len(b.items), [4]int{slabs, slabs, 0, 0}, b.bounds(it))
	b.items = append(b.items, it)
}

// Set moves or turns item i.
func (b *Board) Set(i int, it model.Item) {
	b.flip(i, b.bounds(b.items[i]), b.bounds(it))
	b.items[i] = it
}

// Neighbours returns the items, other than skip, whose boxes may meet a box. It is valid until the next call.
func (b *Board) Neighbours(lo, hi geom.Point, skip int) []int32 {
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

// Span returns the positions at which a pose is within the room.
func (b *Board) Span(p *model.Pose) geom.Box {
	return geom.Box{Min: p.Lo.Mul(-1), Max: b.room.Sub(p.Hi)}
}

// Clamp returns the point of a box that is nearest to p.
func Clamp(p geom.Point, box geom.Box) geom.Point {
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
