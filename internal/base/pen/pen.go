// Package pen collects the strokes of a drawing for the readers, within the limits on input.
// Start at [Pen].
package pen

import (
	"bytes"
	"io"
	"io/fs"
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/arcfit"
	"nfpd/internal/base/limit"
	"nfpd/problem"
)

const (
	sampling = 0.001 // mm from a curve to its chords
	fitting  = 0.004 // mm from the chords to the arcs that replace them
	// maxChords bounds the time spent on curves. Their number grows with size, which no count of entities shows.
	maxChords = 4 * limit.Segments
)

// ReadAll reads a file of at most limit.FileBytes.
func ReadAll(r io.Reader) ([]byte, error) {
	var buf bytes.Buffer
	buf.Grow(int(min(sizeOf(r), limit.FileBytes)) + bytes.MinRead)
	if _, err := buf.ReadFrom(io.LimitReader(r, limit.FileBytes+1)); err != nil {
		return nil, problem.Reject(problem.Unreadable, "the file cannot be read: %v", err).Fix("copy it again")
	}
	if buf.Len() > limit.FileBytes {
		return nil, limit.TooBig()
	}
	return buf.Bytes(), nil
}

// sizeOf returns how much a reader holds, or 0 if it cannot tell.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case fs.File:
		if info, err := r.Stat(); err == nil {
			return max(info.Size(), 0)
		}
	}
	return 0
}

// Pen draws one stroke at a time. After its first error it draws nothing.
type Pen struct {
	Strokes []drawing.Stroke
	Points  []drawing.Stroke
	Err     error

	path             geom.Path // the stroke in hand, in millimetres
	chords           geom.Path // curves not yet made into arcs
	segments, sample int
}

// Fail records an error unless there is one already.
func (p *Pen) Fail(err error) {
	if p.Err == nil {
		p.Err = err
	}
}

// Seg adds a line or arc under a transform to the stroke in hand.
func (p *Pen) Seg(s geom.Seg, t geom.Transform) {
	if s.From == s.To || !p.inRange(t.Apply(s.From), t.Apply(s.To)) {
		return
	}
	if !(math.Abs(s.Bulge) < 1e9) {
		p.Fail(outOfRange())
		return
	}
	x, y := geom.Pt(t.A, t.B), geom.Pt(t.C, t.D)
	if round := min(x.Left().Dist(y), x.Left().Dist(y.Mul(-1))) < 1e-7*x.Len(); s.IsArc() && !round {
		p.Curve(s.At, 0, 1, 4, t)
		return
	}
	p.fitChords()
	if s.From, s.To = t.Apply(s.From), t.Apply(s.To); t.Mirrors() {
		s.Bulge = -s.Bulge
	}
	if !s.IsArc() {
		s.Bulge = 0
	}
	if len(p.path) > 0 {
		s.From = p.path.End()
	}
	if math.Abs(s.Bulge) > 1+1e-9 {
		p.path = append(p.path, s.Slice(0, 0.5), s.Slice(0.5, 1))
	} else {
		p.path = append(p.path, s)
	}
}

// Curve adds at(u) for u from u0 to u1 under a transform. Each of the spans may have only a few bends.
func (p *Pen) Curve(at func(u float64) geom.Point, u0, u1 float64, spans int, t geom.Transform) {
	placed := func(u float64) geom.Point { return t.Apply(at(u)) }
	if !p.inRange(placed(u0), placed(u0+(u1-u0)/3), placed(u1-(u1-u0)/3), placed(u1)) {
		return
	}
	before := len(p.chords)
	p.chords = arcfit.Sample(p.chords, placed, u0, u1, spans, sampling)
	if p.sample += len(p.chords) - before; p.sample > maxChords {
		p.Fail(limit.TooDetailed())
	}
}

// Ellipse adds centre + major·cos u + minor·sin u for u from u0 to u1.
func (p *Pen) Ellipse(center, major, minor geom.Point, u0, u1 float64, t geom.Transform) {
	fromCircle := geom.Transform{A: major.X, B: major.Y, C: minor.X, D: minor.Y, E: center.X, F: center.Y}.Then(t)
	if !(math.Abs(u1-u0) < 7) {
		p.Fail(outOfRange())
		return
	}
	for _, s := range geom.Arc(geom.Point{}, 1, u0, u1-u0) {
		p.Seg(s, fromCircle)
	}
}

func (p *Pen) fitChords() {
	if len(p.chords) == 0 || p.Err != nil {
		return
	}
	if len(p.path) > 0 {
		p.chords[0].From = p.path.End()
	}
	p.path = append(p.path, arcfit.Simplify(p.chords, fitting)...)
	p.chords = p.chords[:0]
}

// Lift ends the stroke in hand and gives it the layer and colour of style.
func (p *Pen) Lift(style drawing.Stroke) {
	p.fitChords()
	path := p.path
	if p.path = p.path[:0]; len(path) == 0 || p.Err != nil {
		return
	}
	if len(path) > 1 && path.Start().Dist(path.End()) < 1e-6 {
		path[len(path)-1].To = path.Start()
	}
	if box := path.Bounds(); !p.inRange(box.Min, box.Max) {
		return
	}
	if p.segments += len(path); p.segments > limit.Segments {
		p.Fail(limit.TooDetailed())
		return
	}
	style.Path = slices.Clone(path)
	p.Strokes = append(p.Strokes, style)
}

// Dot adds a point, with the layer and colour of style.
func (p *Pen) Dot(at geom.Point, style drawing.Stroke) {
	if style.Path = (geom.Path{geom.Line(at, at)}); p.inRange(at) {
		p.Points = append(p.Points, style)
	}
}

// inRange fails unless the points are finite, and near enough to the origin and each other.
func (p *Pen) inRange(points ...geom.Point) bool {
	for _, q := range points {
		if !(max(math.Abs(q.X), math.Abs(q.Y)) <= limit.Coordinate && q.Dist(points[0]) <= limit.Extent) {
			p.Fail(outOfRange())
		}
	}
	return p.Err == nil
}

func outOfRange() problem.Problem {
	return problem.Reject(problem.Limit, "something in the drawing is not a number, over %.0f km across, or over %.0f km from the origin",
		limit.Extent/1e6, limit.Coordinate/1e6).Fix("check the drawing's units, delete stray objects and export it again")
}

// Cubic adds a Bézier curve by its four control points.
func (p *Pen) Cubic(a, b, c, d geom.Point, t geom.Transform) {
	p.Curve(func(u float64) geom.Point {
		v := 1 - u
		return a.Mul(v * v * v).Add(b.Mul(3 * v * v * u)).Add(c.Mul(3 * v * u * u)).Add(d.Mul(u * u * u))
	}, 0, 1, 1, t)
}
