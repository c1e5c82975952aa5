package model

import (
	"math"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

const (
	fewestCorners = 12  // a ring this simple is left alone
	mostCorners   = 240 // a ring is simplified to this many whatever it costs
)

// simplifier removes corners from a ring by adding triangles to the material on its left.
type simplifier struct {
	points     geom.Ring
	prev, next []int
	box        geom.Box
	cost       []float64 // of the step at each corner; infinite if there is none
	cheapest   []int     // a tournament tree over cost
	index      *spatial.Index
	changed    []int // corners whose side may have left its place in the index
	gone       []bool
}

// simplify takes the cheapest steps until they have added the given area. The
// ring stays simple and within its box.
func simplify(ring geom.Ring, budget float64) geom.Ring {
	n := len(ring)
	if n <= fewestCorners {
		return ring
	}
	s := &simplifier{
		points: ring, prev: make([]int, n), next: make([]int, n), box: geom.BoxOf(ring...).Grow(0.5),
		cost: make([]float64, n), cheapest: make([]int, 2*n), gone: make([]bool, n),
	}
	for i := range n {
		s.prev[i], s.next[i], s.cheapest[n+i] = (i+n-1)%n, (i+1)%n, i
	}
	for i := range n {
		s.price(i)
	}
	for left := n; left > 4; {
		i := s.cheapest[1]
		if math.IsInf(s.cost[i], 1) || s.cost[i] > budget && left <= mostCorners {
			break
		}
		if !s.take(i) {
			s.setCost(i, math.Inf(1))
			continue
		}
		budget, left = budget-s.cost[i], left-1
		s.setCost(i, math.Inf(1))
		for k, j := 0, s.prev[s.prev[i]]; k < 4; k, j = k+1, s.next[j] {
			s.price(j)
		}
	}
	var out geom.Ring
	for i, p := range s.points {
		if !s.gone[i] {
			out = append(out, p)
		}
	}
	return out
}

// step returns the triangle that removes corner i: across it if it is concave,
// or else over its side, out to where the sides before and after meet.
func (s *simplifier) step(i int) (triangle [3]geom.Point, concave, ok bool) {
	a, b, c, d := s.points[s.prev[i]], s.points[i], s.points[s.next[i]], s.points[s.next[s.next[i]]]
	in, side, out := b.Sub(a), c.Sub(b), d.Sub(c)
	if in.Cross(side) <= 0 {
		return [3]geom.Point{a, c, b}, true, true
	}
	if side.Cross(out) <= 0 || in.Cross(out) <= 0 {
		return triangle, false, false
	}
	tip := snap(geom.Ring{b.Add(in.Mul(side.Cross(out) / in.Cross(out)))})[0]
	return [3]geom.Point{b, tip, c}, false, s.box.Contains(geom.BoxOf(tip))
}

func (s *simplifier) price(i int) {
	cost := math.Inf(1)
	if t, _, ok := s.step(i); ok {
		cost = math.Abs(geom.Ring(t[:]).Area())
	}
	s.setCost(i, cost)
}

func (s *simplifier) setCost(i int, cost float64) {
	s.cost[i] = cost
	for k := (len(s.cost) + i) / 2; k > 0; k /= 2 {
		if s.cheapest[k] = s.cheapest[2*k]; s.cost[s.cheapest[2*k+1]] < s.cost[s.cheapest[k]] {
			s.cheapest[k] = s.cheapest[2*k+1]
		}
	}
}

func (s *simplifier) side(i int) geom.Seg { return geom.Line(s.points[i], s.points[s.next[i]]) }

// take makes the step at corner i unless another side is in its way.
func (s *simplifier) take(i int) bool {
	if s.index == nil || len(s.changed)*len(s.changed) > 64*len(s.points) {
		s.index, s.changed = spatial.New(len(s.points), func(j int) geom.Box { return s.side(j).Bounds() }), s.changed[:0]
	}
	t, concave, _ := s.step(i)
	before, after := s.prev[i], s.next[i]
	triangle := geom.Ring(t[:])
	box := geom.BoxOf(triangle...).Grow(2)
	inWay := func(j int) bool {
		if s.gone[j] || j == i || j == before {
			return false
		}
		a, b := s.points[j], s.points[s.next[j]]
		side := geom.Line(a, b)
		switch {
		case a.X < box.Min.X && b.X < box.Min.X, a.X > box.Max.X && b.X > box.Max.X, a.Y < box.Min.Y && b.Y < box.Min.Y, a.Y > box.Max.Y && b.Y > box.Max.Y:
			return false
		case j == after:
			return concave && triangle.Contains(side.To)
		case concave && j == s.prev[before]:
			return triangle.Contains(side.From)
		}
		return triangle.Contains(side.From) || side.Gap(triangle.Edge(0)) < 1 || !concave && side.Gap(triangle.Edge(1)) < 1
	}
	for j := range s.index.Near(box) {
		if inWay(j) {
			return false
		}
	}
	for _, j := range s.changed {
		if inWay(j) {
			return false
		}
	}
	if s.changed = append(s.changed, before); !concave {
		s.points[after], s.changed = t[1], append(s.changed, after)
	}
	s.next[before], s.prev[after], s.gone[i] = after, before, true
	return true
}
