package overlap

import (
	"math/bits"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

// DepthIn returns how deep a pose at a position is in item j.
func (b *Board) DepthIn(j int32, p *model.Pose, at geom.Point) float64 {
	s := b.cache.get(b.items[j].Pose, p.ID)
	depth, _ := s.field.depth(s.into(at.Sub(b.items[j].At)))
	return depth
}

// Free reports whether a pose at a position overlaps nothing.
func (b *Board) Free(p *model.Pose, at geom.Point) bool {
	for _, j := range b.Neighbours(at.Add(p.Lo), at.Add(p.Hi), -1) {
		if b.DepthIn(j, p, at) > b.m.Slack {
			return false
		}
	}
	return true
}

// Contact is an overlap with one item.
type Contact struct {
	With  int32
	Depth float64
	// Inward is the unit direction in which the overlap deepens; zero if there is no way out.
	Inward geom.Point
}

// ContactsAt returns the overlaps of a pose at a position with all items but skip. It is valid until the next call.
func (b *Board) ContactsAt(skip int, p *model.Pose, at geom.Point) []Contact {
	found := b.contacts[:0]
	for _, j := range b.Neighbours(at.Add(p.Lo), at.Add(p.Hi), skip) {
		other := &b.items[j]
		slot := b.cache.get(other.Pose, p.ID)
		local := slot.into(at.Sub(other.At))
		depth, nearest := slot.field.depth(local)
		if depth <= b.m.Slack {
			continue
		}
		c := Contact{With: j, Depth: depth}
		if nearest >= 0 {
			c.Inward = slot.outOf(slot.field.edges[nearest].away(local).Mul(1 / depth))
		}
		found = append(found, c)
	}
	b.contacts = found
	return found
}

// RoughLoss sums depth × price over all items but i, by the depths at the middles of cells. It stops once past bound.
func (b *Board) RoughLoss(i int, p *model.Pose, at geom.Point, price []float64, bound float64) float64 {
	b.cache.work++
	left, bottom, right, top := b.slabsOf(at.Add(p.Lo), at.Add(p.Hi))
	loss, items, slots, row := 0.0, b.items, b.cache.slots, uint64(p.ID)*b.cache.poses+1
	// This is the hottest loop of the search, so it has its own copy of neighbours and of the cache's get.
	for k := range b.masks {
		for word := b.masks[k].meeting(left, bottom, right, top) &^ (1 << uint(i-64*k)); word != 0; word &= word - 1 {
			j := 64*k + bits.TrailingZeros64(word)
			other := &items[j]
			pair := row + uint64(other.Pose)
			slot := &slots[pair&uint64(len(slots)-1)]
			if slot.pair != pair {
				b.cache.miss(slot, pair)
			}
			x, y := float32(at.X-other.At.X), float32(at.Y-other.At.Y)
			// A box that is only in the same slab counts as the nearest cell, which is at the polygon's edge.
			n := gridLine(slot.row[0]*x+slot.row[1]*y+slot.row[2])*fieldCells + gridLine(slot.column[0]*x+slot.column[1]*y+slot.column[2])
			c := &slot.field.cells[n]
			if c.list == unfilled {
				slot.field.fill(n)
			}
			if loss += float64(float32(c.depth)*slot.unit) * price[j]; loss >= bound {
				return loss
			}
		}
	}
	return loss
}

func gridLine(v float32) int { return upTo(int(v), fieldCells-1) }
