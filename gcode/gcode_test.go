package gcode

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"nfpd/geom"
	"nfpd/internal/base/testenv"
	"nfpd/problem"
)

var update = flag.Bool("update", false, "rewrite the snapshots")

func box(x, y, w, h float64) geom.Path {
	return geom.Box{Min: geom.Pt(x, y), Max: geom.Pt(x+w, y+h)}.Ring().Path()
}

func hole(x, y, r float64) geom.Path { return geom.Arc(geom.Pt(x, y), r, 0, -2*math.Pi) }

func sheetOf(w, h float64, pieces ...Piece) Sheet {
	return Sheet{Outline: geom.Shape{Outer: box(0, 0, w, h)}, Pieces: pieces}
}

func at(p *Part, x, y float64) Piece { return Piece{p, geom.Translate(geom.Pt(x, y))} }

func bracket() *Part {
	return &Part{
		Name: "bracket", Shape: geom.Shape{Outer: box(0, 0, 60, 40), Holes: []geom.Path{hole(20, 20, 8)}},
		Marks: []geom.Path{{geom.Line(geom.Pt(40, 10), geom.Pt(40, 30))}},
	}
}

func mustPlan(t testing.TB, s Settings, sheet Sheet) (*Plan, []problem.Problem) {
	t.Helper()
	p, err := NewPlanner(s)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := p.Plan(sheet)
	if err != nil {
		t.Fatal(err)
	}
	return plan, p.Problems()
}

func program(t testing.TB, m Machine, s Settings, sheet Sheet) (string, Stats) {
	t.Helper()
	plan, _ := mustPlan(t, s, sheet)
	var out strings.Builder
	stats, err := m.Write(&out, plan, "test")
	if err != nil {
		t.Fatal(err)
	}
	return out.String(), stats
}

func hasCode(problems []problem.Problem, code problem.Code) bool {
	return slices.ContainsFunc(problems, func(p problem.Problem) bool { return p.Code == code })
}

func TestSnapshots(t *testing.T) {
	for _, name := range []string{"linuxcnc-laser", "linuxcnc-plasma", "linuxcnc-router", "qtplasmac-plasma", "grbl-laser", "mach3-plasma", "fanuc-laser", "firecontrol-plasma"} {
		dialect, process, _ := strings.Cut(name, "-")
		s := Defaults(Process(process))
		if s.Process == Router {
			s.TabWidth, s.Depth = 6, 4
		}
		got, _ := program(t, Machine{Dialect: Dialect(dialect), Inches: dialect == "mach3"}, s, sheetOf(100, 80, at(bracket(), 20, 20)))
		path := filepath.Join("testdata", name+".nc")
		if *update {
			testenv.Write(t, path, got)
		}
		if want, _ := os.ReadFile(path); got != string(want) {
			t.Errorf("%s differs; review it and run with -update:\n%s", path, got)
		}
	}
}

func TestOutlinesRunClockwiseAlsoWhenMirrored(t *testing.T) {
	for _, mirrored := range []bool{false, true} {
		for _, reverse := range []bool{false, true} {
			s := Defaults(Laser)
			s.Reverse = reverse
			plan, _ := mustPlan(t, s, sheetOf(200, 100, Piece{bracket(), geom.Place(geom.Pt(100, 20), 0, mirrored)}))
			inner, outer := plan.Cuts[1].Path[1:].Area(), plan.Cuts[2].Path[1:].Area()
			if (outer < 0) == reverse || (inner > 0) == reverse || math.Abs(math.Abs(inner)-math.Pi*7.9*7.9) > 0.01 {
				t.Errorf("mirrored %v, reverse %v: areas %.2f and %.2f", mirrored, reverse, inner, outer)
			}
		}
	}
}

