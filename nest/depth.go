package nest

import (
	"math/bits"

	"nfpd/geom"
)

// depthIn returns how deep a pose at a position is in item j.
func (b *board) depthIn(j int32, p *pose, at geom.Point) float64 {
	s := b.cache.get(b.items[j].pose, p.id)
	depth, _ := s.field.depth(s.into(at.Sub(b.items[j].at)))
	return depth
}

// free reports whether a pose at a position overlaps nothing.
func (b *board) free(p *pose, at geom.Point) bool {
	for _, j := range b.neighbours(at.Add(p.lo), at.Add(p.hi), -1) {
		if b.depthIn(j, p, at) > b.m.slack {
			return false
		}
	}
	return true
}

// contact is an overlap with one item.
type contact struct {
	with  int32
	depth float64
	// inward is the unit direction in which the overlap deepens; zero if there is no way out.
	inward geom.Point
}

// contactsAt returns the overlaps of a pose at a position with all items but skip. It is valid until the next call.
func (b *board) contactsAt(skip int, p *pose, at geom.Point) []contact {
	found := b.contacts[:0]
	for _, j := range b.neighbours(at.Add(p.lo), at.Add(p.hi), skip) {
		other := &b.items[j]
		slot := b.cache.get(other.pose, p.id)
		local := slot.into(at.Sub(other.at))
		depth, nearest := slot.field.depth(local)
		if depth <= b.m.slack {
			continue
		}
		c := contact{with: j, depth: depth}
		if nearest >= 0 {
			c.inward = slot.outOf(slot.field.edges[nearest].away(local).Mul(1 / depth))
		}
		found = append(found, c)
	}
	b.contacts = found
	return found
}

// roughLoss sums depth × price over all items but i, by the depths at the middles of cells. It stops once past bound.
func (b *board) roughLoss(i int, p *pose, at geom.Point, price []float64, bound float64) float64 {
	b.cache.work++
	left, bottom, right, top := b.slabsOf(at.Add(p.lo), at.Add(p.hi))
	loss, items, slots, row := 0.0, b.items, b.cache.slots, uint64(p.id)*b.cache.poses+1
	// This is the hottest loop of the search, so it has its own copy of neighbours and of the cache's get.
	for k := range b.masks {
		for word := b.masks[k].meeting(left, bottom, right, top) &^ (1 << uint(i-64*k)); word != 0; word &= word - 1 {
			j := 64*k + bits.TrailingZeros64(word)
			other := &items[j]
			pair := row + uint64(other.pose)
			slot := &slots[pair&uint64(len(slots)-1)]
			if slot.pair != pair {
				b.cache.miss(slot, pair)
			}
			x, y := float32(at.X-other.at.X), float32(at.Y-other.at.Y)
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
