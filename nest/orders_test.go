package nest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nfpd/geom"
)

var hook = polygon(0, 0, 120, 0, 120, 30, 30, 30, 30, 90, 0, 90)

func TestEqualShapesAreOneWhereverTheyWereDrawn(t *testing.T) {
	at := func(degrees float64, mirrored bool) geom.Shape {
		return holed(hook, disc(5), 15, 15).Transform(geom.Place(geom.Pt(700.3, -41), degrees, mirrored))
	}
	grain := []float64{0, 180}
	for name, c := range map[string]struct {
		a, b  Part
		equal bool
	}{
		"moved":              {Part{Shape: holed(hook, disc(5), 15, 15)}, Part{Shape: at(0, false)}, true},
		"turned":             {Part{Shape: at(0, false)}, Part{Shape: at(37, false)}, true},
		"along the grain":    {Part{Shape: at(0, false), Rotations: grain}, Part{Shape: at(180, false), Rotations: grain}, true},
		"across the grain":   {Part{Shape: at(0, false), Rotations: grain}, Part{Shape: at(90, false), Rotations: grain}, false},
		"the other hand":     {Part{Shape: at(0, false)}, Part{Shape: at(0, true)}, false},
		"the hole elsewhere": {Part{Shape: at(0, false)}, Part{Shape: holed(hook, disc(5), 15.01, 15)}, false},
		"more urgent":        {Part{Shape: hook}, Part{Shape: hook, Priority: 1}, false},
	} {
		if got := len(groupEqual([]Part{c.a, c.b})) == 1; got != c.equal {
			t.Errorf("%s: equal is %v", name, got)
		}
	}
}

func TestEqualPartsKeepTheirOwnPlacesAndCounts(t *testing.T) {
	o := on(400, 300)
	for i := range 9 {
		o.Parts = append(o.Parts, Part{Shape: hook.Transform(geom.Place(geom.Pt(float64(200*i), 9), float64(25*i), false)), Quantity: 1 + i*i, Mirror: true})
	}
	apart := solve(t, o, 300_000)
	together := solve(t, on(400, 300, Part{Shape: o.Parts[0].Shape, Quantity: 213, Mirror: true}), 300_000)
	if sheetCount(apart) != sheetCount(together) {
		t.Errorf("%d sheets as nine parts, %d as one", sheetCount(apart), sheetCount(together))
	}
}

// Each sheet is cut into panels at random, so the order fits exactly.
func TestPanelsMoveBetweenSheetsUntilOneIsSaved(t *testing.T) {
	const sheets = 6
	rng, o := rand.New(rand.NewPCG(1, 2)), on(1015, 615)
	for range sheets {
		x, y, z := float64(300+rng.IntN(400)), float64(150+rng.IntN(300)), float64(150+rng.IntN(300))
		for _, s := range []geom.Shape{rect(x-5, y-5), rect(x-5, 595-y), rect(995-x, z-5), rect(995-x, 595-z)} {
			o.Parts = append(o.Parts, Part{Shape: s, Quantity: 1})
		}
	}
	first, _ := Solve(t.Context(), o, Options{Budget: 1, Threads: 2, Seed: 1})
	if got := sheetCount(solve(t, o, 4_000_000)); got != sheets || sheetCount(first) == sheets {
		t.Errorf("%d sheets, from %d at first; want %d, from more", got, sheetCount(first), sheets)
	}
}

func TestAProductionRunKeepsFewPrograms(t *testing.T) {
	l := solve(t, on(500, 300, Part{Shape: hook, Quantity: 900}, Part{Shape: disc(25), Quantity: 700}), 2_000_000)
	if 4*len(l.Sheets) > sheetCount(l) {
		t.Errorf("%d programs for %d sheets", len(l.Sheets), sheetCount(l))
	}
}

// Upright, the bar is too tall for the sheet; flat, it is far longer than it need be.
func TestAFreePartTiltsToSaveLength(t *testing.T) {
	bar := Part{Shape: rect(300, 20), Quantity: 1, AnyAngle: true}
	l := solve(t, on(1000, 300, bar), 300_000)
	if wantOneSheet(t, l, 200); math.Mod(l.Sheets[0].Placements[0].Rotation, 90) == 0 {
		t.Errorf("it lies at %+v", l.Sheets[0].Placements[0])
	}
}

func TestALongListOfAnglesIsKeptTo(t *testing.T) {
	var every15 []float64
	for a := 5.0; a < 360; a += 15 {
		every15 = append(every15, a)
	}
	o := on(500, 250, Part{Shape: hook, Quantity: 14, Rotations: every15, Mirror: true}, Part{Shape: polygon(0, 0, 110, 0, 20, 70), Quantity: 19, Rotations: every15})
	for _, s := range solve(t, o, 1_000_000).Sheets {
		for _, p := range s.Placements {
			if !slices.ContainsFunc(every15, func(a float64) bool { return math.Abs(a-p.Rotation) < 1e-9 }) {
				t.Errorf("%+v is not allowed", p)
			}
		}
	}
}

// No two large panels share a sheet, so each sheet has room to spare.
func TestSpareRoomIsLeftInOnePiece(t *testing.T) {
	grain := []float64{0}
	l := solve(t, on(1000, 600,
		Part{Shape: rect(600, 320), Quantity: 1, Rotations: grain}, Part{Shape: rect(610, 320), Quantity: 1, Rotations: grain},
		Part{Shape: rect(620, 320), Quantity: 1, Rotations: grain}, Part{Shape: rect(150, 150), Quantity: 2, Rotations: grain}), 500_000)
	for _, s := range l.Sheets {
		for _, p := range s.Placements {
			if panel := p.Part < 3; panel && p.At.Dist(geom.Pt(10, 10)) > 160 || p.At.X > 10+620+5+150+5 {
				t.Errorf("%+v is not pressed toward the corner", p)
			}
		}
	}
}
