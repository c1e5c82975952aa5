// Package dxfio reads the line work of DXF files, R12 to 2018, text or binary, and writes it.
// Start at [Read].
package dxfio

import (
	"cmp"
	"io"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// insUnits maps the header variable $INSUNITS to a unit.
var insUnits = map[int]drawing.Unit{
	1: drawing.Inch, 2: drawing.Foot, 4: drawing.Millimetre, 5: drawing.Centimetre, 6: drawing.Metre,
	9: "mil", 10: "yd", 13: "um", 14: "dm",
}

// Read returns what is visible in model space, with blocks expanded. Text,
// dimensions and hatches are left out with a warning. An error is a [problem.Problem].
func Read(r io.Reader, opts drawing.Options) (*drawing.Drawing, error) {
	data, err := pen.ReadAll(r)
	if err != nil {
		return nil, err
	}
	doc, err := parse(data)
	if err != nil {
		return nil, err
	}
	if err := doc.measure(&doc.model, 0); err != nil {
		return nil, err
	}
	d := &drawing.Drawing{Unit: cmp.Or(opts.Force, insUnits[doc.insUnits])}
	if d.Unit == "" {
		d.Unit = cmp.Or(opts.Assume, drawing.Millimetre)
		d.Problems = append(d.Problems, problem.Warn(problem.UnitsAssumed, "the file declares no unit, so it is read in %s", d.Unit).
			Fix("if that is wrong, set import.units"))
	}
	scale := d.Unit.Millimetres()
	if scale == 0 {
		return nil, problem.Reject(problem.Settings, "%s is not a unit of length", text.Quote(string(d.Unit)))
	}
	x := expander{doc: doc, zero: doc.layer("0")}
	x.pen.Strokes = make([]drawing.Stroke, 0, len(doc.model.entities))
	x.block(&doc.model, geom.Scale(scale, scale), x.zero, defaultColor)
	if x.pen.Err != nil {
		return nil, x.pen.Err
	}
	d.Strokes, d.Problems = x.pen.Strokes, append(d.Problems, x.skipped.Problems()...)
	if d.Points = x.pen.Points; x.rebuilt {
		d.Problems = append(d.Problems, problem.Warn(problem.Healed, "a spline has only fit points, and programs differ on the curve between them").
			Fix("check its shape in the preview"))
	}
	return d, nil
}

// measure finds a block's size and depth without expanding it, so that a vast one is refused at once.
func (d *document) measure(b *block, depth int) error {
	if b.counting {
		return problem.Reject(problem.Limit, "block %s contains itself", text.Quote(b.name)).Fix("explode the blocks and export again")
	}
	if depth+b.depth > limit.Nesting {
		return limit.Exceeded("the depth of blocks within blocks", limit.Nesting, "explode the blocks and export again")
	}
	if b.weight > 0 {
		return nil
	}
	b.counting, b.weight = true, 1
	for _, e := range b.entities {
		weight := 1
		if e.figure != nil {
			weight = min(max(1, e.figure.weight()), limit.Segments+1)
		}
		if in, ok := e.figure.(insert); ok {
			if inner := d.blocks[strings.ToUpper(in.name)]; inner != nil {
				if err := d.measure(inner, depth+1); err != nil {
					return err
				}
				weight, b.depth = weight*inner.weight, max(b.depth, inner.depth+1)
			}
		}
		if b.weight += weight; b.weight > limit.Segments {
			return limit.TooDetailed()
		}
	}
	b.counting = false
	return nil
}

type expander struct {
	doc     *document
	zero    *layer
	pen     pen.Pen
	skipped pen.Skipped
	rebuilt bool
}

// notCut names the kinds of entity that are left out. Those named "" hold no line work.
var notCut = map[string]string{
	"TEXT": "text", "MTEXT": "text", "ATTRIB": "text", "DIMENSION": "dimensions", "LEADER": "dimensions",
	"MULTILEADER": "dimensions", "HATCH": "hatches", "POLYLINE": "meshes",
	"SEQEND": "", "ATTDEF": "", "VIEWPORT": "",
}

// block draws b. Entities on layer 0 or coloured by block take after the insert.
func (x *expander) block(b *block, t geom.Transform, ofInsert *layer, blockColor color) {
	for _, e := range b.entities {
		on := e.layer
		if on == nil || on == x.zero {
			on = ofInsert
		}
		in, isInsert := e.figure.(insert)
		plane, ink := t, e.color.resolve(on, blockColor)
		if e.flipped {
			plane = geom.Scale(-1, 1).Then(t)
		}
		switch {
		case x.pen.Err != nil:
			return
		case e.figure == nil:
			if name, known := notCut[e.kind]; !known {
				x.skipped.Add(text.Quote(e.kind) + " objects")
			} else if name != "" {
				x.skipped.Add(name)
			}
		case e.hidden:
			x.skipped.Add("invisible objects")
		// Turning an insert's layer off leaves its contents on other layers showing; freezing it does not.
		case on.frozen || on.off && !isInsert:
			x.skipped.Add("hidden layer " + text.Quote(on.name))
		case e.tilted:
			x.pen.Fail(problem.Reject(problem.Unreadable, "the drawing is not flat: a %s on layer %s is tilted out of the XY plane", e.kind, text.Quote(on.name)).
				Fix("export the flat pattern, or one face seen square on"))
		case isInsert:
			x.insert(in, plane, on, ink)
		case e.kind == "POINT":
			x.pen.Dot(plane.Apply(geom.Point(e.figure.(point))), drawing.Stroke{Layer: on.name, Color: ink.value()})
		default:
			_, fitted := e.figure.(fitSpline)
			x.rebuilt = x.rebuilt || fitted
			e.figure.draw(&x.pen, plane)
			x.pen.Lift(drawing.Stroke{Layer: on.name, Color: ink.value()})
		}
	}
}

func (x *expander) insert(in insert, t geom.Transform, on *layer, ink color) {
	b := x.doc.blocks[strings.ToUpper(in.name)]
	if b == nil || b.external && len(b.entities) == 0 {
		x.pen.Fail(problem.Reject(problem.Unreadable, "block %s is used but is not in the file", text.Quote(in.name)).
			Fix("bind external references or explode the blocks, and export again"))
		return
	}
	for row := range in.rows {
		for column := range in.columns {
			x.block(b, in.cell(b, column, row).Then(t), on, ink)
		}
	}
}
