package geom

import (
	"math"
	"slices"
)

// Flatten returns points on p such that the lines between them stay within
// tolerance of it. A closed path does not repeat its first point.
func (p Path) Flatten(tolerance float64) Ring {
	out := make(Ring, 0, len(p)+1)
	for _, s := range p {
		out = s.appendChords(out, tolerance)
	}
	if len(p) > 0 && !p.Closed() {
		out = append(out, p.End())
	}
	return out
}

// Enclose flattens a closed path without ever cutting into the material on its
// left: an outline only grows and a hole only shrinks, by at most tolerance.
// The box around an outline stays as it is.
func (p Path) Enclose(tolerance float64) Ring {
	out := make(Ring, 0, len(p))
	for _, s := range p {
		if !s.IsArc() || s.Bulge < 0 {
			out = s.appendChords(out, tolerance)
			continue
		}
		out = append(out, s.From)
		c, r := s.Circle()
		from := Pt(1, 0).AngleTo(s.From.Sub(c))
		for end := from + s.Sweep(); from < end-1e-12; {
			// Stopping at each quarter of the compass puts a tangent along each side of the box.
			to := min(end, (math.Floor(from/(math.Pi/2)+1e-9)+1)*math.Pi/2)
			n := math.Ceil((to - from) / (2 * math.Acos(r/(r+tolerance))))
			step := (to - from) / n
			for i := 0.5; i < n && step > 1e-9; i++ {
				out = append(out, c.Add(Polar(r/math.Cos(step/2), from+i*step)))
			}
			from = to
		}
	}
	return slices.Compact(out)
}

// appendChords appends the start of each chord that stands for s.
func (s Seg) appendChords(dst Ring, tolerance float64) Ring {
	dst = append(dst, s.From)
	if !s.IsArc() {
		return dst
	}
	_, r := s.Circle()
	step := min(math.Pi/4, math.Sqrt(8*tolerance/r))
	n := math.Ceil(math.Abs(s.Sweep()) / step)
	// Each chord is the one before, turned a step.
	at, chord, turn := s.From, s.At(1/n).Sub(s.From), Polar(1, s.Sweep()/n)
	dst = slices.Grow(dst, int(n))
	for i := 1.0; i < n; i++ {
		at, chord = at.Add(chord), chord.Mul(turn.X).Add(chord.Left().Mul(turn.Y))
		dst = append(dst, at)
	}
	return dst
}

// Flatten returns s as a polygon within tolerance of it.
func (s Shape) Flatten(tolerance float64) Polygon {
	out := Polygon{Outer: s.Outer.Flatten(tolerance)}
	for _, h := range s.Holes {
		out.Holes = append(out.Holes, h.Flatten(tolerance))
	}
	return out
}
