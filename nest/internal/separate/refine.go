package separate

import (
	"math"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
)

// line models one neighbour near a position: the depth is how far normal·p exceeds level.
type line struct {
	normal        geom.Point
	level         float64
	price, offset float64
	owner         int32 // -1 for a wall
}

const mostLines = 12

// refine walks from a position to a local least of the loss. That lies where
// edges of no-fit polygons and walls cross, so it keeps a line for each edge met
// so far, and steps to the best crossing that those lines predict.
func (s *Separator) refine(i int, from model.Item, bound float64) trial {
	p := &s.m.Poses[from.Pose]
	span, reach := s.board.Span(p), p.Size().Len()
	s.lines = s.lines[:0]
	for _, wall := range [...]line{
		{normal: geom.Pt(-1, 0), level: -span.Min.X}, {normal: geom.Pt(0, -1), level: -span.Min.Y},
		{normal: geom.Pt(1, 0), level: span.Max.X}, {normal: geom.Pt(0, 1), level: span.Max.Y},
	} {
		if wall.owner = -1; wall.level-wall.normal.Dot(from.At) < reach {
			s.lines = append(s.lines, wall)
		}
	}
	walls := len(s.lines)
	best := trial{from, s.probe(i, p, from.At)}
	for n := 0; n < refineSteps && best.loss > 0; n++ {
		// A sample that even the lines cannot bring near the bound is not worth walking.
		at, ok := s.predict(walls, best.item.At, span, reach, min(best.loss, unpromising*bound))
		if !ok {
			break
		}
		if loss := s.probe(i, p, at); loss < best.loss {
			best.item.At, best.loss = at, loss
		}
	}
	return best
}

// probe returns the exact loss at a position, and keeps a line for each overlap.
func (s *Separator) probe(i int, p *model.Pose, at geom.Point) float64 {
	loss := 0.0
	for _, c := range s.board.ContactsAt(i, p, at) {
		l := line{normal: c.Inward, price: s.price[c.With], offset: p.DepthOffset + s.board.Pose(int(c.With)).DepthOffset, owner: c.With}
		if loss += (c.Depth + l.offset) * l.price; c.Inward != (geom.Point{}) {
			l.level = l.normal.Dot(at) - c.Depth
			s.keep(l, at)
		}
	}
	return loss
}

// keep adds a line. It replaces one of the same neighbour that saw this overlap
// coming; one that did not is the other side of a notch, and stays.
func (s *Separator) keep(l line, at geom.Point) {
	for k := range s.lines {
		if old := &s.lines[k]; old.owner == l.owner && old.normal.Dot(at)-old.level > s.m.Slack {
			*old = l
			return
		}
	}
	if len(s.lines) < mostLines {
		s.lines = append(s.lines, l)
	}
}

// predict returns the foot or crossing of lines with the least predicted loss, if that is below bound.
func (s *Separator) predict(walls int, from geom.Point, span geom.Box, reach, bound float64) (best geom.Point, ok bool) {
	lines, slack := s.lines, s.m.Slack
	s.board.Charge(len(lines) / 2)
	bound *= 0.999
	// The further the step, the likelier that it meets something new.
	risk := strideRisk * bound / reach
	try := func(at geom.Point) {
		d := at.Sub(from)
		far := math.Abs(d.X) + math.Abs(d.Y)
		if !(far < reach) {
			return
		}
		at = overlap.Clamp(at, span)
		loss := risk * far
		for k := walls; k < len(lines) && loss < bound; k++ {
			l := &lines[k]
			if depth := l.normal.Dot(at) - l.level; depth > slack {
				loss += (depth + l.offset) * l.price
			}
		}
		if loss < bound {
			best, bound, ok = at, loss, true
		}
	}
	for k := walls; k < len(lines); k++ {
		a := &lines[k]
		foot := from.Sub(a.normal.Mul(a.normal.Dot(from) - a.level))
		try(foot)
		along := a.normal.Left()
		for j := range lines[:k] {
			b := &lines[j]
			try(foot.Add(along.Mul((b.level - b.normal.Dot(foot)) / b.normal.Dot(along))))
		}
	}
	return best, ok
}
