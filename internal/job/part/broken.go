package part

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// findBroken tells broken contours from stray lines, and gives a doubt to all that they touch. Open ends are paired,
// nearest first; what then forms a ring, or a bulge on an outline, was meant to be closed. It returns the other lines.
func (r *reading) findBroken(open []geom.Path, f forest) (strays []geom.Path) {
	ends, curves := make([]geom.Seg, len(open)), map[*contour]int{}
	for i, p := range open {
		if ends[i] = geom.Line(p.Start(), p.End()); !isStraight(p) {
			curves[r.around(f, middleOf(p))]++
		}
	}
	partner := r.pairEnds(open, ends)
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
			if fault := r.judge(chains, f, curves); fault != nil {
				r.spoil(chains, f, fault)
			} else {
				strays = append(strays, chains...)
			}
		}
	}
	return r.findSurrounding(strays, f)
}

// findSurrounding holds back what lies in a web of open lines, such as the remains of outlines that share their sides. It returns the other lines.
func (r *reading) findSurrounding(open []geom.Path, f forest) (strays []geom.Path) {
	const rays, enough = 8, 6
	var outside []geom.Path
	for _, p := range open {
		if c := r.around(f, middleOf(p)); c != nil && c.depth%2 == 0 || isStraight(p) {
			strays = append(strays, p)
		} else {
			outside = append(outside, p)
		}
	}
	webs, index := spatial.NewSets(len(outside)), spatial.New(len(outside), func(i int) geom.Box { return outside[i].Bounds().Grow(widestTab) })
	for i, j := range index.Pairs() {
		a, b := outside[i], outside[j]
		if r.work.Spend(len(a)+len(b)) && min(a.Dist(b.Start()), a.Dist(b.End()), b.Dist(a.Start()), b.Dist(a.End())) <= min(widestTab, widestShare*max(a.Len(), b.Len())) {
			webs.Join(i, j)
		}
	}
	members := make([][]geom.Path, len(outside))
	for i, p := range outside {
		members[webs.Find(i)] = append(members[webs.Find(i)], p)
	}
	for _, web := range slices.DeleteFunc(members, func(web []geom.Path) bool { return web == nil }) {
		lines, holds := slices.Concat(web...), false
		box := lines.Bounds()
		for i := range f.index.Near(box) {
			c, hits := f.contours[i], 0
			for k := 0.0; k < rays && c.depth%2 == 0 && box.Contains(c.box) && r.work.Spend(len(lines)); k++ {
				ray := geom.Line(c.box.Center(), c.box.Center().Add(geom.Polar(box.Size().Len(), (k+0.3)*2*math.Pi/rays)))
				if slices.ContainsFunc(lines, func(s geom.Seg) bool { return s.Crossings(nil, ray) != nil }) {
					hits++
				}
			}
			holds = holds || hits >= enough
		}
		if at := web[0].Start(); holds {
			r.spoil(web, f, new(problem.Reject(problem.OpenContour, "lines round what look like holes do not close, as at %s", place(at)).
				Fix("close the outline in the drawing, or delete it").At(at, web[0].End())))
		} else {
			strays = append(strays, web...)
		}
	}
	return strays
}

func middleOf(p geom.Path) geom.Point { return p[len(p)/2].At(0.5) }

func isStraight(p geom.Path) bool { return p.Len() < 1.0001*p.Start().Dist(p.End()) }

// endOf numbers the ends of segments: 2i is the start of segment i, and 2i+1 its end.
func endOf(segs []geom.Seg, end int) *geom.Point {
	if end%2 == 0 {
		return &segs[end/2].From
	}
	return &segs[end/2].To
}

// spoil holds back the part that a broken contour is a hole of, and all that it touches or may have held.
func (r *reading) spoil(chains []geom.Path, f forest, fault *problem.Problem) {
	r.reject(*fault)
	r.HeldBack = append(r.HeldBack, chains...)
	var points geom.Ring
	for _, chain := range chains {
		points = append(append(points, chain.Flatten(sameLine)...), chain.End())
	}
	drawn, hull := slices.Concat(chains...), points.Hull()
	index := spatial.OfSegs(drawn)
	touches := func(s geom.Seg) bool {
		for i := range index.Near(s.Bounds().Grow(r.gap())) {
			if drawn[i].Gap(s) <= r.gap() {
				return true
			}
		}
		return false
	}
	if c := r.around(f, middleOf(chains[0])); c != nil && c.depth%2 == 0 {
		c.doubt = fault
	}
	for i := range f.index.Near(drawn.Bounds().Grow(r.gap())) {
		// A whole part with holes of its own may well lie in a bay of the broken one, but nothing shows that it does.
		if c := f.contours[i]; r.work.Spend(len(c.path)+len(hull)/8) && (hull.Contains(c.inside()) || slices.ContainsFunc(c.path, touches)) {
			c.doubt = fault
		}
	}
}