func TestDeepestContoursComeFirst(t *testing.T) {
	var pieces []Piece
	for _, r := range []float64{90, 60, 30} {
		pieces = append(pieces, at(&Part{Shape: geom.Shape{Outer: hole(0, 0, r).Reverse(), Holes: []geom.Path{hole(0, 0, r-15)}}}, 100, 100))
	}
	plan, _ := mustPlan(t, Defaults(Plasma), sheetOf(300, 200, append(pieces, at(bracket(), 220, 20))...))
	if plan.Cuts[0].Kind != Mark {
		t.Errorf("the first cut is a %s", plan.Cuts[0].Kind)
	}
	last := 0.0
	for _, c := range plan.Cuts {
		if radius := c.Path[len(c.Path)/2].From.Dist(geom.Pt(100, 100)); c.Piece < 3 && radius <= last {
			t.Errorf("radius %.1f is cut after %.1f", radius, last)
		} else if c.Piece < 3 {
			last = radius
		}
	}
}

func grid(part *Part, pitch geom.Point, across, n int) (pieces []Piece) {
	for i := range n {
		pieces = append(pieces, at(part, 20+pitch.X*float64(i%across), 20+pitch.Y*float64(i/across)))
	}
	return pieces
}

// turns returns the pieces in the order in which they are worked on, each once for as long as it is not left.
func turns(plan *Plan) (pieces []int) {
	for _, c := range plan.Cuts {
		if c.Kind != Mark {
			pieces = append(pieces, c.Piece)
		}
	}
	return slices.Compact(pieces)
}

func TestWhereKerfsMeetNoPartIsRingedByCutNeighbours(t *testing.T) {
	for _, kerf := range []float64{0, 0.2} {
		s, part := Defaults(Laser), bracket()
		s.Kerf = kerf
		sheet := sheetOf(290, 170, grid(part, geom.Pt(60+kerf, 40+kerf), 4, 12)...)
		plan, _ := mustPlan(t, s, sheet)
		order := turns(plan)
		for _, inner := range []int{5, 6} {
			if len(order) != 12 || !slices.ContainsFunc([]int{inner - 1, inner + 1, inner - 4, inner + 4}, func(n int) bool { return slices.Index(order, n) > slices.Index(order, inner) }) {
				t.Errorf("kerf %v: the order is %v", kerf, order)
			}
		}
		for _, c := range plan.Cuts[12:] {
			for _, p := range sheet.Pieces {
				if shape := part.Shape.Transform(p.Transform); shape.Flatten(0.001).Contains(c.Path.Start()) && shape.Outer.Dist(c.Path.Start()) > 0.001 {
					t.Errorf("kerf %v: the pierce at %v is in a part", kerf, c.Path.Start())
				}
			}
		}
		s.TabWidth = 1
		if plan, problems := mustPlan(t, s, sheet); !hasCode(problems, problem.Tabs) || len(plan.Unheld) > 0 {
			t.Errorf("kerf %v, with tabs: unheld %v, %v", kerf, plan.Unheld, problems)
		}
	}
}

func TestAPartThatNothingCanHoldIsReported(t *testing.T) {
	s := Defaults(Router)
	s.TabWidth = 20
	plan, problems := mustPlan(t, s, sheetOf(200, 100, at(bracket(), 20, 20), at(&Part{Shape: geom.Shape{Outer: box(0, 0, 10, 10)}}, 120, 20)))
	if !slices.Equal(plan.Unheld, []int{1}) || !hasCode(problems, problem.Tabs) {
		t.Errorf("unheld %v, %v", plan.Unheld, problems)
	}
}

func TestSmallPartsGoFirstAndHeatIsSpread(t *testing.T) {
	small, large := &Part{Shape: geom.Shape{Outer: box(0, 0, 20, 20)}}, &Part{Shape: geom.Shape{Outer: box(0, 0, 80, 80)}}
	plan, _ := mustPlan(t, Defaults(Router), sheetOf(400, 200, at(large, 20, 20), at(small, 120, 20), at(large, 160, 20), at(small, 300, 20)))
	if order := turns(plan); order[0]%2 != 1 || order[1]%2 != 1 {
		t.Errorf("by size: %v", order)
	}
	s := Defaults(Plasma)
	s.SpreadHeat = true
	plan, _ = mustPlan(t, s, sheetOf(700, 100, grid(bracket(), geom.Pt(70, 0), 9, 9)...))
	for i, n := range turns(plan)[1:5] {
		if before := turns(plan)[i]; max(n-before, before-n) < 2 {
			t.Errorf("for heat: %v", turns(plan))
		}
	}
}

