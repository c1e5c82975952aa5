package verify

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
)

// tiled is a grid of tiles one gap apart, and two gussets that make one more.
func tiled(t testing.TB, m gcode.Machine, s gcode.Settings, gap float64, columns, rows int) *fixture {
	const width, height, margin = 60.0, 45.0, 20.0
	tile := geom.Shape{Outer: geom.Box{Max: geom.Pt(width, height)}.Ring().Path()}
	holed := geom.Shape{Outer: tile.Outer, Holes: []geom.Path{geom.Box{Min: geom.Pt(20, 15), Max: geom.Pt(40, 30)}.Ring().Path().Reverse()}}
	parts := []*gcode.Part{
		{Name: "tile", Shape: tile, Shares: true}, {Name: "holed", Shape: holed, Shares: true},
		{Name: "gusset", Shape: geom.Shape{Outer: geom.Ring{{}, {X: width}, {Y: height}}.Path()}, Shares: true},
	}
	end := margin + float64(columns)*(width+gap)
	sheet := layout.Sheet{Width: end + 2*width, Height: 2*margin + float64(rows)*(height+gap), Placements: []layout.Placement{
		{Part: "gusset", X: end, Y: margin}, {Part: "gusset", X: end + width + gap*5/3, Y: margin + height, Rotation: 180},
	}}
	for i := range columns * rows {
		sheet.Placements = append(sheet.Placements, layout.Placement{Part: "tile", X: margin + float64(i%columns)*(width+gap), Y: margin + float64(i/columns)*(height+gap)})
	}
	sheet.Placements[2].Part = "holed"
	if s.CommonLine {
		gap = 12
	}
	return planned(t, m, s, sheet, gap, parts)
}

func TestEveryHarmfulChangeToASharedLineIsNamed(t *testing.T) {
	for name, v := range variants() {
		if v.cut.Process == gcode.Plasma {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			v.cut.CommonLine = true
			f := tiled(t, v.machine, v.cut, v.cut.Kerf, 2, 2)
			if len(f.plan.Shared) != 6 {
				t.Fatalf("%d lines are shared", len(f.plan.Shared))
			}
			mutate(t, f)
		})
	}
}

func TestFaultsOfSharedLinesAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(f *fixture){
		"is cut after it has come loose": func(f *fixture) { slices.Reverse(f.plan.Cuts[1:]) },
		"is cut twice":                   func(f *fixture) { f.plan.Cuts = slices.Insert(f.plan.Cuts, 1, f.plan.Cuts[1]) },
		"do not share a line":            func(f *fixture) { f.layout.Sheets[0].Shared[0].Placements = [2]int{1, 8} },
		"the spacing is 12":              func(f *fixture) { f.layout.Parts[1].CommonLine = false },
	} {
		s := gcode.Defaults(gcode.Router)
		s.CommonLine = true
		f := tiled(t, gcode.Machine{Dialect: gcode.LinuxCNC}, s, s.Kerf, 3, 3)
		if spoil(f); !strings.Contains(f.faults(t), want) {
			t.Errorf("want %q, got %q", want, f.faults(t))
		}
	}
}

// BenchmarkPlanTiles times the planning of 5,000 tiles, at the usual spacing and with shared lines.
func BenchmarkPlanTiles(b *testing.B) {
	for _, process := range []gcode.Process{gcode.Laser, gcode.Router} {
		for _, tab := range []float64{0, 3} {
			for _, shared := range []bool{false, true} {
				s := gcode.Defaults(process)
				s.CommonLine, s.TabWidth = shared, tab
				gap := map[bool]float64{false: 2*s.Kerf + 4.6, true: s.Kerf}[shared]
				b.Run(fmt.Sprintf("%s/tab=%v/shared=%v", process, tab, shared), func(b *testing.B) {
					var f *fixture
					for b.Loop() {
						f = tiled(b, gcode.Machine{Dialect: gcode.LinuxCNC}, s, gap, 100, 50)
					}
					if faults := f.faults(b); faults != "" {
						b.Fatal(faults)
					}
				})
			}
		}
	}
}
