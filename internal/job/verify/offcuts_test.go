package verify

import (
	"slices"
	"strings"
	"testing"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
)

// withOffcuts is a square in the corner of a sheet, with an offcut above it and one to the right.
func withOffcuts(t *testing.T, s gcode.Settings, crops func(half float64) []geom.Path) *fixture {
	kept := func(name string, from, to geom.Point) layout.Offcut {
		return layout.Offcut{File: name, Outer: layout.Line(geom.BoxOf(from, to).Ring())}
	}
	sheet := layout.Sheet{Width: 300, Height: 200, Placements: []layout.Placement{{Part: "square", X: 20, Y: 20}}, Offcuts: []layout.Offcut{
		kept("right", geom.Pt(100, 0), geom.Pt(300, 200)), kept("top", geom.Pt(0, 100), geom.Pt(100-s.Kerf, 200)),
	}}
	return planned(t, gcode.Machine{Dialect: gcode.LinuxCNC}, s, sheet, 12, fixtureParts()[1:], crops(100-s.Kerf/2)...)
}

func TestOffcutsAreHeldAgainstPartsAndCrops(t *testing.T) {
	line := func(x0, y0, x1, y1 float64) geom.Path { return geom.Path{geom.Line(geom.Pt(x0, y0), geom.Pt(x1, y1))} }
	sound := func(at float64) []geom.Path {
		return []geom.Path{slices.Concat(line(0, at, at, at), line(at, at, at, 200)), line(at, at, at, 0)}
	}
	move := func(offcut int, by geom.Point) func(*fixture) {
		return func(f *fixture) {
			o := &f.layout.Sheets[0].Offcuts[offcut]
			o.Outer = layout.Line(geom.Ring(o.Outer).Transform(geom.Translate(by)))
		}
	}
	none, asItIs := func(float64) []geom.Path { return nil }, func(*fixture) {}
	for _, process := range []gcode.Process{gcode.Laser, gcode.Plasma, gcode.Router} {
		for _, c := range []struct {
			want  string
			crops func(at float64) []geom.Path
			plant func(*fixture)
		}{
			{"", sound, asItIs},
			{"", none, asItIs},
			{"a crop cuts into", func(at float64) []geom.Path { return sound(at + 0.05) }, asItIs},
			{"is not cropped", func(at float64) []geom.Path { return sound(at)[:1] }, asItIs},
			{"have come loose", func(at float64) []geom.Path {
				return []geom.Path{slices.Concat(line(0, at, at, at), line(at, at, at, 0)), line(at, 200, at, at)}
			}, asItIs},
			{"the crop is not made", sound, func(f *fixture) { f.plan.Cuts = f.plan.Cuts[:len(f.plan.Cuts)-1] }},
			{"not all on the sheet", none, move(0, geom.Pt(1, 0))},
			{"overlap", none, move(0, geom.Pt(-10, 0))},
			{"lies in the offcut", none, move(1, geom.Pt(0, -41))},
			{"cuts into the offcut", none, move(1, geom.Pt(0, -39.95))},
		} {
			f := withOffcuts(t, gcode.Defaults(process), c.crops)
			c.plant(f)
			if faults := f.faults(t); !strings.Contains(faults, c.want) || c.want == "" && faults != "" {
				t.Errorf("%s: want %q in:\n%s", process, c.want, faults)
			}
		}
	}
}
