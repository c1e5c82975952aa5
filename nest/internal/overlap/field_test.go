package overlap

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/nesttest"
	"nfpd/orbital"
)

// The grid, its lists of edges and the sharing by symmetry must give what a plain polygon gives.
func TestFieldsAgreeWithTheirPolygons(t *testing.T) {
	parts := nesttest.Mixed()
	parts = append(parts, model.Part{Shape: nesttest.Holed(nesttest.Rect(200, 150), nesttest.Disc(60), 80, 75), Quantity: 1, Rotations: []float64{0, 90, 200}})
	m := nesttest.Model(t, 2000, 400, parts...)
	c, rng := newCache(m, 1), rand.New(rand.NewPCG(1, 1))
	poses := slices.DeleteFunc(slices.Clone(m.Poses), func(p model.Pose) bool { return p.Tilted && p.ID%17 != 0 })
	for _, a := range poses {
		for _, b := range poses {
			tolerance := 1e-3
			if a.Tilted || b.Tilted {
				tolerance = 3 // either way of turning rounds both polygons to the grid
			}
			region, err := orbital.NoFit(a.Family.Shape(a.Turn, model.Own), b.Family.Shape(b.Turn, model.Own))
			if err != nil {
				t.Fatal(err)
			}
			loops, box := region.Loops(), geom.Box{Min: a.Lo.Sub(b.Hi), Max: a.Hi.Sub(b.Lo)}.Grow(1e5)
			for range 60 {
				p := geom.Pt(math.Round(box.Min.X+rng.Float64()*box.Size().X), math.Round(box.Min.Y+rng.Float64()*box.Size().Y))
				want := 0.0
				if region.Relation(orbital.Point{X: int64(p.X), Y: int64(p.Y)}) == orbital.Overlap {
					want = math.Inf(1)
					for _, loop := range loops {
						want = min(want, loop.Path().Dist(p))
					}
				}
				s := c.get(a.ID, b.ID)
				if got, _ := s.field.depth(s.into(p)); math.Abs(got-want) > tolerance {
					t.Fatalf("poses %d and %d at %v: depth %v, want %v", a.ID, b.ID, p, got, want)
				}
			}
		}
	}
}
