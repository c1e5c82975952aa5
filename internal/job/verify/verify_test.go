package verify

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
)

// fixture is a ring with a square in its hole, and a square beside it.
type fixture struct {
	layout  *layout.Layout
	plan    *gcode.Plan
	machine gcode.Machine
	edit    func(program string) string
}

func fixtureParts() []*gcode.Part {
	hole := func(x, r float64) geom.Path { return geom.Arc(geom.Pt(x, 0), r, 0, -2*math.Pi) }
	return []*gcode.Part{
		{Name: "ring", Shape: geom.Shape{Outer: hole(0, 70).Reverse(), Holes: []geom.Path{hole(0, 50), hole(60, 3), hole(-60, 0.6)}}},
		{Name: "square", Shape: geom.Shape{Outer: geom.Box{Max: geom.Pt(40, 40)}.Ring().Path()}, Marks: []geom.Path{{geom.Line(geom.Pt(5, 5), geom.Pt(30, 5))}}},
	}
}

func newFixture(t testing.TB, m gcode.Machine, s gcode.Settings) *fixture {
	sheet := layout.Sheet{Width: 300, Height: 200, Placements: []layout.Placement{
		{Part: "ring", X: 100, Y: 100}, {Part: "square", X: 80, Y: 80}, {Part: "square", X: 230, Y: 80, Mirrored: true},
	}}
	return planned(t, m, s, sheet, 12, fixtureParts(), geom.Path{geom.Line(geom.Pt(260, 200), geom.Pt(260, 0))})
}

func planned(t testing.TB, m gcode.Machine, s gcode.Settings, sheet layout.Sheet, spacing float64, parts []*gcode.Part, crops ...geom.Path) *fixture {
	t.Helper()
	f := &fixture{layout: &layout.Layout{Format: layout.Format}, machine: m, edit: strings.Clone}
	cut := gcode.Sheet{Outline: sheet.Polygon().Shape(), Crops: crops}
	for _, at := range sheet.Placements {
		cut.Pieces = append(cut.Pieces, gcode.Piece{Part: parts[slices.IndexFunc(parts, func(p *gcode.Part) bool { return p.Name == at.Part })], Transform: at.Transform()})
	}
	planner, err := gcode.NewPlanner(s)
	if err == nil {
		f.plan, err = planner.Plan(cut)
	}
	if err != nil {
		t.Fatal(err)
	}
	sheet.Repeat, sheet.GCode, sheet.Settings, sheet.Extras = 1, "p.nc", layout.SettingsOf(m, s, 0), layout.ExtrasOf(cut, f.plan)
	sheet.Settings.Spacing, sheet.Settings.Margin = spacing, 10
	f.layout.Sheets = append(f.layout.Sheets, sheet)
	for _, p := range parts {
		flat := p.Shape.Flatten(0.005)
		f.layout.Parts = append(f.layout.Parts, layout.Part{
			ID: p.Name, Quantity: f.layout.Placed()[p.Name], CommonLine: p.Shares,
			Outline: layout.Outline{Outer: layout.Line(flat.Outer), Holes: layout.Lines(flat.Holes), Marks: layout.Flatten(p.Marks)},
		})
	}
	for _, p := range planner.Problems() {
		f.layout.Problems = append(f.layout.Problems, layout.ProblemOf(p))
	}
	return f
}

// outline returns the index of a piece's last cut in the plan.
func (f *fixture) outline(piece int) int {
	for i, c := range slices.Backward(f.plan.Cuts) {
		if c.Piece == piece {
			return i
		}
	}
	return -1
}

// hole returns the index of the ring's large hole.
func (f *fixture) hole() int {
	return slices.IndexFunc(f.plan.Cuts, func(c gcode.Cut) bool { return c.Piece == 0 && c.Path.Len() > 250 })
}

func (f *fixture) faults(t testing.TB) string {
	t.Helper()
	faults, err := Job(func(name string) ([]byte, error) {
		if name == layout.FileName {
			return f.layout.Encode()
		}
		var program strings.Builder
		_, err := f.machine.Write(&program, f.plan, "test")
		return []byte(f.edit(program.String())), err
	})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(faults, "\n")
}

func lead(c *gcode.Cut, from geom.Point) {
	c.Path = append(geom.Path{geom.Line(from, c.Path.Start())}, c.Path...)
}

