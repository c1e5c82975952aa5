package config

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"nfpd/internal/base/promise"
	"nfpd/internal/base/testenv"
)

func load(t *testing.T, content string, overrides ...string) (*Config, error) {
	t.Helper()
	return Load(testenv.Write(t, filepath.Join(t.TempDir(), "nfpd.toml"), content), overrides)
}

const shop = `
[machine]
process = "router"
templates.footer = """
G0 X0 Y0
(done)"""
[cut]
feed = "100 in/min"
[import]
mark_colors = ["blue", "#ff8000"]
[materials."ply 6"]
thickness = "0.25in"
grain = true
stock = [{ width = "8ft", height = "4ft", count = 3, price = 40 }]
cut.kerf = 8
`

func TestLayersAndWhatFollowsFromThem(t *testing.T) {
	cfg, err := load(t, shop, "nest.time=1.5", "sheet.margin=1cm", "http.listen=")
	if err != nil {
		t.Fatal(err)
	}
	if s := cfg.Base(); s.Cut.Kerf != 6 || s.Nest.Spacing != 16 || s.Cut.Feed != 2540 || s.Nest.Time != 1500*time.Millisecond || s.HTTP.Listen != "" {
		t.Errorf("got %+v", s)
	}
	s, err := cfg.For("ply 6")
	if err != nil || s.Nest.Spacing != 20 || s.Cut.Depth < 6.64 || !slices.Equal(s.Nest.Rotations.Only, []float64{0, 180}) || s.Material.Stock[0] != (Stock{2438.4, 1219.2, 3, 40}) {
		t.Errorf("%v, %+v", err, s)
	}
	job, material, err := cfg.WithJob("job.toml", []byte("material = 'PLY 6'\nsheet.width = 600\ncut.kerf = 3"))
	if err != nil {
		t.Fatal(err)
	}
	if s, err = job.For(material); err != nil || s.Cut.Kerf != 3 || s.Material.Stock[0] != (Stock{600, 1250, -1, 0}) {
		t.Errorf("%v, %+v", err, s)
	}
}

func TestPrintedSettingsLoadAsTheSame(t *testing.T) {
	for _, content := range []string{"", shop} {
		first, _ := load(t, content)
		second, err := load(t, first.TOML())
		if err != nil || second.TOML() != first.TOML() {
			t.Fatalf("%v in:\n%s", err, first.TOML())
		}
		for _, material := range append(first.Materials(), "") {
			a, _ := first.For(material)
			if b, _ := second.For(material); a.Cut != b.Cut || !reflect.DeepEqual(a.Nest, b.Nest) || !reflect.DeepEqual(a.Material, b.Material) {
				t.Errorf("%+v became %+v", a, b)
			}
		}
	}
	defaults, _ := load(t, "")
	if edited, err := load(t, strings.Replace(defaults.TOML(), `process = "laser"`, `process = "plasma"`, 1)); err != nil || edited.Base().Cut.Kerf != 1.5 {
		t.Errorf("changing the process in a printed file leaves the kerf behind: %v", err)
	}
}

func TestWrongSettingsSayWhatToDo(t *testing.T) {
	for content, want := range map[string]string{
		"[sheet]\nwidht = 3":                          "did you mean sheet.width?",
		"[nest]\nkerf = 3":                            "did you mean cut.kerf?",
		"[nest]\ntime = 20s":                          "line 2",
		"sheet.width = '3 parsecs'":                   "sheet.width must be a length",
		"sheet.width = nan":                           "sheet.width must be a length",
		"nest.spacing = 0.1":                          "less than cut.kerf",
		"nest.rotations = []":                         `"free" or a list`,
		"sheet.margin = 700":                          "leaves nothing",
		"machine.dialect = 'qtplasmac'":               "only for plasma",
		"machine.dialect = 'haas'":                    "one of",
		"cut.dog_bones = true":                        "only for a router",
		"[materials.a]\nmachine.process = 'router'":   "cannot be set here",
		"[materials.a]\nstock = [{width = 5}]":        "a list such as",
		"[materials.'../a']\nthickness = 1":           "suits a folder",
		"[materials.a]\ncut.kerf=9\nnest.spacing = 5": "material a: nest.spacing",
	} {
		if _, err := load(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestAJobChangesOverridesButNotPins(t *testing.T) {
	c, err := Load("", []string{"nest.seed=2"}, "nest.time=3s")
	if err == nil {
		c, _, err = c.WithJob("job.toml", []byte("nest.seed = 5\nnest.time = \"9s\""))
	}
	if err != nil {
		t.Fatal(err)
	}
	if n := c.Base().Nest; n.Seed != 5 || n.Time.Seconds() != 3 {
		t.Errorf("seed %d, time %s", n.Seed, n.Time)
	}
}

func TestSettingsOfReleasesStayWhereTheyMayBeSet(t *testing.T) {
	var names []string
	for _, k := range keys {
		for where, place := range map[scope]string{inFile: "the settings", inMaterial: "a material", inJob: "job.toml"} {
			if k.scope&where != 0 {
				names = append(names, k.name+" in "+place)
			}
		}
	}
	promise.Keep(t, "settings", names)
}
