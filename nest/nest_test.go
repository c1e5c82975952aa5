package nest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"nfpd/geom"
	"nfpd/nest/internal/nesttest"
)

var rect, disc, holed, polygon = nesttest.Rect, nesttest.Disc, nesttest.Holed, nesttest.Polygon

func on(width, height float64, parts ...Part) Order {
	return Order{Parts: parts, Stock: []Stock{{Width: width, Height: height}}, Spacing: 5, Margin: 10}
}

// solve nests on a budget and checks the result by brute force on the drawn shapes.
func solve(t *testing.T, o Order, budget int64) Layout {
	t.Helper()
	l, err := Solve(t.Context(), o, Options{Budget: budget, Threads: 2, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	counts := make([]int, len(o.Parts))
	for _, u := range l.Unplaced {
		counts[u.Part] += u.Quantity
	}
	for _, s := range l.Sheets {
		stock := rect(min(o.Stock[s.Stock].Width, 1e6), o.Stock[s.Stock].Height)
		if outline := o.Stock[s.Stock].Outline; outline != nil {
			stock = *outline
		}
		var placed []geom.Shape
		for _, p := range s.Placements {
			shape := o.Parts[p.Part].Shape.Transform(p.Transform())
			if g := gap(shape, stock); g < o.Margin-0.001 || !stock.Flatten(0.01).Contains(shape.Outer.Start()) {
				t.Fatalf("%+v is %v from the sheet's edge", p, g)
			}
			for _, other := range placed {
				if shape.Outer.Bounds().Grow(o.Spacing).Overlaps(other.Outer.Bounds()) && (gap(shape, other) < o.Spacing-0.001 ||
					other.Flatten(0.01).Contains(shape.Outer.Start()) || shape.Flatten(0.01).Contains(other.Outer.Start())) {
					t.Fatalf("%+v is %v from a neighbour, or inside it", p, gap(shape, other))
				}
			}
			placed, counts[p.Part] = append(placed, shape), counts[p.Part]+s.Repeat
		}
	}
	for k, p := range o.Parts {
		if counts[k] != p.Quantity {
			t.Fatalf("part %d: %d of %d are accounted for", k, counts[k], p.Quantity)
		}
	}
	return l
}

func gap(a, b geom.Shape) float64 {
	least := math.Inf(1)
	for _, s := range slices.Concat(a.Contours()...) {
		for _, o := range slices.Concat(b.Contours()...) {
			least = min(least, s.Gap(o))
		}
	}
	return least
}

func sheetCount(l Layout) (n int) {
	for _, s := range l.Sheets {
		n += s.Repeat
	}
	return n
}

func wantOneSheet(t *testing.T, l Layout, length float64) {
	t.Helper()
	if sheetCount(l) != 1 || len(l.Unplaced) > 0 || l.Sheets[0].Length > length+0.01 {
		t.Errorf("%d sheets, unplaced %v; want one, used to %.2f, of: %.200s", sheetCount(l), l.Unplaced, length, fmt.Sprint(l.Sheets))
	}
}

func TestRandomOrdersAreValid(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 3))
		o := on(300+400*rng.Float64(), 200+100*rng.Float64())
		o.Spacing, o.Margin = 0.2+8*rng.Float64(), 0.5+10*rng.Float64()
		for range 2 + rng.IntN(6) {
			var ring geom.Ring
			for i, n, size := 0, 5+rng.IntN(12), 15+70*rng.Float64(); i < n; i++ {
				ring = append(ring, geom.Polar(size*(0.6+0.4*rng.Float64()), 2*math.Pi*float64(i)/float64(n)))
			}
			shape := geom.Shape{Outer: ring.Path()}
			for i := range shape.Outer {
				shape.Outer[i].Bulge = float64(rng.IntN(3)-1) * 0.1
			}
			if rng.IntN(2) == 0 {
				shape = holed(shape, disc(0.8*shape.Outer.Dist(geom.Point{})), 0, 0)
			}
			o.Parts = append(o.Parts, Part{Shape: shape, Quantity: 1 + rng.IntN(16), Mirror: rng.IntN(2) == 0, Rotations: [][]float64{nil, {0, 180}, {15, 130}}[rng.IntN(3)]})
		}
		if seed%3 == 0 {
			outline := holed(polygon(0, 0, 500, 0, 500, 150, 250, 170, 230, 300, 0, 300), disc(30), 120, 120)
			o.Stock = append(o.Stock, Stock{Width: 500, Height: 300, Outline: &outline, Count: 1, Remnant: true})
		}
		for _, s := range solve(t, o, 300_000).Sheets {
			for _, p := range s.Placements {
				if part := o.Parts[p.Part]; p.Mirrored && !part.Mirror || part.Rotations != nil && !slices.Contains(part.Rotations, p.Rotation) {
					t.Errorf("seed %d: %+v is not allowed", seed, p)
				}
			}
		}
	}
}