func TestARouterPlungesAHoleOfItsOwnWidthAndLeavesASkin(t *testing.T) {
	s := Defaults(Router)
	s.OnionSkin = 0.5
	part := &Part{Shape: geom.Shape{Outer: box(0, 0, 60, 40), Holes: []geom.Path{hole(15, 20, 3), hole(45, 20, 2.5)}}}
	text, _ := program(t, Machine{Dialect: LinuxCNC}, s, sheetOf(200, 80, at(part, 20, 20), at(part, 110, 20)))
	rounds := strings.Split(text, "(CUT)")
	if strings.Count(text, "(DRILL)") != 2 || len(rounds) != 5 || strings.Contains(text, "G49") {
		t.Fatal(text)
	}
	for n, depth := range []string{"Z-5.5", "Z-5.5", "Z-6.3", "Z-6.3"} {
		if outline, _, _ := strings.Cut(rounds[n+1], "(DRILL)"); !strings.Contains(outline, depth) || n < 2 && strings.Contains(outline, "Z-6.3") {
			t.Errorf("outline %d does not end at %s:\n%s", n, depth, outline)
		}
	}
}

func TestATorchSlowsInASlotAndStartsAtACorner(t *testing.T) {
	part := &Part{Shape: geom.Shape{Outer: box(0, 0, 200, 100), Holes: []geom.Path{box(10, 10, 150, 20).Reverse(), hole(50, 65, 20)}}, Points: []geom.Point{{X: 150, Y: 70}}}
	plan, _ := mustPlan(t, Defaults(Plasma), sheetOf(300, 200, at(part, 20, 20)))
	for _, c := range plan.Cuts[:3] {
		if c.small != (c.Path.Len() > 300) || (c.Kind == Spot) != (c.Path.Start() == geom.Pt(170, 90)) {
			t.Errorf("a %s of %.0f mm, small %v", c.Kind, c.Path.Len(), c.small)
		}
	}
	lead := plan.Cuts[3].Path[0]
	if lead.IsArc() || !slices.ContainsFunc(box(20, 20, 200, 100), func(side geom.Seg) bool { return side.From.Dist(lead.To) < 0.76 }) {
		t.Errorf("the lead is %v", lead)
	}
}

func TestACropStartsInsideTheSheetAndReachesBothEdges(t *testing.T) {
	for _, process := range []Process{Laser, Plasma, Router} {
		sheet := sheetOf(300, 100, at(&Part{Shape: bracket().Shape}, 20, 20))
		sheet.Crops = []geom.Path{{geom.Line(geom.Pt(120, 100), geom.Pt(120, 0))}}
		plan, _ := mustPlan(t, Defaults(process), sheet)
		reached := geom.BoxOf()
		for _, c := range plan.Cuts[2:] {
			if reached = reached.Union(c.Path.Bounds()); c.Path.Start().Y < 5 || c.Path.Start().Y > 95 || c.Path.Bounds().Max.X > 120 {
				t.Errorf("%s: %v", process, c.Path)
			}
		}
		if reached.Size().Y != 100 {
			t.Errorf("%s: the crop spans %v", process, reached)
		}
	}
}

func TestWithNoKerfALeadStillLiesInScrap(t *testing.T) {
	s := Defaults(Laser)
	s.Kerf = 0
	for width := 0.2; width < 4; width += 0.3 {
		shape := geom.Shape{Outer: box(0, 0, 60, 40), Holes: []geom.Path{box(10, 10, 30, width).Reverse(), hole(20, 30, width)}}
		slot := geom.Ring{{}, {X: 9}, {X: 9, Y: 90}, {X: 5 + width, Y: 90}, {X: 5 + width, Y: 5}, {X: 5, Y: 5}, {X: 5, Y: 90}, {Y: 90}}
		for _, shape := range []geom.Shape{shape, {Outer: slot.Path()}} {
			plan, _ := mustPlan(t, s, sheetOf(60, 90, at(&Part{Shape: shape}, 0, 0)))
			for _, c := range plan.Cuts {
				if p := c.Path.Start(); shape.Flatten(0.001).Contains(p) && slices.Concat(shape.Contours()...).Dist(p) > 0.01 {
					t.Errorf("beside a gap of %.1f, the pierce at %v is in the part", width, p)
				}
			}
		}
	}
}

