package offcut

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
)

// region is a rectangle or an L that is free of parts. Where it needs no crop, it reaches past the sheet.
type region struct {
	edge     geom.Path // of the offcut
	toolpath geom.Path // half a kerf further out
}

// plan is one way to divide a sheet: its regions, in the order in which they are cropped.
type plan struct {
	regions []region
	area    float64 // that it would keep of the box round the sheet
	cost    float64 // a share of the area
}

// promise returns a score that the plan cannot beat.
func (p plan) promise() float64 { return p.area * (1 + wholeBonus) * (1 - p.cost) }

func seen(b geom.Box, view geom.Transform) geom.Box {
	return geom.BoxOf(view.Apply(b.Min), view.Apply(b.Max))
}

// plansIn returns the plans for the corner of a sheet that a mirroring view puts at the top right.
func plansIn(view geom.Transform, sheet geom.Box, parts []geom.Box, r Rules) (plans []plan) {
	sheet = seen(sheet, view)
	beyond := sheet.Grow(1 + 2*r.Kerf) // so that no toolpath along it touches the sheet
	far := beyond.Max
	tips := make([]geom.Point, len(parts))
	for i, b := range parts {
		// Whole millimetres are easy to measure off by hand. The allowance is for the rounding of a placement.
		tip := seen(b, view).Grow(r.Clearance - 1e-6).Max
		tips[i] = geom.Pt(math.Ceil(tip.X), math.Ceil(tip.Y))
	}
	room := func(c geom.Point) geom.Point {
		return sheet.Max.Sub(geom.Pt(max(c.X, sheet.Min.X), max(c.Y, sheet.Min.Y)))
	}
	area := func(c geom.Point) float64 { return room(c).X * room(c).Y }
	sides := func(c geom.Point) float64 {
		if c.X < sheet.Min.X || c.Y < sheet.Min.Y {
			return 1
		}
		return 2
	}
	regionOf := func(ring func(out float64) geom.Ring) region {
		back := func(out float64) geom.Path { return geom.Shape{Outer: ring(out).Path()}.Transform(view).Outer }
		return region{back(0), back(r.Kerf / 2)}
	}
	rectangle := func(from, to geom.Point) region {
		return regionOf(func(out float64) geom.Ring { return geom.Box{Min: from, Max: to}.Grow(out).Ring() })
	}
	corners := slices.DeleteFunc(freeCorners(tips, beyond.Min), func(c geom.Point) bool { return min(room(c).X, room(c).Y) < r.MinWidth })
	corners = thinned(corners, area)
	for i, a := range corners {
		plans = append(plans, plan{[]region{rectangle(a, far)}, area(a), sideCost * sides(a)})
		for _, b := range corners[i+1:] {
			both, cost := area(a)+area(b)-area(geom.Pt(b.X, a.Y)), sideCost*(sides(a)+sides(b))
			plans = append(plans, plan{[]region{regionOf(func(out float64) geom.Ring {
				return geom.Ring{a, {X: b.X, Y: a.Y}, b, {X: far.X, Y: b.Y}, far, {X: a.X, Y: far.Y}}.Transform(geom.Translate(geom.Pt(-out, -out)))
			})}, both, cost + bendCost})
			// Of two rectangles, the one that ends against the other goes first, so that the last crop runs along the skeleton.
			if b.X-r.Kerf-a.X >= r.MinWidth {
				plans = append(plans, plan{[]region{rectangle(a, geom.Pt(b.X-r.Kerf, far.Y)), rectangle(b, far)}, both, cost + splitCost})
			}
			if a.Y-r.Kerf-b.Y >= r.MinWidth {
				plans = append(plans, plan{[]region{rectangle(b, geom.Pt(far.X, a.Y-r.Kerf)), rectangle(a, far)}, both, cost + splitCost})
			}
		}
	}
	return plans
}

// freeCorners returns, from left to right, the inner corners of the staircase over some tips: no tip is both right of and above one.
// The first stands for the top strip and has the X of low; the last stands for the right strip and has its Y.
func freeCorners(tips []geom.Point, low geom.Point) (corners []geom.Point) {
	slices.SortFunc(tips, func(a, b geom.Point) int { return cmp.Or(cmp.Compare(b.X, a.X), cmp.Compare(b.Y, a.Y)) })
	y := low.Y
	for _, tip := range tips {
		if tip.Y > y {
			corners, y = append(corners, geom.Pt(tip.X, y)), tip.Y
		}
	}
	corners = append(corners, geom.Pt(low.X, y))
	slices.Reverse(corners)
	return corners
}

// thinned keeps a long staircase's two ends, and the roomiest corner of each stretch between them.
func thinned(corners []geom.Point, area func(geom.Point) float64) []geom.Point {
	const stretches = 10 // every pair of corners is tried; between near neighbours there is little to choose
	if len(corners) <= stretches+2 {
		return corners
	}
	last := len(corners) - 1
	kept := []geom.Point{corners[0]}
	for stretch := range slices.Chunk(corners[1:last], (last-1+stretches-1)/stretches) {
		kept = append(kept, slices.MaxFunc(stretch, func(a, b geom.Point) int { return cmp.Compare(area(a), area(b)) }))
	}
	return append(kept, corners[last])
}
