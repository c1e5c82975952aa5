package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/arrange"
	"nfpd/problem"
)

const (
	// sameLine is how near two strokes must run to count as one. It allows for two fits of one curve.
	sameLine = 0.015
	// speck is the size, in millimetres, under which a loop or a spur on a far larger contour is a slip of the pen.
	speck = 1.0
)

// tracer finds the contours in an arrangement of strokes, and what is left over.
type tracer struct {
	*reading
	*arrange.Graph
	strokes []*drawing.Stroke // by path; nil for a bridge over a gap
	edges   []edge
	mates   []arrange.Dart // by dart: the one that its stroke goes on with, from the node that both leave

	contours  []*contour
	owner     []int32 // by node: the first contour through it, plus 1
	touching  [][2]int32
	doubled   float64
	doubledAt geom.Point
}

type edge struct {
	loose  [2]int32 // how often open strokes that are in no contour yet run along it, each way
	stroke int32    // the first to do so
	inside [2]int32 // the contour that has it on its left, each way, plus 1
	left   bool     // it is for no contour
}

func (e *edge) count() int32  { return e.loose[0] + e.loose[1] }
func (e *edge) alive() bool   { return e.count() > 0 && !e.left }
func (e *edge) claimed() bool { return e.inside != [2]int32{} }

func (t *tracer) edge(d arrange.Dart) *edge { return &t.edges[d.Edge()] }

func (r *reading) newTracer(paths []geom.Path, strokes []*drawing.Stroke) (*tracer, error) {
	g, err := arrange.New(paths, sameLine, &r.work)
	if err != nil {
		return nil, err
	}
	t := &tracer{reading: r, Graph: g, strokes: strokes, edges: make([]edge, g.Edges()), owner: make([]int32, len(g.Nodes))}
	for i := range slices.Backward(paths) {
		if walk := g.Walk(i); len(walk) > 0 && !t.isClosed(i) && (r.keepsSpurs || !t.isSpur(walk)) {
			t.addLoose(walk, i)
		}
	}
	return t, nil
}

func (t *tracer) isClosed(path int) bool {
	walk := t.Walk(path)
	return len(walk) > 0 && t.From(walk[0]) == t.To(walk[len(walk)-1])
}

func (t *tracer) addLoose(walk []arrange.Dart, stroke int) {
	for _, d := range walk {
		t.edge(d).loose[d&1]++
		t.edge(d).stroke = int32(stroke)
	}
}

// trace returns the contours that strokes make, and the open lines.
func (r *reading) trace(strokes []*drawing.Stroke) (*tracer, []geom.Path, error) {
	paths := make([]geom.Path, len(strokes))
	for i, s := range strokes {
		paths[i] = s.Path
	}
	t, err := r.newTracer(paths, strokes)
	if err != nil {
		return nil, nil, err
	}
	if mended := t.closeGaps(paths); mended != nil {
		if t, err = r.newTracer(mended, append(slices.Clip(strokes), make([]*drawing.Stroke, len(mended)-len(paths))...)); err != nil {
			return nil, nil, err
		}
	}
	for i := range strokes {
		if t.isClosed(i) {
			t.takeWalk(t.Walk(i), i, false)
		} else if walk := t.Walk(i); len(walk) > 0 && t.isSpur(walk) {
			t.slip(t.Nodes[t.From(walk[0])])
		}
	}
	t.takeAbutting()
	t.closeLooseLines()
	open := t.leftOver()
	if t.doubled > usualGap {
		r.note(problem.Warn(problem.Healed, "%.1f mm of lines are drawn twice and are cut once, as at %s", t.doubled, place(t.doubledAt)))
	}
	return t, open, nil
}

// takeWalk makes contours of a closed walk, without the small loops and spurs on it.
func (t *tracer) takeWalk(walk []arrange.Dart, stroke int, loose bool) {
	const farLarger = 10 // times as long
	loops, length := t.Simple(walk), t.Len(walk)
	first := len(t.contours)
	for _, loop := range loops {
		c := newContour(t.Path(loop))
		switch retraced := len(loop) == 2 && loop[0] == loop[1]^1; {
		case retraced && loose:
			t.edge(loop[0]).left = true
		case retraced:
			t.addLoose(loop[:1], stroke)
			t.edge(loop[0]).left = true
		case c.size() < speck && farLarger*c.path.Len() < length:
			t.slip(c.path.Start())
			t.consume(loop, loose)
		case c.size() < speck && loose && slices.ContainsFunc(loop, t.leavesAFork):
			// A contour may need one side of it, so only the shortest stroke goes.
			t.edge(slices.MinFunc(loop, func(a, b arrange.Dart) int { return cmp.Compare(t.strokeLen(a), t.strokeLen(b)) })).left = true
		default:
			if c.stroke, c.walk = t.strokes[stroke], int32(first); c.clockwise {
				loop = arrange.Reversed(loop)
			}
			t.take(c, loop, loose)
		}
	}
}

