package separate

import (
	"math"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
)

// trial is a position and its weighted loss, without the moving item's own penalty.
type trial struct {
	item model.Item
	loss float64
}

// move puts item i at the best position it can find, if it overlaps anything.
func (s *Separator) move(i int) {
	overlapping := false
	for _, k := range s.linksOf[i] {
		overlapping = overlapping || s.links[k].loss > 0
	}
	if !overlapping {
		return
	}
	for _, k := range s.linksOf[i] {
		l := &s.links[k]
		s.price[l.a+l.b-int32(i)] *= l.weight
	}
	best := s.refine(i, s.board.All()[i], math.Inf(1))
	if best.loss > 0 && s.wantsTilt(i) {
		best = s.tilt(i, best)
	}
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
		s.price[j] = s.board.Pose(int(j)).Penalty
	}
	if best.item != s.board.All()[i] {
		s.board.Set(i, best.item)
		s.relink(i)
	}
}

func (s *Separator) wantsTilt(i int) bool {
	kind := &s.m.Kinds[s.board.Pose(i).Kind]
	return s.effort.Tilting > 0 && kind.Ring != nil && (!kind.Boxy || !s.effort.SquareBoxes) && s.rng.Float() < s.effort.Tilting
}

// tilt turns an item a little one way or the other, for as long as that helps.
func (s *Separator) tilt(i int, best trial) trial {
	steps := (2*s.rng.Below(2) - 1) << s.rng.Below(tiltSizes)
	for tries := 0; tries < 2 && best.loss > 0; tries++ {
		it := s.m.Tilt(best.item, steps)
		if p := &s.m.Poses[it.Pose]; p.Fits(s.board.Size()) {
			it.At = overlap.Clamp(it.At, s.board.Span(p))
			if t := s.refine(i, it, best.loss); t.loss < tiltMargin*best.loss {
				best = t
				continue
			}
		}
		steps = -steps
	}
	return best
}

// sample tries positions anywhere and nearby, in any pose, and returns the best few by a rough measure.
func (s *Separator) sample(i int) []trial {
	top := s.top[:]
	for k := range top {
		top[k].loss = math.Inf(1)
	}
	current := s.board.Pose(i)
	poses := s.m.Kinds[current.Kind].Samples
	for n := range farSamples + nearSamples {
		r := s.rng.Next()
		p := &s.m.Poses[poses[r>>48*uint64(len(poses))>>16]]
		if current.Tilted && n%4 == 0 {
			p = current
		}
		if !p.Fits(s.board.Size()) {
			continue
		}
		u, v := float64(int64(r&0xffffff))/0x1000000-0.5, float64(int64(r>>24&0xffffff))/0x1000000-0.5
		span := s.board.Span(p)
		// Reaching past the walls and coming back puts many samples against them, where parts tend to belong.
		middle, reach := span.Center(), span.Size().Add(p.Size().Mul(beyondWalls))
		if n < nearSamples {
			middle, reach = s.board.All()[i].At, current.Size()
		}
		t := trial{item: model.Item{At: overlap.Clamp(middle.Add(geom.Pt(u*reach.X, v*reach.Y)), span), Pose: p.ID}}
		k := len(top) - 1
		if t.loss = s.board.RoughLoss(i, p, t.item.At, s.price, top[k].loss); t.loss >= top[k].loss {
			continue
		}
		for ; k > 0 && t.loss < top[k-1].loss; k-- {
			top[k] = top[k-1]
		}
		top[k] = t
	}
	return top
}
