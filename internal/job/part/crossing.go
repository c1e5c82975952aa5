package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// findCrossing rejects contours that cross or touch, since it is then unclear which side is the part.
func (b *builder) findCrossing(contours []*contour) error {
	const near = 2.2 * Flatness // flattening could bring segments this near together
	count := 0
	for _, c := range contours {
		count += len(c.path)
	}
	segs, owner := make([]*geom.Seg, 0, count), make([]int32, 0, count)
	for i, c := range contours {
		for k := range c.path {
			segs, owner = append(segs, &c.path[k]), append(owner, int32(i))
		}
	}
	for i, j := range spatial.New(count, func(i int) geom.Box { return segs[i].Bounds().Grow(near / 2) }).Pairs() {
		if !b.spend(2) {
			return tangled()
		}
		s, o, same := *segs[i], *segs[j], owner[i] == owner[j]
		follows, leads := same && j == i+1, same && j == i+len(contours[owner[i]].path)-1
		if follows && mayRecross(s, o) || leads && mayRecross(o, s) || !follows && !leads && s.Gap(o) < near {
			at, meet := b.meetWhenFlat(s, o, follows, leads)
			switch {
			case meet && same:
				return problem.Reject(problem.Crossing, "a contour crosses or touches itself at %s", place(at)).Fix("redraw it there").At(at)
			case meet:
				return problem.Reject(problem.Crossing, "two contours cross or touch at %s", place(at)).
					Fix("move them apart, merge them into one outline, or delete the one that is not wanted").At(at)
			}
		}
	}
	return nil
}

// mayRecross reports whether a segment could meet the next one anywhere but at their joint.
func mayRecross(s, next geom.Seg) bool {
	if !s.IsArc() && !next.IsArc() {
		return false
	}
	// Without a corner, two pieces of at most a half turn cannot come back to each other.
	turn := math.Abs(s.Tangent(1).AngleTo(next.Tangent(0)))
	return turn > 1e-3 && turn+(math.Abs(s.Sweep())+math.Abs(next.Sweep()))/2 > 2
}

// meetWhenFlat returns where two segments meet as chords, other than at their joints.
func (b *builder) meetWhenFlat(s, o geom.Seg, follows, leads bool) (geom.Point, bool) {
	const touching = 3e-4 // the nesting grid must keep them apart
	chords := func(s geom.Seg) geom.Path {
		points := geom.Path{s}.Flatten(Flatness)
		return points.Path()[:len(points)-1]
	}
	mine, theirs := chords(s), chords(o)
	index := spatial.OfSegs(theirs)
	b.spend(2 * (len(mine) + len(theirs)))
	for i, e := range mine {
		for j := range index.Near(e.Bounds().Grow(touching)) {
			f := theirs[j]
			if follows && i == len(mine)-1 && j == 0 || leads && i == 0 && j == len(theirs)-1 || e.Gap(f) > touching {
				continue
			}
			return append(e.Crossings(nil, f), slices.MinFunc([]geom.Point{e.From, e.To, f.From, f.To}, func(p, q geom.Point) int {
				return cmp.Compare(e.Dist(p)+f.Dist(p), e.Dist(q)+f.Dist(q))
			}))[0], true
		}
	}
	return geom.Point{}, false
}
