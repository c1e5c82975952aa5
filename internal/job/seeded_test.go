package job

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"nfpd/drawing"
	"nfpd/dxfio"
	"nfpd/geom"
	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/problem"
)

var (
	jobs     = flag.Int("jobs", 36, "how many seeded jobs to run")
	firstJob = flag.Int("first", 0, "the seed of the first")
	judged   = flag.Bool("judge", true, "have them checked by outside programs too")
	keep     = flag.String("keep", "", "a folder in which to leave them")
)

func dxf(t testing.TB, p part.Part) string {
	var buf bytes.Buffer
	if err := dxfio.Write(&buf, &drawing.Drawing{Strokes: append(strokes("CUT", 0, p.Contours()), strokes("MARK", 0, p.Marks)...)}); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

// corpusParts returns the corpus's parts that are small and plain enough for many quick jobs.
func corpusParts(t testing.TB) (files []string) {
	names, _ := filepath.Glob(testenv.Data(t, "corpus", "*", "*.*"))
	for _, name := range names {
		parts := part.Read(name, bytes.NewReader(testenv.Read(t, name)), drawing.Options{}, part.Options{Gap: 0.05}).Parts
		for _, p := range parts[:min(len(parts), 3)] {
			if size := p.Outer.Bounds().Size(); max(size.X, size.Y) >= 20 && size.Len() <= 330 && len(p.Holes) <= 12 && len(slices.Concat(p.Contours()...)) <= 400 {
				files = append(files, dxf(t, p))
			}
		}
	}
	return files
}

type chooser struct{ *rand.Rand }

func pick[T any](c chooser, options ...T) T { return options[c.IntN(len(options))] }

// machine returns a process with its kerf, spacing, margin, tabs, leads and craft varied.
func (c chooser) machine(processes ...string) (settings []string) {
	set := func(key string, value any) { settings = append(settings, fmt.Sprintf("%s=%v", key, value)) }
	sometimes := func(key string, value any) {
		if c.IntN(4) == 0 {
			set(key, value)
		}
	}
	var kerf, tab float64
	switch process := pick(c, processes...); process {
	case "laser":
		kerf, tab = pick(c, 0, 0.1, 0.2, 0.5), pick(c, 0.3, 1)
		set("machine.dialect", pick(c, "linuxcnc", "grbl"))
		set("cut.lead_in", pick(c, 0, 1, 2, 4))
		sometimes("cut.passes", pick(c, 2, 3))
		sometimes("cut.safe_height", 5)
		sometimes("cut.overcut", 1)
	case "plasma":
		kerf, tab = pick(c, 1, 1.5, 2.5), pick(c, 1.0, 3)
		set("machine.process", process)
		set("machine.dialect", pick(c, "linuxcnc", "qtplasmac", "grbl", "firecontrol"))
		set("cut.lead_in", pick(c, 0, 2, 4, 6))
		sometimes("cut.corner_loop", 1.5)
		sometimes("cut.overcut", 2)
	default:
		kerf, tab = pick(c, 2, 3.175, 6, 12), pick(c, 3.0, 6)
		set("machine.process", process)
		sometimes("cut.lead_in", 5)
		sometimes("cut.lead_out", 3)
		sometimes("cut.onion_skin", 0.5)
		sometimes("cut.dog_bones", true)
		sometimes("cut.ramp_angle", pick(c, 3, 90))
	}
	set("cut.kerf", kerf)
	if spacing := pick(c, 0, 0, 1, 1.01, 1.3, 1.9, 2.05, 2.6); spacing > 0 {
		set("nest.spacing", kerf*spacing)
	}
	set("sheet.margin", pick(c, 10+kerf, 10+kerf, 2*kerf, kerf, 0))
	if c.IntN(2) == 0 {
		set("cut.tab_width", tab)
		set("cut.tab_spacing", pick(c, 60, 300))
		sometimes("cut.tabs_up_to", 100)
	}
	sometimes("cut.lead", "line")
	sometimes("cut.reverse", true)
	sometimes("cut.spread_heat", true)
	sometimes("cut.label", true)
	sometimes("nest.mirror", true)
	sometimes("machine.units", "in")
	sometimes("remnants.crop", true)
	return settings
}

// runSeeded runs jobs, and fails the test if one fails its own check or the outside one.
func runSeeded(t *testing.T, makeJob func(c chooser) Input) {
	var dirs []string
	home := cmp.Or(*keep, t.TempDir())
	for seed := *firstJob; seed < *firstJob+*jobs; seed++ {
		r := do(t, makeJob(chooser{rand.New(rand.NewPCG(uint64(seed), 13))}))
		if i := slices.IndexFunc(r.Layout.Problems, func(p layout.Problem) bool {
			return p.Severity == problem.Error && p.Code != problem.TooLarge || p.Code == problem.Internal
		}); i >= 0 {
			t.Errorf("seed %d: %s", seed, r.Layout.Problems[i])
			continue
		}
		if dir := filepath.Join(home, fmt.Sprint(seed)); *judged && r.Layout.Status != layout.Failed {
			dirs = append(dirs, dir)
			for _, f := range r.Files {
				testenv.Write(t, filepath.Join(dir, f.Name), string(f.Data))
			}
		}
	}
	if t.Logf("%d jobs, %d judged", *jobs, len(dirs)); *judged {
		testenv.Judge(t, dirs...)
	}
}

func TestSeededJobsAreRightOnTheTable(t *testing.T) {
	corpus := corpusParts(t)
	rect := func(x, y, w, h float64) geom.Path {
		return geom.Box{Min: geom.Pt(x, y), Max: geom.Pt(x+w, y+h)}.Ring().Path()
	}
	tile := dxf(t, part.Part{Shape: geom.Shape{Outer: rect(0, 0, 60, 45), Holes: []geom.Path{rect(20, 15, 15, 15).Reverse()}}})
	frame := dxf(t, part.Part{Shape: geom.Shape{Outer: rect(0, 0, 220, 190), Holes: []geom.Path{rect(15, 15, 190, 160).Reverse()}}})
	runSeeded(t, func(c chooser) Input {
		files := map[string]string{}
		for n := range 1 + c.IntN(4) {
			files[fmt.Sprintf("p%d_x%d.dxf", n, 1+c.IntN(5))] = pick(c, corpus...)
		}
		if c.IntN(3) == 0 {
			files["tile_x12.dxf"] = tile
		}
		if c.IntN(4) == 0 {
			files["frame.dxf"] = frame
		}
		settings := append(c.machine("laser", "plasma", "router"), "sheet.width=900", fmt.Sprint("sheet.height=", pick(c, 260, 380)), "remnants.min_width=150")
		if *jobs == 1 {
			t.Log(settings)
		}
		return input(t, files, settings...)
	})
}