// pairEnds returns for each end the one across its gap, or -1.
func (r *reading) pairEnds(open []geom.Path, ends []geom.Seg) []int {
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
				if !r.work.Spend(4) {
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

// judge looks at chains that follow each other, as if the last led back to the first. curves counts the bent open lines in each contour.
func (r *reading) judge(chains []geom.Path, f forest, curves map[*contour]int) *problem.Problem {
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
	around := r.around(f, middleOf(chains[0]))
	inMaterial := around != nil && around.depth%2 == 0
	if !inMaterial && r.touches(f, widest.From) && r.touches(f, widest.To) {
		if len(gaps) == 1 || gaps[1].Len() <= r.gap() {
			return new(problem.Reject(problem.Crossing, "an outline runs into another at %s and does not close by itself", place(widest.From)).
				Fix("draw each part with its own closed outline, apart from the others").At(widest.From, widest.To))
		}
		return r.openContour(gaps[1])
	}
	share := missing / drawn
	holds, crosses := r.meets(whole, f)
	switch all := !slices.ContainsFunc(chains, func(c geom.Path) bool { return !isStraight(c) }); {
	case share >= 1, widest.Len() <= r.gap() && (crosses || !inMaterial && !holds), math.Abs(whole.Area()) < speck*speck:
		return nil
	case inMaterial && (r.program != "" || all && widest.Len() > speck || slices.ContainsFunc(gaps, func(g geom.Seg) bool { return r.touches(f, g.From) || r.touches(f, g.To) })):
		return nil // bend lines, which stop at the outline, at reliefs or short of each other
	case share < 0.02 && widest.Len() < 2:
		return r.openContour(widest)
	case inMaterial && (r.OpenLines == Cut || r.OpenLines == Mark || curves[around]-len(chains) >= lettering):
		return nil
	}
	// Two lines side by side, as at a bend, also make a ring; but neither points across its gaps.
	// One chain beside whole parts may be a doodle, unless it looks like a shape that lacks a side.
	single := len(chains) == 1
	lacksSide := chains[0][0].Tangent(0).Dot(whole[len(whole)-2].Tangent(1)) < -0.99
	nearlyClosed := share < 0.35 && (aimed || single && (share < 0.05 || lacksSide || inMaterial && share < 0.15 || len(f.contours) == 0))
	if !crosses && nearlyClosed || holds && !inMaterial && (!crosses || nearlyClosed) {
		return r.openContour(widest)
	}
	return nil
}

// lettering is the number of bent open lines on a part from which one more that nearly closes is a letter, and no hole.
const lettering = 5

func (r *reading) openContour(gap geom.Seg) *problem.Problem {
	return new(problem.Reject(problem.OpenContour, "a contour has a gap of %.3f mm at %s, which is too wide to close unasked", gap.Len(), place(gap.At(0.5))).
		Fix("close it in the drawing, raise import.gap, or move the line to a mark layer if it is meant to be open").At(gap.From, gap.To))
}

// touches reports whether p is on a contour.
func (r *reading) touches(f forest, p geom.Point) bool {
	for i := range f.index.Around(p, r.gap()) {
		if c := f.contours[i]; r.work.Spend(len(c.path)/4) && c.path.Dist(p) <= r.gap() {
			return true
		}
	}
	return false
}

// meets reports whether a path, if it were closed, would hold a contour, and whether it would cross one.
func (r *reading) meets(path geom.Path, f forest) (holds, crosses bool) {
	const samples = 32
	ring := path.Flatten(Flatness)
	for i := range f.index.Near(path.Bounds()) {
		c := f.contours[i]
		inside, all := ring.Contains(c.path.Start()), true
		for k := 0; all && k < len(c.ring()) && r.work.Spend(1+len(ring)/64); k += 1 + len(c.ring())/samples {
			all = ring.Contains(c.ring()[k]) == inside
		}
		holds, crosses = holds || inside && all, crosses || !all
	}
	return holds, crosses
}
