package orbital

import "slices"

// orbit is the working state for one pair. Its buffers are reused for the next.
type orbit struct {
	a, b    *outline
	mayFit  bool // exact fits or pinched loops are possible
	mayTrap bool // so are free positions that the outer loop does not reach
	lost    bool

	slides []slide
	index  boxTree
	ranks  []int32

	near      []int32
	crossings []crossing
	inLine    []int32
	touching  []contact // the slides through the current stop
	moves     []move

	walked  walked
	pending []move
	witness witnesses

	turns []spot
	ends  []int32
	fits  []fit
}

// contact is a place on a slide: one of the paper's touching pairs.
type contact struct {
	slide int32
	at    frac
}

func (o *orbit) spot(c contact) spot {
	s := &o.slides[c.slide]
	return spot{s.p, s.d, c.at}
}

func (o *orbit) begin(a, b *outline) error {
	o.a, o.b, o.lost, o.witness.n = a, b, false, 0
	o.turns, o.ends, o.fits, o.pending = o.turns[:0], o.ends[:0], o.fits[:0], o.pending[:0]
	o.walked.reset()
	return o.listSlides()
}

// result is the paper's assembly step.
func (o *orbit) result() (Region, error) {
	if o.lost {
		return Region{}, errLost
	}
	r := Region{turns: make([]spot, len(o.turns))}
	copy(r.turns, o.turns)
	if len(o.ends) > 1 || len(o.fits) > 0 || o.a.hollow {
		r.rest = &details{ends: slices.Clone(o.ends), fits: slices.Clone(o.fits), inner: o.a.hollow}
	}
	return r, nil
}

// outerStart puts B's highest corner on A's lowest, where they touch and cannot overlap.
func (o *orbit) outerStart() contact { return o.startAt(o.a.rings[0]) }

// startAt returns the slide that leaves with B's highest corner on the given lowest corner of A.
func (o *orbit) startAt(low int32) contact {
	high := o.b.rings[0]
	for i := range o.slides {
		if s := &o.slides[i]; s.a == low && s.b == high {
			return contact{int32(i), atStart}
		}
	}
	o.lost = true
	return contact{0, atStart}
}

// loop orbits from start, with free room on the right, until it is back.
//
// Every start is a corner of its loop, and trimming stops at every corner. So no
// move can pass over the start: this is the paper's second correction.
func (o *orbit) loop(start contact) {
	o.turns = append(o.turns, o.spot(start))
	at := start
	for steps := o.mostSteps(); steps > 0 && !o.lost; steps-- {
		o.trim(at, false)
		next := o.turn(at.slide)
		if next.slide == start.slide && next.at.equal(start.at) {
			o.ends = append(o.ends, int32(len(o.turns)))
			return
		}
		if cross(o.slides[at.slide].d, o.slides[next.slide].d) != 0 {
			o.turns = append(o.turns, o.spot(next))
		}
		at = next
	}
	o.lost = true
}

// mostSteps bounds a walk, since each slide stops at most once for each other.
func (o *orbit) mostSteps() int { return min(len(o.slides)*len(o.slides), 1<<25) }

// channel follows a passage exactly as wide as B to its next fork or end.
func (o *orbit) channel(start contact) {
	way, at := o.slides[start.slide].d, start
	for steps := o.mostSteps(); steps > 0; steps-- {
		o.trim(at, true)
		o.listMoves()
		onward := slices.IndexFunc(o.moves, func(m move) bool { return m.tight && sameWay(way, o.slides[m.slide].d) })
		if onward >= 0 && len(o.moves) == 2 {
			at = o.moves[onward].contact
			continue
		}
		if way.rises() { // it is also walked the other way
			o.fits = append(o.fits, fit{o.spot(start), o.spot(o.touching[0])})
		}
		o.pending = append(o.pending, o.moves...)
		return
	}
	o.lost = true
}

// drain follows the moves that were passed by at forks.
func (o *orbit) drain() {
	for len(o.pending) > 0 && !o.lost {
		m := o.pending[len(o.pending)-1]
		o.pending = o.pending[:len(o.pending)-1]
		if o.walked.has(m.stop, m.slide) {
			continue
		}
		o.walked.add(m.stop, m.slide, len(o.slides))
		if m.tight {
			o.channel(m.contact)
		} else {
			o.loop(m.contact)
		}
	}
}
