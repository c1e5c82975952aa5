package model

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
)

// finestTilt is the step, in degrees, of a part that may lie at any angle. Each step is another no-fit polygon for every pair of kinds.
const finestTilt = 3.0

// boxy is the share of its least box that a part fills if it is best left square.
const boxy = 0.9

// mostTilts bounds those of a whole order, whose steps grow with its kinds.
const mostTilts, coarsestTilt = 24_000, 30

// isBoxy reports whether a hull is best left square, given its good angles.
func isBoxy(hull geom.Ring, auto []turns) bool {
	box := sizeAt(hull, auto[0].degrees)
	return hull.Area() >= boxy*box.X*box.Y
}

// turnsOf returns the good angles of a part, with which the search starts, and the other angles that it may lie at.
func (m *Model) turnsOf(part Part, outline geom.Path, hull geom.Ring) (good []turns, tilts []float64) {
	const few = 2 // families, which thin out the search too little to matter
	listed := groupTurns(part.Rotations)
	if len(listed) > 0 && len(listed) <= few {
		return listed, nil
	}
	auto := autoTurns(outline, hull)
	if len(listed) == 0 {
		step := finestTilt * math.Ceil(360/finestTilt*float64(len(m.Order.Parts))/mostTilts)
		// A tilt would part shared lines, which save more, unless the spacing is no wider than they are.
		inLine := part.Shares && m.Order.SharedGap < m.Order.Spacing
		tilted := step <= coarsestTilt && (part.AnyAngle || !inLine && !isBoxy(hull, auto))
		for turn := 0.0; tilted && turn < 360; turn += step {
			tilts = append(tilts, auto[0].degrees+turn)
		}
		return auto, tilts
	}
	for _, want := range auto {
		g := slices.MinFunc(listed, func(a, b turns) int {
			return cmp.Compare(apart(a.degrees, want.degrees), apart(b.degrees, want.degrees))
		})
		if g.askew = want.askew; !slices.ContainsFunc(good, func(o turns) bool { return o.degrees == g.degrees }) {
			good = append(good, g)
		}
	}
	return good, part.Rotations
}

// apart returns how far two angles below 90° are from being quarter turns of each other.
func apart(a, b float64) float64 { return min(math.Abs(a-b), 90-math.Abs(a-b)) }

// appendTilts adds turns of a pose to those of some angles that fit a sheet, and that no good pose has.
func (m *Model) appendTilts(poses []Pose, from Pose, angles []float64) []Pose {
	f := from.Family
	const round = 0.999
	if outer := f.polygon.Outer; len(angles) == 0 || 4*math.Pi*outer.Area() > round*math.Pow(outer.Path().Len(), 2) && len(f.polygon.Holes) == 0 {
		return poses // a disc is the same at any angle
	}
	good := len(poses)
	for _, degrees := range angles {
		p := Pose{Kind: from.Kind, Family: f, Turn: math.Mod(degrees-f.degrees+720, 360), Tilted: true}
		box := f.Box(p.Turn).Grow(1) // its corners will be rounded to the grid
		if p.Lo, p.Hi = box.Min, box.Max; m.fitsSome(&p) && !slices.ContainsFunc(poses[:good], func(o Pose) bool {
			return o.Family.mirrored == f.mirrored && TurnKey(o.degrees()) == TurnKey(p.degrees())
		}) {
			poses = append(poses, p)
		}
	}
	return poses
}

// closeRing puts a kind's good poses among its tilts, if it has any.
func (m *Model) closeRing(kind *Kind) {
	if kind.Ring == nil {
		return
	}
	kind.Ring = append(kind.Ring, kind.Poses...)
	rank := func(id int32) float64 {
		return m.Poses[id].degrees() + map[bool]float64{true: 360}[m.Poses[id].Family.mirrored]
	}
	slices.SortFunc(kind.Ring, func(a, b int32) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), int(a-b)) })
	for i, id := range kind.Ring {
		m.Poses[id].InRing = int32(i)
	}
}

// Tilt returns an item turned some steps round its kind's ring, about the middle of its box.
func (m *Model) Tilt(it Item, steps int) Item {
	from := &m.Poses[it.Pose]
	ring := m.Kinds[from.Kind].Ring
	to := &m.Poses[ring[((int(from.InRing)+steps)%len(ring)+len(ring))%len(ring)]]
	return Item{At: it.At.Add(from.Lo.Add(from.Hi).Sub(to.Lo).Sub(to.Hi).Mul(0.5)), Pose: to.ID}
}
