package nest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"nfpd/geom"
	"nfpd/internal/base/offset"
	"nfpd/orbital"
)

// posesOf returns the distinct ways in which a part fits some sheet. Holes with less area than smallest are filled.
func (m *model) posesOf(k int, smallest float64) ([]pose, error) {
	part := m.order.Parts[k]
	size := part.Shape.Outer.Bounds().Size()
	if !slices.ContainsFunc(m.stocks, func(s stock) bool { return max(size.X, size.Y) <= math.Hypot(s.Width, s.Height) }) {
		return nil, ErrTooLarge
	}
	var poses []pose
	for _, mirrored := range []bool{false, true} {
		if mirrored && !part.Mirror {
			break
		}
		drawn := part.Shape.Transform(geom.Place(geom.Point{}, 0, mirrored))
		drawn.Holes = slices.DeleteFunc(drawn.Holes, func(h geom.Path) bool { return -h.Area() < 0.999*smallest })
		hull := drawn.Outer.Enclose(size.Len() * 1e-5).Hull()
		add := func(groups ...turns) error {
			for _, g := range groups {
				f, err := m.newFamily(drawn, g.degrees, smallest)
				if err != nil {
					return fmt.Errorf("%w: %w", ErrShape, err)
				}
				f.mirrored, f.askew = mirrored, g.askew
				poses = m.appendPoses(poses, k, f, g.quarters)
			}
			return nil
		}
		groups := groupTurns(part.Rotations)
		if len(groups) == 0 {
			groups = autoTurns(drawn.Outer, hull)
		}
		err := add(groups...)
		for _, s := range m.stocks {
			if err == nil && len(poses) == 0 && len(part.Rotations) == 0 {
				err = add(turns{degrees: diagonalTurn(hull, geom.Pt(s.Width-2*m.order.Margin, s.Height-2*m.order.Margin)), quarters: allQuarters})
			}
		}
		if err != nil {
			return nil, err
		}
	}
	if len(poses) == 0 {
		return nil, ErrTooLarge
	}
	polygon := poses[0].family.polygon
	m.kinds[k].area, m.kinds[k].bulk = polygon.Shape().Area(), polygon.Outer.Hull().Area()
	for i := range poses {
		poses[i].heft = math.Pow(m.kinds[k].bulk, 0.25)
		poses[i].nudge = overlapNudge * poses[0].size().Len()
	}
	return poses, nil
}

// appendPoses adds the quarter turns of a family that fit some sheet and differ from those already there.
func (m *model) appendPoses(poses []pose, k int, f *family, quarters [4]bool) []pose {
	for q, allowed := range quarters {
		box := geom.BoxOf(f.polygon.Outer.Transform(geom.Rotate(90 * float64(q)))...)
		p := pose{lo: box.Min, hi: box.Max, kind: int32(k), quarter: int32(q), family: f}
		if allowed && slices.ContainsFunc(m.stocks, func(s stock) bool { return p.fits(s.room) }) &&
			!slices.ContainsFunc(poses, func(o pose) bool { return p.coincides(&o) }) {
			poses = append(poses, p)
		}
	}
	return poses
}

// polygon returns the pose's rings about its reference point.
func (p *pose) polygon() []geom.Ring {
	rings := p.family.polygon.Rings()
	for i, r := range rings {
		rings[i] = r.Transform(geom.Rotate(90 * float64(p.quarter)))
	}
	return rings
}

// coincides reports whether two poses of a part are the same shape, as a rectangle is after a half turn.
func (p *pose) coincides(o *pose) bool {
	const near = 2.5
	if p.size().Dist(o.size()) > near {
		return false
	}
	mine, theirs := slices.Concat(p.polygon()...), slices.Concat(o.polygon()...)
	return len(mine) == len(theirs) && !slices.ContainsFunc(mine, func(a geom.Point) bool {
		return !slices.ContainsFunc(theirs, func(b geom.Point) bool { return a.Dist(b) <= near })
	})
}

func (m *model) newFamily(drawn geom.Shape, degrees, smallest float64) (*family, error) {
	turned := drawn.Transform(geom.Rotate(degrees))
	// The box's corner goes on the grid, so that a part with round dimensions lands on it whole.
	box := turned.Outer.Bounds()
	middle := box.Min.Add(snap(geom.Ring{box.Size().Mul(m.scale / 2)})[0].Mul(1 / m.scale))
	turned = turned.Transform(geom.Translate(middle.Mul(-1)))
	f := &family{degrees: degrees, origin: middle.Mul(-m.scale)}
	var err error
	if f.polygon, err = m.envelope(turned, m.order.Spacing/2, smallest); err != nil {
		return nil, err
	}
	margined := sync.OnceValues(func() (geom.Polygon, error) {
		return m.envelope(geom.Shape{Outer: turned.Outer}, m.order.Margin, smallest)
	})
	for q := range 4 {
		// A nil shape makes the orbit fail, and then the pair is kept apart.
		f.shapes[q] = sync.OnceValue(func() *orbital.Shape {
			s, _ := prepare(f.polygon, q)
			return s
		})
		f.withMargin[q] = sync.OnceValue(func() *orbital.Shape {
			polygon, _ := margined()
			s, _ := prepare(polygon, q)
			return s
		})
	}
	return f, nil
}

// envelope returns a valid grid polygon that holds everything within reach of a shape.
func (m *model) envelope(s geom.Shape, reach, smallest float64) (polygon geom.Polygon, err error) {
	// Where the grown shape all but touches itself, a little more closes the gap cleanly.
	for _, extra := range [...]float64{0, 0.01, 0.03, 0.1, 0.3, 1} {
		if polygon, err = m.grow(s, reach+extra, smallest); err == nil {
			if _, err = prepare(polygon, 0); err == nil {
				break
			}
		}
	}
	return polygon, err
}

func (m *model) grow(s geom.Shape, reach, smallest float64) (geom.Polygon, error) {
	var loops []geom.Path
	for _, c := range s.Contours() {
		moved, err := offset.Right(c, reach)
		if err != nil {
			return geom.Polygon{}, err
		}
		loops = append(loops, moved...)
	}
	slices.SortStableFunc(loops, func(a, b geom.Path) int { return cmp.Compare(b.Area(), a.Area()) })
	// The more shapes, the more no-fit polygons, and the simpler each had better be.
	detail := min(max(detailPerKind*float64(len(m.order.Parts)), 3e-4), 0.01)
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

// prepare readies a snapped polygon for orbits, after some quarter turns.
func prepare(p geom.Polygon, quarters int) (*orbital.Shape, error) {
	return orbital.Prepare(orbital.Snap(p, geom.Rotate(90*float64(quarters))))
}
