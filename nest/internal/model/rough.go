package model

import (
	"slices"

	"nfpd/geom"
)

const (
	// manySegments, of all of an order's kinds, take about a second to grow and simplify exactly.
	manySegments = 100_000
	// roughShare of a contour's diagonal is how far a rough one may stray: about 1% of its area.
	roughShare = 0.002
)

func (o Order) segments() (n int) {
	for _, p := range o.Parts {
		for _, c := range p.Shape.Contours() {
			n += len(c)
		}
	}
	return n
}

// roughly returns a contour with far fewer corners, if the order calls for that, and how far the true one may be from it.
func (m *Model) roughly(c geom.Path) (rough geom.Path, stray float64) {
	diagonal := c.Bounds().Size().Len()
	// A part that is near a sheet's size may have nothing to spare.
	if !m.rough || len(c) <= 2*fewestCorners || slices.ContainsFunc(m.Stocks, func(s Stock) bool { return diagonal > min(s.Width, s.Height)/2 }) {
		return c, 0
	}
	stray = roughShare * diagonal
	flat := c.Flatten(stray / 8)
	ring := thin(nil, append(flat, flat[0]), stray*7/8)
	if len(ring) < 3 || len(ring) > len(c)/2 || ring.Area()*c.Area() <= 0 {
		return c, 0
	}
	// Where the contour has a neck, the rough one may cross itself.
	onGrid := snap(ring.Transform(geom.Scale(m.scale, m.scale)))
	if ring.Area() < 0 {
		slices.Reverse(onGrid)
	}
	if _, err := prepare(geom.Polygon{Outer: onGrid}, 0); err != nil {
		return c, 0
	}
	return ring.Path(), stray
}

// thin appends the corners, but for the last, that keep a line within a tolerance (Douglas and Peucker).
func thin(dst, line geom.Ring, tolerance float64) geom.Ring {
	chord, furthest, most := geom.Line(line[0], line[len(line)-1]), 0, tolerance
	for i := 1; i < len(line)-1; i++ {
		if d := chord.Dist(line[i]); d > most {
			furthest, most = i, d
		}
	}
	if furthest == 0 {
		return append(dst, line[0])
	}
	return thin(thin(dst, line[:furthest+1], tolerance), line[furthest:], tolerance)
}
