package nest

import (
	"math"

	"nfpd/geom"
)

// trial is a position and its weighted loss, without the moving item's own heft.
type trial struct {
	item item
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
	best := s.refine(i, s.board.all()[i], math.Inf(1))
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
		s.pull[j] = s.board.pose(int(j)).heft
	}
	if best.item != s.board.all()[i] {
		s.board.set(i, best.item)
		s.relink(i)
	}
}

// sample tries positions anywhere and nearby, in any pose, and returns the best few by a rough measure.
func (s *separator) sample(i int) []trial {
	top := s.top[:]
	for k := range top {
		top[k].loss = math.Inf(1)
	}
	current := s.board.pose(i)
	poses := s.m.kinds[current.kind].draws
	for n := range farSamples + nearSamples {
		r := s.rng.next()
		p := &s.m.poses[poses[r>>48*uint64(len(poses))>>16]]
		if !p.fits(s.board.size()) {
			continue
		}
		u, v := float64(int64(r&0xffffff))/0x1000000-0.5, float64(int64(r>>24&0xffffff))/0x1000000-0.5
		span := s.board.span(p)
		// Reaching past the walls and coming back puts many samples against them, where parts tend to belong.
		middle, reach := span.Center(), span.Size().Add(p.size().Mul(beyondWalls))
		if n < nearSamples {
			middle, reach = s.board.all()[i].at, current.size()
		}
		t := trial{item: item{at: clamp(middle.Add(geom.Pt(u*reach.X, v*reach.Y)), span), pose: p.id}}
		k := len(top) - 1
		if t.loss = s.board.roughLoss(i, p, t.item.at, s.pull, top[k].loss); t.loss >= top[k].loss {
			continue
		}
		for ; k > 0 && t.loss < top[k-1].loss; k-- {
			top[k] = top[k-1]
		}
		top[k] = t
	}
	return top
}