var planted = []struct {
	name, want string
	plant      func(f *fixture, kerf float64)
}{
	{"the wrong kerf side", "cuts into", func(f *fixture, kerf float64) {
		f.plan.Cuts[f.outline(0)].Path = geom.Arc(geom.Pt(100, 100), 70-kerf/2, 0, -2*math.Pi)
	}},
	{"too wide an offset", "is not cut", func(f *fixture, kerf float64) {
		f.plan.Cuts[f.outline(0)].Path = geom.Arc(geom.Pt(100, 100), 70.05+kerf/2, 0, -2*math.Pi)
	}},
	{"a lead through a neighbour", `cuts into "ring"`, func(f *fixture, _ float64) { lead(&f.plan.Cuts[f.outline(2)], geom.Pt(160, 100)) }},
	{"a missing hole", "is not cut", func(f *fixture, _ float64) {
		f.plan.Cuts = slices.Delete(f.plan.Cuts, f.hole(), f.hole()+1)
	}},
	{"an outline before its hole", `"ring" (piece 1) is cut after`, func(f *fixture, _ float64) {
		i, j := f.hole(), f.outline(0)
		f.plan.Cuts[i], f.plan.Cuts[j] = f.plan.Cuts[j], f.plan.Cuts[i]
	}},
	{"a hole before the part in it", `"square" (piece 2) is cut after`, func(f *fixture, _ float64) {
		i, j := f.hole(), f.outline(1)
		f.plan.Cuts[i], f.plan.Cuts[j] = f.plan.Cuts[j], f.plan.Cuts[i]
	}},
	{"a rapid with the tool on", "rapid with the tool cutting", func(f *fixture, _ float64) {
		f.edit = func(p string) string { return regexp.MustCompile(`(?m)^G1 X`).ReplaceAllString(p, "G0 X") }
	}},
	{"a move off the sheet", "leaves the sheet", func(f *fixture, _ float64) {
		c := &f.plan.Cuts[f.outline(2)]
		lead(c, c.Path.Start().Add(c.Path.Start().Sub(geom.Pt(210, 100)).Unit().Mul(250)))
	}},
	{"an active comment", "could be a command", func(f *fixture, _ float64) {
		f.edit = func(p string) string { return strings.Replace(p, "(CUT", "(MSG,x)\n(CUT", 1) }
	}},
	{"a program cut short", "the program", func(f *fixture, _ float64) {
		f.edit = func(p string) string { return p[:strings.LastIndex(p, "(CUT")] }
	}},
	{"parts too near", "the spacing is", func(f *fixture, _ float64) { f.layout.Sheets[0].Placements[2].X = 221.9 }},
	{"a part on another", "overlaps", func(f *fixture, _ float64) { f.layout.Sheets[0].Placements[2] = f.layout.Sheets[0].Placements[1] }},
	{"a part in the margin", "in its margin", func(f *fixture, _ float64) { f.layout.Sheets[0].Width = 239.9 }},
	{"a piece too few", "3 ordered", func(f *fixture, _ float64) { f.layout.Parts[1].Quantity++ }},
}

func TestEveryDialectIsReadBackAndPlantedFaultsAreCaught(t *testing.T) {
	for _, dialect := range gcode.Dialects() {
		for n, process := range []gcode.Process{gcode.Laser, gcode.Plasma, gcode.Router} {
			m, s := gcode.Machine{Dialect: dialect, Inches: (n+len(dialect))%2 == 0}, gcode.Defaults(process)
			if m.Check(s) != nil {
				continue
			}
			if faults := newFixture(t, m, s).faults(t); faults != "" {
				t.Errorf("%s, %s: a sound job has faults:\n%s", dialect, process, faults)
			}
			for _, p := range planted {
				f := newFixture(t, m, s)
				if p.plant(f, s.Kerf); !strings.Contains(f.faults(t), p.want) {
					t.Errorf("%s, %s, %s: want %q in:\n%s", dialect, process, p.name, p.want, f.faults(t))
				}
			}
		}
	}
}

func TestTabsAndTemplatesPassButAShallowCutDoesNot(t *testing.T) {
	m := gcode.Machine{Dialect: gcode.Fanuc, Templates: map[gcode.Block]string{
		gcode.Header: "G54", gcode.Footer: "G0 X0 Y0\nM30", gcode.ToolOn: "M7\nG4 X1.", gcode.ToolOff: "M8", gcode.MarkOn: "M9", gcode.MarkOff: "M10",
	}}
	for _, process := range []gcode.Process{gcode.Laser, gcode.Plasma, gcode.Router} {
		s := gcode.Defaults(process)
		s.TabWidth, s.Spots = 3, s.Spots && m.CanSpot()
		f := newFixture(t, m, s)
		if faults := f.faults(t); faults != "" {
			t.Errorf("%s:\n%s", process, faults)
		}
		if f.layout.Sheets[0].Tabs = nil; !strings.Contains(f.faults(t), "is not cut") {
			t.Errorf("%s: gaps pass where there is no tab", process)
		}
	}
	f := newFixture(t, gcode.Machine{Dialect: gcode.Grbl}, gcode.Defaults(gcode.Router))
	if f.layout.Sheets[0].Settings.Depth++; !strings.Contains(f.faults(t), "is not cut") {
		t.Error("a router that does not go through passes")
	}
}

