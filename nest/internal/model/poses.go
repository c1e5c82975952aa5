package model

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"nfpd/geom"
	"nfpd/orbital"
)

// Any overlap counts as this much deeper, for each of the two parts, as a share of its diagonal.
const depthOffsetShare = 0.015

// posesOf returns the distinct ways in which a part fits some sheet. Holes with less area than smallest are filled.
func (m *Model) posesOf(k int, smallest float64, sharp bool) ([]Pose, error) {
	part := m.Order.Parts[k]
	size := part.Shape.Outer.Bounds().Size()
	if !slices.ContainsFunc(m.Stocks, func(s Stock) bool { return max(size.X, size.Y) <= math.Hypot(s.Width, s.Height) }) {
		return nil, ErrTooLarge
	}
	var poses []Pose
	for _, mirrored := range []bool{false, true} {
		if mirrored && !part.Mirror {
			break
		}
		drawn := part.Shape.Transform(geom.Place(geom.Point{}, 0, mirrored))
		drawn.Holes = slices.DeleteFunc(drawn.Holes, func(h geom.Path) bool { return -h.Area() < 0.999*smallest })
		hull := drawn.Outer.Enclose(size.Len() * 1e-5).Hull()
		add := func(groups ...turns) error {
			for _, g := range groups {
				f, err := m.newFamily(drawn, g.degrees, smallest, part.Shares, sharp)
				if err != nil {
					return fmt.Errorf("%w: %w", ErrShape, err)
				}
				f.mirrored, f.Askew = mirrored, g.askew
				poses = m.appendPoses(poses, k, f, g.quarters)
			}
			return nil
		}
		groups, tilts := m.turnsOf(part, drawn.Outer, hull)
		m.Kinds[k].Boxy = tilts != nil && isBoxy(hull, groups)
		first := len(poses)
		err := add(groups...)
		if err == nil && len(poses) == first { // none of the good angles fits
			err = add(groupTurns(part.Rotations)...)
		} else if err == nil {
			poses = m.appendTilts(poses, poses[first], tilts)
		}
		for _, s := range m.Stocks {
			if err == nil && len(poses) == 0 && len(part.Rotations) == 0 {
				err = add(turns{degrees: diagonalTurn(hull, geom.Pt(s.Width-2*m.Order.Margin, s.Height-2*m.Order.Margin)), quarters: allQuarters})
			}
		}
		if err != nil {
			return nil, err
		}
	}
	if len(poses) == 0 {
		return nil, ErrTooLarge
	}
	polygon := poses[0].Family.polygon
	m.Kinds[k].Area, m.Kinds[k].HullArea = polygon.Shape().Area(), polygon.Outer.Hull().Area()
	for i := range poses {
		poses[i].Penalty = math.Pow(m.Kinds[k].HullArea, 0.25)
		poses[i].DepthOffset = depthOffsetShare * poses[0].Size().Len()
	}
	return poses, nil
}

// appendPoses adds the quarter turns of a family that fit some sheet and differ from those already there.
func (m *Model) appendPoses(poses []Pose, k int, f *Family, quarters [4]bool) []Pose {
	for q, allowed := range quarters {
		box := f.Box(90 * float64(q))
		p := Pose{Lo: box.Min, Hi: box.Max, Kind: int32(k), Turn: 90 * float64(q), Family: f}
		if allowed && m.fitsSome(&p) && !slices.ContainsFunc(poses, func(o Pose) bool { return p.coincides(&o) }) {
			poses = append(poses, p)
		}
	}
	return poses
}

func (m *Model) fitsSome(p *Pose) bool {
	return slices.ContainsFunc(m.Stocks, func(s Stock) bool { return p.Fits(s.Room) })
}

func (p *Pose) degrees() float64 { return math.Mod(p.Family.degrees+p.Turn, 360) }

