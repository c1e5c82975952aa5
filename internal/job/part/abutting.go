package part

import (
	"slices"

	"nfpd/internal/base/arrange"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// takeAbutting finds parts that are drawn side by side with one line between them, and takes each face as one.
// Such a line looks like a bend, unless it starts where two rounded corners close in on each other, or the
// drawing is from a program that cuts all its lines.
func (t *tracer) takeAbutting() {
	if t.program == "" && !t.hasNode(func(darts int) bool { return darts > 2 }) {
		return
	}
	// Such a program leaves out a line that another outline has drawn already.
	edges := t.onCycles(func(e *edge) bool { return e.alive() || t.program != "" && e.claimed() })
	cycles := t.Cycles(func(e int) bool { return edges[e] })
	pieces := spatial.NewSets(len(t.Nodes))
	for _, d := range slices.Concat(cycles...) {
		pieces.Join(int(t.From(d)), int(t.To(d)))
	}
	abut := map[int]bool{}
	var round []arrange.Dart
	for _, cycle := range cycles {
		for i, d := range cycle {
			if next := cycle[(i+1)%len(cycle)]; t.program != "" || t.isCusp(d, next) && t.Seg(d).IsArc() && t.Seg(next).IsArc() && len(t.living(round[:0], t.To(d))) == 3 && t.Area(cycle) < 0 {
				abut[pieces.Find(int(t.From(d)))] = true
			}
		}
	}
	cycles = slices.DeleteFunc(cycles, func(cycle []arrange.Dart) bool {
		return !abut[pieces.Find(int(t.From(cycle[0])))] || t.Area(cycle) < 0 ||
			slices.ContainsFunc(cycle, func(d arrange.Dart) bool { return t.edge(d).inside[d&1] != 0 }) ||
			!slices.ContainsFunc(cycle, func(d arrange.Dart) bool { return !t.edge(d).claimed() })
	})
	for _, cycle := range cycles {
		if c := newContour(t.Path(cycle)); c.size() >= speck && c.width() > thinnest && !t.isGusset(cycle, c) {
			own := cycle[slices.IndexFunc(cycle, func(d arrange.Dart) bool { return t.edge(d).count() > 0 })]
			t.takeWalk(cycle, int(t.edge(own).stroke), false)
			t.abuts = t.program == ""
			t.note(problem.Warn(problem.Crossing, "outlines with one line between them are cut as separate parts, as at %s", place(c.path.Start())).
				Fix("if such a line is a bend, put it on a layer of that name"))
		}
	}
	for _, d := range slices.Concat(cycles...) {
		t.edge(d).left = true
	}
	for i := range t.edges {
		if e := &t.edges[i]; e.left && e.claimed() {
			e.loose = [2]int32{}
		}
	}
}

// isGusset reports whether a face is the scrap between rounded parts, which is small and runs out to a point.
func (t *tracer) isGusset(cycle []arrange.Dart, c *contour) bool {
	const widest = 5 // mm
	for i, d := range cycle {
		if t.program == "" && c.width() < widest && t.isCusp(d, cycle[(i+1)%len(cycle)]) {
			return true
		}
	}
	return false
}

// isCusp reports whether a walk turns right back between two darts.
func (t *tracer) isCusp(d, next arrange.Dart) bool {
	const back = -0.97 // a cosine: the two have run together for a little, within the tolerance
	return d != next^1 && t.Seg(d).Tangent(1).Dot(t.Seg(next).Tangent(0)) < back
}

// hasNode reports whether some node has a number of loose lines.
func (t *tracer) hasNode(with func(darts int) bool) bool {
	var round []arrange.Dart
	for node := range t.Nodes {
		if round = t.living(round[:0], int32(node)); with(len(round)) {
			return true
		}
	}
	return false
}

// doubtDividers holds back the parts that an open line runs into, in a drawing where such lines part other outlines.
func (r *reading) doubtDividers(f forest) {
	for _, line := range r.open {
		if !r.abuts || r.OpenLines != "" {
			return
		}
		if at, c := middleOf(line), r.around(f, middleOf(line)); c != nil && c.depth%2 == 0 && c.doubt == nil && min(c.path.Dist(line.Start()), c.path.Dist(line.End())) <= widestTab {
			c.doubt = new(problem.Reject(problem.Crossing, "a line at %s may be the side of two parts", place(at)).Fix("draw each part with its own closed outline").At(at))
		}
	}
}
