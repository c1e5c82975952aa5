package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/problem"
)

const (
	// thinnest is the width, in millimetres, under which a shape is taken for the two edges of one line.
	thinnest = 0.2
	// smallShare is the most of an outline's area that a shape across it may have, to be a relief and not a part.
	smallShare = 0.1
)

// assemble makes parts of contours that lie side by side in scrap, and of those in their holes.
func (r *reading) assemble(outlines []*contour) {
	r.settleCrossings(outlines)
	for _, c := range outlines {
		if c.gone || !r.work.Spend(1) {
			continue
		}
		if c.doubt == nil {
			r.makePart(c)
		}
		if c.doubt != nil {
			r.reject(*c.doubt)
			r.holdBack(c)
		}
	}
}

// settleCrossings makes each small shape across an outline one of its holes. Any other outlines that cross are in doubt.
func (r *reading) settleCrossings(outlines []*contour) {
	for _, c := range outlines {
		for _, m := range c.meets {
			o := m.with
			if m.how != across || o.gone || o.parent != c.parent {
				continue
			}
			switch small := c.area <= smallShare*o.area; {
			case c.walk == o.walk && c.walk >= 0 && !small:
				r.doubt(c, o, m.at)
			case small && len(c.children) == 0, r.program == drawing.BoxesPy && c.stroke.Color == boxesInner && o.stroke.Color != boxesInner:
				c.gone, o.children = true, append(o.children, c)
			}
		}
		for _, m := range c.meets {
			if m.how == across && !c.gone && !m.with.gone && m.with.parent == c.parent {
				r.doubt(c, m.with, m.at)
			}
		}
		r.settleTwist(c)
	}
}

func (r *reading) doubt(a, b *contour, at geom.Point) {
	p := problem.Reject(problem.Crossing, "two outlines overlap at %s", place(at)).
		Fix("move them apart, merge them into one outline, or delete the one that is not wanted").At(at)
	a.doubt, b.doubt = cmp.Or(a.doubt, &p), cmp.Or(b.doubt, &p)
}

// settleTwist judges a lobe of a stroke that crosses itself, which runs the other way round from the larger lobe beside it.
func (r *reading) settleTwist(c *contour) {
	if c.cluster == nil || c.gone || c.walk < 0 || !r.work.Spend(len(c.cluster.contours)/8) {
		return
	}
	i := slices.IndexFunc(c.cluster.contours, func(o *contour) bool { return o.walk == c.walk && o.parent == c.parent })
	if i < 0 || c.cluster.contours[i] == c || c.cluster.contours[i].clockwise == c.clockwise && c.area > smallShare*c.cluster.contours[i].area {
		return
	}
	main := c.cluster.contours[i]
	at := slices.MinFunc(c.path, func(a, b geom.Seg) int { return cmp.Compare(main.path.Dist(a.From), main.path.Dist(b.From)) }).From
	if r.work.Spend(len(c.path) * len(main.path) / 8); c.area <= smallShare*smallShare*main.area || r.program != "" && c.area <= smallShare*main.area {
		c.gone, r.LeftOut = true, append(r.LeftOut, c.path)
		r.note(problem.Warn(problem.Crossing, "a small loop outside an outline is not cut, as at %s", place(at)))
	} else if main.clockwise != c.clockwise && c.paint() == nil {
		p := problem.Reject(problem.Crossing, "a contour crosses itself at %s", place(at)).Fix("redraw it there").At(at)
		c.doubt, main.doubt = &p, cmp.Or(main.doubt, &p)
	}
}

func (r *reading) holdBack(c *contour) {
	r.HeldBack = append(r.HeldBack, c.path)
	for _, inner := range c.children {
		r.holdBack(inner)
	}
}

// makePart makes a part of an outline and its holes, or else gives the outline a doubt.
func (r *reading) makePart(c *contour) {
	holes := r.holesOf(c)
	var apart, meeting []*contour
	for _, h := range holes {
		if h.cluster != nil {
			meeting = append(meeting, h)
		} else {
			apart = append(apart, h)
		}
	}
	pieces := []*contour{c}
	if len(meeting) > 1 || len(meeting) == 1 && meeting[0].cluster == c.cluster {
		pieces, apart = r.carve(c, meeting, apart)
	} else {
		apart = holes
	}
	var parts []Part
	for _, piece := range pieces {
		p := Part{Shape: geom.Shape{Outer: piece.path}}
		for _, h := range apart {
			if piece == c || piece.contains(h.path.Start()) {
				p.Holes = append(p.Holes, h.path.Reverse())
			}
		}
		width, at := 2*p.Area()/p.CutLength(), piece.path.Start()
		switch {
		case slices.ContainsFunc(p.Holes, func(h geom.Path) bool {
			return (piece.area+h.Area())/h.Len() < min(thinnest, 0.02*math.Sqrt(piece.area))
		}):
			c.doubt = doubledOutline(at, width)
		case width < thinnest && width < 0.02*piece.box.Size().Len():
			r.slivers, r.LeftOut = append(r.slivers, problem.Warn(problem.Sliver, "a sliver %.2f mm wide is not cut, as at %s", width, place(at)).
				Fix("delete it, or check the drawing's units").At(at)), append(r.LeftOut, piece.path)
		default:
			parts = append(parts, p)
		}
	}
	if c.doubt != nil {
		return
	}
	if r.program == drawing.BoxesPy && c.parent == nil && c.stroke.Color == boxesInner {
		r.warn(problem.Warn(problem.Colors, "shapes in the colour of holes lie in no outline, and are cut as parts, as at %s", place(c.box.Center())).
			Fix("if a red line round them is to be cut, list red in import.cut_colors"))
	}
	for _, p := range parts {
		r.Parts, r.outlines = append(r.Parts, p), append(r.outlines, c)
	}
	for _, h := range holes {
		r.assemble(h.children)
	}
}

