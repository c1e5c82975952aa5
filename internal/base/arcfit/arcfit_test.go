package arcfit

import (
	"math"
	"testing"

	"nfpd/geom"
)

func TestAFacetedCircleBecomesAFewArcs(t *testing.T) {
	facets := geom.Arc(geom.Pt(5, 5), 20, 0, 2*math.Pi).Flatten(0.002).Path()
	if got := Simplify(facets, 0.01); len(got) > 3 || !got.Closed() || math.Abs(got.Area()-400*math.Pi) > 0.01 {
		t.Errorf("%d facets became %v", len(facets), got)
	}
}

func TestACoarsePolygonKeepsItsCorners(t *testing.T) {
	octagon := geom.Arc(geom.Point{}, 3, 0, 2*math.Pi).Flatten(1).Path()
	if got := Simplify(octagon, 0.01); len(got) != 8 {
		t.Errorf("got %v", got)
	}
}

func TestACurveWithACuspStaysWithinTolerance(t *testing.T) {
	cycloid := func(u float64) geom.Point { return geom.Pt(10*(u-math.Sin(u)), 10*(1-math.Cos(u))) }
	path := Simplify(Sample(nil, cycloid, 1, 11, 4, 0.001), 0.004)
	for u := 1.0; u <= 11; u += 0.001 {
		if d := path.Dist(cycloid(u)); d > 0.005 || len(path) > 40 {
			t.Fatalf("%d segments; %v off at %v", len(path), d, u)
		}
	}
}
