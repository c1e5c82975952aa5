package dxfio

import (
	"math"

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
	"LINE":       func(f *fields) figure { return segments{geom.Line(f.point(0), f.point(1))} },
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
	e := ellipse{f.point(0), f.point(1), f.point(1).Left().Mul(f.real(0, 1)), math.Mod(from, 2*math.Pi), sweepBetween(from, to, 2*math.Pi)}
	if f.normal[2] < 0 {
		e.minor = e.minor.Mul(-1)
	}
	if from == to {
		e.sweep = 2 * math.Pi
	}
	return e
}

func (ellipse) weight() int { return 32 }

func (e ellipse) draw(p *pen.Pen, t geom.Transform) {
	p.Ellipse(e.center, e.major, e.minor, e.start, e.start+e.sweep, t)
}

// insert places a block, or an array of them. The expander draws it.
type insert struct {
	name           string
	at, scale, gap geom.Point
	degrees        float64
	columns, rows  int
}

func newInsert(f *fields) figure {
	return insert{
		name: f.refName, at: f.point(0), degrees: f.angles[0],
		scale: geom.Pt(f.real(1, 1), f.real(2, 1)), gap: geom.Pt(f.real(4, 0), f.real(5, 0)),
		columns: max(1, f.ints[0]), rows: max(1, f.ints[1]),
	}
}

func (i insert) weight() int { return i.columns * i.rows }

func (insert) draw(*pen.Pen, geom.Transform) {}

// cell maps the block to one place in the array. The spacing turns with the insert but is not scaled.
func (i insert) cell(b *block, column, row int) geom.Transform {
	step := geom.Pt(i.gap.X*float64(column), i.gap.Y*float64(row))
	return geom.Translate(b.base.Mul(-1)).Then(geom.Scale(i.scale.X, i.scale.Y)).
		Then(geom.Translate(step)).Then(geom.Place(i.at, i.degrees, false))
}
