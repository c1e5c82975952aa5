package dxfio

import (
	"cmp"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// insert places a block, or an array of them. The expander draws it.
type insert struct {
	name          string
	dictionary    string // the handle of its extension dictionary
	at, gap       geom.Point
	scale         vec
	degrees       float64
	columns, rows int
}

func newInsert(f *fields) figure {
	return insert{
		name: f.refName, dictionary: f.dictionary, at: f.point(0), degrees: f.angles[0],
		scale: vec{f.real(1, 1), f.real(2, 1), cmp.Or(f.real(3, 1), 1)}, gap: geom.Pt(f.real(4, 0), f.real(5, 0)),
		columns: max(1, f.ints[0]), rows: max(1, f.ints[1]),
	}
}

func (i insert) weight() int { return i.columns * i.rows }

func (insert) draw(*pen.Pen, geom.Transform) {}

// cell maps the block to one place in the array. The spacing turns with the insert but is not scaled.
func (i insert) cell(b *block, column, row int) frame {
	step := geom.Pt(i.gap.X*float64(column), i.gap.Y*float64(row))
	t := geom.Translate(b.base.xy().Mul(-1)).Then(geom.Scale(i.scale.x, i.scale.y)).
		Then(geom.Translate(step)).Then(geom.Place(i.at, i.degrees, false))
	return frame{vec{t.A, t.B, 0}, vec{t.C, t.D, 0}, vec{z: i.scale.z}, vec{t.E, t.F, -b.base.z * i.scale.z}}
}

func (x *expander) insert(in insert, t *frame, l look, inDimension bool) {
	b := x.doc.blocks[strings.ToUpper(in.name)]
	if b == nil {
		x.pen.Fail(problem.Reject(problem.Unreadable, "block %s is used but is not in the file", text.Quote(in.name)).
			Fix("bind external references or explode the blocks, and export again"))
		return
	}
	if b.external && len(b.entities) == 0 {
		x.skipped.Add("external references")
		x.unread = append(x.unread, x.looks.line(l))
		return
	}
	l, inDimension = x.looks.enter(l), inDimension || b.dimension
	boundary, clipped := x.doc.clips.of(in)
	if clipped && len(boundary) == 0 {
		x.pen.Fail(problem.Reject(problem.Unreadable, "the boundary that clips block %s is damaged", text.Quote(b.name)).
			Fix("delete the clipping or explode the block, and export again"))
		return
	}
	for row := range in.rows {
		for column := range in.columns {
			cell := in.cell(b, column, row)
			if cell = cell.then(t); clipped {
				x.clippedBlock(b, &cell, l, inDimension, boundary)
			} else {
				x.block(b, &cell, l, inDimension)
			}
		}
	}
}

// maxClipTests bounds the pairs of a segment and a side of a clipping boundary, to a few seconds' work.
const maxClipTests = 20 * limit.Segments

// clippedBlock draws what shows of b within a boundary.
func (x *expander) clippedBlock(b *block, t *frame, l look, inDimension bool, boundary geom.Ring) {
	strokes, points, outside := len(x.pen.Strokes), len(x.pen.Points), x.quilt
	x.quilt = quilt{}
	x.block(b, t, l, inDimension)
	x.drawQuilt()
	x.quilt = outside
	x.clipTests += len(boundary) * (1 + len(x.pen.Points) - points)
	for _, s := range x.pen.Strokes[strokes:] {
		x.clipTests += len(boundary) * len(s.Path)
	}
	if x.clipTests > maxClipTests {
		x.pen.Fail(limit.TooDetailed())
		return
	}
	ring := boundary.Transform(t.fromAbove())
	w := window{ring, ring.Path()}
	shown, whole := w.strokes(x.pen.Strokes[strokes:])
	x.pen.Strokes = append(x.pen.Strokes[:strokes], shown...)
	dots := slices.DeleteFunc(x.pen.Points[points:], func(s drawing.Stroke) bool { return !w.shows(s.Path.Start()) })
	if !whole || points+len(dots) < len(x.pen.Points) {
		x.skipped.Add("what XCLIP hides of a block")
	}
	x.pen.Points = x.pen.Points[:points+len(dots)]
}
