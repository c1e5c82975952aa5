package part

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// findGap tells a broken contour from a stray line. Open ends are paired,
// nearest first; what then forms a ring, or a bulge on an outline, was meant to be closed.
func (b *builder) findGap(open []geom.Path, f forest) error {
	ends := make([]geom.Seg, len(open))
	for i, p := range open {
		ends[i] = geom.Line(p.Start(), p.End())
	}
	partner := b.pairEnds(open, ends)
	seen := make([]bool, len(open))
	// Runs with free ends go first, so that each is walked from an end; the rest are rings.
	for _, ring := range [...]bool{false, true} {
		for first := range partner {
			if seen[first/2] || !ring && partner[first] >= 0 {
				continue
			}
			var chains []geom.Path
			for end := first; end >= 0 && !seen[end/2]; end = partner[end^1] {
				seen[end/2] = true
				if chains = append(chains, open[end/2]); end%2 == 1 {
					chains[len(chains)-1] = open[end/2].Reverse()
				}
			}
			if err := b.judge(chains, f); err != nil {
				return err
			}
		}
	}
	if b.exhausted() {
		return tangled()
	}
	return nil
}

// pairEnds returns for each end the one across its gap, or -1.
func (b *builder) pairEnds(open []geom.Path, ends []geom.Seg) []int {
	partner := slices.Repeat([]int{-1}, 2*len(open))
	length, free := make([]float64, len(open)), make([]int, len(partner))
	for i, p := range open {
		length[i], free[2*i], free[2*i+1] = p.Len(), 2*i, 2*i+1
	}
	for reach := 0.25; len(free) > 1; reach *= 2 {
		index := spatial.New(len(free), func(i int) geom.Box { return geom.BoxOf(*endOf(ends, free[i])) })
		var links []link
		for _, i := range free {
			for k := range index.Around(*endOf(ends, i), reach) {
				j := free[k]
				gap := endOf(ends, i).Dist(*endOf(ends, j))
				if !b.spend(4) {
					return partner
				}
				if i < j && gap <= reach && gap < 0.9*max(length[i/2], length[j/2]) {
					links = append(links, link{i, j, gap})
				}
			}
		}
		sortLinks(links)
		for _, l := range links {
			if partner[l.a] < 0 && partner[l.b] < 0 {
				partner[l.a], partner[l.b] = l.b, l.a
			}
		}
		free = slices.DeleteFunc(free, func(i int) bool { return partner[i] >= 0 || reach > 4*length[i/2] })
	}
	return partner
}

// judge looks at chains that follow each other, as if the last led back to the first.
func (b *builder) judge(chains []geom.Path, f forest) error {
	var whole geom.Path
	var gaps []geom.Seg
	drawn, missing, aimed := 0.0, 0.0, true
	for i, c := range chains {
		next := chains[(i+1)%len(chains)]
		gap := geom.Line(c.End(), next.Start())
		whole, gaps = append(append(whole, c...), gap), append(gaps, gap)
		drawn, missing = drawn+c.Len(), missing+gap.Len()
		way := gap.Tangent(0)
		aimed = aimed && (gap.Len() < min(1, 0.05*c.Len()) || max(way.Dot(c[len(c)-1].Tangent(1)), way.Dot(next[0].Tangent(0))) > 0.5)
	}
	slices.SortStableFunc(gaps, func(p, q geom.Seg) int { return int(1e6*q.Len()) - int(1e6*p.Len()) })
	widest := gaps[0]
	if math.Abs(whole.Area()) < 0.05*drawn {
		return nil // a straight line, whole or dashed
	}
	middle := chains[0][len(chains[0])/2].At(0.5)
	around := b.innermost(f, len(f.contours), middle)
	inMaterial := around != nil && around.depth%2 == 0
	if !inMaterial && b.touches(f, widest.From) && b.touches(f, widest.To) {
		if len(gaps) == 1 || gaps[1].Len() <= b.Gap {
			return problem.Reject(problem.Crossing, "an outline runs into another at %s and does not close by itself", place(widest.From)).
				Fix("draw each part with its own closed outline, apart from the others").At(widest.From, widest.To)
		}
		return openContour(gaps[1], b.Gap)
	}
	share := missing / drawn
	if widest.Len() <= b.Gap || share >= 1 {
		return nil
	}
	if share < 0.02 && widest.Len() < 2 {
		return openContour(widest, b.Gap)
	}
	if inMaterial && (b.OpenLines == Cut || b.OpenLines == Mark) {
		return nil
	}
	// Two lines side by side, as at a bend, also make a ring; but neither points across its gaps.
	// One chain beside whole parts may be a doodle, unless it looks like a shape that lacks a side.
	single := len(chains) == 1
	lacksSide := chains[0][0].Tangent(0).Dot(whole[len(whole)-2].Tangent(1)) < -0.99
	nearlyClosed := share < 0.35 && (aimed || single && (share < 0.05 || lacksSide || inMaterial || len(f.contours) == 0))
	if holds, crosses := b.meets(whole, f); !crosses && (nearlyClosed || holds && !inMaterial) {
		return openContour(widest, b.Gap)
	}
	return nil
}

func openContour(gap geom.Seg, tolerance float64) problem.Problem {
	return problem.Reject(problem.OpenContour, "a contour has a gap of %.3f mm at %s, and only gaps up to %g mm are closed", gap.Len(), place(gap.At(0.5)), tolerance).
		Fix("close it in the drawing, raise import.gap, or move the line to a mark layer if it is meant to be open").At(gap.From, gap.To)
}

// touches reports whether p is on a contour.
func (b *builder) touches(f forest, p geom.Point) bool {
	for i := range f.index.Around(p, b.Gap) {
		if c := f.contours[i]; b.spend(len(c.path)/4) && c.path.Dist(p) <= b.Gap {
			return true
		}
	}
	return false
}

// meets reports whether a path, if it were closed, would hold a contour, and whether it would cross one.
func (b *builder) meets(path geom.Path, f forest) (holds, crosses bool) {
	const samples = 32
	ring := path.Flatten(Flatness)
	for i := range f.index.Near(path.Bounds()) {
		c := f.contours[i]
		inside := ring.Contains(c.path.Start())
		for k := 0; k < len(c.ring()) && b.spend(1+len(ring)/64); k += 1 + len(c.ring())/samples {
			if ring.Contains(c.ring()[k]) != inside {
				return holds, true
			}
		}
		holds = holds || inside
	}
	return holds, false
}
