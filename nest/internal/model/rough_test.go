package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"nfpd/geom"
)

func TestARoughEnvelopeStillKeepsTheSpacingAndAddsLittle(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	wavy := func(radius float64) geom.Path {
		ring := make(geom.Ring, 400)
		for i := range ring {
			angle := 2 * math.Pi * float64(i) / float64(len(ring))
			ring[i] = geom.Polar(radius*(1+0.1*math.Sin(5*angle)+0.004*rng.Float64()), angle)
		}
		return ring.Path()
	}
	m := &Model{scale: 1e4, rough: true, Stocks: []Stock{{Sheet: Sheet{Width: 1000, Height: 1000}}}}
	for _, reach := range []float64{0, 0.1, 2.5} {
		s := geom.Shape{Outer: wavy(50), Holes: []geom.Path{wavy(25).Reverse()}}
		if rough, _ := m.roughly(s.Outer); len(rough) > 100 {
			t.Fatalf("the rough outline has %d sides", len(rough))
		}
		polygon, err := m.envelope(s, reach, 1)
		if err != nil {
			t.Fatal(err)
		}
		grown := polygon.Shape().Transform(geom.Scale(1/m.scale, 1/m.scale))
		if exact := s.Area() + reach*(s.Outer.Len()+s.Holes[0].Len()); grown.Area() > 1.04*exact {
			t.Errorf("reach %g: area %.0f, for %.0f", reach, grown.Area(), exact)
		}
		for n, c := range s.Contours() {
			for _, side := range c {
				if d := grown.Contours()[n].Dist(side.From); d < reach-0.002 || d > 0.002 && !polygon.Contains(side.From.Mul(m.scale)) {
					t.Fatalf("reach %g: %v is %g from the edge, or outside", reach, side.From, d)
				}
			}
		}
	}
}
