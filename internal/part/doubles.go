package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/spatial"
	"nfpd/problem"
)

// sameLine is how near two strokes must run to count as one. It allows for two fits of one curve.
const sameLine = 0.015

type span struct{ from, to float64 }

// removeDoubles drops whatever runs along an earlier stroke. A closed stroke is
// kept or dropped whole unless it retraces itself; all else comes back as loose segments.
func (b *builder) removeDoubles(strokes []geom.Path) (closed []geom.Path, loose []geom.Seg) {
	ordered := slices.Concat(
		slices.DeleteFunc(slices.Clone(strokes), func(p geom.Path) bool { return !p.Closed() }),
		slices.DeleteFunc(slices.Clone(strokes), geom.Path.Closed))
	all := slices.Concat(ordered...)
	index := spatial.OfSegs(all)
	var removed float64
	var example geom.Point
	var covered []span
	first := 0
	for _, stroke := range ordered {
		mark, retraces, lost := len(loose), false, 0.0
		for k, s := range stroke {
			covered = covered[:0]
			for j := range index.Near(s.Bounds().Grow(sameLine)) {
				if !b.spend(1) {
					return nil, nil
				}
				if j >= first+k {
					continue
				}
				if c, ok := shared(s, all[j]); ok {
					covered, retraces, example = append(covered, c), retraces || j >= first, s.At((c.from+c.to)/2)
					if c == (span{0, 1}) {
						break
					}
				}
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
				closed, lost = append(closed, stroke), 0
			}
		}
		removed += lost
	}
	if removed > 10*sameLine {
		b.warn(problem.Warn(problem.Healed, "%.1f mm of lines are drawn twice and are cut once, as at %s", removed, place(example)))
	}
	return closed, loose
}

// shared returns the stretch of s that runs along o. Such a stretch starts and stops at an end of one of them.
func shared(s, o geom.Seg) (span, bool) {
	c := span{1, 0}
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
