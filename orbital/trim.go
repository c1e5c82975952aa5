package orbital

// crossing is where another slide meets the current one: num/den along the
// current one and other/den along itself.
type crossing struct {
	slide           int32
	num, other, den int64
}

// trim shortens the move from a contact to its first new contact, and leaves
// all the slides through that stop in o.touching, the current one first. With
// room on the right, only a slide that leads off into that room is a stop.
func (o *orbit) trim(from contact, tight bool) {
	slides := o.slides
	p, d := slides[from.slide].p, slides[from.slide].d
	o.near = o.index.near(o.near, o.index.boxes[from.slide])
	crossings, inLine, stop := o.crossings[:0], o.inLine[:0], atEnd
	for _, k := range o.near {
		s := &slides[k]
		w := s.p.sub(p)
		startSide, den := cross(d, w), cross(d, s.d)
		endSide := startSide + den
		if min(startSide, endSide) > 0 || max(startSide, endSide) < 0 {
			continue
		}
		if den == 0 {
			if k != from.slide {
				inLine = append(inLine, k)
			}
			continue
		}
		c := newCrossing(k, cross(w, s.d), -startSide, den)
		at := frac{c.num, c.den}
		if c.num <= 0 || c.num > c.den || stop.less(at) || !from.at.less(at) {
			continue
		}
		crossings = append(crossings, c)
		if endSide < 0 || tight {
			stop = at
		}
	}
	o.crossings, o.inLine = crossings, inLine
	o.gather(contact{from.slide, stop})
}

func newCrossing(slide int32, num, other, den int64) crossing {
	flip := den >> 63
	return crossing{slide, num ^ flip - flip, other ^ flip - flip, den ^ flip - flip}
}

// touchAt leaves all the slides through a place in o.touching.
func (o *orbit) touchAt(here contact) {
	p, d := o.slides[here.slide].p, o.slides[here.slide].d
	o.near = o.index.near(o.near, o.index.boxes[here.slide])
	o.crossings, o.inLine = o.crossings[:0], o.inLine[:0]
	for _, k := range o.near {
		s := &o.slides[k]
		w := s.p.sub(p)
		c := newCrossing(k, cross(w, s.d), cross(w, d), cross(d, s.d))
		switch {
		case c.den != 0 && c.num >= 0 && c.other >= 0 && c.other <= c.den:
			o.crossings = append(o.crossings, c)
		case c.den == 0 && c.other == 0 && k != here.slide:
			o.inLine = append(o.inLine, k)
		}
	}
	o.gather(here)
}

// gather picks the slides through a place from those that cross its slide or are in line with it.
func (o *orbit) gather(here contact) {
	touching := append(o.touching[:0], here)
	for i := range o.crossings {
		if c := &o.crossings[i]; here.at.equal(frac{c.num, c.den}) {
			touching = append(touching, contact{c.slide, frac{c.other, c.den}})
		}
	}
	if len(o.inLine) > 0 {
		// A stop is a crossing, or else the end of its slide.
		mine := &o.slides[here.slide]
		p, across := mine.p.add(mine.d), vec{-mine.d.y, mine.d.x}
		if len(touching) > 1 {
			p, across = o.slides[touching[1].slide].p, o.slides[touching[1].slide].d
		}
		for _, k := range o.inLine {
			s := &o.slides[k]
			if c := newCrossing(k, cross(p.sub(s.p), across), 0, cross(s.d, across)); c.num >= 0 && c.num <= c.den {
				touching = append(touching, contact{k, frac{c.num, c.den}})
			}
		}
	}
	o.touching = touching
}
