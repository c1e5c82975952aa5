package nest

import (
	"math"
	"math/rand/v2"
	"testing"

	"nfpd/geom"
	"nfpd/orbital"
)

// The grid, its lists of edges and the sharing by symmetry must give what a plain polygon gives.
func TestFieldsAgreeWithTheirPolygons(t *testing.T) {
	o := mixed()
	o.Parts = append(o.Parts, Part{Shape: holed(rect(200, 150), disc(60), 80, 75), Quantity: 1, Rotations: []float64{0, 90, 200}})
	m, err := newModel(t.Context(), o.forModel(), 1)
	if err != nil {
		t.Fatal(err)
	}
	c, rng := newCache(m, 1), rand.New(rand.NewPCG(1, 1))
	for _, a := range m.poses {
		for _, b := range m.poses {
			region, err := orbital.NoFit(a.family.shapes[a.quarter](), b.family.shapes[b.quarter]())
			if err != nil {
				t.Fatal(err)
			}
			loops, box := region.Loops(), geom.Box{Min: a.lo.Sub(b.hi), Max: a.hi.Sub(b.lo)}.Grow(1e5)
			for range 60 {
				p := geom.Pt(math.Round(box.Min.X+rng.Float64()*box.Size().X), math.Round(box.Min.Y+rng.Float64()*box.Size().Y))
				want := 0.0
				if region.Relation(orbital.Point{X: int64(p.X), Y: int64(p.Y)}) == orbital.Overlap {
					want = math.Inf(1)
					for _, loop := range loops {
						want = min(want, loop.Path().Dist(p))
					}
				}
				s := c.get(a.id, b.id)
				if got, _ := s.field.depth(s.into(p)); math.Abs(got-want) > 1e-3 {
					t.Fatalf("poses %d and %d at %v: depth %v, want %v", a.id, b.id, p, got, want)
				}
			}
		}
	}
}
