package nest

import (
	"math"
	"math/bits"

	"nfpd/geom"
)

// trial is a position and its weighted loss, without the moving item's own heft.
type trial struct {
	item
	loss float64
}

// move puts item i at the best position it can find, if it overlaps anything.
func (s *separator) move(i int) {
	overlapping := false
	for _, k := range s.linksOf[i] {
		overlapping = overlapping || s.links[k].loss > 0
	}
	if !overlapping {
		return
	}
	for _, k := range s.linksOf[i] {
		l := &s.links[k]
		s.pull[l.a+l.b-int32(i)] *= l.weight
	}
	best := s.refine(i, s.items[i], math.Inf(1))
	if best.loss > 0 {
		for _, t := range s.sample(i) {
			if best.loss == 0 || t.loss > hopeless*best.loss {
				break
			}
			if t = s.refine(i, t.item, best.loss); t.loss < best.loss {
				best = t
			}
		}
	}
	for _, k := range s.linksOf[i] {
		j := s.links[k].a + s.links[k].b - int32(i)
		s.pull[j] = s.pose(int(j)).heft
	}
	if best.item != s.items[i] {
		s.set(i, best.item)
		s.relink(i)
	}
}

// sample tries positions anywhere and nearby, in any pose, and returns the best few by a rough measure.
func (s *separator) sample(i int) []trial {
	top := s.top[:]
	for k := range top {
		top[k].loss = math.Inf(1)
	}
	current := s.pose(i)
	poses := s.m.kinds[current.kind].draws
	for n := range farSamples + nearSamples {
		r := s.rng.next()
		p := &s.m.poses[poses[r>>48*uint64(len(poses))>>16]]
		if !p.fits(s.room) {
			continue
		}
		u, v := float64(int64(r&0xffffff))/0x1000000-0.5, float64(int64(r>>24&0xffffff))/0x1000000-0.5
		span := s.span(p)
		// Reaching past the walls and coming back puts many samples against them, where parts tend to belong.
		middle, reach := span.Center(), span.Size().Add(p.size().Mul(beyondWalls))
		if n < nearSamples {
			middle, reach = s.items[i].at, current.size()
		}
		t := trial{item: item{clamp(middle.Add(geom.Pt(u*reach.X, v*reach.Y)), span), p.id}}
		k := len(top) - 1
		if t.loss = s.rough(i, p, t.at, top[k].loss); t.loss >= top[k].loss {
			continue
		}
		for ; k > 0 && t.loss < top[k-1].loss; k-- {
			top[k] = top[k-1]
		}
		top[k] = t
	}
	return top
}

// rough sums the loss from the depths at the middles of cells. It stops once past bound.
func (s *separator) rough(i int, p *pose, at geom.Point, bound float64) float64 {
	s.cache.work++
	left, bottom, right, top := s.slabsOf(at.Add(p.lo), at.Add(p.hi))
	loss, items, pull, slots, row := 0.0, s.items, s.pull, s.cache.slots, uint64(p.id)*s.cache.poses+1
	// This is the hottest loop of the search, so it has its own copy of neighbours and of the cache's get.
	for k := range s.masks {
		for word := s.masks[k].meeting(left, bottom, right, top) &^ (1 << uint(i-64*k)); word != 0; word &= word - 1 {
			j := 64*k + bits.TrailingZeros64(word)
			other := &items[j]
			pair := row + uint64(other.pose)
			slot := &slots[pair&uint64(len(slots)-1)]
			if slot.pair != pair {
				s.cache.miss(slot, pair)
			}
			x, y := float32(at.X-other.at.X), float32(at.Y-other.at.Y)
			// A box that is only in the same slab counts as the nearest cell, which is at the polygon's edge.
			n := gridLine(slot.row[0]*x+slot.row[1]*y+slot.row[2])*fieldCells + gridLine(slot.column[0]*x+slot.column[1]*y+slot.column[2])
			c := &slot.field.cells[n]
			if c.list == unfilled {
				slot.field.fill(n)
			}
			if loss += float64(float32(c.depth)*slot.unit) * pull[j]; loss >= bound {
				return loss
			}
		}
	}
	return loss
}

func gridLine(v float32) int { return upTo(int(v), fieldCells-1) }
