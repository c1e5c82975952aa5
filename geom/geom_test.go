package geom

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomSeg(rng *rand.Rand) Seg {
	s := Line(Pt(rng.Float64()*10, rng.Float64()*10), Pt(rng.Float64()*10, rng.Float64()*10))
	if rng.IntN(3) > 0 {
		s.Bulge = rng.NormFloat64()
	}
	return s
}

// points samples a segment by its centre, which At does not use.
func points(s Seg, n int) (out Ring) {
	for i := range n + 1 {
		t := float64(i) / float64(n)
		if c, r := s.Circle(); s.IsArc() {
			out = append(out, c.Add(Polar(r, Pt(1, 0).AngleTo(s.From.Sub(c))+t*s.Sweep())))
		} else {
			out = append(out, s.From.Lerp(s.To, t))
		}
	}
	return out
}

func TestSegmentsAgreeWithTheirSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		s, o, p := randomSeg(rng), randomSeg(rng), Pt(rng.Float64()*10, rng.Float64()*10)
		mine, theirs, step := points(s, 200), points(o, 200), (s.Len()+o.Len())/200
		dist, gap := math.Inf(1), math.Inf(1)
		for _, a := range mine {
			dist = min(dist, a.Dist(p))
			for _, b := range theirs {
				gap = min(gap, a.Dist(b))
			}
		}
		within := func(got, sampled float64) bool { return got <= sampled+1e-9 && got >= sampled-step }
		if !within(s.Dist(p), dist) || !within(s.Gap(o), gap) || math.Abs(s.At(s.Nearest(p)).Dist(p)-s.Dist(p)) > 1e-9 {
			t.Fatalf("%v, %v, %v: distance %v for %v, gap %v for %v", s, o, p, s.Dist(p), dist, s.Gap(o), gap)
		}
		if box := BoxOf(mine...); !s.Bounds().Grow(1e-9).Contains(box) || !box.Grow(step).Contains(s.Bounds()) || s.At(0.3).Dist(mine[60]) > 1e-9 {
			t.Fatalf("%v: bounds %v for %v", s, s.Bounds(), box)
		}
		if got := s.Gap(Line(p, p)); math.Abs(got-s.Dist(p)) > 1e-9 {
			t.Fatalf("%v: the gap to the point %v is %v", s, p, got)
		}
	}
}

func TestEncloseOnlyAddsMaterial(t *testing.T) {
	const tolerance = 0.05
	outline := Path{{Pt(0, 0), Pt(40, 0), 0.3}, {Pt(40, 0), Pt(40, 30), -0.4}, {Pt(40, 30), Pt(0, 30), 1}, {Pt(0, 30), Pt(0, 0), 0}}.Transform(Rotate(17))
	for _, path := range []Path{outline, outline.Reverse()} {
		ring := path.Enclose(tolerance)
		for _, s := range path {
			for _, p := range points(s, 100) {
				if d := ring.Path().Dist(p); d > tolerance || d > 1e-9 && ring.Contains(p) != (path.Area() > 0) {
					t.Fatalf("%v is %v from the polygon, on the wrong side or too far", p, d)
				}
			}
		}
	}
	if got, want := BoxOf(outline.Enclose(tolerance)...), outline.Bounds(); got.Min.Dist(want.Min)+got.Max.Dist(want.Max) > 1e-9 {
		t.Errorf("the box is %v, want %v", got, want)
	}
}

func TestAreaSurvivesMirroringAndDistance(t *testing.T) {
	ring := Shape{Arc(Point{}, 10, 0, 2*math.Pi), []Path{Arc(Point{}, 4, 1, -2*math.Pi)}}
	move := Place(Pt(1e6, -1e6), 33, true)
	if got := ring.Transform(move).Area(); math.Abs(got-84*math.Pi) > 1e-6 {
		t.Errorf("area %v", got)
	}
	if p := move.Then(move.Inverse()).Apply(Pt(3, 4)); p.Dist(Pt(3, 4)) > 1e-6 || Place(Pt(1, 1), 90, true).Apply(Pt(2, 0)) != Pt(1, -1) {
		t.Errorf("transforms do not compose: %v", p)
	}
}
