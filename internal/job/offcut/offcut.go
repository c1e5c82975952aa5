// Package offcut chooses what of a nested sheet goes back into stock, and the crops that part it from the skeleton.
// Start at [Find].
package offcut

import (
	"cmp"
	"slices"

	"nfpd/geom"
)

// Rules are the lengths that bound an offcut, in millimetres.
type Rules struct {
	MinWidth  float64 // the side of a square that has to fit in it; with 0 nothing is kept
	Clearance float64 // from the parts to its edge
	Kerf      float64
}

// Choice is what a sheet leaves.
type Choice struct {
	Offcuts []geom.Shape // on the sheet, the largest first
	// Crops are toolpaths with an offcut on their left. In this order, none is cut between two pieces that have both left the skeleton.
	Crops []geom.Path
}

const (
	// sideCost is the share of the usable area that one more straight cut has to gain.
	sideCost = 0.01
	// splitCost is what two rectangles have to gain over one, in which longer parts fit.
	splitCost = 0.03
	// bendCost is what an L has to gain. It is more, since rectangles are easier to rack and to lay square.
	bendCost = 0.05
	// wholeBonus is for the largest piece. It settles which way two rectangles are divided, and is too small to turn them into an L.
	wholeBonus = 0.02
)

// Find returns the best offcuts of a sheet whose parts lie in the given boxes.
func Find(sheet geom.Shape, parts []geom.Box, r Rules) Choice {
	if r.MinWidth <= 0 || len(parts) == 0 {
		return Choice{}
	}
	var plans []plan
	// The nest presses parts towards the origin, but a step or an odd outline can leave any corner free.
	for _, view := range []geom.Transform{geom.Identity(), geom.Scale(1, -1), geom.Scale(-1, 1), geom.Scale(-1, -1)} {
		plans = append(plans, plansIn(view, sheet.Outer.Bounds(), parts, r)...)
	}
	slices.SortStableFunc(plans, func(a, b plan) int { return cmp.Compare(b.promise(), a.promise()) })
	var best Choice
	bestScore := 0.0
	for _, p := range plans {
		if p.promise() <= bestScore {
			break
		}
		choice, usable := p.carve(sheet, r)
		if len(usable) == 0 {
			continue
		}
		score := wholeBonus * slices.Max(usable)
		for _, area := range usable {
			score += area
		}
		if score *= 1 - p.cost; score > bestScore {
			best, bestScore = choice, score
		}
	}
	slices.SortStableFunc(best.Offcuts, func(a, b geom.Shape) int { return cmp.Compare(b.Area(), a.Area()) })
	return best
}
