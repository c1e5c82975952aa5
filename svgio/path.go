package svgio

import (
	"math"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/pen"
)

// tracer draws the subpaths of one element.
type tracer struct {
	pen *pen.Pen
	t   geom.Transform
	// filled is set when only the fill shows, so that an open subpath looks closed.
	filled    bool
	start, at geom.Point
}

func (r *tracer) moveTo(p geom.Point) {
	if r.filled {
		r.lineTo(r.start)
	}
	r.pen.Lift(drawing.Stroke{})
	r.start, r.at = p, p
}

func (r *tracer) finish() { r.moveTo(r.at) }

func (r *tracer) lineTo(p geom.Point) {
	r.pen.Seg(geom.Line(r.at, p), r.t)
	r.at = p
}

func (r *tracer) closePath() {
	r.lineTo(r.start)
	r.finish()
}

func (r *tracer) cubicTo(b, c, d geom.Point) {
	r.pen.Cubic(r.at, b, c, d, r.t)
	r.at = d
}

// arcTo works where the ellipse is a unit circle, and there the arc is given by its bulge.
func (r *tracer) arcTo(radii geom.Point, degrees float64, large, sweep bool, to geom.Point) {
	rx, ry := math.Abs(radii.X), math.Abs(radii.Y)
	if rx == 0 || ry == 0 || to == r.at {
		r.lineTo(to)
		return
	}
	s := geom.Line(geom.Point{}, geom.Rotate(-degrees).Then(geom.Scale(1/rx, 1/ry)).Apply(to.Sub(r.at)))
	angle := 2 * math.Asin(min(1, s.To.Len()/2)) // radii that are too small grow to fit
	if large {
		angle = 2*math.Pi - angle
	}
	if s.Bulge = math.Tan(angle / 4); !sweep {
		s.Bulge = -s.Bulge
	}
	r.pen.Seg(s, geom.Scale(rx, ry).Then(geom.Place(r.at, degrees, false)).Then(r.t))
	r.at = to
}

// path draws path data. It returns what is left of it at the first fault.
func (r *tracer) path(data string) (rest string, ok bool) {
	n := numbers{s: data}
	var command, previous byte
	var control geom.Point // the last control point, which S and T reflect
	for n.skip(); n.s != "" && r.pen.Err == nil; n.skip() {
		rest = n.s
		if !n.more() {
			command, n.s = n.s[0], n.s[1:]
		} else if previous == 'Z' {
			return rest, false
		}
		kind, origin := command&^0x20, geom.Point{}
		if command != kind {
			origin = r.at
		}
		point := func() geom.Point { return origin.Add(n.point()) }
		smooth := r.at
		if kind == 'S' && (previous == 'C' || previous == 'S') || kind == 'T' && (previous == 'Q' || previous == 'T') {
			smooth = r.at.Mul(2).Sub(control)
		}
		switch kind {
		case 'M':
			r.moveTo(point())
			command-- // further pairs are lines
		case 'L':
			r.lineTo(point())
		case 'H':
			r.lineTo(geom.Pt(origin.X+n.next(), r.at.Y))
		case 'V':
			r.lineTo(geom.Pt(r.at.X, origin.Y+n.next()))
		case 'C', 'S':
			if kind == 'C' {
				smooth = point()
			}
			control = point()
			r.cubicTo(smooth, control, point())
		case 'Q', 'T':
			if control = smooth; kind == 'Q' {
				control = point()
			}
			to := point()
			r.cubicTo(r.at.Lerp(control, 2.0/3), to.Lerp(control, 2.0/3), to)
		case 'A':
			r.arcTo(n.point(), n.next(), n.flag(), n.flag(), point())
		case 'Z':
			r.closePath()
		default:
			n.bad = true
		}
		if n.bad || previous == 0 && kind != 'M' {
			return rest, false
		}
		previous = kind
	}
	r.finish()
	return "", true
}

func (r *tracer) polyline(list string, closed bool) (rest string, ok bool) {
	n := numbers{s: list}
	if n.more() {
		r.moveTo(n.point())
	}
	for n.more() && r.pen.Err == nil {
		r.lineTo(n.point())
	}
	if closed {
		r.lineTo(r.start)
	}
	r.finish()
	return n.s, !n.bad && n.s == ""
}

func (r *tracer) rect(corner, size, radii geom.Point) {
	if size.X <= 0 || size.Y <= 0 {
		return
	}
	if radii = geom.Pt(min(radii.X, size.X/2), min(radii.Y, size.Y/2)); radii.X <= 0 || radii.Y <= 0 {
		radii = geom.Point{}
	}
	corners := geom.Box{Min: corner, Max: corner.Add(size)}.Ring()
	steps := [...]geom.Point{{X: radii.X}, {Y: radii.Y}, {X: -radii.X}, {Y: -radii.Y}}
	r.moveTo(corner.Add(steps[0]))
	for i, step := range steps {
		next := (i + 1) % 4
		r.lineTo(corners[next].Sub(step))
		r.arcTo(radii, 0, false, true, corners[next].Add(steps[next]))
	}
	r.finish()
}

func (r *tracer) ellipse(center, radii geom.Point) {
	if radii.X > 0 && radii.Y > 0 {
		r.pen.Ellipse(center, geom.Point{X: radii.X}, geom.Point{Y: radii.Y}, 0, 2*math.Pi, r.t)
		r.finish()
	}
}
