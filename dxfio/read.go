// Package dxfio reads the line work of DXF files, R12 to 2018, text or binary, and writes it.
// Start at [Read].
package dxfio

import (
	"io"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// Read returns what is visible in model space, with blocks expanded. Text and dimensions
// are left out with a warning. Hatches, solids and faces give their boundaries, as fills.
// A drawing in another plane is laid flat, and one that is in none is refused. An error is a [problem.Problem].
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
	d := &drawing.Drawing{}
	scale, err := settleUnit(d, doc.insUnits, opts)
	if err != nil {
		return nil, err
	}
	x, err := layFlat(doc, scale)
	if err != nil {
		return nil, err
	}
	d.Strokes, d.Unread, d.Problems = x.pen.Strokes, x.unread, slices.Concat(d.Problems, x.warnings, x.skipped.Problems())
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