func TestPartsInHolesAtAnyDepthNeedNoMoreSheet(t *testing.T) {
	l := solve(t, on(1000, 220,
		Part{Shape: holed(rect(200, 200), rect(160, 160), 20, 20), Quantity: 2},
		Part{Shape: holed(disc(74), disc(60), 0, 0), Quantity: 2},
		Part{Shape: rect(35, 35), Quantity: 8}), 2_000_000)
	wantOneSheet(t, l, 415)
}

func TestAnExactGridOfRectanglesIsFound(t *testing.T) {
	wantOneSheet(t, solve(t, on(20+10*105-5, 20+7*65-5, Part{Shape: rect(100, 60), Quantity: 70}), 200_000), 1055)
}

func TestDiscsPackNoWorseThanByHand(t *testing.T) {
	for _, height := range []float64{300, 335, 360} {
		const n, pitch = 200, 45.0
		room, byHand := height-20+5, math.Inf(1)
		// Columns that are staggered, and rows that are.
		for columns, count := 1.0, 0.0; count < n; columns++ {
			count += math.Floor((room - math.Mod(columns-1, 2)*pitch/2) / pitch)
			byHand = pitch + (columns-1)*pitch*math.Sqrt(3)/2
		}
		rows := 1 + math.Floor((room-pitch)/(pitch*math.Sqrt(3)/2))
		byHand = min(byHand, pitch*(math.Ceil(n/rows)+0.5), pitch*math.Ceil(n/math.Floor(room/pitch)))
		wantOneSheet(t, solve(t, on(3000, height, Part{Shape: disc(20), Quantity: n}), 300_000), byHand+5)
	}
}

func TestManyTrianglesArePairedAndShareAProgram(t *testing.T) {
	o := on(1000, 500, Part{Shape: polygon(0, 0, 90, 0, 25, 55), Quantity: 2000})
	o.Spacing = 1
	l := solve(t, o, 400_000)
	if full := l.Sheets[0]; len(l.Sheets) > 3 || full.Repeat < 10 || float64(len(full.Placements))*90*55/2 < 0.82*980*480 {
		t.Errorf("%d programs; the first has %d pieces and is cut %d times", len(l.Sheets), len(full.Placements), full.Repeat)
	}
}

func TestAPartDrawnAskewNestsAsWellAsAStraightOne(t *testing.T) {
	for _, degrees := range []float64{0, 0.7, 23.4, 45, 118.2} {
		askew := rect(100, 60).Transform(geom.Place(geom.Pt(777, -31), degrees, false))
		wantOneSheet(t, solve(t, on(1000, 20+3*65-5, Part{Shape: askew, Quantity: 9}), 300_000), 320)
	}
}

func TestALongPartGoesAcrossTheDiagonal(t *testing.T) {
	o := on(1000, 500, Part{Shape: rect(1040, 20), Quantity: 1}, Part{Shape: rect(1040, 20), Quantity: 1, Rotations: []float64{0}}, Part{Shape: rect(1e6, 20), Quantity: 2})
	l := solve(t, o, 100_000)
	if sheetCount(l) != 1 || len(l.Unplaced) != 2 || !errors.Is(l.Unplaced[0].Reason, ErrTooLarge) || l.Unplaced[0].Part != 1 {
		t.Errorf("got %+v", l)
	}
}

