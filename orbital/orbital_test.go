package orbital

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/internal/base/testenv"
)

func ringOf(xy ...int64) (ring []Point) {
	for p := range slices.Chunk(xy, 2) {
		ring = append(ring, Point{p[0], p[1]})
	}
	return ring
}

func poly(xy ...int64) Polygon { return Polygon{Outer: ringOf(xy...)} }

func rect(x, y, w, h int64) Polygon { return poly(x, y, x+w, y, x+w, y+h, x, y+h) }

func holed(p Polygon, holes ...Polygon) Polygon {
	for _, h := range holes {
		p.Holes = append(p.Holes, h.Outer)
	}
	return p
}

// notched is 12 by 8, with a notch 4 wide and 5 deep in its top.
var notched = poly(0, 0, 12, 0, 12, 8, 8, 8, 8, 3, 4, 3, 4, 8, 0, 8)

func mustNoFit(t *testing.T, a, b Polygon) Region {
	t.Helper()
	r, err := NoFit(mustPrepare(t, a), mustPrepare(t, b))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// begun returns an orbit with B at a translation, on the slide that goes the given way.
func begun(t *testing.T, a, b Polygon, at, way vec) (*orbit, contact) {
	t.Helper()
	o := new(orbit)
	if err := o.begin(&mustPrepare(t, a).solid, &mustPrepare(t, b).flipped); err != nil {
		t.Fatal(err)
	}
	for i, s := range o.slides {
		if along := dot(at.sub(s.p), s.d); sameWay(s.d, way) && cross(s.d, at.sub(s.p)) == 0 && 0 <= along && along < dot(s.d, s.d) {
			return o, contact{int32(i), frac{along, dot(s.d, s.d)}}
		}
	}
	t.Fatalf("no slide leaves %v towards %v", at, way)
	return nil, contact{}
}

func TestStartPutsTheHighestCornerOnTheLowest(t *testing.T) {
	o, want := begun(t, poly(5, 1, 9, 6, 0, 4), poly(0, 0, 4, 1, 1, 3), vec{4, -2}, vec{4, 5})
	if got := o.outerStart(); got.slide != want.slide || o.spot(got).float() != geom.Pt(4, -2) {
		t.Errorf("the orbit starts at %v", o.spot(got).float())
	}
}

func TestTouchingPairsAndTheMovesThatTheyAllow(t *testing.T) {
	// A square goes down the notch's right wall, and stops on its floor.
	o, from := begun(t, notched, rect(0, 0, 2, 2), vec{6, 6}, vec{0, -1})
	o.trim(from, false)
	if got := o.spot(o.touching[0]).float(); got != geom.Pt(6, 3) || len(o.touching) < 2 {
		t.Fatalf("it stops at %v with %d touching pairs", got, len(o.touching))
	}
	for way, want := range map[vec]bool{{-1, 0}: true, {0, 1}: true, {-1, 1}: true, {1, 0}: false, {0, -1}: false, {-9, -1}: false, {1, 9}: false} {
		if o.feasible(way) != want {
			t.Errorf("feasible(%v) = %v", way, !want)
		}
	}
	if o.listMoves(); len(o.moves) != 1 || !sameWay(o.slides[o.moves[0].slide].d, vec{-1, 0}) {
		t.Errorf("of the candidate moves, %v are kept", o.moves)
	}
}

func TestTrimmingStopsAtTheFirstNewContact(t *testing.T) {
	// A wide square cannot follow the slope to the bottom of a V.
	o, from := begun(t, poly(0, 0, 20, 0, 20, 12, 10, 2, 0, 12), rect(0, 0, 3, 3), vec{17, 12}, vec{-1, -1})
	o.trim(from, false)
	if got := o.spot(o.touching[0]).float(); got != geom.Pt(8.5, 3.5) {
		t.Errorf("it stops at %v", got)
	}
}

func TestFirstCorrectionNoMoveOutrunsItsContact(t *testing.T) {
	// B's long edge rides over A's peak from half-way. A move by the whole edge would leave them apart.
	a, b := poly(0, 0, 4, 0, 2, 3), poly(0, 0, 10, 0, 10, 4, 5, 1, 0, 4)
	o, from := begun(t, a, b, vec{-3, 3}, vec{-1, 0})
	o.trim(from, false)
	if got := o.spot(o.touching[0]).float(); got != geom.Pt(-8, 3) {
		t.Errorf("it stops at %v", got)
	}
	if r := mustNoFit(t, a, b); r.Relation(Point{-8, 3}) != Touch || r.Relation(Point{-13, 3}) != Apart {
		t.Error("the loop does not follow the contact")
	}
}

func TestSecondCorrectionTheLoopClosesOnce(t *testing.T) {
	// With level edges, a start at any lowest corner but the leftmost lies in the middle of a move.
	for shift := range notched.Outer {
		a := Polygon{Outer: slices.Concat(notched.Outer[shift:], notched.Outer[:shift])}
		loops := mustNoFit(t, a, rect(0, 0, 6, 2)).Loops()
		if want := (geom.Ring{{X: -6, Y: -2}, {X: 12, Y: -2}, {X: 12, Y: 8}, {X: -6, Y: 8}}); len(loops) != 1 || !slices.Equal(loops[0], want) {
			t.Errorf("got %v", loops)
		}
	}
}

func TestFurtherStartsAndAssembly(t *testing.T) {
	square, frame := rect(0, 0, 4, 4), rect(0, 0, 20, 20)
	bottle := poly(0, 0, 20, 0, 20, 20, 11, 20, 11, 14, 15, 14, 15, 5, 5, 5, 5, 14, 9, 14, 9, 20, 0, 20)
	for name, c := range map[string]struct {
		a, b                    Polygon
		area                    float64
		holes, segments, points int
	}{
		"B in a hole of A":     {holed(frame, rect(5, 5, 7, 6)), square, 576 - 6, 1, 0, 0},
		"A in a hole of B":     {square, holed(frame, rect(5, 5, 7, 6), rect(13, 2, 5, 5)), 576 - 7, 2, 0, 0},
		"a narrow mouth":       {bottle, square, 576 - 30, 1, 0, 0},
		"a channel":            {notched, square, 16 * 12, 0, 1, 0},
		"a channel to a room":  {bottle, rect(0, 0, 2, 2), 484 - 56, 1, 1, 0},
		"a slot that is shut":  {holed(frame, rect(5, 5, 9, 4)), square, 576, 0, 1, 0},
		"a point":              {holed(frame, rect(5, 5, 4, 4)), square, 576, 0, 0, 1},
		"a point off the grid": {holed(frame, poly(10, 7, 13, 10, 10, 13, 7, 10)), rect(0, 0, 3, 3), 529, 0, 0, 1},
	} {
		r := mustNoFit(t, c.a, c.b)
		if r.Area() != c.area || r.Holes() != c.holes || len(r.Segments()) != c.segments || len(r.Points()) != c.points || len(r.Loops()) != 1+c.holes {
			t.Errorf("%s: area %v, loops %v, segments %v, points %v", name, r.Area(), r.Loops(), r.Segments(), r.Points())
		}
	}
}

func TestInnerFit(t *testing.T) {
	room := holed(rect(0, 0, 20, 20), rect(9, 9, 2, 2))
	for name, c := range map[string]struct {
		b     Polygon
		area  float64
		loops int
	}{
		"round the hole":         {rect(0, 0, 4, 4), 256 - 36, 2},
		"only along the walls":   {rect(0, 0, 9, 9), 0, 0},
		"the hole in B's hole":   {holed(rect(0, 0, 16, 16), rect(6, 6, 4, 4)), 4, 1},
		"too large for anywhere": {rect(0, 0, 30, 3), 0, 0},
	} {
		r, err := InnerFit(mustPrepare(t, room), mustPrepare(t, c.b))
		if err != nil || r.Area() != c.area || len(r.Loops()) != c.loops || (len(r.Segments()) == 4) != (name == "only along the walls") {
			t.Errorf("%s: %v, area %v, loops %v, segments %v", name, err, r.Area(), r.Loops(), r.Segments())
		}
	}
}

func TestInvalidPolygonsAreRefused(t *testing.T) {
	square := rect(0, 0, 10, 10)
	for name, p := range map[string]Polygon{
		"empty": {}, "a line": poly(0, 0, 5, 5, 9, 9), "a bow tie": poly(0, 0, 9, 9, 9, 0, 0, 9), "a spike": poly(0, 0, 9, 0, 12, 0, 9, 0, 9, 9),
		"pinched":          poly(0, 0, 4, 4, 8, 0, 8, 8, 4, 4, 0, 8),
		"a hole outside":   holed(square, rect(20, 2, 2, 2)),
		"a hole touching":  holed(square, poly(0, 5, 3, 3, 3, 7)),
		"a hole in a hole": holed(square, rect(1, 1, 8, 8), rect(3, 3, 2, 2)),
		"a hole round it":  holed(square, rect(-5, -5, 30, 30)),
	} {
		if _, err := Prepare(p); !errors.Is(err, ErrInvalid) {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, p := range []Polygon{rect(0, 0, MaxCoordinate+1, 1), rect(math.MinInt64, 0, 5, 5), Snap(geom.Polygon{Outer: geom.Ring{{X: math.NaN()}}}, geom.Identity())} {
		if _, err := Prepare(p); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%v: %v", p, err)
		}
	}
	if _, err := NoFit(nil, &Shape{}); !errors.Is(err, ErrInvalid) {
		t.Error(err)
	}
}

func TestTheLargestShapesDoNotOverflow(t *testing.T) {
	const m = MaxCoordinate
	dart := poly(-m, -m, m, -m, 1, 0, m, m, -m, m)
	r := mustNoFit(t, dart, dart)
	for at, want := range map[Point]Relation{{0, 0}: Overlap, {2 * m, 0}: Touch, {2*m - 1, 2*m - 1}: Overlap, {-2 * m, 2 * m}: Touch, {math.MaxInt64, 0}: Apart} {
		if got := r.Relation(at); got != want {
			t.Errorf("at %v: %s, want %s", at, got, want)
		}
	}
}

func TestAPairAllocatesOnlyItsResult(t *testing.T) {
	a, b := mustPrepare(t, gear(200, 1)), mustPrepare(t, gear(150, 2))
	if n := testing.AllocsPerRun(50, func() { _, _ = NoFit(a, b) }); n > 3 {
		t.Errorf("%v allocations", n)
	}
}

func TestDegenerateCases(t *testing.T) {
	type shape struct {
		Outer [][2]int64
		Holes [][][2]int64
	}
	var cases []struct {
		Name   string
		A, B   shape
		Area   float64
		Holes  int
		Probes []struct {
			T        [2]float64
			Relation Relation
		}
	}
	if err := json.Unmarshal(testenv.Read(t, testenv.Data(t, "esicup", "degenerate.json")), &cases); err != nil {
		t.Fatal(err)
	}
	eighths := func(s shape) (p Polygon) {
		for _, ring := range append([][][2]int64{s.Outer}, s.Holes...) {
			var points []Point
			for _, v := range ring {
				points = append(points, Point{8 * v[0], 8 * v[1]})
			}
			p.Holes = append(p.Holes, points)
		}
		return Polygon{p.Holes[0], p.Holes[1:]}
	}
	probes := 0
	for _, c := range cases {
		r := mustNoFit(t, eighths(c.A), eighths(c.B))
		if math.Abs(r.Area()/64/c.Area-1) > 1e-12 || r.Holes() != c.Holes {
			t.Errorf("%s: area %v, %d holes", c.Name, r.Area()/64, r.Holes())
		}
		for _, p := range c.Probes {
			if probes++; r.Relation(Point{int64(8 * p.T[0]), int64(8 * p.T[1])}) != p.Relation {
				t.Errorf("%s: want %s at %v", c.Name, p.Relation, p.T)
			}
		}
	}
	if len(cases) != 18 || probes != 220 {
		t.Errorf("%d cases, %d probes", len(cases), probes)
	}
}

// FuzzPolygons takes any corners at all. Whatever Prepare accepts must orbit, and alike from both sides.
func FuzzPolygons(f *testing.F) {
	f.Add([]byte{0x00, 0xc0, 0xc8, 0x88, 0x83, 0x43, 0x48, 0x08}, []byte{0x00, 0x40, 0x44, 0x04})
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var shapes [2]*Shape
		for i, data := range [...][]byte{first, second} {
			var p Polygon
			for _, b := range data[:min(len(data), 64)] {
				p.Outer = append(p.Outer, Point{int64(b >> 4), int64(b & 15)})
			}
			var err error
			if shapes[i], err = Prepare(p); err != nil {
				return
			}
		}
		ab, err1 := NoFit(shapes[0], shapes[1])
		ba, err2 := NoFit(shapes[1], shapes[0])
		_, err3 := InnerFit(shapes[0], shapes[1])
		if err := errors.Join(err1, err2, err3); err != nil {
			t.Fatal(err)
		}
		for k := range int64(33 * 33) {
			if at := (Point{k%33 - 16, k/33 - 16}); ab.Relation(at) != ba.Relation(Point{-at.X, -at.Y}) {
				t.Fatalf("the two orders disagree at %v", at)
			}
		}
	})
}

