package orbital

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"nfpd/geom"
)

var pairCount = flag.Int("pairs", 2500, "how many random pairs the property test tries")

func mustPrepare(t testing.TB, p Polygon) *Shape {
	t.Helper()
	s, err := Prepare(p)
	if err != nil {
		t.Fatalf("Prepare(%v): %v", p, err)
	}
	return s
}

func scaled(p Polygon, k int64) Polygon {
	ring := func(points []Point) (out []Point) {
		for _, q := range points {
			out = append(out, Point{q.X * k, q.Y * k})
		}
		return out
	}
	out := Polygon{Outer: ring(p.Outer)}
	for _, h := range p.Holes {
		out.Holes = append(out.Holes, ring(h))
	}
	return out
}

// probesFor returns every translation on the grid of cells, where the ties are,
// some at random, and some at and beside each feature of the result.
func probesFor(rng *rand.Rand, a, b sample, features []geom.Point) []Point {
	var probes []Point
	lo, hi := Point{a.lo.X - b.hi.X, a.lo.Y - b.hi.Y}, Point{a.hi.X - b.lo.X, a.hi.Y - b.lo.Y}
	for x := lo.X / unit * unit; x <= hi.X; x += unit {
		for y := lo.Y / unit * unit; y <= hi.Y; y += unit {
			probes = append(probes, Point{x, y})
		}
	}
	for range 40 {
		step := []int64{1, 3, 4, 6}[rng.IntN(4)]
		probes = append(probes, Point{(lo.X + rng.Int64N(hi.X-lo.X)) / step * step, (lo.Y + rng.Int64N(hi.Y-lo.Y)) / step * step})
	}
	for _, f := range features {
		p := Point{int64(math.Round(f.X)), int64(math.Round(f.Y))}
		probes = append(probes, p, Point{p.X + rng.Int64N(3) - 1, p.Y + rng.Int64N(3) - 1})
	}
	return probes
}

type tally struct{ probes, holes, segments, points int }

func checkRandomPair(t *testing.T, seed uint64, seen *tally) {
	rng := rand.New(rand.NewPCG(seed, 1))
	warp := randomWarp(rng)
	a := randomSample(rng, 8, warp)
	if rng.IntN(3) == 0 {
		warp = randomWarp(rng)
	}
	b := randomSample(rng, 2+rng.IntN(5), warp)
	inner := rng.IntN(4) == 0
	if !inner && rng.IntN(2) == 0 {
		a, b = b, a
	}
	// The largest scale brings coordinates close to the bound.
	k := []int64{1, 1000, MaxCoordinate / (28 * unit)}[rng.IntN(3)]
	compute := NoFit
	if inner {
		compute = InnerFit
	}
	region, err := compute(mustPrepare(t, scaled(a.Polygon, k)), mustPrepare(t, scaled(b.Polygon, k)))
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	features := geom.Ring(region.Points())
	for _, s := range region.Segments() {
		features = append(features, s.From, s.At(0.5), s.To)
	}
	for _, loop := range region.Loops() {
		features = append(features, loop...)
	}
	for _, p := range probesFor(rng, a, b, features.Transform(geom.Scale(1/float64(k), 1/float64(k)))) {
		var want Relation
		if inner {
			want = trueInnerRelation(a, b, p)
		} else {
			want = trueRelation(a.pieces, b.pieces, p)
		}
		if got := region.Relation(Point{p.X * k, p.Y * k}); got != want {
			t.Fatalf("seed %d, inner %v: at %v got %s, want %s\nA %v\nB %v", seed, inner, p, got, want, a.Polygon, b.Polygon)
		}
		seen.probes++
	}
	seen.holes += region.Holes()
	seen.segments += len(region.Segments())
	seen.points += len(region.Points())
}

func TestRandomPairsAgreeWithAnIndependentTest(t *testing.T) {
	var seen tally
	for seed := range *pairCount {
		checkRandomPair(t, uint64(seed), &seen)
	}
	t.Logf("%d pairs: %+v", *pairCount, seen)
	if least := *pairCount / 50; min(seen.holes, seen.segments, seen.points) < least {
		t.Errorf("the random shapes are too tame: %+v", seen)
	}
}

func FuzzPair(f *testing.F) {
	f.Add(uint64(1))
	f.Fuzz(func(t *testing.T, seed uint64) { checkRandomPair(t, seed, new(tally)) })
}
