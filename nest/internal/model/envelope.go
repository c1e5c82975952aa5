package model

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/offset"
	"nfpd/orbital"
)

// An outline may grow by this share of its area for each kind of part in the order.
const detailPerKind = 1e-4

// envelope returns a valid grid polygon that holds everything within reach of a shape.
func (m *Model) envelope(s geom.Shape, reach, smallest float64) (polygon geom.Polygon, err error) {
	// Where the grown shape all but touches itself, a little more closes the gap cleanly.
	for _, extra := range [...]float64{0, 0.01, 0.03, 0.1, 0.3, 1} {
		if polygon, err = m.grow(s, reach+extra, 0, smallest); err == nil {
			if _, err = prepare(polygon, 0); err == nil {
				break
			}
		}
	}
	return polygon, err
}

// grow sharpens the corners whose tips then lie within mitre of them.
func (m *Model) grow(s geom.Shape, reach, mitre, smallest float64) (geom.Polygon, error) {
	var loops []geom.Path
	for _, c := range s.Contours() {
		rough, stray := m.roughly(c)
		moved, err := offset.Right(rough, reach+stray)
		if err != nil {
			return geom.Polygon{}, err
		}
		for i := 0; mitre > 0 && i < len(moved); i++ {
			moved[i] = offset.Sharpen(moved[i], offset.Mitres(moved[i], reach, mitre))
		}
		loops = append(loops, moved...)
	}
	slices.SortStableFunc(loops, func(a, b geom.Path) int { return cmp.Compare(b.Area(), a.Area()) })
	// The more shapes, the more no-fit polygons, and the simpler each had better be.
	detail := min(max(detailPerKind*float64(len(m.Order.Parts)), 3e-4), 0.01)
	var rings []geom.Ring
	for i, loop := range loops {
		if i > 0 && -loop.Area() < 0.999*smallest {
			continue
		}
		size := loop.Bounds().Size()
		ring := snap(loop.Enclose(size.Len() * detail / 16).Transform(geom.Scale(m.scale, m.scale)))
		if disc := i == 0 && math.Abs(loop.Len()*loop.Len()/(4*math.Pi*loop.Area())-1) < 1e-5; disc {
			ring = snap(polygonRound(loop).Transform(geom.Scale(m.scale, m.scale)))
		} else {
			// The second term pays for squaring off the corners that the spacing rounded.
			ring = simplify(ring, (detail*math.Abs(loop.Area())+reach*reach)*m.scale*m.scale)
		}
		rings = append(rings, ring)
	}
	if len(rings) == 0 {
		return geom.Polygon{}, offset.ErrTangled
	}
	return geom.Polygon{Outer: rings[0], Holes: rings[1:]}, nil
}

// polygonRound encloses a circle with sides that face each way in which discs touch in a square or hexagonal packing.
func polygonRound(circle geom.Path) geom.Ring {
	const sides = 72
	center, radius := circle.Bounds().Center(), 0.0
	for _, s := range circle {
		radius = max(radius, s.From.Dist(center), s.At(0.5).Dist(center))
	}
	ring := make(geom.Ring, sides)
	for i := range ring {
		ring[i] = center.Add(geom.Polar(radius/math.Cos(math.Pi/sides), (2*float64(i)+1)*math.Pi/sides))
	}
	return ring
}

func snap(r geom.Ring) geom.Ring {
	for i, p := range r {
		r[i] = geom.Pt(math.Round(p.X), math.Round(p.Y))
	}
	if r = slices.Compact(r); len(r) > 1 && r[0] == r[len(r)-1] {
		return r[:len(r)-1]
	}
	return r
}

// prepare readies a snapped polygon for orbits, after a turn.
func prepare(p geom.Polygon, degrees float64) (*orbital.Shape, error) {
	return orbital.Prepare(orbital.Snap(p, geom.Rotate(degrees)))
}