// gear is a smooth, hooked outline of n corners, which no shortcut applies to.
func gear(n int, seed uint64) (p Polygon) {
	phase := rand.New(rand.NewPCG(seed, 0)).Float64() * 6
	for i := range n {
		a := 2 * math.Pi * float64(i) / float64(n)
		wave := math.Sin(5*a + phase)
		v := geom.Polar(1e7*(1+0.35*wave), a+0.45*wave)
		p.Outer = append(p.Outer, Point{int64(v.X), int64(v.Y)})
	}
	return p
}

// BenchmarkScaling shows the time for each slide staying level while n·m grows a hundredfold.
func BenchmarkScaling(b *testing.B) {
	for _, n := range []int{100, 200, 400, 700, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p, q, o := mustPrepare(b, gear(n, 1)), mustPrepare(b, gear(n, 2)), new(orbit)
			var r Region
			err := o.begin(&p.solid, &q.flipped)
			for b.Loop() && err == nil {
				r, err = NoFit(p, q)
			}
			if err != nil || p.star || p.escapes&q.escapes != 0 {
				b.Fatal("not the general case: ", err)
			}
			b.ReportMetric(float64(len(o.slides)), "slides")
			b.ReportMetric(float64(len(r.turns)), "corners")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(o.slides)), "ns/slide")
		})
	}
}
