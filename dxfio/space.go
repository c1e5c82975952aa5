package dxfio

import (
	"math"

	"nfpd/geom"
	"nfpd/internal/base/pen"
)

// vec is a position or a direction in space.
type vec struct{ x, y, z float64 }

func lift(p geom.Point) vec { return vec{p.X, p.Y, 0} }

func (a vec) xy() geom.Point    { return geom.Pt(a.x, a.y) }
func (a vec) add(b vec) vec     { return vec{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec) sub(b vec) vec     { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec) mul(k float64) vec { return vec{a.x * k, a.y * k, a.z * k} }
func (a vec) dot(b vec) float64 { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec) len() float64      { return math.Sqrt(a.dot(a)) }
func (a vec) cross(b vec) vec   { return vec{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x} }

// unit leaves the zero vector as it is.
func (a vec) unit() vec {
	if n := a.len(); n > 0 {
		return vec{a.x / n, a.y / n, a.z / n}
	}
	return a
}

// frame is an affine map of space: the images of the axes and of the origin.
type frame struct{ x, y, z, origin vec }

func scaling(k float64) frame { return frame{x: vec{x: k}, y: vec{y: k}, z: vec{z: k}} }

// objectFrame returns the coordinate system of an entity with the given normal, by DXF's arbitrary axis algorithm.
func objectFrame(normal vec) frame {
	const nearPole = 1.0 / 64
	z, helper := normal.unit(), vec{z: 1}
	if math.Abs(z.x) < nearPole && math.Abs(z.y) < nearPole {
		helper = vec{y: 1}
	}
	x := helper.cross(z).unit()
	return frame{x: x, y: z.cross(x), z: z}
}

func (f *frame) turn(v vec) vec  { return f.x.mul(v.x).add(f.y.mul(v.y)).add(f.z.mul(v.z)) }
func (f *frame) apply(p vec) vec { return f.turn(p).add(f.origin) }

// then returns the frame that applies f first and g second.
func (f *frame) then(g *frame) frame {
	return frame{g.turn(f.x), g.turn(f.y), g.turn(f.z), g.apply(f.origin)}
}

// inverse undoes a frame that only turns.
func (f *frame) inverse() frame {
	return frame{x: vec{f.x.x, f.y.x, f.z.x}, y: vec{f.x.y, f.y.y, f.z.y}, z: vec{f.x.z, f.y.z, f.z.z}}
}

// fromAbove returns what f does to the XY plane, as seen down the Z axis.
func (f *frame) fromAbove() geom.Transform {
	return geom.Transform{A: f.x.x, B: f.x.y, C: f.y.x, D: f.y.y, E: f.origin.x, F: f.origin.y}
}

// level reports whether f keeps the XY plane parallel to itself.
func (f *frame) level() bool { return f.x.z == 0 && f.y.z == 0 }

// spatial is a figure whose points differ in height. It takes its flat form once the view is known.
type spatial struct {
	chains [][]vec
	build  func(chains []geom.Ring) figure
	size   int
	filled bool
}

func (s spatial) weight() int { return s.size }

func (spatial) draw(*pen.Pen, geom.Transform) {}

func (s spatial) seen(t *frame) figure {
	rings := make([]geom.Ring, len(s.chains))
	for i, chain := range s.chains {
		rings[i] = make(geom.Ring, len(chain))
		for k, p := range chain {
			rings[i][k] = t.apply(p).xy()
		}
	}
	return s.build(rings)
}

// inSpace returns the figure through chains of points. If they are level it is flat at once, and f gets their height.
func inSpace(f *fields, chains [][]vec, build func([]geom.Ring) figure) figure {
	world := scaling(1)
	s := spatial{chains: chains, build: build}
	flat := s.seen(&world)
	low, high := heights(chains)
	if high-low > rounding {
		_, s.filled = flat.(faces)
		s.size, f.elevation = flat.weight(), 0
		return s
	}
	f.elevation = low
	return flat
}

// rounding is a difference of height, in any unit, that only arithmetic can have made.
const rounding = 1e-9

// heights returns the least and greatest Z, or zeros for no points.
func heights(chains [][]vec) (low, high float64) {
	first := true
	for _, chain := range chains {
		for _, p := range chain {
			if first {
				low, high, first = p.z, p.z, false
			}
			low, high = min(low, p.z), max(high, p.z)
		}
	}
	return low, high
}

// sketch returns chains of points, under t, that span the same plane as the figure.
func sketch(f figure, t *frame) (chains [][]vec) {
	add := func(points ...geom.Point) {
		chain := make([]vec, len(points))
		for i, p := range points {
			chain[i] = t.apply(lift(p))
		}
		chains = append(chains, chain)
	}
	switch f := f.(type) {
	case spatial:
		for _, chain := range f.chains {
			placed := make([]vec, len(chain))
			for i, p := range chain {
				placed[i] = t.apply(p)
			}
			chains = append(chains, placed)
		}
	case segments:
		for _, s := range f {
			if s.IsArc() {
				add(s.From, s.At(0.5), s.To)
			} else {
				add(s.From, s.To)
			}
		}
	case ellipse:
		add(f.at(0), f.at(0.25), f.at(0.5), f.at(0.75), f.at(1))
	case nurbs:
		add(f.control...)
	case fitSpline:
		add(f.points...)
	case faces:
		for _, face := range f {
			add(face...)
		}
	case hatch:
		for _, loop := range f.loops {
			for _, edge := range loop {
				chains = append(chains, sketch(edge, t)...)
			}
		}
	}
	return chains
}
