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
	for _, name := range []string{"linuxcnc-laser", "linuxcnc-plasma", "linuxcnc-router", "qtplasmac-plasma", "grbl-laser", "mach3-plasma", "fanuc-laser"} {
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

func TestWhereKerfsMeetAllHolesComeFirstAndLeadsStayOffNeighbours(t *testing.T) {
	for _, kerf := range []float64{0, 0.2} {
		s, part := Defaults(Laser), bracket()
		s.Kerf = kerf
		var pieces []Piece
		for i := range 12 {
			pieces = append(pieces, at(part, 10+(60+kerf)*float64(i%4), 10+(40+kerf)*float64(i/4)))
		}
		plan, _ := mustPlan(t, s, sheetOf(270, 150, pieces...))
		for n, c := range plan.Cuts[len(pieces):] {
			if isHole := c.Path.Len() < 100; isHole != (n < len(pieces)) {
				t.Errorf("kerf %v: cut %d is %.0f mm long", kerf, n, c.Path.Len())
			}
			for _, p := range pieces {
				if shape := part.Shape.Transform(p.Transform); shape.Flatten(0.001).Contains(c.Path.Start()) && shape.Outer.Dist(c.Path.Start()) > 0.001 {
					t.Errorf("kerf %v: the pierce at %v is in a part", kerf, c.Path.Start())
				}
			}
		}
		s.TabWidth = 1
		if _, problems := mustPlan(t, s, sheetOf(270, 150, pieces...)); !hasCode(problems, problem.Tabs) {
			t.Errorf("kerf %v, with tabs: %v", kerf, problems)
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
		if plan, problems := mustPlan(t, Defaults(Plasma), sheet); !hasCode(problems, problem.Narrow) || len(plan.Cuts) != 1 {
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
	}{{10, 1, 4.7, 4.8, false}, {4, 1, 2, 3.3, false}, {1, 1, 0.74, 0.76, true}} {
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
	if want := 200 + 0.2*math.Pi + math.Pi; math.Abs(plain.CutLength-want) > 0.01 || math.Abs(more.CutLength-2*(want+3)) > 0.02 || more.Pierces != 2 {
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
		LinuxCNC:  common + "G38.2 G40 G49 G64 G80 G91.1 M2",
		QtPlasmaC: "G0 G1 G2 G3 G17 G20 G21 G40 G43 G49 G64 G80 G90 G91.1 G92.1 G94 G97 M2 M3 M5 M6 M52 M62 M65 M67 M68",
		Grbl:      common + "G38.2 M2", Mach3: common + "G31 G40 G49 G80 G91.1 M30", Fanuc: common + "G31 G40 G49 G80 M30",
	}
	hostile := "x) M3 (MSG,hi) (py,os)\n$1=0 !~? ÄÜ ;py, msg " + strings.Repeat("long", 80)
	part := &Part{Name: hostile, Shape: geom.Shape{Outer: box(0, 0, 200, 60)}, Marks: bracket().Marks}
	for i, r := range []float64{0.12, 0.76, 0.8, 3.01, 3.3, 7.77, 12.345} {
		part.Shape.Holes = append(part.Shape.Holes, hole(15+27*float64(i), 30, r))
	}
	safeComment := regexp.MustCompile(`^\((NFPD|CUT|MARK)( [A-Za-z0-9 ._-]*)?\)$|^\(o=0(, [a-z]{2}=[\d.]+)+\)$`)
	for dialect, allowed := range codes {
		for _, process := range []Process{Laser, Plasma, Router} {
			for unit, m := range map[float64]Machine{1: {Dialect: dialect}, 25.4: {Dialect: dialect, Inches: true}} {
				if err := m.Check(Defaults(process)); (err != nil) != (dialect == QtPlasmaC && process != Plasma) {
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
	for _, want := range []string{"G54\nG91\nG21 G17 G90 G94\n", "\nM7 S1000\nG4 X0.1\n", "\nM8\nG0 X0 Y0\nM30\n%\n"} {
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
