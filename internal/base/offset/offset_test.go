package offset

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nfpd/geom"
)

var contourCount = flag.Int("contours", 400, "how many random contours the property test tries")

// randomContour returns a simple path of lines and arcs: smooth or spiky, with tiny segments, or a comb of slots about as wide as the tool.
func randomContour(rng *rand.Rand, d float64) geom.Path {
	for {
		var ring geom.Ring
		if n := 3 + rng.IntN(14); rng.IntN(4) == 0 {
			x := 0.0
			for range n / 2 {
				slot, depth := 2*d*[]float64{0.5, 1, 1.001, 1.5}[rng.IntN(4)], 1+8*rng.Float64()
				ring = append(ring, geom.Pt(x, 0), geom.Pt(x+2, 0), geom.Pt(x+2, depth), geom.Pt(x+2+slot, depth))
				x += 2 + slot
			}
			ring = append(ring, geom.Pt(x, 0), geom.Pt(x+2, 0), geom.Pt(x+2, 20), geom.Pt(0, 20))
		} else {
			for i := range n {
				p := geom.Polar(3+17*rng.Float64(), 2*math.Pi*(float64(i)+0.8*rng.Float64())/float64(n))
				if ring = append(ring, p); rng.IntN(5) == 0 {
					ring = append(ring, p.Add(p.Left().Mul(math.Pow10(-2-rng.IntN(3)))))
				}
			}
		}
		path := ring.Path()
		for i := range path {
			switch rng.IntN(6) {
			case 0:
				path[i].Bulge = rng.NormFloat64() * 0.4
			case 1: // tangent to the segment before, or all but
				if turn := path[(i+len(path)-1)%len(path)].Tangent(1).AngleTo(path[i].Tangent(0)); math.Abs(turn) < 1.6 {
					path[i].Bulge = math.Tan(turn/2) + float64(rng.IntN(2))*1e-5*rng.NormFloat64()
				}
			}
		}
		if path = path.Transform(geom.Place(geom.Pt(500, 300), float64(rng.IntN(2))*360*rng.Float64(), false)); isSimple(path) {
			return path
		}
	}
}

func isSimple(path geom.Path) bool {
	for i, a := range path {
		for j, b := range path[:i] {
			if slices.ContainsFunc(a.Crossings(nil, b), func(p geom.Point) bool {
				return !(j == i-1 && p.Dist(a.From) < 1e-5 || j == 0 && i == len(path)-1 && p.Dist(a.To) < 1e-5)
			}) {
				return false
			}
		}
	}
	return true
}

// The reference is the definition: the loops bound the points on the right that are more than d from the path, by brute force on a fine polygon.
func TestOffsetBoundsThePointsAtItsDistance(t *testing.T) {
	const tolerance = 0.004
	for seed := range *contourCount {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		d := []float64{0.1, 0.75, 3}[rng.IntN(3)]
		path := randomContour(rng, d)
		if rng.IntN(2) == 0 {
			path = path.Reverse()
		}
		loops, err := Right(path, d)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		fine, isHole := path.Flatten(5e-4), path.Area() < 0
		edges := fine.Path()
		var rings []geom.Ring
		var probes []geom.Point
		for _, loop := range loops {
			rings = append(rings, loop.Flatten(5e-4))
			for _, s := range loop {
				if p := s.At(rng.Float64()); math.Abs(edges.Dist(p)-d) > tolerance || fine.Contains(p) != isHole || !loop.Closed() {
					t.Fatalf("seed %d: %v is %v from the path, want %v", seed, p, edges.Dist(p), d)
				}
			}
		}
		for range 100 {
			s := path[rng.IntN(len(path))]
			probes = append(probes, s.At(rng.Float64()).Add(geom.Polar(d*(0.9+0.4*rng.Float64()), 7*rng.Float64())))
		}
		for _, p := range probes {
			around := len(slices.DeleteFunc(slices.Clone(rings), func(r geom.Ring) bool { return !r.Contains(p) }))
			beyond := fine.Contains(p) == isHole && edges.Dist(p) > d
			if math.Abs(edges.Dist(p)-d) > tolerance && beyond != (around%2 == 1 == isHole) {
				t.Fatalf("seed %d: %v is %v from the path and inside %d loops", seed, p, edges.Dist(p), around)
			}
		}
	}
}

func TestKnownOffsets(t *testing.T) {
	square := geom.Box{Max: geom.Pt(10, 10)}.Ring().Path()
	cusps := geom.Path{{To: geom.Pt(20, 0), Bulge: 1}, {From: geom.Pt(20, 0), To: geom.Pt(10, 0), Bulge: 1}, {From: geom.Pt(10, 0), Bulge: -1}}
	for name, c := range map[string]struct {
		path  geom.Path
		d     float64
		loops int
		area  float64
	}{
		"a square grows round corners":       {square, 1, 1, 140 + math.Pi},
		"a square hole":                      {square.Reverse(), 1, 1, -64},
		"a hole that collapses":              {geom.Arc(geom.Point{}, 5, 0, -2*math.Pi), 6, 0, 0},
		"a slot exactly as wide as the tool": {geom.Box{Max: geom.Pt(20, 6)}.Ring().Path().Reverse(), 3, 1, 0},
		"a cusp":                             {cusps, 1, 1, 50*math.Pi + 20*math.Pi + math.Pi},
	} {
		loops, err := Right(c.path, c.d)
		area := 0.0
		for _, l := range loops {
			area += l.Area()
		}
		if err != nil || len(loops) != c.loops || math.Abs(area-c.area) > 0.01 {
			t.Errorf("%s: %v, %d loops, area %v, want %v", name, err, len(loops), area, c.area)
		}
	}
}
