package dxfio

import (
	"math"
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
	// flipped and tilted describe the plane that the entity lies in.
	flipped, tilted bool
	figure          figure // nil if there is nothing to cut
}

// fields holds the values of a record by group code, whatever they mean for its kind.
type fields struct {
	points  [4][]geom.Point // codes 10 to 13 and 20 to 23
	z       [2]float64      // 30, 31
	reals   [6][]float64    // 40 to 45
	bulges  []float64       // 42, by vertex
	angles  [2]float64      // 50, 51
	ints    [5]int          // 70 to 74
	tags    []tag           // of a hatch
	faces   [][4]int        // of a polyface mesh: its vertices, from 1
	normal  [3]float64
	refName string
}

func (f *fields) point(i int) geom.Point {
	if len(f.points[i]) == 0 {
		return geom.Point{}
	}
	return f.points[i][0]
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
	if kind == "POLYLINE" {
		p.vertices(f)
	}
	if build != nil {
		e.figure = build(f)
	}
	// These hold world coordinates, so their normal does not move them.
	world := kind == "LINE" || kind == "3DFACE" || kind == "POINT" || kind == "SPLINE" || kind == "POLYLINE" && f.ints[0]&(polyline3D|polyface) != 0
	e.flipped = f.normal[2] < 0 && !world && kind != "ELLIPSE"
	e.tilted = math.Hypot(f.normal[0], f.normal[1]) > 1e-3*math.Abs(f.normal[2]) && (!world || kind == "SPLINE")
	if rise, run := math.Abs(f.z[1]-f.z[0]), f.point(0).Dist(f.point(1)); kind == "LINE" && rise > 0.01*run && run > 1e-6*rise {
		e.tilted = true
	}
	return e
}

// fields reads a record into f, reusing its lists. A figure must copy any that it keeps.
func (p *parser) fields(f *fields, e *entity, geometry bool) {
	old := *f
	*f = fields{normal: [3]float64{0, 0, 1}, bulges: old.bulges[:0], tags: old.tags[:0]}
	for i, list := range old.points {
		f.points[i] = list[:0]
	}
	for i, list := range old.reals {
		f.reals[i] = list[:0]
	}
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
			e.color.index = p.int()
		case c == 67:
			e.paper = p.int() == 1
		case c == 420:
			e.color.rgb, e.color.exact = p.int(), true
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
	case c == 30 || c == 31:
		f.z[c-30] = p.float()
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
func (p *parser) vertices(f *fields) {
	const splineFrame, meshVertex, polyfaceVertex = 16, 64, 128
	f.points[0], f.bulges = nil, nil
	var v fields
	for p.more && strings.EqualFold(string(p.value), "VERTEX") {
		p.grow()
		p.fields(&v, &entity{}, true)
		if v.ints[0]&(meshVertex|polyfaceVertex) == polyfaceVertex && v.ints[1] != 0 {
			f.faces = append(f.faces, [4]int(v.ints[1:]))
		} else if v.ints[0]&splineFrame == 0 {
			f.points[0], f.bulges = append(f.points[0], v.point(0)), append(f.bulges, v.real(2, 0))
		}
	}
}