// Rings returns the pose's rings about its reference point.
func (p *Pose) Rings() []geom.Ring {
	rings := p.Family.polygon.Rings()
	for i, r := range rings {
		rings[i] = r.Transform(geom.Rotate(p.Turn))
	}
	return rings
}

// coincides reports whether two poses of a part are the same shape, as a rectangle is after a half turn.
func (p *Pose) coincides(o *Pose) bool {
	const near = 2.5
	if p.Size().Dist(o.Size()) > near {
		return false
	}
	mine, theirs := slices.Concat(p.Rings()...), slices.Concat(o.Rings()...)
	return len(mine) == len(theirs) && !slices.ContainsFunc(mine, func(a geom.Point) bool {
		return !slices.ContainsFunc(theirs, func(b geom.Point) bool { return a.Dist(b) <= near })
	})
}

func (m *Model) newFamily(drawn geom.Shape, degrees, smallest float64, shares, sharp bool) (*Family, error) {
	turned := drawn.Transform(geom.Rotate(degrees))
	// The box's corner goes on the grid, so that a part with round dimensions lands on it whole.
	box := turned.Outer.Bounds()
	middle := box.Min.Add(snap(geom.Ring{box.Size().Mul(m.scale / 2)})[0].Mul(1 / m.scale))
	turned = turned.Transform(geom.Translate(middle.Mul(-1)))
	f := &Family{degrees: degrees, Shares: shares, origin: middle.Mul(-m.scale)}
	var err error
	switch {
	case sharp:
		f.polygon, err = m.sharpEnvelope(turned, smallest)
	case shares:
		f.polygon, err = m.envelope(turned, m.Order.SharedGap/2, smallest)
	default:
		f.polygon, err = m.envelope(turned, m.spacing/2, smallest)
	}
	if f.spaced = f.polygon; err == nil && shares && m.spacing > m.Order.SharedGap {
		f.spaced, err = m.envelope(turned, m.spacing/2, smallest)
	}
	if err != nil {
		return nil, err
	}
	f.margined = sync.OnceValues(func() (geom.Polygon, error) {
		return m.envelope(geom.Shape{Outer: turned.Outer}, m.Order.Margin, smallest)
	})
	return f, nil
}

type shapeKey struct {
	turn   int64
	growth Growth
}

// TurnKey names an angle, whatever rounding it has been through.
func TurnKey(degrees float64) int64 {
	const parts = 1e6 // of a degree
	return (int64(math.Round(degrees*parts))%(360*parts) + 360*parts) % (360 * parts)
}

// Shape returns the polygon ready for orbits, after a turn. A nil shape makes the orbit fail, and then the pair is kept apart.
func (f *Family) Shape(turn float64, g Growth) *orbital.Shape {
	key := shapeKey{TurnKey(turn), g}
	if s, ok := f.shapes.Load(key); ok {
		return s.(*orbital.Shape)
	}
	polygon := f.polygon
	switch g {
	case Spaced:
		polygon = f.spaced
	case Margined:
		polygon, _ = f.margined()
	case Own:
	}
	s, _ := prepare(polygon, float64(key.turn)/float64(TurnKey(1)))
	f.shapes.Store(key, s)
	return s
}

// Box returns that of the polygon after a turn.
func (f *Family) Box(turn float64) geom.Box {
	t, box := geom.Rotate(turn), geom.BoxOf()
	for _, p := range f.polygon.Outer {
		box = box.Union(geom.BoxOf(t.Apply(p)))
	}
	if f.Shares {
		box = box.Union(geom.BoxOf(f.spaced.Outer.Transform(t)...))
	}
	return box
}

// Extent returns how far the items reach along each axis.
func (m *Model) Extent(items []Item) (far geom.Point) {
	for _, it := range items {
		hi := it.At.Add(m.Poses[it.Pose].Hi)
		far = geom.Pt(max(far.X, hi.X), max(far.Y, hi.Y))
	}
	return far
}
