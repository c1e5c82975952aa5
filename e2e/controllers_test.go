package e2e

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
	"nfpd/problem"
)

func firstProgram(t *testing.T, dir string) string {
	t.Helper()
	return filepath.Join(dir, readLayout(t, dir).Sheets[0].GCode)
}

func TestQtPlasmaCLoadsEachProgramWithNoDialog(t *testing.T) {
	filter, python := testenv.Data(t, "tools", "qtfilter.py"), testenv.Program(t, "/usr/bin/python3")
	testenv.Program(t, "qtplasmac_gcode")
	for _, units := range []string{"mm", "in"} {
		dir := nestInto(t, 0, examples(t, "trailer-kit"), sets("machine.process=plasma", "machine.dialect=qtplasmac", "machine.units="+units,
			"cut.amps=45", "cut.volts=130", "cut.feed=3800", "cut.label=true", "cut.torch_off_overcut=4", "remnants.crop=true", "nest.budget=50000")...)
		for _, table := range []string{"mm", "inch"} {
			out, err := exec.Command(python, filter, firstProgram(t, dir), table).CombinedOutput()
			if err != nil {
				t.Errorf("%s on a table in %s: %v\n%s", units, table, err, out[max(0, len(out)-600):])
			}
			wantText(t, string(out), "CUT_AMPS=45", "CUT_VOLTS=130")
			if first := regexp.MustCompile(`g53|g2[01]`).FindString(string(out)); first == "g53" {
				t.Errorf("%s on a table in %s: Z moves before the units are set", units, table)
			}
		}
	}
}

func TestJobsThatWentWrongOnTheTable(t *testing.T) {
	const router, plasma, qt = "machine.process=router ", "machine.process=plasma ", "machine.process=plasma machine.dialect=qtplasmac "
	const small = "sheet.width=565 sheet.height=565 "
	for _, c := range []struct {
		file, config, settings string
		has, lacks             string // patterns
		warns                  problem.Code
	}{
		{file: "tile_x25.svg", settings: router + small + "cut.tab_width=6"},
		{file: "tile_x25.svg", settings: router + small + "cut.tab_width=6 nest.spacing=10", warns: problem.Tabs},
		{file: "tile_x25.svg", settings: router + small + "nest.spacing=10"},
		{file: "tile_x25.svg", settings: plasma + small + "cut.kerf=1.8 cut.lead_in=6"},
		{file: "ring", settings: router + "cut.tab_width=6 sheet.width=250 sheet.height=250 sheet.margin=20 nest.spacing=16"},
		{file: "plate.svg", settings: router, lacks: "G49"},
		{file: "plate.svg", settings: qt, warns: problem.Settings},
		{file: "plate.svg", config: "qt-header.toml", has: `(?s)G54.*G64 P.*M52 P1.*(M190|o=0)`},
		{file: "plate.svg", config: "dwell.toml", has: "G4 P400"},
		{file: "plate.svg", settings: plasma + "remnants.crop=true", has: `\(CROP\)\n.*\nG0 X\S+ Y5.0\n`},
		{file: "plate.svg", settings: plasma + "sheet.margin=0 cut.tab_width=2 cut.tab_spacing=60 nest.rotations=[0]", lacks: `G0 .*-`, warns: problem.Settings},
		{file: "plate.svg", settings: "machine.dialect=fanuc", has: `O1001\n.*\nG21\n`},
		{file: "marked.svg", config: "laser-codes.toml", has: "M24 S150", lacks: `M3 `},
		{file: "fingers.svg", settings: router + "cut.kerf=12 cut.tab_width=6 cut.tab_spacing=60 nest.rotations=[0]", warns: problem.Narrow},
		{file: "holes.svg", settings: router + "nest.rotations=[0]", has: `\(DRILL`},
		{file: "slot.svg", settings: qt, has: "M62 P2"},
		{file: "fine-teeth-router.dxf", settings: router, warns: problem.Narrow},
	} {
		t.Run(c.file+" "+c.config+c.settings, func(t *testing.T) {
			t.Parallel()
			flags := sets(strings.Fields(c.settings + " nest.budget=200")...)
			if c.config != "" {
				flags = append(flags, "--config", testenv.Data(t, "cases", "machines", c.config))
			}
			dir := nestInto(t, 0, testenv.Data(t, "cases", "machines", c.file), flags...)
			program := testenv.Read(t, firstProgram(t, dir))
			if !regexp.MustCompile(c.has).Match(program) || c.lacks != "" && regexp.MustCompile(c.lacks).Match(program) {
				t.Errorf("want %q and not %q in:\n%s", c.has, c.lacks, program)
			}
			if problems := readLayout(t, dir).Problems; c.warns != "" && !slices.ContainsFunc(problems, func(p layout.Problem) bool { return p.Code == c.warns }) {
				t.Errorf("no %s among %v", c.warns, problems)
			}
			if c.config == "" && !strings.Contains(c.settings, "fanuc") { // the interpreter is LinuxCNC's
				judge(t, dir)
			}
		})
	}
}
