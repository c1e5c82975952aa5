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

func newFixture(t *testing.T, m gcode.Machine, s gcode.Settings) *fixture {
	t.Helper()
	parts := map[string]*gcode.Part{
		"ring":   {Shape: geom.Shape{Outer: geom.Arc(geom.Point{}, 70, 0, 2*math.Pi), Holes: []geom.Path{geom.Arc(geom.Point{}, 50, 0, -2*math.Pi)}}},
		"square": {Shape: geom.Shape{Outer: geom.Box{Max: geom.Pt(40, 40)}.Ring().Path()}, Marks: []geom.Path{{geom.Line(geom.Pt(5, 5), geom.Pt(30, 5))}}},
	}
	sheet := layout.Sheet{
		Width: 300, Height: 200, Repeat: 1, GCode: "p.nc",
		Settings: layout.Settings{
			Spacing: 12, Margin: 10, Kerf: s.Kerf, TabWidth: s.TabWidth, Dialect: m.Dialect, Process: s.Process, Depth: s.Depth, Templates: m.Blocks(s),
		},
		Placements: []layout.Placement{{Part: "ring", X: 100, Y: 100}, {Part: "square", X: 80, Y: 80}, {Part: "square", X: 230, Y: 80, Mirrored: true}},
	}
	f := &fixture{layout: &layout.Layout{Format: layout.Format, Sheets: []layout.Sheet{sheet}}, machine: m, edit: strings.Clone}
	for n, id := range []string{"ring", "square"} {
		flat := parts[id].Shape.Flatten(0.005)
		f.layout.Parts = append(f.layout.Parts, layout.Part{ID: id, Quantity: n + 1, Outline: layout.Outline{Outer: layout.Line(flat.Outer), Holes: layout.Lines(flat.Holes)}})
	}
	cut := gcode.Sheet{Outline: sheet.Polygon().Shape()}
	for _, at := range sheet.Placements {
		cut.Pieces = append(cut.Pieces, gcode.Piece{Part: parts[at.Part], Transform: at.Transform()})
	}
	planner, err := gcode.NewPlanner(s)
	if err == nil {
		f.plan, err = planner.Plan(cut)
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// contour returns the index of a piece's nth contour in the plan.
func (f *fixture) contour(piece, n int) int {
	return slices.IndexFunc(f.plan.Cuts, func(c gcode.Cut) bool {
		if c.Kind == gcode.Contour && c.Piece == piece {
			n--
		}
		return n < 0
	})
}

func (f *fixture) faults(t *testing.T) string {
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
		f.plan.Cuts[f.contour(0, 1)].Path = geom.Arc(geom.Pt(100, 100), 70-kerf/2, 0, -2*math.Pi)
	}},
	{"too wide an offset", "is not cut", func(f *fixture, kerf float64) {
		f.plan.Cuts[f.contour(0, 1)].Path = geom.Arc(geom.Pt(100, 100), 70.05+kerf/2, 0, -2*math.Pi)
	}},
	{"a lead through a neighbour", `cuts into "ring"`, func(f *fixture, _ float64) { lead(&f.plan.Cuts[f.contour(2, 0)], geom.Pt(160, 100)) }},
	{"a missing hole", "is not cut", func(f *fixture, _ float64) {
		f.plan.Cuts = slices.Delete(f.plan.Cuts, f.contour(0, 0), f.contour(0, 0)+1)
	}},
	{"an outline before its hole", "cut free before", func(f *fixture, _ float64) {
		i, j := f.contour(0, 0), f.contour(0, 1)
		f.plan.Cuts[i], f.plan.Cuts[j] = f.plan.Cuts[j], f.plan.Cuts[i]
	}},
	{"a hole before the part in it", "inside it", func(f *fixture, _ float64) {
		i, j := f.contour(0, 0), f.contour(1, 0)
		f.plan.Cuts[i], f.plan.Cuts[j] = f.plan.Cuts[j], f.plan.Cuts[i]
	}},
	{"a rapid with the tool on", "rapid with the tool cutting", func(f *fixture, _ float64) {
		f.edit = func(p string) string { return regexp.MustCompile(`(?m)^G1 X`).ReplaceAllString(p, "G0 X") }
	}},
	{"a move off the sheet", "leaves the sheet", func(f *fixture, _ float64) {
		c := &f.plan.Cuts[f.contour(2, 0)]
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
		s.TabWidth = 3
		f := newFixture(t, m, s)
		if faults := f.faults(t); faults != "" {
			t.Errorf("%s:\n%s", process, faults)
		}
		if f.layout.Sheets[0].Settings.TabWidth = 0; !strings.Contains(f.faults(t), "is not cut") {
			t.Errorf("%s: gaps pass though there are to be no tabs", process)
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