func TestWithNoSpacingPartsMayTouchButNotOverlap(t *testing.T) {
	square := layout.Outline{Outer: layout.Line(geom.Box{Max: geom.Pt(10, 10)}.Ring())}
	for x, want := range map[float64]int{10: 0, 9.999: 2, 0: 2} {
		l := &layout.Layout{Format: layout.Format, Parts: []layout.Part{{ID: "a", Quantity: 2, Outline: square}}, Sheets: []layout.Sheet{
			{Width: 20, Height: 10, Repeat: 1, Placements: []layout.Placement{{Part: "a"}, {Part: "a", X: x}}},
		}}
		if faults, err := Job(func(string) ([]byte, error) { return l.Encode() }); err != nil || len(faults) != want {
			t.Errorf("at x = %v: %v %v", x, err, faults)
		}
	}
}

func tiles(t testing.TB, s gcode.Settings, spacing float64) *fixture {
	sheet := layout.Sheet{Width: 300, Height: 300}
	for i := range 9 {
		sheet.Placements = append(sheet.Placements, layout.Placement{Part: "square", X: 20 + (40+spacing)*float64(i%3), Y: 20 + (40+spacing)*float64(i/3)})
	}
	return planned(t, gcode.Machine{Dialect: gcode.LinuxCNC}, s, sheet, spacing, fixtureParts()[1:])
}

func TestAPartThatItsNeighboursHaveFreedIsNotCut(t *testing.T) {
	for spacing, want := range map[float64]string{10: `"square" (piece 5) is cut after it has come loose`, 12.1: ""} {
		f := tiles(t, gcode.Defaults(gcode.Router), spacing)
		if faults := f.faults(t); faults != "" {
			t.Errorf("spacing %v: %s", spacing, faults)
		}
		middle := f.plan.Cuts[f.outline(4)]
		f.plan.Cuts = append(slices.Delete(f.plan.Cuts, f.outline(4), f.outline(4)+1), middle)
		if faults := f.faults(t); !strings.Contains(faults, want) || want == "" && faults != "" {
			t.Errorf("spacing %v, the middle one last: %s", spacing, faults)
		}
	}
}

func TestTabsOntoScrapThatIsLooseHoldNothing(t *testing.T) {
	s := gcode.Defaults(gcode.Laser)
	s.TabWidth = 1
	f, plain := newFixture(t, gcode.Machine{Dialect: gcode.Grbl}, s), newFixture(t, gcode.Machine{Dialect: gcode.Grbl}, gcode.Defaults(gcode.Laser))
	inHole := func(p geom.Point) bool { return math.Abs(p.Dist(geom.Pt(100, 100))-50) < 1 }
	f.plan.Cuts[f.hole()] = plain.plan.Cuts[plain.hole()]
	f.layout.Sheets[0].Tabs = slices.DeleteFunc(f.layout.Sheets[0].Tabs, func(tab layout.Line) bool { return inHole(tab[1]) })
	if faults := f.faults(t); !strings.Contains(faults, `"square" (piece 2) comes loose in spite of its tabs`) {
		t.Error(faults)
	}
}

func TestAnOutlineOfTeethFinerThanTheToolIsChecked(t *testing.T) {
	var teeth geom.Ring
	for i := range 240 {
		teeth = append(teeth, geom.Polar(40+2*float64(i%2), 2*math.Pi*float64(i)/240))
	}
	sheet := layout.Sheet{Width: 200, Height: 200, Placements: []layout.Placement{{Part: "gear", X: 100, Y: 100}}}
	f := planned(t, gcode.Machine{Dialect: gcode.Grbl}, gcode.Defaults(gcode.Router), sheet, 10, []*gcode.Part{{Name: "gear", Shape: geom.Shape{Outer: teeth.Path()}}})
	if faults := f.faults(t); faults != "" {
		t.Error(faults)
	}
	if f.plan.Cuts[0].Path = geom.Arc(geom.Pt(100, 100), 45.5, 0, -2*math.Pi); !strings.Contains(f.faults(t), "is not cut") {
		t.Error("a gear that is half a millimetre too large passes")
	}
}