func TestWhatTheKerfCannotCutIsReported(t *testing.T) {
	slot := geom.Ring{{}, {X: 60}, {X: 60, Y: 40}, {X: 30.5, Y: 40}, {X: 30.5, Y: 20}, {X: 29.5, Y: 20}, {X: 29.5, Y: 40}, {Y: 40}}.Path()
	for name, shape := range map[string]geom.Shape{"hole": {Outer: box(0, 0, 60, 40), Holes: []geom.Path{hole(20, 20, 0.7)}}, "slot": {Outer: slot}} {
		sheet := sheetOf(100, 80, at(&Part{Shape: shape}, 20, 20))
		if plan, problems := mustPlan(t, Defaults(Plasma), sheet); !hasCode(problems, problem.Narrow) || len(plan.Cuts) != map[string]int{"hole": 2, "slot": 1}[name] {
			t.Errorf("%s: %d cuts, problems %v", name, len(plan.Cuts), problems)
		}
		if _, problems := mustPlan(t, Defaults(Laser), sheet); len(problems) > 0 {
			t.Errorf("%s, with a laser: %v", name, problems)
		}
	}
}

func TestALeadIsMovedThenShortenedThenReported(t *testing.T) {
	square := &Part{Shape: geom.Shape{Outer: box(0, 0, 40, 40)}}
	for _, c := range []struct {
		right, others float64 // the gaps to the sheet's edges
		least, most   float64 // the pierce's distance from the part
		reported      bool
	}{{10, 1.7, 4, 4.8, false}, {4.5, 1.7, 2, 3.3, false}, {1.7, 1.7, 0.74, 0.76, true}} {
		s := Defaults(Plasma)
		s.Lead = LeadLine
		plan, problems := mustPlan(t, s, sheetOf(40+c.others+c.right, 40+2*c.others, at(square, c.others, c.others)))
		got := box(c.others, c.others, 40, 40).Dist(plan.Cuts[0].Path.Start())
		if got < c.least || got > c.most || hasCode(problems, problem.Lead) != c.reported {
			t.Errorf("%+v: the pierce is %.2f from the part; problems %v", c, got, problems)
		}
	}
}

func TestTabsLeaveTheirWidthPlusAKerf(t *testing.T) {
	s := Defaults(Plasma)
	s.TabWidth, s.TabSpacing, s.TabsUpTo = 2, 70, 100
	large := &Part{Shape: geom.Shape{Outer: box(0, 0, 150, 40)}}
	plan, _ := mustPlan(t, s, sheetOf(300, 80, at(bracket(), 20, 20), at(large, 100, 20)))
	var lengths []float64
	for _, c := range plan.Cuts[1:] {
		if c.Piece == 0 && !c.small {
			lengths = append(lengths, c.Path[1:].Len())
		}
	}
	if want := 200 + 1.5*math.Pi - 3*3.5; len(plan.Cuts) != 6 || len(lengths) != 3 || math.Abs(lengths[0]+lengths[1]+lengths[2]-want) > 0.01 {
		t.Errorf("%d cuts, and stretches of %.2f; want three that sum to %.2f", len(plan.Cuts), lengths, want)
	}
}

func TestOvercutAndPassesAddToTheLength(t *testing.T) {
	s, m, sheet := Defaults(Laser), Machine{Dialect: Grbl}, sheetOf(100, 80, at(&Part{Shape: geom.Shape{Outer: box(0, 0, 60, 40)}}, 20, 20))
	_, plain := program(t, m, s, sheet)
	s.Overcut, s.Passes = 3, 2
	_, more := program(t, m, s, sheet)
	if want := 200 + 0.2*math.Pi + math.Pi; math.Abs(plain.CutLength-want) > 0.01 || math.Abs(more.CutLength-(2*want-math.Pi+3)) > 0.02 || more.Pierces != 1 {
		t.Errorf("got %+v, then %+v", plain, more)
	}
	if want := 60*plain.CutLength/2000 + 60*plain.RapidLength/10000 + 0.1; math.Abs(plain.Seconds-want) > 1e-6 {
		t.Errorf("%.3f s, want %.3f", plain.Seconds, want)
	}
}

