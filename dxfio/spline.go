package dxfio

import (
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/pen"
	"nfpd/problem"
)

const maxDegree = 15

func newSpline(f *fields) figure {
	closed := f.ints[0]&closedFlag != 0
	if len(f.points[0]) == 0 {
		return splineThrough(f, closed)
	}
	s := nurbs{degree: f.ints[1], knots: slices.Clone(f.reals[0]), weights: slices.Clone(f.reals[1])}
	return inSpace(f, [][]vec{f.vecs(0)}, func(c []geom.Ring) figure { return s.withControl(c[0], closed) })
}

// splineThrough holds each end tangent as a short line from its end, so that it is laid flat with the points.
func splineThrough(f *fields, closed bool) figure {
	points := f.vecs(1)
	if len(points) < 2 {
		return segments{}
	}
	first, last := points[0], points[len(points)-1]
	chains := [][]vec{points, {first, first.add(f.vec(2).unit())}, {last, last.add(f.vec(3).unit())}}
	return inSpace(f, chains, func(c []geom.Ring) figure {
		return newFitSpline(c[0], c[1][1].Sub(c[1][0]), c[2][1].Sub(c[2][0]), closed)
	})
}

// withControl gives s its control points, and even knots if it has none.
func (s nurbs) withControl(control []geom.Point, closed bool) nurbs {
	s.control, s.weights = control, slices.Clip(s.weights)
	if len(s.knots) == 0 && 1 <= s.degree && s.degree < len(s.control) {
		if closed && s.control[0] != s.control[len(s.control)-1] {
			s.control = append(s.control, s.control[:s.degree]...)
			s.weights = append(s.weights, s.weights[:min(s.degree, len(s.weights))]...)
		} else {
			closed = false
		}
		for i := range len(s.control) + s.degree + 1 {
			if !closed {
				i = min(max(i, s.degree), len(s.control))
			}
			s.knots = append(s.knots, float64(i))
		}
	}
	return s
}

// nurbs is a spline given by control points.
type nurbs struct {
	degree         int
	control        []geom.Point
	knots, weights []float64
}

func (s nurbs) weight() int { return 4 * len(s.control) }

func (s nurbs) valid() bool {
	n := len(s.control)
	return 1 <= s.degree && s.degree <= maxDegree && s.degree < n &&
		len(s.knots) == n+s.degree+1 && slices.IsSorted(s.knots) &&
		(len(s.weights) == 0 || len(s.weights) == n && slices.Min(s.weights) > 0)
}

func (s nurbs) draw(p *pen.Pen, t geom.Transform) {
	if !s.valid() {
		p.Fail(problem.Reject(problem.Unreadable, "a spline's degree, knots and weights do not suit its control points").
			Fix("export again with splines converted to polylines").At(t.Apply(s.control[0])))
		return
	}
	for span := s.degree; span < len(s.control); span++ {
		if s.knots[span] < s.knots[span+1] {
			p.Curve(func(u float64) geom.Point { return s.at(span, u) }, s.knots[span], s.knots[span+1], (s.degree+2)/3, t)
		}
	}
}

// at is de Boor's algorithm, on points multiplied by their weights.
func (s nurbs) at(span int, u float64) geom.Point {
	var points [maxDegree + 1]geom.Point
	var weights [maxDegree + 1]float64
	first := span - s.degree
	for i := range s.degree + 1 {
		if weights[i] = 1; len(s.weights) > 0 {
			weights[i] = s.weights[first+i]
		}
		points[i] = s.control[first+i].Mul(weights[i])
	}
	for round := 1; round <= s.degree; round++ {
		for i := s.degree; i >= round; i-- {
			lo, hi := s.knots[first+i], s.knots[span+1+i-round]
			k := (u - lo) / (hi - lo)
			points[i], weights[i] = points[i-1].Lerp(points[i], k), weights[i-1]+k*(weights[i]-weights[i-1])
		}
	}
	return points[s.degree].Mul(1 / weights[s.degree])
}

// fitSpline is the cubic through given points that has continuous curvature,
// with the chord lengths as its parameter.
type fitSpline struct{ points, slopes []geom.Point }

// newFitSpline takes zero for an end tangent that is not given; such an end has no curvature.
func newFitSpline(points []geom.Point, start, end geom.Point, closed bool) figure {
	if points = slices.Compact(points); len(points) < 2 {
		return segments{}
	}
	if closed && points[0] != points[len(points)-1] {
		points = append(points, points[0])
	}
	last := len(points) - 1
	slopes := make([]geom.Point, len(points))
	chord := func(i int) geom.Point { return points[i+1].Sub(points[i]) }
	// Each slope depends on its neighbours by a half, so each sweep at least halves the error.
	for range 48 {
		for i := range slopes {
			before, after := (i+last-1)%last, i%last
			switch {
			case closed || 0 < i && i < last:
				a, b := chord(before), chord(after)
				pull := a.Unit().Mul(3).Sub(slopes[before]).Mul(b.Len()).Add(b.Unit().Mul(3).Sub(slopes[after+1]).Mul(a.Len()))
				slopes[i] = pull.Mul(0.5 / (a.Len() + b.Len()))
			case i == 0:
				slopes[i] = endSlope(start, chord(0), slopes[1])
			default:
				slopes[i] = endSlope(end, chord(last-1), slopes[last-1])
			}
		}
	}
	return fitSpline{points, slopes}
}

func endSlope(given, chord, neighbour geom.Point) geom.Point {
	if given != (geom.Point{}) {
		return given.Unit()
	}
	return chord.Unit().Mul(1.5).Sub(neighbour.Mul(0.5))
}

func (s fitSpline) weight() int { return 8 * len(s.points) }

func (s fitSpline) draw(p *pen.Pen, t geom.Transform) {
	for i, to := range s.points[1:] {
		from := s.points[i]
		third := from.Dist(to) / 3
		p.Cubic(from, from.Add(s.slopes[i].Mul(third)), to.Sub(s.slopes[i+1].Mul(third)), to, t)
	}
}
