package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// sameLine is how near two strokes must run to count as one. It allows for two fits of one curve.
const sameLine = 0.015

type span struct{ from, to float64 }

// removeDoubles drops whatever runs along an earlier stroke. A closed stroke is
// kept or dropped whole unless it retraces itself; all else comes back as loose segments.
func (b *builder) removeDoubles(strokes []geom.Path) (closed []geom.Path, loose []geom.Seg) {
	ordered := make([]geom.Path, 0, len(strokes))
	for _, closedFirst := range [...]bool{true, false} {
		for _, p := range strokes {
			if p.Closed() == closedFirst {
				ordered = append(ordered, p)
			}
		}
	}
	all := slices.Concat(ordered...)
	overlaps := b.findOverlaps(all)
	loose = all[:0]
	var removed float64
	var covered []span
	first := 0
	for _, stroke := range ordered {
		mark, retraces, lost := len(loose), false, 0.0
		for k, s := range stroke {
			for covered = covered[:0]; len(overlaps) > 0 && overlaps[0].later == first+k; overlaps = overlaps[1:] {
				o := overlaps[0]
				covered, retraces, b.doubled = append(covered, o.span), retraces || o.earlier >= first, append(b.doubled, s.Slice(o.from, o.to))
			}
			if len(covered) == 1 && overshoots(s, covered[0]) {
				covered = covered[:0]
			}
			var gone float64
			loose, gone = appendUncovered(loose, s, covered)
			lost += gone
		}
		first += len(stroke)
		if stroke.Closed() && !retraces {
			left := geom.Path(loose[mark:]).Len()
			if loose = loose[:mark]; lost == 0 || left > max(b.Gap, 0.002*lost) {
				closed, lost = append(closed, slices.Clone(stroke)), 0
			}
		}
		removed += lost
	}
	if removed > 10*sameLine {
		b.warn(problem.Warn(problem.Healed, "%.1f mm of lines are drawn twice and are cut once, as at %s", removed, place(b.doubled[0].At(0.5))))
	}
	return closed, loose
}

// overlap is the stretch of a segment that runs along an earlier one.
type overlap struct {
	earlier, later int
	span
}

// findOverlaps returns all overlaps, in the order of their later segments.
func (b *builder) findOverlaps(segs []geom.Seg) (found []overlap) {
	for i, j := range spatial.New(len(segs), func(i int) geom.Box { return segs[i].Bounds().Grow(sameLine / 2) }).Pairs() {
		if !b.spend(1) {
			break
		}
		if c, ok := shared(segs[j], segs[i]); ok && b.spend(10) {
			found = append(found, overlap{i, j, c})
		}
	}
	slices.SortStableFunc(found, func(p, q overlap) int { return p.later - q.later })
	return found
}

// findCommonSide rejects a line that is drawn twice across an outline that is
// not: that is no bend line, but the side of two parts that would be cut as one.
func (b *builder) findCommonSide(open []geom.Path, f forest) error {
	index := spatial.OfSegs(b.doubled)
	isDoubled := func(path geom.Path) bool {
		p := path[len(path)/2].At(0.5)
		for i := range index.Around(p, sameLine) {
			if b.doubled[i].Dist(p) <= sameLine {
				return true
			}
		}
		return false
	}
	for _, line := range open {
		if !isDoubled(line) {
			continue
		}
		c := b.innermost(f, len(f.contours), line[len(line)/2].At(0.5))
		if c != nil && b.spend(len(c.path)) && !isDoubled(c.path) && max(c.path.Dist(line.Start()), c.path.Dist(line.End())) <= b.Gap {
			return problem.Reject(problem.Crossing, "two outlines share a side at %s", place(line.Start())).
				Fix("move the parts apart").At(line.Start(), line.End())
		}
	}
	return nil
}

// shared returns the stretch of s that runs along o. Such a stretch starts and stops at an end of one of them.
func shared(s, o geom.Seg) (span, bool) {
	c := span{1, 0}
	// Most pairs only follow each other. Those that leave a common end in different directions share nothing.
	for _, pair := range [...][2]geom.Seg{{s, o}, {s.Reverse(), o}, {s, o.Reverse()}, {s.Reverse(), o.Reverse()}} {
		p, q := pair[0], pair[1]
		if d := p.From.Sub(q.From); d.Dot(d) < 1e-12 && math.Abs(p.Bulge)+math.Abs(q.Bulge) < 0.9 && p.To.Sub(p.From).Dot(q.To.Sub(q.From)) <= 0 {
			return c, false
		}
	}
	for i, end := range [...]geom.Point{s.From, s.To} {
		if o.Dist(end) <= sameLine {
			c = span{min(c.from, float64(i)), max(c.to, float64(i))}
		}
	}
	for _, end := range [...]geom.Point{o.From, o.To} {
		if s.Dist(end) <= sameLine {
			t := s.Nearest(end)
			c = span{min(c.from, t), max(c.to, t)}
		}
	}
	if c.to-c.from < 1e-9 {
		return c, false
	}
	for _, t := range [...]float64{0.5, 0.25, 0.75} {
		if o.Dist(s.At(c.from+t*(c.to-c.from))) > sameLine {
			return c, false
		}
	}
	// A tiny segment that carries on from the end of o is near it, but not along it.
	length := (c.to - c.from) * s.Len()
	along := math.Abs(o.Nearest(s.At(c.to))-o.Nearest(s.At(c.from))) * o.Len()
	return c, along > 0.9*length && (length > sameLine || c == span{0, 1})
}

// overshoots reports whether only the very tip of a line is covered. That is
// two ends missing each other, as they may at a corner, and is judged as a gap.
func overshoots(s geom.Seg, c span) bool {
	const tip = 0.2
	length := (c.to - c.from) * s.Len()
	return !s.IsArc() && (c.from == 0) != (c.to == 1) && length < min(tip, s.Len()/4)
}

// appendUncovered appends the rest of s, and returns the length that was covered.
func appendUncovered(dst []geom.Seg, s geom.Seg, covered []span) ([]geom.Seg, float64) {
	if len(covered) == 0 {
		return append(dst, s), 0
	}
	slices.SortFunc(covered, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	at, lost := 0.0, s.Len()
	for _, c := range append(covered, span{1, 1}) {
		if length := (c.from - at) * s.Len(); length > sameLine {
			dst, lost = append(dst, s.Slice(at, c.from)), lost-length
		}
		at = max(at, c.to)
	}
	return dst, lost
}