func TestDogBonesReachTheCorners(t *testing.T) {
	s := Defaults(Router)
	s.DogBones = true
	pocket := box(20, 20, 30, 20)
	plan, _ := mustPlan(t, s, sheetOf(100, 100, at(&Part{Shape: geom.Shape{Outer: box(10, 10, 70, 60), Holes: []geom.Path{pocket.Reverse()}}}, 0, 0)))
	for _, side := range pocket {
		if d := plan.Cuts[0].Path.Dist(side.From); math.Abs(d-3) > 0.001 {
			t.Errorf("the tool comes within %.3f of %v, want 3", d, side.From)
		}
	}
}

func TestRapidsAvoidLoosePieces(t *testing.T) {
	part := bracket()
	var pieces []Piece
	for i := range 30 {
		pieces = append(pieces, at(part, 10+65*float64(i%6), 10+45*float64(i/6)))
	}
	sheet := sheetOf(410, 240, pieces...)
	sheet.Crops = []geom.Path{{geom.Line(geom.Pt(2, 0), geom.Pt(2, 240))}}
	for _, lift := range []float64{0, 5} {
		s := Defaults(Laser)
		s.SafeHeight = lift
		plan, problems := mustPlan(t, s, sheet)
		var loose []geom.Ring
		var head geom.Point
		avoided := 0
		for _, c := range plan.Cuts {
			way := slices.Concat(geom.Ring{head}, c.Via, geom.Ring{c.Path.Start()}).Path()
			for _, leg := range way[:len(way)-1] {
				for k := 0.05; k < 1 && !c.lift; k += 0.05 {
					if p := leg.At(k); slices.ContainsFunc(loose, func(r geom.Ring) bool { return r.Contains(p) && r.Path().Dist(p) > 0.05 }) {
						t.Fatalf("safe height %g: a rapid passes over a loose piece at %v", lift, p)
					}
				}
			}
			if head = c.Path.End(); c.lift || len(c.Via) > 0 {
				avoided++
			}
			if c.Kind == Contour {
				loose = append(loose, c.Path[1:].Flatten(0.01))
			}
		}
		if avoided == 0 || len(problems) > 0 {
			t.Errorf("safe height %g: %d rapids avoid anything; problems %v", lift, avoided, problems)
		}
	}
}

func TestEachDialectKeepsToItsLimits(t *testing.T) {
	common := "G0 G1 G2 G3 G4 G17 G20 G21 G90 G92 G94 M3 M5 "
	codes := map[Dialect]string{
		LinuxCNC:    common + "G38.2 G40 G49 G64 G80 G91.1 M2",
		QtPlasmaC:   "G0 G1 G2 G3 G17 G20 G21 G40 G43 G49 G64 G80 G90 G91.1 G92.1 G94 G97 M2 M3 M5 M6 M52 M62 M65 M67 M68",
		FireControl: common + "G38.2 G38.4 M30",
		Grbl:        common + "G38.2 M2", Mach3: common + "G31 G40 G49 G80 G91.1 M30", Fanuc: common + "G31 G40 G49 G80 M30",
	}
	hostile := "x) M3 (MSG,hi) (py,os)\n$1=0 !~? ÄÜ ;py, msg " + strings.Repeat("long", 80)
	part := &Part{Name: hostile, Shape: geom.Shape{Outer: box(0, 0, 200, 60)}, Marks: bracket().Marks}
	for i, r := range []float64{0.12, 0.76, 0.8, 3.01, 3.3, 7.77, 12.345} {
		part.Shape.Holes = append(part.Shape.Holes, hole(15+27*float64(i), 30, r))
	}
	safeComment := regexp.MustCompile(`^\((NFPD|CUT|MARK|SPOT|DRILL)( [A-Za-z0-9 ._-]*)?\)$|^\((v1.6-af|PS\d+)\)$|^\(o=0(, [a-z]{2}=[\d.]+)+\)$`)
	for dialect, allowed := range codes {
		for _, process := range []Process{Laser, Plasma, Router} {
			for unit, m := range map[float64]Machine{1: {Dialect: dialect}, 25.4: {Dialect: dialect, Inches: true}} {
				if err := m.Check(Defaults(process)); (err != nil) != ((dialect == QtPlasmaC || dialect == FireControl) && process != Plasma) {
					t.Fatalf("%s with a %s: %v", dialect, process, err)
				} else if err != nil {
					continue
				}
				text, _ := program(t, m, Defaults(process), sheetOf(2500, 1250, Piece{part, geom.Place(geom.Pt(2123.456789, 987.654321), 17, false)}))
				var head geom.Point
				for line := range strings.SplitSeq(strings.TrimSuffix(text, "\n"), "\n") {
					bad := len(line) > 70 || line == "%" && dialect != Fanuc || dialect == Fanuc && line != strings.ToUpper(line)
					words := map[byte]float64{}
					for word := range strings.FieldsSeq(line) {
						if line[0] != '(' {
							words[word[0]], _ = strconv.ParseFloat(word[1:], 64)
							bad = bad || strings.Contains("GM", word[:1]) && !slices.Contains(strings.Fields(allowed), word) ||
								strings.Contains("XYZIJ", word[:1]) && !strings.Contains(word, ".") || word[0] == 'Z' && dialect == QtPlasmaC
						}
					}
					if _, moves := words['X']; moves {
						to, center := geom.Pt(words['X'], words['Y']).Mul(unit), head.Add(geom.Pt(words['I'], words['J']).Mul(unit))
						bad = bad || words['G'] >= 2 && (math.Abs(center.Dist(head)-center.Dist(to)) > 0.001 || head.Dist(to) < 0.04)
						head = to
					}
					if bad || line[0] == '(' && (!safeComment.MatchString(line) || strings.Contains(strings.ToUpper(line), "MSG")) {
						t.Errorf("%s, %s, unit %g: %q", dialect, process, unit, line)
					}
				}
			}
		}
	}
}

