package orbital

import (
	"math/rand/v2"
	"slices"
)

// This file is the second opinion: random shapes, and an overlap test that
// shares nothing with the engine. Shapes are unions of triangles, and two
// triangles overlap unless one of their six sides separates them.

type triangle [3]Point

type sample struct {
	Polygon
	pieces []triangle
	around []triangle // what is not the shape, within its box
	lo, hi Point
}

func turnOf(a, b, c Point) int64 { return (b.X-a.X)*(c.Y-a.Y) - (b.Y-a.Y)*(c.X-a.X) }

func triangleRelation(s, t triangle) Relation {
	result := Overlap
	for range 2 {
		for i := range 3 {
			a, b := s[i], s[(i+1)%3]
			most := max(turnOf(a, b, t[0]), turnOf(a, b, t[1]), turnOf(a, b, t[2]))
			if most < 0 {
				return Apart
			}
			if most == 0 {
				result = Touch
			}
		}
		s, t = t, s
	}
	return result
}

func trueRelation(a, b []triangle, t Point) Relation {
	result := Apart
	for _, q := range b {
		for i := range q {
			q[i] = Point{q[i].X + t.X, q[i].Y + t.Y}
		}
		for _, p := range a {
			switch triangleRelation(p, q) {
			case Overlap:
				return Overlap
			case Touch:
				result = Touch
			case Apart:
			}
		}
	}
	return result
}

// unit is the size of a cell. Probes at halves, thirds and quarters of it land on the grid.
const unit = 12

// cells says which of the two triangles of each square are material.
type cells struct {
	n    int
	full [][2]bool
}

func (c cells) set(x, y int, v bool) {
	if x >= 0 && y >= 0 && x < c.n && y < c.n {
		c.full[y*c.n+x] = [2]bool{v, v}
	}
}

func randomCells(rng *rand.Rand, n int) cells {
	c := cells{n, make([][2]bool, n*n)}
	switch kind := rng.IntN(5); kind {
	case 0: // a comb
		for x := range n {
			for y := range 1 + rng.IntN(n)*(1-x%2) {
				c.set(x, y, true)
			}
		}
	case 1: // a spiral
		x, y, dx, dy, gap := 0, 0, 1, 0, 2+rng.IntN(2)
		for leg, run := 0, n-1; run > 0; leg++ {
			for range run {
				c.set(x, y, true)
				x, y = x+dx, y+dy
			}
			if dx, dy = -dy, dx; leg > 0 && leg%2 == 0 {
				run -= gap
			}
		}
		c.set(x, y, true)
	default: // a polyomino grown from nothing, or a plate eaten away
		grow := kind == 2
		for i := range c.full {
			c.full[i] = [2]bool{!grow, !grow}
		}
		for range 1 + rng.IntN(3) {
			x, y := rng.IntN(n), rng.IntN(n)
			for range 1 + rng.IntN(3*n) {
				c.set(x, y, grow)
				step := [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}[rng.IntN(4)]
				x, y = x+step[0], y+step[1]
			}
		}
	}
	for range rng.IntN(2) * rng.IntN(n+1) {
		half := &c.full[rng.IntN(n*n)][rng.IntN(2)]
		*half = !*half
	}
	return c
}

// randomSample returns a valid polygon of up to size cells across, with the grid bent by warp.
func randomSample(rng *rand.Rand, size int, warp func(x, y int64) Point) sample {
	for {
		n := 1 + rng.IntN(size)
		c, flip := randomCells(rng, n), rng.IntN(2) == 0
		var s sample
		for y := int64(-1); y <= int64(n); y++ {
			for x := int64(-1); x <= int64(n); x++ {
				q := []Point{warp(x, y), warp(x+1, y), warp(x+1, y+1), warp(x, y+1)}
				if flip {
					q = append(q[1:], q[0])
				}
				for h, t := range [2]triangle{{q[0], q[1], q[2]}, {q[0], q[2], q[3]}} {
					if min(x, y) >= 0 && max(x, y) < int64(n) && c.full[int(y)*n+int(x)][h] {
						s.pieces = append(s.pieces, t)
					} else {
						s.around = append(s.around, t)
					}
				}
			}
		}
		if s.trace() {
			return s
		}
	}
}

// trace finds the rings round the pieces. It fails unless they make one valid polygon.
func (s *sample) trace() bool {
	sides := map[[2]Point]bool{}
	for _, t := range s.pieces {
		for i := range 3 {
			sides[[2]Point{t[i], t[(i+1)%3]}] = true
		}
	}
	next := map[Point]Point{}
	var order []Point
	for _, t := range s.pieces {
		for i := range 3 {
			if p, q := t[i], t[(i+1)%3]; !sides[[2]Point{q, p}] {
				if _, pinched := next[p]; pinched {
					return false
				}
				next[p], order = q, append(order, p)
			}
		}
	}
	for _, p := range order {
		var ring []Point
		var area int64
		for q, ok := next[p]; ok; q, ok = next[p] {
			ring, area = append(ring, p), area+turnOf(Point{}, p, q)
			delete(next, p)
			p = q
		}
		switch {
		case area < 0:
			s.Holes = append(s.Holes, ring)
		case area > 0 && s.Outer != nil:
			return false
		case area > 0:
			s.Outer = ring
		}
	}
	if s.Outer == nil {
		return false
	}
	s.lo, s.hi = s.Outer[0], s.Outer[0]
	for _, p := range s.Outer {
		s.lo, s.hi = Point{min(s.lo.X, p.X), min(s.lo.Y, p.Y)}, Point{max(s.hi.X, p.X), max(s.hi.Y, p.Y)}
	}
	return true
}

// randomWarp returns a square grid, a sheared one, or one with its points nudged.
func randomWarp(rng *rand.Rand) func(x, y int64) Point {
	shearX, shearY, nudge, salt := int64(0), int64(0), rng.IntN(4) == 0, rng.Uint64()
	if !nudge && rng.IntN(2) == 0 {
		shearX, shearY = rng.Int64N(3)-1, rng.Int64N(3)-1
	}
	return func(x, y int64) Point {
		x += shearX * y
		y += shearY * x
		if nudge {
			r := rand.NewPCG(salt, uint64(x*100+y)).Uint64()
			return Point{x*unit + int64(r%3)*2 - 2, y*unit + int64(r/3%3)*2 - 2}
		}
		return Point{x * unit, y * unit}
	}
}

// trueInnerRelation is trueRelation for b against everything that is not the container.
func trueInnerRelation(container, b sample, t Point) Relation {
	p := Point{b.Outer[0].X + t.X, b.Outer[0].Y + t.Y}
	if !slices.ContainsFunc(container.pieces, func(q triangle) bool {
		return min(turnOf(q[0], q[1], p), turnOf(q[1], q[2], p), turnOf(q[2], q[0], p)) >= 0
	}) {
		return Overlap
	}
	return trueRelation(container.around, b.pieces, t)
}
