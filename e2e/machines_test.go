package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
)

// inHoles counts the pieces that lie in a hole of another.
func inHoles(l *layout.Layout) (n int) {
	for sheet := range l.Sheets {
		_, pieces := l.Shapes(sheet)
		for _, p := range pieces {
			if slices.ContainsFunc(pieces, func(host geom.Shape) bool {
				return slices.ContainsFunc(host.Holes, func(h geom.Path) bool { return h.Flatten(1).Contains(p.Outer.Start()) })
			}) {
				n++
			}
		}
	}
	return n
}

func TestRealPartsOnEveryMachine(t *testing.T) {
	order := copyCorpus(t, t.TempDir(), "svg/inkscape-nested-rects.svg:1", "dxf/librecad-island-in-hole.dxf:2", "dxf/inventor-wrench.dxf:2",
		"dxf/qcad-closed-spline.dxf:3", "dxf/oak-leaf-small-gaps.dxf:1", "dxf/solidworks-lid.dxf:1", "dxf/autocad-inch-extrusion-profile.dxf:2")
	testenv.Write(t, filepath.Join(order, "marked.dxf"), string(testenv.Read(t, examples(t, "trailer-kit", "angle-bracket_x8.dxf"))))
	for _, m := range [][3]string{
		{"linuxcnc", "laser", "mm"}, {"linuxcnc", "plasma", "mm"}, {"linuxcnc", "router", "mm"},
		{"linuxcnc", "laser", "in"}, {"linuxcnc", "plasma", "in"}, {"linuxcnc", "router", "in"},
		{"qtplasmac", "plasma", "mm"}, {"qtplasmac", "plasma", "in"}, {"grbl", "laser", "mm"}, {"grbl", "plasma", "in"}, {"grbl", "router", "mm"},
	} {
		for _, tabs := range []string{"0", "2"} {
			t.Run(fmt.Sprint(m, tabs), func(t *testing.T) {
				t.Parallel()
				dir := nestInto(t, 0, order, sets("machine.dialect="+m[0], "machine.process="+m[1], "machine.units="+m[2],
					"cut.tab_width="+tabs, "cut.tab_spacing=120", "sheet.height=350", "nest.mirror=true", "nest.budget=50000")...)
				if judge(t, dir); inHoles(readLayout(t, dir)) == 0 {
					t.Error("no part is in a hole")
				}
			})
		}
	}
}

func TestTheExampleMachines(t *testing.T) {
	for machine, program := range map[string]string{"plasma": "sheet-01.ngc", "laser": "sheet-01.nc", "router": "sheet-01.tap"} {
		dir := nestInto(t, 0, examples(t, "trailer-kit"), "--config", examples(t, "machines", machine+".toml"))
		wantText(t, string(testenv.Read(t, filepath.Join(dir, program))), "(CUT washer)")
		nfpd(t, 0, "verify", dir)
	}
}

func TestEveryCorpusFileGoesThroughTheWholeJob(t *testing.T) {
	var cases []struct {
		File  string
		Parts int
		Box   [2]float64 `json:"bbox_mm"`
	}
	must(t, json.Unmarshal(testenv.Read(t, testenv.Data(t, "corpus", "expected.json")), &cases))
	for _, c := range cases {
		if c.Parts == 0 {
			continue
		}
		t.Run(c.File, func(t *testing.T) {
			t.Parallel()
			side := fmt.Sprint(math.Ceil(1.5*max(c.Box[0], c.Box[1]) + 40))
			dir := nestInto(t, 0, testenv.Data(t, "corpus", c.File), sets("sheet.width="+side, "sheet.height="+side, "nest.budget=50000")...)
			if _, placed, _ := readLayout(t, dir).Totals(); placed != c.Parts {
				t.Errorf("%d pieces, want %d", placed, c.Parts)
			}
			judge(t, dir)
		})
	}
}
