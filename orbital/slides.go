package orbital

import "fmt"

// slide is a convex corner of one shape running along an edge of the other. In
// the space of translations it is the segment from p to p+d, with overlap
// immediately on its left. It ends where the contact ends, so no move along it
// can leave the shapes apart: this is the paper's first correction.
type slide struct {
	p, d   vec
	a, b   int32 // the corners of A and flipped B that touch at p
	alongA bool  // the edge is A's
}

// listSlides lists every pair of a corner and an edge whose direction lies
// within the corner's turn. Where two edges are parallel, A's comes first.
func (o *orbit) listSlides() error {
	a, b := o.a, o.b
	o.ranks = resize(o.ranks, len(a.byAngle)+len(b.byAngle))
	// For each edge, how many edges of the other shape come before it.
	beforeA, beforeB := o.ranks[:len(a.byAngle)], o.ranks[len(a.byAngle):]
	i, j := 0, 0
	for _, end := range [2][2]int{{a.rising, b.rising}, {len(a.byAngle), len(b.byAngle)}} {
		for i < end[0] && j < end[1] {
			beforeA[i], beforeB[j] = int32(j), int32(i)
			later := int(uint64(cross(a.byAngle[i].d, b.byAngle[j].d)) >> 63)
			i, j = i+1-later, j+later
		}
		for ; i < end[0]; i++ {
			beforeA[i] = int32(j)
		}
		for ; j < end[1]; j++ {
			beforeB[j] = int32(i)
		}
	}
	n := countSlides(a.fans, beforeA, len(b.byAngle)) + countSlides(b.fans, beforeB, len(a.byAngle))
	if n > maxSlides {
		return fmt.Errorf("%w: %d slides, where the limit is %d", ErrTooLarge, n, maxSlides)
	}
	o.slides = resize(o.slides, n)
	o.index.reset(a.min.add(b.min), a.max.add(b.max), n)
	o.addSlides(o.addSlides(0, a.fans, beforeA, b.byAngle, false), b.fans, beforeB, a.byAngle, true)
	o.index.build()
	return nil
}

// span returns where the edges within f's turn start among n, and how many there are.
func (f fan) span(before []int32, n int) (first, count int) {
	first = int(before[f.in])
	count = int(before[f.out]) - first
	if f.out < f.in { // the turn passes the x axis
		count += n
	}
	return first, count
}

func countSlides(fans []fan, before []int32, edges int) int {
	sum := 0
	for _, f := range fans {
		_, count := f.span(before, edges)
		sum += count
	}
	return sum
}

func (o *orbit) addSlides(n int, fans []fan, before []int32, edges []edge, alongA bool) int {
	slides, boxes, frame := o.slides, o.index.boxes, o.index.frame
	for _, f := range fans {
		k, count := f.span(before, len(edges))
		for range count {
			if k == len(edges) {
				k = 0
			}
			e, s := &edges[k], &slides[n]
			p := f.p.add(e.p)
			s.p, s.d, s.a, s.b, s.alongA = p, e.d, f.corner, e.from, alongA
			if alongA {
				s.a, s.b = e.from, f.corner
			}
			boxes[n] = frame.boxOf(p, p.add(e.d))
			k, n = k+1, n+1
		}
	}
	return n
}

// mergeConvex is the whole orbit of two convex shapes: their edges in order of angle.
func mergeConvex(a, b *outline) Region {
	loop := make([]spot, 0, len(a.byAngle)+len(b.byAngle))
	p := a.byAngle[0].p.add(b.byAngle[0].p)
	i, j := 0, 0
	for _, end := range [2][2]int{{a.rising, b.rising}, {len(a.byAngle), len(b.byAngle)}} {
		for i < end[0] || j < end[1] {
			order := int64(end[0]-i) - int64(end[1]-j)
			if i < end[0] && j < end[1] {
				order = cross(a.byAngle[i].d, b.byAngle[j].d)
			}
			from := p
			var d vec
			if order >= 0 {
				d = a.byAngle[i].d
				p, i = p.add(d), i+1
			}
			if order <= 0 {
				d = b.byAngle[j].d
				p, j = p.add(d), j+1
			}
			loop = append(loop, spot{from, d, atStart})
		}
	}
	return Region{turns: loop}
}
