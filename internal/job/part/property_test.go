package part

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// blob returns a contour of lines and shallow arcs that lies between 0.6 and 1.1 of a radius from its centre.
func blob(rng *rand.Rand, center geom.Point, radius float64) geom.Path {
	n := 7 + rng.IntN(6)
	var corners geom.Ring
	for i := range n {
		corners = append(corners, center.Add(geom.Polar(radius*(0.8+0.2*rng.Float64()), 2*math.Pi*float64(i)/float64(n))))
	}
	path := corners.Path()
	for i := range path {
		path[i].Bulge = float64(rng.IntN(3)-1) * 0.1
	}
	return path
}

// longestSide bounds the edges of a sound drawing, whose ends may each move by sameLine.
const longestSide = 90

func soundDrawing(rng *rand.Rand) (paths []geom.Path) {
	for i := range 1 + rng.IntN(4) {
		center := geom.Pt(250*float64(i), 0)
		paths = append(paths, blob(rng, center, 100), geom.Arc(center.Add(geom.Pt(45, 0)), 2+3*rng.Float64(), 0, 2*math.Pi))
		for radius := 30.0; radius > 5 && rng.IntN(3) > 0; radius *= 0.45 {
			paths = append(paths, blob(rng, center, radius))
		}
	}
	return paths
}

func read(paths []geom.Path) File {
	d := &drawing.Drawing{}
	for _, p := range paths {
		d.Strokes = append(d.Strokes, drawing.Stroke{Path: p})
	}
	return interpret(d, Options{})
}

var disguises = []func(rng *rand.Rand, paths []geom.Path) []geom.Path{
	func(rng *rand.Rand, paths []geom.Path) (exploded []geom.Path) {
		for _, s := range slices.Concat(paths...) {
			at := 0.1 + 0.8*rng.Float64()
			exploded = append(exploded, geom.Path{s.Slice(0, at)}, geom.Path{s.Slice(at, 1).Reverse()})
		}
		return exploded
	},
	func(rng *rand.Rand, paths []geom.Path) (doubled []geom.Path) {
		for _, p := range paths {
			doubled = append(doubled, [][]geom.Path{{p}, {p, p}, {p, p.Reverse()}, {p, {p[0].Slice(0.2, 0.7)}}}[rng.IntN(4)]...)
		}
		return doubled
	},
	func(rng *rand.Rand, paths []geom.Path) (turned []geom.Path) {
		t := geom.Place(geom.Pt(1e4*rng.Float64(), -300), 360*rng.Float64(), rng.IntN(2) == 0)
		for _, p := range paths {
			turned = append(turned, p.Transform(t))
		}
		return turned
	},
	func(rng *rand.Rand, paths []geom.Path) []geom.Path {
		for range 6 { // spurs
			p := paths[rng.IntN(len(paths))]
			from := p[rng.IntN(len(p))].At(float64(rng.IntN(3)) / 2)
			paths = append(slices.Clip(paths), geom.Path{geom.Line(from, from.Add(geom.Polar(0.1+0.3*rng.Float64(), 7*rng.Float64())))})
		}
		return paths
	},
}

func TestASoundDrawingReadsTheSameInAnyDisguise(t *testing.T) {
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		paths := soundDrawing(rng)
		want := read(paths)
		for _, i := range rng.Perm(len(disguises))[:1+rng.IntN(len(disguises))] {
			paths = disguises[i](rng, paths)
		}
		rng.Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
		got := read(paths)
		if len(want.Problems) > 0 || slices.ContainsFunc(got.Problems, func(p problem.Problem) bool { return p.Severity == problem.Error }) ||
			!slices.EqualFunc(got.Parts, want.Parts, func(a, b Part) bool {
				return len(a.Holes) == len(b.Holes) && math.Abs(a.Area()-b.Area()) < 2*sameLine*longestSide
			}) {
			t.Errorf("seed %d: got %s, want %s\n%v", seed, summary(got), summary(want), got.Problems)
		}
	}
}

// crossesItself reports whether two edges of a part meet that do not follow each other.
func crossesItself(p Part) bool {
	edges := slices.Concat(p.Contours()...)
	for i, j := range spatial.OfSegs(edges).Pairs() {
		if a, b := edges[i], edges[j]; a.To != b.From && b.To != a.From && a.Gap(b) < 1e-4 {
			return true
		}
	}
	return false
}

func TestWhateverOverlapsNoPartCrossesItself(t *testing.T) {
	parts := 0
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 2))
		paths := []geom.Path{geom.Box{Max: geom.Pt(40, 40)}.Ring().Path()}
		for range 2 + rng.IntN(8) { // on a grid, where much touches exactly
			at, size := geom.Pt(float64(2*rng.IntN(21)), float64(2*rng.IntN(21))), float64(2+2*rng.IntN(2))
			paths = append(paths, []geom.Path{geom.Arc(at, size, float64(rng.IntN(3)), 2*math.Pi), geom.BoxOf(at).Grow(size).Ring().Path(), blob(rng, at, size)}[rng.IntN(3)])
		}
		for _, p := range read(paths).Parts {
			if parts++; crossesItself(p) || p.Area() <= 0 {
				t.Errorf("seed %d: a part crosses itself", seed)
			}
		}
	}
	if parts < 1000 {
		t.Errorf("only %d parts were read", parts)
	}
}

func tangle(n int) (paths []geom.Path) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range n {
		paths = append(paths, geom.Path{geom.Line(geom.Pt(0, 1000*rng.Float64()), geom.Pt(1000, 1000*rng.Float64()))})
	}
	return paths
}

func TestATangleIsRefused(t *testing.T) {
	if f := read(tangle(3000)); summary(f) != "rejected: limit" {
		t.Error(summary(f))
	}
}
