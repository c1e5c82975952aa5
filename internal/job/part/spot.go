package part

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/arcfit"
)

// Spot returns a roomy place in the material for a label, and its distance from the nearest edge.
func Spot(s geom.Shape) (at geom.Point, room float64) {
	const steps = 12
	box := s.Outer.Bounds()
	rough := box.Size().Len() / 200
	var edges geom.Path
	for _, c := range s.Contours() {
		edges = append(edges, arcfit.Simplify(c, rough)...)
	}
	flat := s.Flatten(rough)
	at = box.Center()
	middle, best := at, math.Inf(-1)
	for size := box.Size(); size.Len() > 10*rough; size = size.Mul(0.25) {
		around := at
		for i := range steps * steps {
			p := around.Add(geom.Pt(size.X*((float64(i%steps)+0.5)/steps-0.5), size.Y*((float64(i/steps)+0.5)/steps-0.5)))
			// Of places with equal room, the more central wins.
			needed := max(0, best+0.02*p.Dist(middle))
			if i := slices.IndexFunc(edges, func(e geom.Seg) bool { return e.Dist(p) <= needed }); i >= 0 {
				edges[0], edges[i] = edges[i], edges[0] // it is likely to rule out the next place too
			} else if flat.Contains(p) {
				at, room = p, edges.Dist(p)
				best = room - 0.02*p.Dist(middle)
			}
		}
	}
	return at, room
}