func doubledOutline(at geom.Point, width float64) *problem.Problem {
	return new(problem.Reject(problem.Sliver, "the outline at %s is doubled, which leaves only a sliver %.2f mm wide", place(at), width).
		Fix("export the centre of the line, not both edges of its stroke").At(at))
}

// holesOf returns what is to be cut out of an outline. Counterbores and rings of bend lines are not.
func (r *reading) holesOf(c *contour) (holes []*contour) {
	for _, h := range c.children {
		switch {
		case h.doubt != nil:
			c.doubt = h.doubt
		case r.isRingOfBends(h, c):
			r.open = append(r.open, h.path)
			holes = append(holes, r.holesOf(&contour{children: h.children})...)
		case r.isCounterbore(h):
			r.marks, holes = append(r.marks, h.path), append(holes, h.children[0])
			r.note(problem.Warn(problem.Counterbore, "of two circles with one centre, the inner is cut and the outer only marked, as at %s", place(h.box.Center())).
				Fix("counterbore or countersink it afterwards; to cut both, set import.counterbores = false"))
		default:
			holes = append(holes, h)
		}
	}
	return holes
}

// isRingOfBends reports whether a loop of straight lines runs from corner to corner of the outline round it, as the folds of a tray do.
func (r *reading) isRingOfBends(h, outline *contour) bool {
	if h.cluster == nil || h.cluster != outline.cluster || h.relationTo(outline) != within || r.program != "" || !r.work.Spend(len(h.path)*len(outline.path)/8) {
		return false
	}
	touches := 0
	for _, s := range h.path {
		if s.IsArc() || outline.path.Dist(s.At(0.5)) <= sameLine {
			return false
		} else if outline.path.Dist(s.From) <= 2*sameLine {
			touches++
		}
	}
	return touches >= 2
}

// isCounterbore reports whether a round hole holds only a bare disc with the same centre.
func (r *reading) isCounterbore(h *contour) bool {
	const offCentre = 0.1 // mm
	if r.CutPlugs || r.program != "" || len(h.children) != 1 {
		return false
	}
	plug := h.children[0]
	return len(plug.children) == 0 && h.isCircle() && plug.isCircle() && h.box.Center().Dist(plug.box.Center()) < offCentre
}

// carve takes holes that meet each other, or the outline, out of it. It returns the pieces, and the holes to be found in them.
func (r *reading) carve(c *contour, meeting, apart []*contour) (pieces, holes []*contour) {
	const crumbShare = 0.02 // of the largest piece: less is a corner that a relief takes off
	edges := r.subtract(c, meeting)
	for _, e := range edges {
		switch {
		case e.clockwise:
			holes = append(holes, e)
		case len(pieces) == 0, e.area > crumbShare*pieces[0].area && e.width() > thinnest && !slices.ContainsFunc(holes, func(h *contour) bool { return h.contains(e.inside()) }):
			pieces = append(pieces, e)
		}
	}
	at := meeting[len(meeting)-1].box.Center()
	left := 0.0
	for _, e := range edges {
		left += e.area * map[bool]float64{false: 1, true: -1}[e.clockwise]
	}
	switch width := 2 * left / (c.path.Len() + meeting[0].path.Len()); {
	case len(pieces) == 0 || width < thinnest && width < 0.02*math.Sqrt(c.area):
		c.doubt = doubledOutline(at, max(width, 0))
	case r.program == "" && (len(pieces) > 1 || pieces[0].area < c.area/2):
		c.doubt = new(problem.Reject(problem.Crossing, "contours that meet an outline take most of it, or cut it in pieces, as at %s", place(at)).
			Fix("draw each part with its own closed outline, apart from the others").At(at))
	case len(holes) != len(meeting):
		r.note(problem.Warn(problem.Crossing, "holes that meet each other are cut as one, and those that meet the outline are cut out of it, as at %s", place(at)).
			Fix("if that is wrong, move them apart"))
		r.Mended = append(r.Mended, at)
	}
	return pieces, append(holes, apart...)
}
