package part

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

const (
	// The rows of a living hinge are at most this far apart, and its bridges this long, in millimetres.
	hingePitch, hingeBridge = 8.0, 16.0
	// Fewer lines would not bend, and may be a dashed line or two.
	leastHingeLines, leastHingeRows = 6, 4
)

// slit is an open line on a part, by its chord.
type slit struct {
	geom.Seg
	line int
	on   *contour
}

// findHinges parts the lines of living hinges from the other open lines. A hinge is rows of parallel lines
// with short bridges between them, where each bridge lies beside a line of the next row.
func (r *reading) findHinges(open []geom.Path, f forest) (hinges, others []geom.Path) {
	const mostWinding = 3 // times its chord: a hinge's lines may wave, but they go somewhere
	if r.OpenLines != "" || len(open) < leastHingeLines {
		return nil, open
	}
	var slits []slit
	for i, p := range open {
		if chord := geom.Line(p.Start(), p.End()); p.Len() < mostWinding*chord.Len() {
			if c := r.around(f, middleOf(p)); c != nil && c.depth%2 == 0 {
				slits = append(slits, slit{chord, i, c})
			}
		}
	}
	index := spatial.New(len(slits), func(i int) geom.Box { return slits[i].Bounds() })
	groups, bridged := spatial.NewSets(len(slits)), make([]bool, len(slits))
	for i, s := range slits {
		var beside []geom.Seg // as s sees them: along X from the origin
		toOwn := geom.Translate(s.From.Mul(-1)).Then(geom.Rotate(-geom.Pt(1, 0).AngleTo(s.Tangent(0)) * 180 / math.Pi))
		for j := range index.Near(s.Bounds().Grow(hingeBridge)) {
			if !r.work.Spend(2) {
				return nil, open
			}
			o := geom.Line(toOwn.Apply(slits[j].From), toOwn.Apply(slits[j].To))
			if j != i && slits[j].on == s.on && math.Abs(o.Tangent(0).Y) < 0.1 && math.Abs(o.From.Y) <= hingePitch {
				if beside = append(beside, o); o.Bounds().Min.X < s.Len() && o.Bounds().Max.X > 0 {
					groups.Join(i, j)
				}
			}
		}
		bridged[i] = r.isBridged(s, beside, f)
	}
	members, isHinge := map[int][]int{}, make([]bool, len(open))
	for i := range slits {
		members[groups.Find(i)] = append(members[groups.Find(i)], i)
	}
	for first, group := range members {
		rows, sure := map[int]bool{}, 0
		for _, i := range group {
			if rows[int(math.Round(slits[first].Tangent(0).Cross(slits[i].At(0.5).Sub(slits[first].From))/thinnest))] = true; bridged[i] {
				sure++
			}
		}
		for _, i := range group {
			// A line from edge to edge would part the piece.
			isHinge[slits[i].line] = len(group) >= leastHingeLines && len(rows) >= leastHingeRows && 3*sure >= 2*len(group) &&
				max(slits[i].on.path.Dist(slits[i].From), slits[i].on.path.Dist(slits[i].To)) > thinnest
		}
	}
	for i, p := range open {
		if isHinge[i] {
			hinges = append(hinges, p)
		} else {
			others = append(others, p)
		}
	}
	return hinges, others
}

// isBridged reports whether a line stops a little short of the next in its row, or of the edge, and one in the nearest row goes on past that place.
func (r *reading) isBridged(s slit, beside []geom.Seg, f forest) bool {
	const inRow, past = 0.15, 0.3 // mm
	nearest := math.Inf(1)
	for _, o := range beside {
		if off := math.Abs(o.At(0.5).Y); off > inRow {
			nearest = min(nearest, off)
		}
	}
	for _, end := range [...]struct{ x, way float64 }{{0, -1}, {s.Len(), 1}} {
		at := s.From.Add(s.Tangent(0).Mul(end.x))
		covered := slices.ContainsFunc(beside, func(o geom.Seg) bool {
			x, off := end.x+end.way*past, math.Abs(o.At(0.5).Y)
			return off > inRow && off < 1.5*nearest && o.Bounds().Min.X < x && o.Bounds().Max.X > x
		})
		followed := slices.ContainsFunc(beside, func(o geom.Seg) bool {
			ahead := min(end.way*(o.From.X-end.x), end.way*(o.To.X-end.x))
			return math.Abs(o.At(0.5).Y) <= inRow && ahead > 0 && ahead <= hingeBridge
		})
		if covered && (followed || r.around(f, at.Add(s.Tangent(0).Mul(end.way*min(hingeBridge, s.Len()/2)))) != s.on) {
			return true
		}
	}
	return false
}
