package orbital

// edgePair is an edge of A and one of flipped B, by the corners they leave.
type edgePair struct{ a, b int32 }

// witnesses are the pairs of edges that lately proved an overlap. Nearby positions tend to share them.
type witnesses struct {
	pairs [8]edgePair
	n     int
}

func (w *witnesses) add(p edgePair) {
	w.pairs[w.n%len(w.pairs)] = p
	w.n++
}

// plainlyOverlaps is a quick look for crossing edges at the crossing of two
// slides. True is certain; false means nothing.
func (o *orbit) plainlyOverlaps(here contact, other int32) bool {
	t := o.spot(here).rounded()
	for _, p := range o.witness.pairs[:min(o.witness.n, len(o.witness.pairs))] {
		if o.crossWell(p, t) {
			return true
		}
	}
	for _, k := range [...]int32{here.slide, other} {
		s := &o.slides[k]
		a, b := &o.a.corners[s.a], &o.b.corners[s.b]
		for _, i := range [...]int32{a.prev, s.a, a.next} {
			for _, j := range [...]int32{b.prev, s.b, b.next} {
				if o.crossWell(edgePair{i, j}, t) {
					o.witness.add(edgePair{i, j})
					return true
				}
			}
		}
	}
	return false
}

// crossWell reports whether two edges cross at every translation within 2 of t.
func (o *orbit) crossWell(p edgePair, t vec) bool {
	a, b := &o.a.corners[p.a], &o.b.corners[p.b]
	w := t.sub(a.p.add(b.p))
	c := newCrossing(0, cross(w, b.out), cross(a.out, w), cross(a.out, b.out))
	return min(c.num, c.den-c.num) > b.out.blur() && min(c.other, c.den-c.other) > a.out.blur()
}

// blur bounds how much a cross product with a changes when the other factor moves by 2 along each axis.
func (a vec) blur() int64 { return 2 * (int64(max(a.x, -a.x)) + int64(max(a.y, -a.y))) }

// overlaps reports exactly whether the interiors meet at t, where the shapes are known to touch.
func (o *orbit) overlaps(t spot) bool {
	a, near := o.a, t.rounded()
	var touched []edgePair
	for j := range o.b.corners {
		b := &o.b.corners[j]
		p, q := near.sub(b.p), near.sub(b.p).sub(b.out)
		lo := vec{max(min(p.x, q.x)-2, a.min.x), max(min(p.y, q.y)-2, a.min.y)}
		hi := vec{min(max(p.x, q.x)+2, a.max.x), min(max(p.y, q.y)+2, a.max.y)}
		if lo.x > hi.x || lo.y > hi.y {
			continue
		}
		o.near = a.edges.near(o.near, a.edges.frame.boxOf(lo, hi))
		for _, i := range o.near {
			switch relate(&a.corners[i], b, t) {
			case Overlap:
				o.witness.add(edgePair{i, int32(j)})
				return true
			case Touch:
				if a.hollow {
					touched = append(touched, edgePair{i, int32(j)})
				}
			case Apart:
			}
		}
	}
	// Two connected shapes that touch cleanly cannot also contain each other.
	// A container's holes and surroundings are not connected.
	return a.hollow && o.swallows(t, touched)
}

// relate tells how the edges out of two corners meet at t, leaving their far ends to the next pair.
func relate(a, b *corner, t spot) Relation {
	origin := a.p.add(b.p)
	sideOfA, sideOfB := t.side(origin, a.out), t.side(origin, b.out)
	clean := false
	switch {
	case sideOfA == 0 && t.ahead(origin, a.out) == 0:
		clean = a.fits(b) || b.fits(a)
	case sideOfA == 0 && t.ahead(origin, a.out) > 0 && t.ahead(origin.add(a.out), a.out) < 0:
		clean = b.rests(a.out)
	case sideOfB == 0 && t.ahead(origin, b.out) > 0 && t.ahead(origin.add(b.out), b.out) < 0:
		clean = a.rests(b.out)
	case sideOfA*t.side(origin.add(b.out), a.out) >= 0 || sideOfB*t.side(origin.add(a.out), b.out) >= 0:
		return Apart
	}
	if clean {
		return Touch
	}
	return Overlap
}

// rests reports whether c can touch an edge of the given direction without entering it.
func (c *corner) rests(d vec) bool { return c.convex && cross(c.in, d) >= 0 && cross(d, c.out) >= 0 }

// fits reports whether c can touch the corner k without entering it, by resting on k's edges.
func (c *corner) fits(k *corner) bool {
	if k.convex {
		return c.rests(k.in) || c.rests(k.out)
	}
	return c.rests(k.in) && c.rests(k.out)
}

// swallows reports whether a ring that touches nothing lies in the other shape's material.
func (o *orbit) swallows(t spot, touched []edgePair) bool {
	inA, inB := make([]bool, len(o.a.corners)), make([]bool, len(o.b.corners))
	for _, p := range touched {
		inA[p.a], inB[p.b] = true, true
	}
	return o.a.hasRingIn(o.b, inA, t) || o.b.hasRingIn(o.a, inB, t)
}

func (o *outline) hasRingIn(other *outline, touched []bool, t spot) bool {
	for _, low := range o.rings {
		k := o.corners[low].next
		for k != low && !touched[k] {
			k = o.corners[k].next
		}
		if touched[k] {
			continue
		}
		// Either way round, a corner's place in the other outline is t less the corner.
		winding := 0
		for _, c := range other.corners {
			c.p = c.p.add(o.corners[low].p)
			winding += c.winds(t)
		}
		if (winding != 0) != other.hollow {
			return true
		}
	}
	return false
}
