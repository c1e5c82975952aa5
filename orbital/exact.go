package orbital

import (
	"cmp"
	"math/bits"

	"nfpd/geom"
)

// vec is a point or a direction. Corners are below 2^29, their sums and the
// edges below 2^30, and differences of sums below 2^31. No product below has
// two factors of the last kind, so each result is below 2^62.
type vec struct{ x, y int32 }

func (a vec) add(b vec) vec { return vec{a.x + b.x, a.y + b.y} }
func (a vec) sub(b vec) vec { return vec{a.x - b.x, a.y - b.y} }
func (a vec) neg() vec      { return vec{-a.x, -a.y} }

func (a vec) float() geom.Point { return geom.Pt(float64(a.x), float64(a.y)) }

// rises holds for exactly one of a and −a: it orders points by y, then x.
func (a vec) rises() bool { return a.y > 0 || a.y == 0 && a.x > 0 }

func cross(a, b vec) int64 { return int64(a.x)*int64(b.y) - int64(a.y)*int64(b.x) }
func dot(a, b vec) int64   { return int64(a.x)*int64(b.x) + int64(a.y)*int64(b.y) }

func sameWay(a, b vec) bool { return cross(a, b) == 0 && dot(a, b) > 0 }

// compareAngle orders directions anticlockwise from the positive x axis.
func compareAngle(a, b vec) int {
	switch {
	case a.rises() == b.rises():
		return cmp.Compare(0, cross(a, b))
	case a.rises():
		return -1
	}
	return 1
}

// frac is a fraction of the way along a slide: 0 ≤ num ≤ den.
type frac struct{ num, den int64 }

var atStart, atEnd = frac{0, 1}, frac{1, 1}

func (a frac) less(b frac) bool {
	hi1, lo1 := bits.Mul64(uint64(a.num), uint64(b.den))
	hi2, lo2 := bits.Mul64(uint64(b.num), uint64(a.den))
	_, borrow := bits.Sub64(lo1, lo2, 0)
	_, borrow = bits.Sub64(hi1, hi2, borrow)
	return borrow != 0
}

func (a frac) equal(b frac) bool {
	hi1, lo1 := bits.Mul64(uint64(a.num), uint64(b.den))
	hi2, lo2 := bits.Mul64(uint64(b.num), uint64(a.den))
	return hi1 == hi2 && lo1 == lo2
}

// sign returns the sign of base + slope·t.
func (a frac) sign(base, slope int64) int {
	hi1, lo1 := mulSigned(base, a.den)
	hi2, lo2 := mulSigned(slope, a.num)
	lo, carry := bits.Add64(lo1, lo2, 0)
	hi, _ := bits.Add64(hi1, hi2, carry)
	switch {
	case int64(hi) < 0:
		return -1
	case hi|lo == 0:
		return 0
	}
	return 1
}

// mulSigned returns a·b in 128-bit two's complement, for b ≥ 0.
func mulSigned(a, b int64) (hi, lo uint64) {
	hi, lo = bits.Mul64(uint64(a), uint64(b))
	return hi - uint64(a>>63&b), lo
}

// spot is the exact point p + t·d. It comes from one slide and one crossing,
// never from the spot before, so the numbers do not grow along an orbit.
type spot struct {
	p, d vec
	t    frac
}

// side is positive if s lies left of the line through from with direction e.
func (s spot) side(from, e vec) int { return s.t.sign(cross(e, s.p.sub(from)), cross(e, s.d)) }

// ahead is positive if s lies beyond from in direction e.
func (s spot) ahead(from, e vec) int { return s.t.sign(dot(e, s.p.sub(from)), dot(e, s.d)) }

func (s spot) float() geom.Point {
	return s.p.float().Add(s.d.float().Mul(float64(s.t.num) / float64(s.t.den)))
}

// rounded returns a grid point that is less than 2 away along each axis.
func (s spot) rounded() vec {
	p := s.float()
	return vec{int32(p.X), int32(p.Y)}
}
