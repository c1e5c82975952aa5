package model

import (
	"math"
	"slices"

	"nfpd/geom"
)

// turns is an angle below 90° and which of its quarter turns are allowed.
type turns struct {
	degrees  float64
	quarters [4]bool
	askew    bool // it is only how the part happens to be drawn, and another angle squares it up
}

var allQuarters = [4]bool{true, true, true, true}

// groupTurns sorts a list of rotations into families.
func groupTurns(rotations []float64) []turns {
	var groups []turns
	for _, r := range rotations {
		r = math.Mod(math.Mod(r, 360)+360, 360)
		base := math.Mod(r, 90)
		i := slices.IndexFunc(groups, func(g turns) bool { return math.Abs(g.degrees-base) < 1e-9 })
		if i < 0 {
			i, groups = len(groups), append(groups, turns{degrees: base})
		}
		groups[i].quarters[int(math.Round((r-base)/90))%4] = true
	}
	return groups
}

// levelling returns the turn, below 90°, that lays a direction along an axis.
func levelling(d geom.Point) float64 {
	return math.Mod(math.Round((360-math.Atan2(d.Y, d.X)*180/math.Pi)*1e9)/1e9, 90)
}

func sizeAt(hull geom.Ring, degrees float64) geom.Point {
	t, box := geom.Rotate(degrees), geom.BoxOf()
	for _, p := range hull {
		// Plain comparisons are quicker than min and max, which must mind NaN.
		if p = t.Apply(p); p.X < box.Min.X {
			box.Min.X = p.X
		}
		if p.X > box.Max.X {
			box.Max.X = p.X
		}
		if p.Y < box.Min.Y {
			box.Min.Y = p.Y
		}
		if p.Y > box.Max.Y {
			box.Max.Y = p.Y
		}
	}
	return box.Size()
}

// autoTurns returns the angles worth trying: as drawn, with most of the straight
// edges along the axes, and with the least box.
func autoTurns(outline geom.Path, hull geom.Ring) []turns {
	const parallel = 0.01 // degrees
	boxArea := func(degrees float64) float64 { s := sizeAt(hull, degrees); return s.X * s.Y }

	straight, longest := map[int]float64{}, map[int]geom.Seg{}
	best := 0
	for _, s := range outline {
		if !s.IsArc() {
			bin := int(math.Round(levelling(s.To.Sub(s.From))/parallel)) % int(90/parallel)
			if straight[bin] += s.Len(); straight[bin] > 1.001*straight[best] {
				best = bin
			}
			if s.Len() > longest[bin].Len() {
				longest[bin] = s
			}
		}
	}
	var angles []float64
	if edge := longest[best]; straight[best] > 0.2*outline.Len() && edge.Len() > 0.03*outline.Len() {
		angles = append(angles, levelling(edge.To.Sub(edge.From)))
	}
	least, leastArea := 0.0, boxArea(0)
	for i := 0; i < len(hull); i += 1 + len(hull)/400 {
		degrees := levelling(hull.Edge(i).To.Sub(hull[i]))
		if area := boxArea(degrees); area < leastArea {
			least, leastArea = degrees, area
		}
	}
	// Each further angle thins out the search, so it has to earn its place.
	if !slices.ContainsFunc(append(angles, 0), func(a float64) bool { return boxArea(a) < 1.04*leastArea }) {
		angles = append(angles, least)
	}
	groups := []turns{{quarters: allQuarters}}
	for _, a := range angles {
		if !slices.ContainsFunc(groups, func(g turns) bool { return apart(g.degrees, a) < parallel }) {
			groups = append(groups, turns{degrees: a, quarters: allQuarters})
			groups[0].askew = groups[0].askew || boxArea(a) < 0.999*boxArea(0) && apart(angles[0], 0) >= parallel
		}
	}
	if groups[0].askew {
		return append(groups[1:], groups[0])
	}
	return groups
}

// diagonalTurn returns the angle at which a hull comes nearest to fitting a sheet's free area.
func diagonalTurn(hull geom.Ring, free geom.Point) float64 {
	excess := func(degrees float64) float64 {
		s := sizeAt(hull, degrees)
		return min(max(s.X-free.X, s.Y-free.Y), max(s.Y-free.X, s.X-free.Y))
	}
	best, least := 45.0, math.Inf(1)
	for span := 45.0; span > 1e-5; span /= 50 {
		middle := best
		for i := -200.0; i <= 200; i++ {
			if e := excess(middle + span*i/200); e < least {
				best, least = middle+span*i/200, e
			}
		}
	}
	return math.Mod(best+90, 90)
}
