package orbital

import "slices"

// searchPockets is the paper's search for further starts. Every enclosed set of
// free positions, be it a loop, a channel or one point, has a lowest point.
// There a falling slide meets a rising one that leads off to its right, so only
// such crossings need a look.
func (o *orbit) searchPockets() {
	var near []int32
	near, o.ranks = o.ranks, nil // o.near is overwritten on the way
	for i := range o.slides {
		falling := &o.slides[i]
		if falling.d.rises() {
			continue
		}
		near = o.index.near(near, o.index.boxes[i])
		for _, k := range near {
			s := &o.slides[k]
			w := s.p.sub(falling.p)
			den, num, other := cross(s.d, falling.d), cross(s.d, w), cross(falling.d, w)
			if (den-1)|num|other|(den-num)|(den-other) >= 0 && s.d.rises() {
				o.tryPocket(contact{int32(i), frac{num, den}}, k)
			}
		}
	}
	o.ranks = near
}

func (o *orbit) tryPocket(here contact, rising int32) {
	if o.walked.has(stopID{min(here.slide, rising), max(here.slide, rising)}, anySlide) ||
		o.plainlyOverlaps(here, rising) {
		return
	}
	o.touchAt(here)
	lower := slices.ContainsFunc(o.touching, func(c contact) bool {
		way := o.slides[c.slide].d
		if way.rises() {
			way = way.neg()
		}
		return o.feasible(way)
	})
	if !lower {
		o.tryStart(here)
	}
}

// searchIslands finds the loops round a container's holes that stand free of everything else.
func (o *orbit) searchIslands() {
	for _, low := range o.a.rings[1:] {
		here := o.startAt(low)
		o.touchAt(here)
		// If a slide reaches lower, this island is part of something found from there.
		if !slices.ContainsFunc(o.touching, func(c contact) bool {
			if o.slides[c.slide].d.rises() {
				return c.at.num != 0
			}
			return c.offersMove()
		}) {
			o.tryStart(here)
		}
	}
}

// tryStart orbits from the place in o.touching, if it is new and free.
func (o *orbit) tryStart(here contact) {
	stop := o.stopID()
	if o.walked.has(stop, anySlide) || o.overlaps(o.spot(here)) {
		return
	}
	if o.listMoves(); len(o.moves) == 0 {
		o.fits = append(o.fits, fit{o.spot(here), o.spot(here)})
		o.walked.add(stop, anySlide, len(o.slides))
	}
	o.pending = append(o.pending, o.moves...)
	o.drain()
}
