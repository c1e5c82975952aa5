package dxfio

import (
	"regexp"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// expander draws model space, and the blocks that it inserts.
type expander struct {
	doc     *document
	looks   looks
	pen     pen.Pen
	spare   pen.Pen // for hatches
	patches []*patchwork
	patchOf map[look]*patchwork
	unread  []drawing.Stroke
	skipped pen.Skipped
	rebuilt bool
}

func expand(doc *document, t geom.Transform) *expander {
	x := &expander{doc: doc, patchOf: map[look]*patchwork{}}
	x.looks = looks{doc.layer("0"), map[enclosure]*enclosure{}, map[look]*drawing.Style{}}
	x.pen.Strokes = make([]drawing.Stroke, 0, len(doc.model.entities))
	x.block(&doc.model, t, look{layer: x.looks.zero, color: defaultColor, opacity: opaque}, false)
	for _, w := range x.patches {
		for _, loops := range w.areas() {
			x.fill(loops, w.look)
		}
	}
	return x
}

// notCut names the kinds of entity that are left out. Those named "" hold no line work.
var notCut = map[string]string{
	"TEXT": "text", "MTEXT": "text", "ATTRIB": "text", "DIMENSION": "dimensions", "ARC_DIMENSION": "dimensions",
	"LARGE_RADIAL_DIMENSION": "dimensions", "LEADER": "dimensions", "MULTILEADER": "dimensions", "MLEADER": "dimensions",
	"TOLERANCE": "dimensions", "POLYLINE": "meshes",
	"SEQEND": "", "ATTDEF": "", "VIEWPORT": "",
}

// modelled are the kinds whose shape is in a modeller's own format.
var modelled = map[string]bool{
	"REGION": true, "3DSOLID": true, "BODY": true, "SURFACE": true, "PLANESURFACE": true, "EXTRUDEDSURFACE": true,
	"LOFTEDSURFACE": true, "REVOLVEDSURFACE": true, "SWEPTSURFACE": true, "NURBSURFACE": true,
}

// dimensionBlock matches the names of dimensions' pictures and of the standard filled arrowheads.
var dimensionBlock = regexp.MustCompile(`(?i)^(\*D\d*|_(CLOSEDFILLED|DOT|DOTSMALL|BOXFILLED|DATUMFILLED))$`)

// block draws b, as placed by an insert with the given look.
func (x *expander) block(b *block, t geom.Transform, ofInsert look, inDimension bool) {
	for _, e := range b.entities {
		l := x.looks.of(e, ofInsert)
		in, isInsert := e.figure.(insert)
		plane := t
		if e.flipped {
			plane = geom.Scale(-1, 1).Then(t)
		}
		switch {
		case x.pen.Err != nil:
			return
		case e.figure == nil && !modelled[e.kind]:
			if name, known := notCut[e.kind]; !known {
				x.skipped.Add(text.Quote(e.kind) + " objects")
			} else if name != "" {
				x.skipped.Add(name)
			}
		case e.hidden || l.opacity == transparent && !isInsert:
			x.skipped.Add("invisible objects")
		// Turning an insert's layer off leaves its contents on other layers showing; freezing it does not.
		case l.layer.frozen || l.layer.off && !isInsert:
			x.skipped.Add("hidden layer " + text.Quote(l.layer.name))
		case e.figure == nil:
			x.unread = append(x.unread, x.looks.line(l))
		case e.tilted:
			x.pen.Fail(problem.Reject(problem.Unreadable, "the drawing is not flat: a %s on layer %s is tilted out of the XY plane", e.kind, text.Quote(l.layer.name)).
				Fix("export the flat pattern, or one face seen square on"))
		case isInsert:
			x.insert(in, plane, l, inDimension)
		default:
			x.draw(e, plane, l, inDimension)
		}
	}
}

func (x *expander) draw(e *entity, t geom.Transform, l look, inDimension bool) {
	switch f := e.figure.(type) {
	case point:
		x.pen.Dot(t.Apply(geom.Point(f)), x.looks.line(l))
	case hatch, faces:
		if inDimension {
			x.skipped.Add("dimensions")
		} else if h, ok := f.(hatch); ok {
			x.hatch(h, t, l)
		} else {
			x.faces(f.(faces), t, l)
		}
	default:
		_, fitted := f.(fitSpline)
		x.rebuilt = x.rebuilt || fitted
		f.draw(&x.pen, t)
		x.pen.Lift(x.looks.line(l))
	}
}

func (x *expander) hatch(h hatch, t geom.Transform, l look) {
	loops := h.boundary(&x.spare, t)
	if err := x.spare.Err; err != nil && err.Error() == limit.TooDetailed().Error() {
		x.pen.Fail(err)
	}
	x.spare.Lift(drawing.Stroke{}) // drops what a failure left in hand
	if x.spare.Err = nil; len(loops) == 0 {
		x.skipped.Add("hatches whose boundary is damaged")
	}
	x.fill(loops, l)
}

func (x *expander) faces(all faces, t geom.Transform, l look) {
	w := x.patchOf[l]
	if w == nil {
		w = &patchwork{look: l, seen: map[[4]geom.Point]bool{}}
		x.patchOf[l], x.patches = w, append(x.patches, w)
	}
	for _, face := range all {
		w.add(face.Transform(t))
	}
}

// fill draws the closed loops of one area, which are in millimetres.
func (x *expander) fill(loops []geom.Path, l look) {
	style := x.looks.filled(l)
	for _, loop := range loops {
		segments(loop).draw(&x.pen, geom.Identity())
		x.pen.Lift(style)
	}
}

func (x *expander) insert(in insert, t geom.Transform, l look, inDimension bool) {
	b := x.doc.blocks[strings.ToUpper(in.name)]
	if b == nil || b.external && len(b.entities) == 0 {
		x.pen.Fail(problem.Reject(problem.Unreadable, "block %s is used but is not in the file", text.Quote(in.name)).
			Fix("bind external references or explode the blocks, and export again"))
		return
	}
	l, inDimension = x.looks.enter(l), inDimension || dimensionBlock.MatchString(b.name)
	for row := range in.rows {
		for column := range in.columns {
			x.block(b, in.cell(b, column, row).Then(t), l, inDimension)
		}
	}
}
