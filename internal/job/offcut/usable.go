package offcut

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// gridLines is how finely a slanted or curved outline is judged along each axis: to about 2% of its size.
const gridLines = 48

// usableArea returns how much of a shape is covered by the upright squares of a given side that fit in it.
// That is exact for a shape of a few upright sides. For any other it errs low, so that what is kept is truly that wide.
func usableArea(s geom.Shape, side float64) (area float64) {
	box := s.Outer.Bounds()
	if min(box.Size().X, box.Size().Y) < side-meeting {
		return 0
	}
	edges := slices.Concat(s.Contours()...)
	xs := grid(edges, box, func(p geom.Point) float64 { return p.X })
	ys := grid(edges, box, func(p geom.Point) float64 { return p.Y })
	gaps, squares, rows := gapsIn(s, edges, xs, ys), newTable(len(xs), len(ys)), spans(ys, side)
	for _, x := range spans(xs, side) {
		for _, y := range rows {
			if gaps[x.to][y.to]-gaps[x.from][y.to]-gaps[x.to][y.from]+gaps[x.from][y.from] == 0 {
				squares[x.from][y.from]++
				squares[x.to][y.from]--
				squares[x.from][y.to]--
				squares[x.to][y.to]++
			}
		}
	}
	squares.accumulate()
	for i := range len(xs) - 1 {
		for j := range len(ys) - 1 {
			if squares[i][j] > 0 {
				area += (xs[i+1] - xs[i]) * (ys[j+1] - ys[j])
			}
		}
	}
	return area
}

// grid returns the lines across one axis: along the longest sides that run that way, and evenly spaced ones if those do not tell all.
func grid(edges geom.Path, box geom.Box, axis func(geom.Point) float64) []float64 {
	lines := []float64{axis(box.Min), axis(box.Max)}
	var upright geom.Path
	odd := false
	for _, e := range edges {
		size := e.Bounds().Size()
		if odd = odd || min(size.X, size.Y) > meeting; axis(size) <= meeting {
			upright = append(upright, e)
		}
	}
	slices.SortStableFunc(upright, func(a, b geom.Seg) int { return cmp.Compare(b.Len(), a.Len()) })
	for _, e := range upright[:min(len(upright), gridLines)] {
		lines = append(lines, axis(e.From))
	}
	for i := 1.0; i < gridLines && (odd || len(upright) > gridLines); i++ {
		lines = append(lines, axis(box.Min.Lerp(box.Max, i/gridLines)))
	}
	slices.Sort(lines)
	return slices.CompactFunc(lines, func(a, b float64) bool { return math.Abs(a-b) < meeting })
}

// span is the cells between two lines of a grid.
type span struct{ from, to int }

// spans returns the least runs of cells that are as long as a side, from each line and up to each.
func spans(lines []float64, side float64) (all []span) {
	side = max(side-meeting, meeting/2)
	for i, at := range lines {
		if to, _ := slices.BinarySearch(lines, at+side); to < len(lines) {
			all = append(all, span{i, to})
		}
		if after, _ := slices.BinarySearch(lines, at-side); after > 0 {
			all = append(all, span{after - 1, i})
		}
	}
	return all
}

// gapsIn counts, for each crossing of a grid, the cells left of and below it that are not all material.
func gapsIn(s geom.Shape, edges geom.Path, xs, ys []float64) table {
	gaps, index := newTable(len(xs), len(ys)), spatial.OfSegs(edges)
	const flatness = 0.1 // mm; only the middles of cells that no edge enters are asked about
	flat := s.Flatten(flatness)
	for i := range len(xs) - 1 {
		known, solid := false, false // of the cell below, if no edge comes between
		for j := range len(ys) - 1 {
			cell := geom.Box{Min: geom.Pt(xs[i], ys[j]), Max: geom.Pt(xs[i+1], ys[j+1])}
			if enters(edges, index, cell.Grow(-2*meeting)) {
				known, solid = false, false
			} else if floor := geom.BoxOf(cell.Center(), geom.Pt(cell.Center().X, ys[j]-3*meeting)); !known || enters(edges, index, floor) {
				known, solid = true, flat.Contains(cell.Center())
			}
			if !solid {
				gaps[i+1][j+1]++
			}
		}
	}
	gaps.accumulate()
	return gaps
}

func enters(edges geom.Path, index *spatial.Index, box geom.Box) bool {
	for i := range index.Near(box) {
		crosses := func(side geom.Seg) bool { return side.From != side.To && len(side.Crossings(nil, edges[i])) > 0 }
		if box.Contains(geom.BoxOf(edges[i].From)) || slices.ContainsFunc(box.Ring().Path(), crosses) {
			return true
		}
	}
	return false
}

// table has a number for each crossing of a grid.
type table [][]int

func newTable(columns, rows int) table {
	t := make(table, columns)
	for i := range t {
		t[i] = make([]int, rows)
	}
	return t
}

// accumulate adds to each number all those left of and below it.
func (t table) accumulate() {
	for i, column := range t {
		sum := 0
		for j, n := range column {
			sum += n
			if column[j] = sum; i > 0 {
				column[j] += t[i-1][j]
			}
		}
	}
}
