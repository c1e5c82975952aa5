package gcode

import (
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// stages returns the tasks in groups, each to be finished before the next. Where
// kerfs meet, a part can come loose by its neighbours' cuts alone, so then the whole sheet goes level by level.
func (l *layout) stages() [][]*task {
	if !slices.ContainsFunc(l.cuts, l.sharesKerf) {
		return [][]*task{l.marks, l.cuts}
	}
	if l.settings.TabWidth > 0 {
		l.warn(nil, problem.Warn(problem.Tabs, "parts lie so close that a neighbour's cut may sever their tabs").Fix("raise nest.spacing to twice the kerf or more"))
	}
	var levels [][]*task
	for _, t := range l.cuts {
		depth := 0
		for p := t.parent; p != nil; p = p.parent {
			depth++
		}
		for len(levels) <= depth {
			levels = append(levels, nil)
		}
		levels[depth] = append(levels[depth], t)
	}
	for _, t := range l.cuts {
		t.parent = nil
	}
	levels = append(levels, l.marks)
	slices.Reverse(levels)
	return levels
}

// sharesKerf reports whether an outline's cut leaves no web to speak of towards another part's.
func (l *layout) sharesKerf(t *task) bool {
	kerf := l.settings.Kerf
	return t.loop != nil && t.loop.outline && slices.ContainsFunc(t.path, func(s geom.Seg) bool {
		return l.nearsAnother(t, s, kerf/2+max(kerf/4, 0.05))
	})
}

// nearsAnother reports whether a move comes within reach of any part but the task's own.
func (l *layout) nearsAnother(t *task, s geom.Seg, reach float64) bool {
	for i := range l.index.Near(s.Bounds().Grow(reach)) {
		if l.pieceOf[i] != t.piece && l.edges[i].Gap(s) < reach {
			return true
		}
	}
	return false
}

// findParents gives each cut the smallest contour round it.
func (l *layout) findParents() {
	boxes := make([]geom.Box, len(l.cuts))
	for i, t := range l.cuts {
		boxes[i] = t.path.Bounds()
	}
	index := spatial.New(len(boxes), func(i int) geom.Box { return boxes[i] })
	outlines := make([]*task, len(l.sheet.Pieces))
	for _, t := range l.cuts {
		if t.loop == nil || !t.loop.outline {
			continue
		}
		outlines[t.piece] = t
		// A point of the part itself is well clear of every toolpath, even where two of those coincide.
		piece := l.sheet.Pieces[t.piece]
		inside := piece.Transform.Apply(piece.Part.Shape.Outer.Start())
		for i := range index.Around(inside, 0) {
			c := l.cuts[i]
			if c.loop == nil || c.piece == t.piece || c.loop.outline || t.parent != nil && t.parent.loop.area < c.loop.area {
				continue
			}
			if c.loop.ring.Contains(l.sheet.Pieces[c.piece].Transform.Inverse().Apply(inside)) {
				t.parent = c
			}
		}
	}
	for _, t := range l.cuts {
		if outlines[t.piece] != t {
			t.parent = outlines[t.piece]
		}
	}
}
