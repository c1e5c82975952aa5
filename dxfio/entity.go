package dxfio

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"nfpd/geom"
)

// entity is one record of a block or of model space.
type entity struct {
	kind     string
	layer    *layer    // nil means layer 0
	lineType *lineType // nil means by layer
	color    color
	opacity  opacity
	paper    bool
	hidden   bool
	wide     bool // a polyline with a width
	// The figure lies at a height in the entity's own coordinate system, which is nil if it is the block's.
	plane     *frame
	elevation float64
	figure    figure // nil if there is nothing to cut
}

func (e *entity) isFill() bool {
	switch f := e.figure.(type) {
	case hatch, faces:
		return true
	case spatial:
		return f.filled
	}
	return false
}

// fields holds the values of a record by group code, whatever they mean for its kind.
type fields struct {
	points     [4][]geom.Point // codes 10 to 13 and 20 to 23
	z          [4][]float64    // 30 to 33, by point; missing ones are 0
	elevation  float64         // 38, or whatever stands for it
	reals      [6][]float64    // 40 to 45
	bulges     []float64       // 42, by vertex
	angles     [2]float64      // 50, 51
	ints       [5]int          // 70 to 74
	tags       []tag           // of a hatch
	faces      [][4]int        // of a polyface mesh: its vertices, from 1
	normal     [3]float64
	refName    string
	dictionary string // 360
}

func (f *fields) point(i int) geom.Point {
	if len(f.points[i]) == 0 {
		return geom.Point{}
	}
	return f.points[i][0]
}

func (f *fields) height(i, n int) float64 {
	if n >= len(f.z[i]) {
		return 0
	}
	return f.z[i][n]
}

func (f *fields) vec(i int) vec { return vec{f.point(i).X, f.point(i).Y, f.height(i, 0)} }

func (f *fields) vecs(i int) []vec {
	all := make([]vec, len(f.points[i]))
	for n, p := range f.points[i] {
		all[n] = vec{p.X, p.Y, f.height(i, n)}
	}
	return all
}

// plane returns the entity's own coordinate system, or false if that is the block's.
func (f *fields) plane() (frame, bool) {
	const noise = 1e-3 // a tilt that exporters leave on entities that are meant to be level
	n := vec{f.normal[0], f.normal[1], f.normal[2]}
	if !(math.Hypot(n.x, n.y) > noise*math.Abs(n.z)) {
		if !(n.z < 0) {
			return scaling(1), false
		}
		n = vec{z: -1}
	}
	return objectFrame(n), true
}

func (f *fields) real(i int, otherwise float64) float64 {
	if len(f.reals[i]) == 0 {
		return otherwise
	}
	return f.reals[i][0]
}

// entity reads the record at hand, and for an old polyline its vertices too.
func (p *parser) entity(kind string) *entity {
	p.grow()
	e := &entity{kind: kind, color: color{index: byLayer}}
	build := figures[kind]
	f := &p.scratch
	p.fields(f, e, build != nil)
	if build == nil {
		return e
	}
	f.elevation = cmp.Or(f.height(0, 0), f.elevation)
	e.wide = (kind == "POLYLINE" || kind == "LWPOLYLINE") && f.hasWidth()
	if kind == "POLYLINE" {
		e.wide = p.vertices(f) || e.wide
	}
	e.figure = build(f)
	e.elevation = f.elevation
	// These hold world coordinates, so their normal does not move them.
	world := kind == "LINE" || kind == "3DFACE" || kind == "POINT" || kind == "SPLINE" || kind == "POLYLINE" && f.ints[0]&(polyline3D|polyface) != 0
	if world {
		return e
	}
	if plane, own := f.plane(); own {
		if p.lastPlane == nil || *p.lastPlane != plane {
			p.lastPlane = new(frame)
			*p.lastPlane = plane
		}
		e.plane = p.lastPlane
	}
	return e
}