func TestTheCheapestSheetsAreChosen(t *testing.T) {
	// A large sheet takes 8 and a small one 3. The large is cheaper for each piece, so it is tempting.
	for pieces, want := range map[int]float64{3: 45, 6: 90, 8: 100, 9: 135, 11: 145, 14: 190, 17: 235, 83: 1045} {
		o := on(435, 225, Part{Shape: rect(100, 100), Quantity: pieces})
		o.Stock = []Stock{{Width: 435, Height: 225, Cost: 100}, {Width: 330, Height: 120, Cost: 45}}
		cost := 0.0
		for _, s := range solve(t, o, 500_000).Sheets {
			cost += float64(s.Repeat) * o.Stock[s.Stock].Cost
		}
		if cost != want {
			t.Errorf("%d pieces cost %v, want %v", pieces, cost, want)
		}
	}
}

func TestWhenStockRunsOutPriorityDecides(t *testing.T) {
	o := on(225, 225, Part{Shape: rect(200, 200), Quantity: 3}, Part{Shape: rect(90, 90), Quantity: 3, Priority: 1})
	o.Stock[0].Count = 2
	l := solve(t, o, 500_000)
	if want := []Unplaced{{0, 2, ErrNoStock}}; sheetCount(l) != 2 || !reflect.DeepEqual(l.Unplaced, want) {
		t.Errorf("%d sheets, unplaced %v", sheetCount(l), l.Unplaced)
	}
}

func mixed() Order {
	return on(2000, 400, Part{Shape: polygon(0, 0, 120, 0, 120, 30, 30, 30, 30, 90, 0, 90), Quantity: 9}, Part{Shape: disc(33), Quantity: 7}, Part{Shape: polygon(0, 0, 110, 0, 20, 70), Quantity: 9})
}

func TestTheSearchImprovesOnItsStartAndRepeats(t *testing.T) {
	start, a, b := solve(t, mixed(), 1), solve(t, mixed(), 1_000_000), solve(t, mixed(), 1_000_000)
	if a.Sheets[0].Length > 0.96*start.Sheets[0].Length || !reflect.DeepEqual(a, b) {
		t.Errorf("lengths %v, %v and %v", start.Sheets[0].Length, a.Sheets[0].Length, b.Sheets[0].Length)
	}
}

func TestStoppingKeepsTheBestSoFar(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	var first Layout
	l, err := Solve(ctx, mixed(), Options{Time: time.Hour, Progress: func(l Layout) { first = l; stop() }})
	if err != nil || len(l.Sheets) != 1 || l.Sheets[0].Length > first.Sheets[0].Length {
		t.Errorf("%v, %v", err, l)
	}
	if _, err := Solve(ctx, mixed(), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("with no layout: %v", err)
	}
}

func TestASmallOrderEndsByItself(t *testing.T) {
	l, err := Solve(t.Context(), on(1000, 150, Part{Shape: disc(40), Quantity: 3}), Options{Time: 24 * time.Hour})
	if want := 90 + 2*math.Sqrt(85*85-50*50); err != nil || l.Sheets[0].Length > want+1 {
		t.Errorf("%v, %v; want a length of %v", err, l, want)
	}
}

func TestInvalidOrdersAreRefused(t *testing.T) {
	square := Part{Shape: rect(5, 5), Quantity: 1}
	for _, o := range []Order{
		{Parts: []Part{square}}, on(math.NaN(), 5, square), on(90, 90, Part{Quantity: 1}),
		on(90, 90, Part{Shape: square.Shape, Quantity: -1}), on(90, 90, Part{Shape: square.Shape, Rotations: []float64{math.Inf(1)}}),
	} {
		if _, err := Solve(t.Context(), o, Options{}); err == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
}
