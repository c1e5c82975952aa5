package dxfio

import (
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/pen"
)

// hatch is the boundary of a hatched area: loops of edges. It has none if it is malformed.
type hatch struct{ loops [][]figure }

func (h hatch) weight() (sum int) {
	for _, loop := range h.loops {
		for _, edge := range loop {
			sum += edge.weight()
		}
	}
	return sum
}

func (hatch) draw(*pen.Pen, geom.Transform) {}

// tag is a number of a hatch. The same codes mean different things in different places, so their order is kept.
type tag struct {
	code  int
	value float64
}

// hatchTag keeps the current value if it may belong to a boundary.
func (p *parser) hatchTag(f *fields) {
	switch c := p.code; {
	case 10 <= c && c <= 59 || 70 <= c && c <= 78 || 91 <= c && c <= 98 || c == 210 || c == 220 || c == 230:
		t := p.numberTag()
		if c == 10 || c == 11 || c == 72 || c == 92 {
			p.grow()
		}
		if f.tags = append(f.tags, t); c >= 210 {
			f.normal[(c-210)/10] = t.value
		}
	}
}

// numberTag gives NaN for a value that is no number.
func (p *parser) numberTag() tag {
	if v, ok := p.tryFloat(); ok {
		return tag{p.code, v}
	}
	return tag{p.code, math.NaN()}
}

// splitAt returns the runs of tags that each start with code.
func splitAt(tags []tag, code int) (runs [][]tag) {
	start := -1
	for i, t := range tags {
		if t.code == code {
			if start >= 0 {
				runs = append(runs, tags[start:i])
			}
			start = i
		}
	}
	if start >= 0 {
		runs = append(runs, tags[start:])
	}
	return runs
}

func valueOf(tags []tag, code int, otherwise float64) float64 {
	if i := slices.IndexFunc(tags, func(t tag) bool { return t.code == code }); i >= 0 {
		return tags[i].value
	}
	return otherwise
}

func valuesOf(tags []tag, code int) (values []float64) {
	for _, t := range tags {
		if t.code == code {
			values = append(values, t.value)
		}
	}
	return values
}

// pointOf returns the first point whose X has the given code. A missing coordinate is NaN.
func pointOf(tags []tag, code int) geom.Point {
	return geom.Pt(valueOf(tags, code, math.NaN()), valueOf(tags, code+10, math.NaN()))
}

func pointsOf(tags []tag, code int) (points []geom.Point) {
	for _, run := range splitAt(tags, code) {
		points = append(points, pointOf(run, code))
	}
	return points
}

// The flags of a boundary loop, and the styles that leave inner loops out.
const (
	loopExternal  = 1
	loopPolyline  = 2
	loopTextBox   = 8
	loopOutermost = 16

	styleOuter  = 1
	styleIgnore = 2
)

func newHatch(f *fields) figure {
	tags := f.tags
	// The pattern and the seed points follow the loops, and use the same codes.
	if end := slices.IndexFunc(tags, func(t tag) bool { return t.code == 75 || t.code == 76 || t.code == 98 }); end >= 0 {
		tags = tags[:end]
	}
	loops := splitAt(tags, 92)
	if float64(len(loops)) < valueOf(tags, 91, 0) || slices.ContainsFunc(tags, func(t tag) bool { return math.IsNaN(t.value) }) {
		return hatch{}
	}
	seen, wanted := 0, 0
	for _, loop := range loops {
		seen |= int(loop[0].value)
	}
	switch valueOf(f.tags, 75, 0) {
	case styleOuter:
		wanted = loopExternal | loopOutermost
	case styleIgnore:
		wanted = loopExternal
	}
	var h hatch
	f.elevation = valueOf(tags, 30, 0)
	for _, loop := range loops {
		flags := int(loop[0].value)
		if flags&loopTextBox != 0 || wanted != 0 && seen&wanted == wanted && flags&wanted == 0 {
			continue
		}
		edges := loopEdges(loop)
		if len(edges) == 0 || slices.ContainsFunc(edges, func(e figure) bool { return e == nil }) {
			return hatch{}
		}
		h.loops = append(h.loops, edges)
	}
	return h
}

// loopEdges returns none, or a nil among them, if the loop is malformed.
func loopEdges(loop []tag) (edges []figure) {
	count := valueOf(loop, 93, 0)
	if int(loop[0].value)&loopPolyline == 0 {
		for _, edge := range splitAt(loop, 72) {
			edges = append(edges, newEdge(edge))
		}
		if float64(len(edges)) < count {
			return nil
		}
		return edges
	}
	path := geom.Ring(pointsOf(loop, 10)).Path()
	for i, vertex := range splitAt(loop, 10) {
		path[i].Bulge = valueOf(vertex, 42, 0)
	}
	if float64(len(path)) < count {
		return nil
	}
	return []figure{segments(path)}
}

