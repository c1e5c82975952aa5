// Package arcfit replaces curves and runs of short segments by few lines and arcs.
// Start at [Simplify].
package arcfit

import (
	"math"

	"nfpd/geom"
)

// Sample appends to dst chords within tolerance of at(t), for t from t0 to t1.
// The curve must have no more than a few bends in each of the given number of spans.
func Sample(dst geom.Path, at func(t float64) geom.Point, t0, t1 float64, spans int, tolerance float64) geom.Path {
	const deepest = 12 // ends the halving on a curve with wild numbers
	var split func(a, b float64, from, middle, to geom.Point, depth int)
	split = func(a, b float64, from, middle, to geom.Point, depth int) {
		chord, early, late := geom.Line(from, to), at(a+(b-a)/4), at(b-(b-a)/4)
		if depth < deepest && max(chord.Dist(early), chord.Dist(middle), chord.Dist(late)) > tolerance {
			split(a, (a+b)/2, from, early, middle, depth+1)
			split((a+b)/2, b, middle, late, to, depth+1)
		} else if from != to {
			dst = append(dst, chord)
		}
	}
	from, step := at(t0), (t1-t0)/float64(spans)
	if len(dst) > 0 {
		from = dst.End()
	}
	for i := range spans {
		a, b := t0+step*float64(i), t1-step*float64(spans-1-i)
		to := at(b)
		split(a, b, from, at((a+b)/2), to, 0)
		from = to
	}
	return dst
}

// Simplify joins runs of segments into single lines and arcs that stay within
// tolerance of them. The path keeps its ends, and gains no new corner.
func Simplify(path geom.Path, tolerance float64) geom.Path {
	var out geom.Path
	for len(path) > 0 {
		// Double the run while it fits, then halve the doubt: n log n in all.
		best, good, bad := path[0], 1, len(path)+1
		for good+1 < bad {
			try := (good + bad) / 2
			if bad > len(path) {
				try = min(2*good, len(path))
			}
			if s, ok := fit(path[:try], tolerance); ok {
				best, good = s, try
			} else {
				bad = try
			}
		}
		out, path = append(out, best), path[good:]
	}
	return out
}

// fit tries one line, then one arc of at most a half turn, in place of run.
func fit(run geom.Path, tolerance float64) (geom.Seg, bool) {
	s := geom.Line(run.Start(), run.End())
	chord := s.From.Dist(s.To)
	if chord == 0 {
		return s, false
	}
	if follows(s, run, tolerance) {
		return s, true
	}
	length := run.Len()
	middle, left := s.From, length/2
	for _, piece := range run {
		l := piece.Len()
		if left <= l && l > 0 {
			middle = piece.At(left / l)
			if !piece.IsArc() && l < length/3 {
				middle = piece.At(math.Round(left / l)) // the corners of facets are what lies on the curve
			}
			break
		}
		left -= l
	}
	s.Bulge = math.Tan(middle.Sub(s.From).AngleTo(s.To.Sub(middle)) / 2)
	return s, s.IsArc() && math.Abs(s.Bulge) <= 1+1e-6 && follows(s, run, tolerance)
}

// follows reports whether all of run is within tolerance of s.
func follows(s geom.Seg, run geom.Path, tolerance float64) bool {
	for _, piece := range run {
		if s.Dist(piece.To) > tolerance {
			return false
		}
	}
	for _, piece := range run {
		if !piece.IsArc() && !s.IsArc() {
			continue
		}
		// The distance is close to a parabola along the piece, so three more points find its peak.
		for _, t := range [...]float64{0.5, 0.25, 0.75} {
			if s.Dist(piece.At(t)) > 0.9*tolerance {
				return false
			}
		}
	}
	return true
}