// hasWidth looks at a polyline's or a vertex's start, end and constant widths.
func (f *fields) hasWidth() bool {
	positive := func(width float64) bool { return width > 0 }
	return slices.ContainsFunc(f.reals[0], positive) || slices.ContainsFunc(f.reals[1], positive) || f.real(3, 0) > 0
}

// fields reads a record into f, reusing its lists. A figure must copy any that it keeps.
func (p *parser) fields(f *fields, e *entity, geometry bool) {
	for i := range f.points {
		f.points[i], f.z[i] = f.points[i][:0], f.z[i][:0]
	}
	for i := range f.reals {
		f.reals[i] = f.reals[i][:0]
	}
	f.bulges, f.tags, f.faces = f.bulges[:0], f.tags[:0], nil
	f.elevation, f.angles, f.ints, f.normal = 0, [2]float64{}, [5]int{}, [3]float64{0, 0, 1}
	f.refName, f.dictionary = "", ""
	embedded := false
	p.record(func() {
		switch c := p.code; {
		case embedded || c == 101:
			embedded = true
		case c == 8:
			e.layer = p.layer()
		case c == 60:
			e.hidden = p.int() == 1
		case c == 62:
			e.color.index = p.int32()
		case c == 67:
			e.paper = p.int() == 1
		case c == 420:
			e.color.rgb, e.color.exact = p.int32(), true
		case c == 6:
			e.lineType = p.lineType()
		case c == 440:
			e.opacity = p.opacity()
		case e.kind == "HATCH":
			p.hatchTag(f)
		case geometry:
			p.geometryTag(f)
		}
	})
}

func (p *parser) geometryTag(f *fields) {
	switch c := p.code; {
	case c == 2:
		f.refName = p.name()
	case 10 <= c && c <= 13:
		if len(f.points[c-10]) > 0 {
			p.grow()
		}
		f.points[c-10] = append(f.points[c-10], geom.Point{X: p.float()})
	case 20 <= c && c <= 23:
		if points := f.points[c-20]; len(points) > 0 {
			points[len(points)-1].Y = p.float()
		} else {
			p.fail("a Y coordinate comes before its X")
		}
	case 30 <= c && c <= 33:
		z, n := p.float(), len(f.points[c-30])
		if known := f.z[c-30]; z != 0 && n > len(known) {
			f.z[c-30] = append(append(known, make([]float64, n-1-len(known))...), z)
		}
	case c == 38:
		f.elevation = p.float()
	case c == 360:
		f.dictionary = p.handle()
	case 40 <= c && c <= 45:
		f.reals[c-40] = append(f.reals[c-40], p.float())
		if n := len(f.points[0]); c == 42 && n > len(f.bulges) {
			f.bulges = append(append(f.bulges, make([]float64, n-1-len(f.bulges))...), p.float())
		}
	case c == 50 || c == 51:
		f.angles[c-50] = p.float()
	case 70 <= c && c <= 74:
		f.ints[c-70] = p.int()
	case c == 210 || c == 220 || c == 230:
		f.normal[(c-210)/10] = p.float()
	}
}

// vertices replaces an old polyline's points by those of the VERTEX records after it.
func (p *parser) vertices(f *fields) (wide bool) {
	const splineFrame, meshVertex, polyfaceVertex = 16, 64, 128
	f.points[0], f.z[0], f.bulges = nil, nil, nil
	var v fields
	for p.more && strings.EqualFold(string(p.value), "VERTEX") {
		p.grow()
		p.fields(&v, &entity{}, true)
		if v.ints[0]&(meshVertex|polyfaceVertex) == polyfaceVertex && v.ints[1] != 0 {
			f.faces = append(f.faces, [4]int(v.ints[1:]))
		} else if v.ints[0]&splineFrame == 0 {
			f.points[0], f.bulges = append(f.points[0], v.point(0)), append(f.bulges, v.real(2, 0))
			f.z[0], wide = append(f.z[0], v.height(0, 0)), wide || v.hasWidth()
		}
	}
	f.elevation = cmp.Or(f.elevation, f.height(0, 0))
	return wide
}
