package part

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/problem"
)

const keepFrames = "if it is a part, set import.keep_frames = true"

// papers are the ISO, ANSI and architectural sheets, long side first.
var papers = []geom.Point{
	{X: 297, Y: 210}, {X: 420, Y: 297}, {X: 594, Y: 420}, {X: 841, Y: 594}, {X: 1189, Y: 841},
	{X: 279.4, Y: 215.9}, {X: 355.6, Y: 215.9}, {X: 431.8, Y: 279.4}, {X: 558.8, Y: 431.8}, {X: 863.6, Y: 558.8},
	{X: 1117.6, Y: 863.6}, {X: 609.6, Y: 457.2}, {X: 914.4, Y: 609.6},
}

// paperSized reports whether a box is a sheet of paper, less a border.
func paperSized(box geom.Box) bool {
	long, short := max(box.Size().X, box.Size().Y), min(box.Size().X, box.Size().Y)
	return slices.ContainsFunc(papers, func(p geom.Point) bool {
		return min(p.X-long, p.Y-short) > -1 && max(p.X-long, p.Y-short) < 41 && math.Abs(p.X-long-p.Y+short) < 21
	})
}

func (c *contour) isRectangle() bool { return c.area > 0.9995*c.box.Size().X*c.box.Size().Y }

// dropFrames removes a drawing frame and its title block. A rectangle round
// everything else is a frame only on further evidence, since a plate with holes looks the same.
func (r *reading) dropFrames(contours []*contour, open []geom.Path) ([]*contour, []geom.Path, error) {
	if r.KeepFrames || r.program != "" || len(contours) < 2 || !contours[0].isRectangle() {
		return contours, open, nil
	}
	outer := contours[0].box
	if slices.ContainsFunc(contours, func(c *contour) bool { return !outer.Grow(r.gap()).Contains(c.box) }) {
		return contours, open, nil
	}
	inner, rest := outer, contours[1:]
	if c := rest[0]; c.isRectangle() && c.box.Grow(0.08*outer.Size().Len()).Contains(outer) {
		inner, rest = c.box, rest[1:]
	}
	block, titled := titleBlock(inner, rest, open)
	isDecor := func(box geom.Box) bool { return block.Grow(1).Contains(box) || !inner.Grow(-r.gap()).Contains(box) }
	rest = slices.DeleteFunc(slices.Clone(rest), func(c *contour) bool { return isDecor(c.box) })
	drilled := r.mostHoles(rest)
	paper := paperSized(outer) || paperSized(inner)
	doubtful := drilled > 1 && inner == outer || drilled > 0 && paper
	switch {
	case len(rest) > 0 && (titled && (paper || drilled > 0) || paper && drilled > 1 || doubtful && r.DropFrames):
		r.warn(problem.Warn(problem.Frame, "a drawing frame of %s is not cut, nor is its title block", Size(outer.Size())).Fix(keepFrames))
		for _, c := range contours {
			if c.gone = isDecor(c.box); c.gone {
				r.LeftOut = append(r.LeftOut, c.path)
			}
		}
		return rest, slices.DeleteFunc(open, func(p geom.Path) bool { return isDecor(p.Bounds()) }), nil
	case doubtful:
		return nil, nil, problem.Reject(problem.Frame, "a rectangle of %s is drawn round what look like parts with holes, and may be a frame or the sheet", Size(outer.Size())).
			Fix("delete it, or set import.drop_frames = true; or "+keepFrames).At(outer.Min, outer.Max)
	}
	return contours, open, nil
}

// titleBlock returns the box round the upright lines and boxes that meet a frame near a corner, and whether they make a table.
func titleBlock(frame geom.Box, contours []*contour, open []geom.Path) (geom.Box, bool) {
	const snap = 0.5
	var ruled []geom.Box
	for _, p := range open {
		if !slices.ContainsFunc(p, func(s geom.Seg) bool { return s.IsArc() || min(s.Bounds().Size().X, s.Bounds().Size().Y) > 0.01 }) {
			ruled = append(ruled, p.Bounds())
		}
	}
	for _, c := range contours {
		if c.isRectangle() {
			ruled = append(ruled, c.box)
		}
	}
	size := frame.Size()
	ruled = slices.DeleteFunc(ruled, func(r geom.Box) bool {
		return !frame.Grow(snap).Contains(r) || r.Size().Y > 0.4*size.Y && r.Size().X > 0.4*size.X || max(r.Size().X, r.Size().Y) < 3
	})
	for _, corner := range frame.Ring() {
		// Start from what reaches a side of the frame near this corner, and take in all that meets it.
		block, rules, upright, level := geom.BoxOf(corner), 0, false, false
		for _, r := range ruled {
			reach := r.Union(geom.BoxOf(corner)).Size()
			if !frame.Grow(-snap).Contains(r) && reach.X*reach.Y < 0.3*size.X*size.Y && min(reach.X/size.X, reach.Y/size.Y) < 0.3 {
				block = block.Union(r)
			}
		}
		for _, r := range ruled {
			if block.Grow(snap).Contains(r) {
				rules, upright, level = rules+1, upright || r.Size().Y > 3, level || r.Size().X > 3
			}
		}
		if s := block.Size(); rules >= 3 && upright && level && s.X*s.Y < 0.35*size.X*size.Y {
			return block, true
		}
	}
	return geom.BoxOf(), false
}

// mostHoles returns the most contours that any one of the outermost holds.
func (r *reading) mostHoles(contours []*contour) int {
	most := 0
	for _, c := range r.nest(contours).contours {
		if c.depth == 0 {
			small := slices.DeleteFunc(slices.Clone(c.children), func(h *contour) bool { return h.area > 0.3*c.area || len(h.children) > 0 })
			most = max(most, len(small))
		}
	}
	return most
}
