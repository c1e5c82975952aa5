package offcut

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"nfpd/geom"
)

func box(x0, y0, x1, y1 float64) geom.Box { return geom.BoxOf(geom.Pt(x0, y0), geom.Pt(x1, y1)) }

func polygon(xy ...float64) geom.Shape {
	var ring geom.Ring
	for p := range slices.Chunk(xy, 2) {
		ring = append(ring, geom.Pt(p[0], p[1]))
	}
	return geom.Shape{Outer: ring.Path()}
}

var (
	plain = geom.Shape{Outer: box(0, 0, 2000, 1000).Ring().Path()}
	ell   = polygon(0, 600, 1500, 600, 1500, 0, 2000, 0, 2000, 1000, 0, 1000)
	slant = polygon(0, 0, 2000, 0, 2000, 500, 0, 1000)
	holed = geom.Shape{Outer: plain.Outer, Holes: []geom.Path{geom.Arc(geom.Pt(1000, 500), 50, 0, -2*math.Pi), box(1500, 400, 1600, 500).Ring().Path().Reverse()}}
	disc  = geom.Shape{Outer: geom.Arc(geom.Pt(700, 700), 700, 0, 2*math.Pi)}
	rules = Rules{MinWidth: 300, Clearance: 10, Kerf: 2}
)

func TestTheBestOffcutsAreChosen(t *testing.T) {
	for name, c := range map[string]struct {
		sheet geom.Shape
		parts []geom.Box
		areas []float64
		crops int
	}{
		"a full sheet":              {plain, []geom.Box{box(0, 0, 1691, 691)}, nil, 0},
		"a right strip, just":       {plain, []geom.Box{box(0, 0, 1690, 900)}, []float64{300 * 1000}, 1},
		"a top strip":               {plain, []geom.Box{box(0, 0, 1900, 490)}, []float64{2000 * 500}, 1},
		"both, the top one whole":   {plain, []geom.Box{box(0, 0, 1490, 390)}, []float64{2000 * 600, 500 * 398}, 2},
		"both, the right one whole": {plain, []geom.Box{box(0, 0, 690, 590)}, []float64{1300 * 1000, 698 * 400}, 2},
		"an L":                      {plain, []geom.Box{box(0, 0, 240, 240)}, []float64{2000*1000 - 250*250}, 1},
		"no L for a trifle":         {plain, []geom.Box{box(0, 0, 40, 690)}, []float64{1950 * 1000}, 1},
		"no split for a trifle":     {plain, []geom.Box{box(0, 0, 990, 530), box(1000, 0, 1990, 490)}, []float64{2000 * 460}, 1},
		"no L with a thin arm":      {plain, []geom.Box{box(0, 0, 990, 750)}, []float64{1000 * 1000}, 1},
		"a step":                    {plain, []geom.Box{box(0, 0, 990, 990), box(1000, 0, 1990, 390)}, []float64{1000 * 600}, 1},
		"a step at the bottom":      {plain, []geom.Box{box(0, 0, 990, 990), box(1000, 610, 1990, 990)}, []float64{1000 * 600}, 1},
		"a step and a strip":        {plain, []geom.Box{box(0, 0, 490, 990), box(500, 0, 1490, 490)}, []float64{1500 * 500, 500 * 498}, 2},
		"the rest of an L":          {ell, []geom.Box{box(0, 600, 490, 1000)}, []float64{1500*400 + 500*600}, 1},
		"a crop across a hole":      {holed, []geom.Box{box(0, 0, 990, 990)}, []float64{1000*1000 - 100*100 - math.Pi*50*50/2}, 2},
		"a large box, but thin":     {polygon(0, 0, 2000, 0, 2000, 1000, 1800, 1000, 1800, 200, 0, 200), []geom.Box{box(0, 0, 490, 190)}, nil, 0},
	} {
		got := Find(c.sheet, c.parts, rules)
		var areas []float64
		for _, o := range got.Offcuts {
			areas = append(areas, o.Area())
		}
		if !slices.EqualFunc(areas, c.areas, func(a, b float64) bool { return math.Abs(a-b) < 1 }) || len(got.Crops) != c.crops {
			t.Errorf("%s: areas %v and %d crops, want %v and %d", name, areas, len(got.Crops), c.areas, c.crops)
		}
	}
	if got := Find(plain, []geom.Box{box(0, 0, 9, 9)}, Rules{Clearance: 10}); len(got.Offcuts)+len(got.Crops) > 0 {
		t.Errorf("with no least width, %v is kept", got)
	}
}

func TestWithNoKerfARectangleHasFourSides(t *testing.T) {
	got := Find(plain, []geom.Box{box(0, 0, 690, 590)}, Rules{MinWidth: 300, Clearance: 10}).Offcuts
	if len(got) != 2 || len(got[0].Outer) != 4 || len(got[1].Outer) != 4 {
		t.Error(got)
	}
}

func TestCropsKeepClearOfPartsAndEndOnAnOpenEdge(t *testing.T) {
	random, kept := rand.New(rand.NewPCG(1, 2)), 0
	for n := range 60 {
		sheet, r := []geom.Shape{plain, ell, slant, holed, disc}[n%5], Rules{MinWidth: 200, Clearance: 20, Kerf: []float64{0, 0.2, 6}[n%3]}
		var parts []geom.Box
		for i := range 1 + random.IntN(30) {
			parts = append(parts, box(0, 0, float64(1+i)*60*random.Float64(), 900*random.Float64()/math.Sqrt(float64(1+i))))
		}
		got, open := Find(sheet, parts, r), slices.Concat(sheet.Contours()...)
		kept += len(got.Offcuts)
		for _, crop := range got.Crops {
			if max(open.Dist(crop.Start()), open.Dist(crop.End())) > 2*meeting {
				t.Errorf("case %d: %v ends in solid stock", n, crop)
			}
			open = append(open, crop...)
			for _, side := range crop {
				if slices.ContainsFunc(parts, func(b geom.Box) bool { return b.Grow(r.Clearance - r.Kerf/2 - meeting).Overlaps(side.Bounds()) }) {
					t.Errorf("case %d: %v is too near a part", n, side)
				}
			}
		}
		for _, o := range got.Offcuts {
			for _, side := range o.Outer {
				if open.Dist(side.At(0.5)) > r.Kerf/2+2*meeting {
					t.Errorf("case %d: %v is not cropped", n, side)
				}
			}
		}
	}
	if kept < 60 {
		t.Errorf("only %d offcuts are kept", kept)
	}
}