func TestTemplates(t *testing.T) {
	m := Machine{Dialect: Fanuc, Templates: map[Block]string{Header: "G54\nG91", Footer: "G0 X0 Y0", ToolOn: "M7 S{power}\nG4 X{pierce_delay}", ToolOff: "M8"}}
	text, _ := program(t, m, Defaults(Laser), sheetOf(100, 80, at(&Part{Shape: bracket().Shape}, 20, 20)))
	for _, want := range []string{"G54\nG91\nG21\nG17 G90 G94\n", "\nM7 S1000\nG4 X0.1\n", "\nM8\nG0 X0 Y0\nM30\n%\n"} {
		if !strings.Contains(text, want) || strings.Contains(text, "M3 ") {
			t.Errorf("want %q, and no M3, in:\n%s", want, text)
		}
	}
	for _, bad := range []map[Block]string{{ToolOn: "M7"}, {ToolOn: "M7 {name}", ToolOff: "M8"}, {ToolOn: "G0 X5", ToolOff: "M8"}, {Header: "(Ä)"}} {
		if (Machine{Dialect: Grbl, Templates: bad}).Check(Defaults(Laser)) == nil {
			t.Errorf("%v is accepted", bad)
		}
	}
}

func TestATemplatesDelayIsInTheDialectsUnitAndMarksUseTheMachinesBeamCode(t *testing.T) {
	m := Machine{Dialect: Fanuc, Templates: map[Block]string{ToolOn: "M24 S{power}\nG4 P{pierce_delay}", ToolOff: "M25"}}
	text, _ := program(t, m, Defaults(Laser), sheetOf(100, 80, at(bracket(), 20, 20)))
	if !strings.Contains(text, "M24 S150\nG4 P0\n") || !strings.Contains(text, "M24 S1000\nG4 P100\n") || strings.Contains(text, "M3 ") {
		t.Error(text)
	}
	if m.Templates[ToolOn] = "M24"; m.CanMark(Laser) {
		t.Error("a beam code with no power can mark")
	}
}

func TestAHeaderTemplateKeepsTheMaterial(t *testing.T) {
	s := Defaults(Plasma)
	s.Amps, s.Volts = 45, 118
	text, _ := program(t, Machine{Dialect: QtPlasmaC, Templates: map[Block]string{Header: "G54"}}, s, sheetOf(100, 80, at(bracket(), 20, 20)))
	for _, want := range []string{"\nG64 P0.1\nM52 P1\n", "fr=3000, ca=45, cv=118, th=1)"} {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}