// consume uses up the loose lines along a loop, as often as it is drawn.
func (t *tracer) consume(loop []arrange.Dart, loose bool) (times int32) {
	if !loose {
		return 1
	}
	times = math.MaxInt32
	for _, d := range loop {
		times = min(times, t.edge(d).count())
	}
	for _, d := range loop {
		e := t.edge(d)
		own := min(times, e.loose[d&1])
		e.loose[d&1], e.loose[d&1^1] = e.loose[d&1]-own, e.loose[d&1^1]-(times-own)
	}
	return times
}

// take makes a contour of a simple, anticlockwise loop, unless it is one already.
func (t *tracer) take(c *contour, loop []arrange.Dart, loose bool) {
	along := func(d arrange.Dart) bool { return t.edge(d).inside[d&1] != 0 }
	if first := t.edge(loop[0]).inside[loop[0]&1]; first != 0 && !slices.ContainsFunc(loop, func(d arrange.Dart) bool { return !along(d) }) &&
		slices.ContainsFunc(loop, func(d arrange.Dart) bool {
			return math.Abs(t.contours[t.edge(d).inside[d&1]-1].area-c.area) < sameLine*c.path.Len()
		}) {
		t.double(c.path, t.consume(loop, loose))
		return
	}
	if loose {
		tooWide := func(d arrange.Dart) bool { return t.isBridge(d) && t.Seg(d).Len() > widestShare*c.path.Len() }
		// A doubled stretch of a contour and a line across that make a loop too.
		for _, spoils := range [...]func(arrange.Dart) bool{tooWide, along} {
			if slices.ContainsFunc(loop, spoils) {
				for _, d := range loop {
					t.edge(d).left = t.edge(d).left || spoils(d)
				}
				return
			}
		}
		for _, d := range loop {
			if t.isBridge(d) {
				t.closed(t.Seg(d))
			} else {
				c.stroke = t.strokes[t.edge(d).stroke]
			}
		}
	}
	if c.stroke == nil {
		c.stroke = &drawing.Stroke{}
	}
	c.loose, t.contours = loose, append(t.contours, c)
	t.double(c.path, t.consume(loop, loose)-1)
	n := int32(len(t.contours))
	for _, d := range loop {
		t.edge(d).inside[d&1] = n
		if other := t.owner[t.From(d)]; other != 0 {
			t.touching = append(t.touching, [2]int32{other - 1, n - 1})
		} else {
			t.owner[t.From(d)] = n
		}
	}
}

func (t *tracer) leavesAFork(d arrange.Dart) bool { return len(t.Leaving(nil, t.From(d))) > 2 }

// strokeLen is longer for an edge that more strokes run along.
func (t *tracer) strokeLen(d arrange.Dart) float64 {
	return t.Len(t.Walk(int(t.edge(d).stroke))) + speck*float64(t.edge(d).count()-1)
}

func (t *tracer) double(path geom.Path, times int32) {
	if times > 0 {
		t.doubled, t.doubledAt = t.doubled+float64(times)*path.Len(), middleOf(path)
	}
}

func (t *tracer) isBridge(d arrange.Dart) bool { return t.strokes[t.edge(d).stroke] == nil }

// leftOver returns the open lines: all that is in no contour, but for spurs.
func (t *tracer) leftOver() (open []geom.Path) {
	for i := range t.edges {
		e := &t.edges[i]
		if e.left = e.claimed() || t.strokes[e.stroke] == nil; e.count() > 0 && e.claimed() {
			t.double(geom.Path{t.Seg(arrange.Dart(2 * i))}, 1)
		}
	}
	for _, chain := range t.chains() {
		owned := func(d arrange.Dart) bool { return t.owner[t.From(d)]+t.owner[t.To(d)] != 0 }
		switch path := t.Path(chain); {
		case max(path.Bounds().Size().X, path.Bounds().Size().Y) < speck && slices.ContainsFunc(chain, owned):
			t.slip(path.Start())
		case path.Len() > 2*t.gap():
			open = append(open, path)
		}
	}
	return open
}