func newEdge(tags []tag) figure {
	const line, arc, ellipticArc, spline = 1, 2, 3, 4
	switch tags[0].value {
	case line:
		return segments{geom.Line(pointOf(tags, 10), pointOf(tags, 11))}
	case arc:
		return arcEdge(tags, geom.Pt(valueOf(tags, 40, math.NaN()), 0), 1)
	case ellipticArc:
		return arcEdge(tags, pointOf(tags, 11), valueOf(tags, 40, 1))
	case spline:
		control := pointsOf(tags, 10)
		if len(control) == 0 {
			tangent := func(code int) geom.Point { return geom.Pt(valueOf(tags, code, 0), valueOf(tags, code+10, 0)) }
			return newFitSpline(pointsOf(tags, 11), tangent(12), tangent(13), valueOf(tags, 74, 0) != 0)
		}
		return nurbs{degree: int(valueOf(tags, 94, 3)), control: control, knots: valuesOf(tags, 40), weights: valuesOf(tags, 42)}
	}
	return nil
}

// arcEdge reads true angles, not an ellipse's parameters. A clockwise edge measures them clockwise.
func arcEdge(tags []tag, major geom.Point, ratio float64) figure {
	parameter := func(degrees float64) float64 {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		return math.Atan2(sin, cos*math.Abs(ratio))
	}
	from, to := valueOf(tags, 50, 0), valueOf(tags, 51, 360)
	e := ellipse{pointOf(tags, 10), major, major.Left().Mul(ratio), parameter(from), 2 * math.Pi}
	if sweepBetween(from, to, 360) < 360 {
		e.sweep = math.Mod(parameter(to)-e.start+2*math.Pi, 2*math.Pi)
	}
	if valueOf(tags, 73, 1) == 0 {
		e.minor = e.minor.Mul(-1)
	}
	return e
}

// boundary returns the closed loops in millimetres, or none if the hatch is malformed.
// It draws with a spare pen, whose errors need not be the file's.
func (h hatch) boundary(spare *pen.Pen, t geom.Transform) (loops []geom.Path) {
	for _, loop := range h.loops {
		spare.Strokes = spare.Strokes[:0]
		for _, edge := range loop {
			edge.draw(spare, t)
			spare.Lift(drawing.Stroke{})
		}
		edges := make([]geom.Path, len(spare.Strokes))
		for i, s := range spare.Strokes {
			edges[i] = s.Path
		}
		closed, ok := closeLoops(edges)
		if spare.Err != nil || !ok {
			return nil
		}
		loops = append(loops, closed...)
	}
	return loops
}

const (
	// edgeGap is how far apart, in mm, the ends of a loop's edges may be. Exporters round angles, but a gap that shows is damage.
	edgeGap = 0.1
	// sameEnd is the distance in mm within which an end is moved instead of being joined by a line.
	sameEnd = 0.005
	// searchAhead bounds the search for an edge that is out of order, which is quadratic.
	searchAhead = 500
)

// closeLoops joins edges end to end. Some exporters give them backwards or out of order.
func closeLoops(edges []geom.Path) (loops []geom.Path, ok bool) {
	for len(edges) > 0 {
		loop := edges[0]
		for edges = edges[1:]; ; edges = edges[1:] {
			next, backwards, gap := nearestEnd(edges, loop.End())
			if home := loop.End().Dist(loop.Start()); home <= edgeGap && home < gap {
				break
			}
			if gap > edgeGap {
				return nil, false
			}
			edge := edges[next]
			if edges[next] = edges[0]; backwards {
				edge = edge.Reverse()
			}
			loop = append(reach(loop, edge.Start()), edge...)
		}
		if loop = reach(loop, loop.Start()); len(loop) > 1 {
			loops = append(loops, loop)
		}
	}
	return loops, true
}

func nearestEnd(edges []geom.Path, to geom.Point) (index int, backwards bool, gap float64) {
	const touching = 1e-6 // mm; no other edge can be meant
	gap = math.Inf(1)
	for i, edge := range edges[:min(len(edges), searchAhead)] {
		if start, end := edge.Start().Dist(to), edge.End().Dist(to); min(start, end) < gap {
			index, backwards, gap = i, end < start, min(start, end)
		}
		if gap < touching {
			break
		}
	}
	return index, backwards, gap
}

func reach(path geom.Path, to geom.Point) geom.Path {
	if path.End().Dist(to) > sameEnd {
		return append(path, geom.Line(path.End(), to))
	}
	path[len(path)-1].To = to
	return path
}
