package orbital

import (
	"cmp"
	"slices"
)

// move is a way to leave a stop without overlap.
type move struct {
	contact
	stop  stopID
	tight bool // there is no room on either side
}

// offersMove reports whether the slide goes on from c: the paper's candidate move.
func (c contact) offersMove() bool { return c.at.num != c.at.den }

// turn picks the move that keeps the free room on the right: the sharpest turn
// that way. Other feasible moves lead to pinched loops and channels, and are queued.
func (o *orbit) turn(arriving int32) contact {
	d := o.slides[arriving].d
	best, bestSide, offers := -1, 2, 0
	for i, c := range o.touching {
		if !c.offersMove() {
			continue
		}
		offers++
		way := o.slides[c.slide].d
		side := cmp.Compare(cross(d, way), 0)
		if side == bestSide {
			// Of slides that run together the lowest-numbered stands for all.
			order := cross(o.slides[o.touching[best].slide].d, way)
			if order < 0 || order == 0 && c.slide < o.touching[best].slide {
				best = i
			}
		} else if side < bestSide {
			best, bestSide = i, side
		}
	}
	if best < 0 {
		o.lost = true
		return o.touching[0]
	}
	next := o.touching[best]
	fork := false
	if o.mayFit && offers > 1 && len(o.touching) > 2 {
		o.listMoves()
		if fork = len(o.moves) > 1; fork {
			o.pending = append(o.pending, o.moves...)
		}
	}
	// Only forks and lowest corners can be found again as starts.
	if fork || o.mayTrap && !d.rises() && o.slides[next.slide].d.rises() {
		o.walked.add(o.stopID(), next.slide, len(o.slides))
	}
	return next
}

// listMoves leaves in o.moves one move for each feasible direction that a touching pair offers.
func (o *orbit) listMoves() {
	o.moves = o.moves[:0]
	for _, c := range o.touching {
		way := o.slides[c.slide].d
		if !c.offersMove() || !o.feasible(way) || slices.ContainsFunc(o.touching, func(k contact) bool {
			return k.slide < c.slide && k.offersMove() && sameWay(way, o.slides[k.slide].d)
		}) {
			continue
		}
		tight := slices.ContainsFunc(o.touching, func(k contact) bool {
			return k.at.num != 0 && sameWay(way.neg(), o.slides[k.slide].d)
		})
		o.moves = append(o.moves, move{c, o.stopID(), tight})
	}
}

// feasible reports whether every touching pair allows a move in a direction.
func (o *orbit) feasible(way vec) bool {
	for _, c := range o.touching {
		if o.blocks(c, way) {
			return false
		}
	}
	return true
}

// blocks reports whether a direction is outside the interval that one touching pair allows.
func (o *orbit) blocks(c contact, way vec) bool {
	s := &o.slides[c.slide]
	if c.at.num != 0 && c.offersMove() {
		return cross(s.d, way) > 0
	}
	a, b := &o.a.corners[s.a], &o.b.corners[s.b]
	switch {
	case c.at.num == 0:
	case s.alongA:
		a = &o.a.corners[a.next]
	default:
		b = &o.b.corners[b.next]
	}
	if !b.convex {
		a, b = b, a
	}
	if !a.convex { // a point in a notch can only back out of it
		return cross(a.in, way) > 0 || cross(a.out, way) > 0
	}
	// Two points can part along any line that separates them.
	in, out := a.in, a.out
	if cross(in, b.in) > 0 {
		in = b.in
	}
	if cross(out, b.out) < 0 {
		out = b.out
	}
	return cross(in, way) > 0 && cross(out, way) > 0
}
