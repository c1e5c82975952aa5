package dxfio

import (
	"math"
	"regexp"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// expander draws model space, and the blocks that it inserts.
type expander struct {
	doc    *document
	looks  looks
	pen    pen.Pen
	spare  pen.Pen // for hatches
	survey *survey // if set, entities are measured instead of drawn
	noise  float64 // the difference of height, in mm, that still counts as level

	lines, fills worst
	quilt        quilt
	clipTests    int

	unread       []drawing.Stroke
	skipped      pen.Skipped
	hiddenLayers []*layer
	warnings     []problem.Problem
	rebuilt      bool
}

func newExpander(doc *document, noise float64) *expander {
	return &expander{doc: doc, noise: noise, looks: looks{doc.layer("0"), map[enclosure]*enclosure{}, map[look]*drawing.Style{}}}
}

func (x *expander) run(view *frame) *expander {
	x.pen.Strokes = make([]drawing.Stroke, 0, len(x.doc.model.entities))
	x.block(&x.doc.model, view, look{layer: x.looks.zero, color: defaultColor, opacity: opaque}, false)
	x.drawQuilt()
	// These come last, so that many of them cannot crowd the rest out of the warning.
	for _, l := range x.hiddenLayers {
		x.skipped.Add("hidden layer " + text.Quote(l.name))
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
func (x *expander) block(b *block, t *frame, ofInsert look, inDimension bool) {
	for _, e := range b.entities {
		l := x.looks.of(e, ofInsert)
		in, isInsert := e.figure.(insert)
		plane := *t
		if e.plane != nil {
			plane = e.plane.then(t)
		}
		plane.origin = plane.origin.add(plane.z.mul(e.elevation))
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
			x.hide(l.layer)
		case e.figure == nil:
			x.unread = append(x.unread, x.looks.line(l))
		case isInsert:
			x.insert(in, &plane, l, inDimension)
		case inDimension && e.isFill():
			x.skipped.Add("dimensions")
		case x.survey != nil:
			x.survey.add(e, &plane)
		case x.liesFlat(e, &plane, l):
			x.draw(e, &plane, l)
		}
	}
}

func (x *expander) hide(l *layer) {
	const listed = 16 // more than a warning names
	if len(x.hiddenLayers) < listed && !slices.Contains(x.hiddenLayers, l) {
		x.hiddenLayers = append(x.hiddenLayers, l)
	}
}

// liesFlat reports whether an entity keeps its shape when seen from above, and notes it if not.
func (x *expander) liesFlat(e *entity, t *frame, l look) bool {
	_, inSpace := e.figure.(spatial)
	if !inSpace && t.level() {
		return true
	}
	p := postureOf(sketch(e.figure, t), x.noise)
	switch {
	case p == lying:
		return true
	case e.kind == "HATCH":
		x.fills.note(leaning, e, l.layer)
		x.skipped.Add("hatches in another plane")
	case e.isFill():
		x.fills.note(leaning, e, l.layer)
		x.quilt.patch(l, math.Inf(1)).solid = true
	case p == upright && (e.kind == "LINE" || inSpace && e.kind == "POLYLINE"):
		x.lines.note(upright, e, l.layer)
		return true
	default:
		x.lines.note(leaning, e, l.layer)
	}
	return false
}

func (x *expander) draw(e *entity, plane *frame, l look) {
	fig, t, height := e.figure, plane.fromAbove(), plane.origin.z
	if s, ok := fig.(spatial); ok {
		fig, t = s.seen(plane), geom.Identity()
		height, _ = heights(sketch(s, plane))
	}
	if e.wide {
		x.skipped.Add("the edges of wide polylines (their centre lines are read)")
	}
	switch f := fig.(type) {
	case point:
		x.pen.Dot(t.Apply(geom.Point(f)), x.looks.line(l))
	case hatch:
		x.hatch(f, t, l)
	case faces:
		w := x.quilt.patch(l, height)
		for _, face := range f {
			w.add(face.Transform(t))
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

// drawQuilt draws the faces gathered so far. The level faces of a body are no outline, so a layer that has one gives none.
func (x *expander) drawQuilt() {
	bodies := map[*layer]bool{}
	for _, w := range x.quilt.patches {
		if w.solid {
			bodies[w.look.layer], x.unread = true, append(x.unread, x.looks.line(w.look))
			x.skipped.Add("faces that are not flat")
		}
	}
	for _, w := range x.quilt.patches {
		if !bodies[w.look.layer] {
			for _, loops := range w.areas() {
				x.fill(loops, w.look)
			}
		}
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
