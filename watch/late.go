package watch

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"path"
	"slices"
	"time"
)

// A program that has a dropped folder open goes on writing into it after it has been moved.
// So the originals of the latest jobs are looked at again, less and less often, for a working day and night.
const (
	takenFile   = workDir + "/taken.json"
	mostTaken   = 100
	longestLate = 24 * time.Hour
	lateBackoff = 10 // the next look comes after a tenth of the age
)

// taken is a job's originals as the job read them.
type taken struct {
	Dir     []byte    `json:"dir"` // bytes, since a name need not be UTF-8
	Stamp   uint64    `json:"stamp"`
	Touched time.Time `json:"touched"`
	Since   time.Time `json:"since"`

	// Only the scanner uses these.
	looked time.Time
	late   []string
}

func (f *Folder) loadTaken() {
	data, _ := f.root.ReadFile(takenFile)
	if json.Unmarshal(data, &f.taken) != nil || slices.Contains(f.taken, nil) {
		f.taken = nil // losing it loses only warnings
	}
}

// remember is called before the originals get to dir, so that a crash cannot come between.
func (f *Folder) remember(dir string, stamp uint64, touched time.Time) {
	f.retake(dir, &taken{Dir: []byte(dir), Stamp: stamp, Touched: touched, Since: time.Now()})
}

func (f *Folder) forget(dir string) { f.retake(dir) }

// retake replaces what is known of dir.
func (f *Folder) retake(dir string, with ...*taken) {
	f.takenMu.Lock()
	defer f.takenMu.Unlock()
	f.taken = append(slices.DeleteFunc(f.taken, func(t *taken) bool { return string(t.Dir) == dir }), with...)
	f.taken = f.taken[max(0, len(f.taken)-mostTaken):]
	data, err := json.Marshal(f.taken)
	// It is not worth a sync, nor holding up a result.
	_ = inTurn(
		func() error { return err },
		func() error { return f.remove(takenFile + tempSuffix) },
		func() error { return f.create(takenFile+tempSuffix, bytes.NewReader(data)) },
		func() error { return f.rename(takenFile+tempSuffix, takenFile) })
}

func (s *scanner) noteLateFiles(p *pass) {
	s.takenMu.Lock()
	all := slices.Clone(s.taken)
	s.takenMu.Unlock()
	for _, t := range all {
		age := time.Since(t.Since)
		if age > longestLate {
			continue
		}
		if p.now.Sub(t.looked) >= max(p.opts.Poll, age/lateBackoff) || len(t.late) > 0 {
			t.looked, t.late = p.now, s.lateFiles(t, p.opts)
		}
		for _, name := range t.late {
			p.notes[name] = writtenLate
		}
	}
}

func (f *Folder) lateFiles(t *taken, rules Options) (late []string) {
	const mostNamed = 20 // enough to tell what happened
	if now, err := f.look(string(t.Dir)); errors.Is(err, fs.ErrNotExist) || now.stamp == t.Stamp {
		return nil
	}
	_, _ = f.survey(string(t.Dir), func(name string, info fs.FileInfo) error { // what it misses, the next look finds
		switch base := path.Base(name); {
		case name != string(t.Dir) && (rules.Clutter(base) || rules.Temporary(base)):
			return fs.SkipDir
		case !info.IsDir() && touchedAt(info).After(t.Touched) && len(late) < mostNamed:
			late = append(late, name)
		}
		return nil
	})
	return late
}
