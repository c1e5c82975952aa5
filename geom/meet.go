package geom

import "math"

// Crossings appends to dst the points, at most two, where s and o meet.
// Segments that run along each other give none.
func (s Seg) Crossings(dst []Point, o Seg) []Point { return s.crossings(dst, &o) }

func (s *Seg) crossings(dst []Point, o *Seg) []Point {
	const slack = 1e-8 // so that rounding cannot lose a crossing at an end
	points, n := carrierCrossings(s, o)
	for _, p := range points[:n] {
		if s.spans(p, slack) && o.spans(p, slack) {
			dst = append(dst, p)
		}
	}
	return dst
}

// spans reports whether p, a point of the whole line or circle of s, is on s.
func (s *Seg) spans(p Point, slack float64) bool {
	return s.faces(p) || p.Dist(s.From) < slack || p.Dist(s.To) < slack
}

// carrierCrossings intersects the whole lines or circles of two segments.
func carrierCrossings(s, o *Seg) (points [2]Point, n int) {
	if s.isArc() && !o.isArc() {
		s, o = o, s
	}
	d := s.To.Sub(s.From)
	if !o.isArc() {
		e := o.To.Sub(o.From)
		den := d.Cross(e)
		if den*den <= 1e-24*d.Dot(d)*e.Dot(e) {
			return points, 0
		}
		return [2]Point{s.From.Lerp(s.To, o.From.Sub(s.From).Cross(e)/den)}, 1
	}
	if d == (Point{}) {
		return points, 0
	}
	// Both crossings lie on a line through foot, which is its nearest point to c.
	c, r := o.circle()
	along := d.Unit()
	foot := s.From.Add(along.Mul(c.Sub(s.From).Dot(along)))
	if s.isArc() {
		c2, r2 := s.circle()
		if r2 < r { // the smaller circle gives the smaller rounding error
			c, r, c2, r2 = c2, r2, c, r
		}
		apart := c.Dist(c2)
		if apart < 1e-9 {
			return points, 0
		}
		towards := c2.Sub(c).Mul(1 / apart)
		foot = c.Add(towards.Mul(((apart-r2)*(apart+r2) + r*r) / (2 * apart)))
		along = towards.Left()
	}
	off := foot.Dist(c)
	if off > r {
		return points, 0
	}
	half := along.Mul(math.Sqrt((r - off) * (r + off)))
	return [2]Point{foot.Sub(half), foot.Add(half)}, 2
}

// Gap returns the least distance between s and o: 0 if they meet.
func (s Seg) Gap(o Seg) float64 { return s.gap(&o) }

func (s *Seg) gap(o *Seg) float64 {
	var buf [2]Point
	if len(s.crossings(buf[:0], o)) > 0 {
		return 0
	}
	gap := min(s.dist(o.From), s.dist(o.To), o.dist(s.From), o.dist(s.To))
	if !s.isArc() {
		s, o = o, s
	}
	if !s.isArc() {
		return gap
	}
	// Away from the ends, the nearest points lie on a normal common to both.
	c, r := s.circle()
	normal := o.To.Sub(o.From).Left()
	if o.isArc() {
		c2, _ := o.circle()
		normal = c2.Sub(c)
	}
	if normal.Len() < 1e-9 {
		return gap
	}
	normal = normal.Unit().Mul(r)
	for _, p := range [...]Point{c.Add(normal), c.Sub(normal)} {
		if s.faces(p) {
			gap = min(gap, o.dist(p))
		}
	}
	return gap
}
