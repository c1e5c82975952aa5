package dxfio

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/pen"
)

// figure is an entity's geometry, in the entity's own plane.
type figure interface {
	draw(p *pen.Pen, t geom.Transform)
	// weight estimates the work of drawing it, in segments.
	weight() int
}

var figures = map[string]func(*fields) figure{
	"LINE":       newLine,
	"CIRCLE":     func(f *fields) figure { return segments(geom.Arc(f.point(0), f.real(0, 0), 0, 2*math.Pi)) },
	"ARC":        newArc,
	"LWPOLYLINE": newPolyline,
	"POLYLINE":   newPolyline,
	"ELLIPSE":    newEllipse,
	"SPLINE":     newSpline,
	"HATCH":      newHatch,
	"SOLID":      newSolid,
	"TRACE":      newSolid,
	"3DFACE":     new3DFace,
	"INSERT":     newInsert,
	"POINT":      func(f *fields) figure { return point(f.point(0)) },
}

const (
	closedFlag  = 1
	polyline3D  = 8
	polygonMesh = 16
	polyface    = 64
)

// point is no line work, so the expander keeps it apart.
type point geom.Point

func (point) weight() int { return 1 }

func (point) draw(*pen.Pen, geom.Transform) {}

type segments geom.Path

func (s segments) weight() int { return len(s) }

func (s segments) draw(p *pen.Pen, t geom.Transform) {
	for _, seg := range s {
		p.Seg(seg, t)
	}
}

// sweepBetween returns the anticlockwise turn from one angle to another, where whole is a full turn.
func sweepBetween(from, to, whole float64) float64 {
	sweep := math.Mod(math.Mod(to, whole)-math.Mod(from, whole)+2*whole, whole)
	if nearlyWhole := min(sweep, whole-sweep) < 1e-6*whole; nearlyWhole && math.Abs(to-from) > whole/2 {
		return whole
	}
	return sweep
}

func newLine(f *fields) figure {
	if f.height(0, 0) == f.height(1, 0) {
		return segments{geom.Line(f.point(0), f.point(1))}
	}
	return inSpace(f, [][]vec{{f.vec(0), f.vec(1)}}, openPolyline)
}

func openPolyline(chains []geom.Ring) figure {
	return segments(chains[0].Path()[:len(chains[0])-1])
}

func newArc(f *fields) figure {
	const radians = math.Pi / 180
	start := math.Mod(f.angles[0], 360)
	return segments(geom.Arc(f.point(0), f.real(0, 0), start*radians, sweepBetween(f.angles[0], f.angles[1], 360)*radians))
}

func newPolyline(f *fields) figure {
	if f.ints[0]&polyface != 0 {
		return newPolyface(f)
	}
	if f.ints[0]&polygonMesh != 0 {
		return nil
	}
	if z := f.z[0]; f.ints[0]&polyline3D != 0 && len(z) > 1 && slices.Max(z)-slices.Min(z) > rounding {
		chain := f.vecs(0)
		if f.ints[0]&closedFlag != 0 {
			chain = append(chain, chain[0])
		}
		return inSpace(f, [][]vec{chain}, openPolyline)
	}
	path := geom.Ring(f.points[0]).Path()
	for i, b := range f.bulges {
		path[i].Bulge = b
	}
	if f.ints[0]&closedFlag == 0 && len(path) > 0 {
		path = path[:len(path)-1]
	}
	return segments(path)
}

type ellipse struct {
	center, major, minor geom.Point
	start, sweep         float64
}

func newEllipse(f *fields) figure {
	from, to := f.real(1, 0), f.real(2, 2*math.Pi)
	// Its points are in world coordinates, but it turns about its normal.
	plane, _ := f.plane()
	local := plane.inverse()
	center, major := local.apply(f.vec(0)), local.apply(f.vec(1)).xy()
	f.elevation = center.z
	e := ellipse{center.xy(), major, major.Left().Mul(f.real(0, 1)), math.Mod(from, 2*math.Pi), sweepBetween(from, to, 2*math.Pi)}
	if from == to {
		e.sweep = 2 * math.Pi
	}
	return e
}

// at returns the point a fraction of the way through the sweep.
func (e ellipse) at(fraction float64) geom.Point {
	sin, cos := math.Sincos(e.start + fraction*e.sweep)
	return e.center.Add(e.major.Mul(cos)).Add(e.minor.Mul(sin))
}

func (ellipse) weight() int { return 32 }

func (e ellipse) draw(p *pen.Pen, t geom.Transform) {
	p.Ellipse(e.center, e.major, e.minor, e.start, e.start+e.sweep, t)
}
