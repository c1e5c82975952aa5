package e2e

import (
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
)

var (
	kills     = flag.Int("kills", 40, "how often the daemon is killed")
	modelSeed = flag.Uint64("seed", 1, "of the sequence of habits")
)

// expectation is what should become of one drawing.
type expectation struct {
	quantity int
	material string
	drops    int  // each ends in one result
	refused  bool // it must not be cut
}

// model is a shop at work, and what it may expect of the hot folder.
type model struct {
	*daemon
	rng      *rand.Rand
	settings string
	wood     string // a material that keeps being renamed
	serial   int
	drawings map[string]*expectation // by part name
	pending  []func()                // the ends of habits that take time
	listing  map[string]bool         // the inboxes in which a list is unfinished
	ignored  []string
	offcuts  int
}

// A shop's habits, in a seeded order and among kills and reloads: every drawing that is dropped
// ends in exactly one result, cut in the right quantity and material or refused for a right reason.
func TestHabitsAndKillsLoseAndDoubleNothing(t *testing.T) {
	const killsPerRoot = 100 // the check reads every result, so a long run starts afresh now and then
	var total tally
	for done := 0; done < *kills; done += killsPerRoot {
		m := &model{
			daemon: &daemon{t: t, root: t.TempDir()}, rng: rand.New(rand.NewPCG(*modelSeed, uint64(done))), wood: "oak",
			settings: filepath.Join(t.TempDir(), "nfpd.toml"), drawings: map[string]*expectation{}, listing: map[string]bool{},
		}
		m.play(min(killsPerRoot, *kills-done))
		m.check(&total)
		m.kill()
	}
	t.Logf("%d kills: %+v", *kills, total)
}

func (m *model) start() {
	m.daemon = startDaemon(m.t, m.root, nil, slices.Concat(instant, sets("watch.stall=1h", "nest.budget=2000", "nest.threads=1"), []string{"--config", m.settings})...)
}

func (m *model) writeSettings() {
	m.place(m.settings, fmt.Sprintf("[materials.steel]\nthickness = 3\n[materials.%s]\nthickness = 18\n", m.wood))
}

func (m *model) play(kills int) {
	m.writeSettings()
	for range kills {
		m.start()
		for range m.rng.IntN(4) {
			habits[m.rng.IntN(len(habits))](m)
			if len(m.pending) > 0 && m.rng.IntN(3) == 0 {
				i := m.rng.IntN(len(m.pending))
				m.pending[i]()
				m.pending = slices.Delete(m.pending, i, i+1)
			}
			time.Sleep(time.Duration(m.rng.IntN(30)) * time.Millisecond)
		}
		time.Sleep(time.Duration(m.rng.Float64() * m.rng.Float64() * float64(300*time.Millisecond)))
		m.kill()
	}
	m.start()
	for _, finish := range m.pending {
		finish()
	}
	m.waitFor("an empty inbox and queue", func() bool {
		waiting := len(m.files("in")) - len(m.ignored)
		queued, _ := filepath.Glob(m.path(".work", "[0-9]*"))
		return waiting+len(queued) == 0
	})
}

func (m *model) rename() {
	m.wood = map[string]string{"oak": "ash", "ash": "oak"}[m.wood]
	m.writeSettings()
	must(m.t, m.Process.Signal(syscall.SIGHUP))
}

// files returns the files below a folder of the root.
func (m *model) files(dir string) (paths []string) {
	_ = filepath.WalkDir(m.path(dir), func(name string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			paths = append(paths, name)
		}
		return nil
	})
	return paths
}

type tally struct{ Drawings, Cut, Refused, SetAside, Offcuts int }

var partName = regexp.MustCompile(`^(\.125 )?d\d+`)

func (m *model) check(total *tally) {
	t, ended := m.t, map[string]int{}
	for _, dir := range m.results("out", 0) {
		l := readLayout(t, dir)
		if l.Status != layout.Complete {
			t.Errorf("%s is %s: %v", dir, l.Status, l.Problems)
		}
		for _, p := range l.Parts {
			want := m.drawings[p.ID]
			if ended[p.ID]++; want == nil || want.refused || l.Placed()[p.ID] != want.quantity || p.Material != want.material {
				t.Errorf("%s has %d of %s in %q; want %+v", dir, l.Placed()[p.ID], p.ID, p.Material, want)
			}
			total.Cut++
		}
		nfpd(t, 0, "verify", dir)
	}
	for _, dir := range m.results("failed", 0) {
		why := string(testenv.Read(t, filepath.Join(dir, "error.txt")))
		for _, id := range m.originals(filepath.Join(dir, "source")) {
			ended[id]++
			switch want := m.drawings[id]; {
			case strings.Contains(why, "stopped 3 times"):
				total.SetAside++
			case want.refused && strings.Contains(why, "looks like the inbox"), strings.Contains(why, fmt.Sprintf("%q is not known", want.material)) && want.material != "steel":
				total.Refused++
			default:
				t.Errorf("%s, %+v, is in %s:\n%s", id, want, dir, why)
			}
		}
	}
	for id, want := range m.drawings {
		if total.Drawings += want.drops; ended[id] != want.drops {
			t.Errorf("%s was dropped %d times, and is in %d results", id, want.drops, ended[id])
		}
	}
	for _, name := range m.ignored {
		m.waitForLog(`passed over	{"name": "` + name + `"`)
	}
	taken, _ := filepath.Glob(m.path("out", "*", "stock", "*", "*"))
	if total.Offcuts += m.offcuts; len(taken)+len(m.files("stock")) != m.offcuts {
		t.Errorf("of %d offcuts, %d are in stock and %d in results", m.offcuts, len(m.files("stock")), len(taken))
	}
}

// originals returns the parts that a failed job was to cut.
func (m *model) originals(source string) (ids []string) {
	_ = filepath.WalkDir(source, func(name string, e fs.DirEntry, _ error) error {
		if e.Name() == nestedResult {
			return fs.SkipDir
		}
		if id := partName.FindString(e.Name()); id != "" && !e.IsDir() && !strings.Contains(name, "conflict") {
			ids = append(ids, id)
		}
		return nil
	})
	return ids
}

// place makes a file appear whole.
func (m *model) place(path, content string) {
	must(m.t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(m.t, os.Rename(testenv.Write(m.t, m.path("staged-file"), content), path))
}
