// Package status serves the page, a health check and metrics.
// Start at [Board].
package status

import (
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"nfpd/internal/app/rootfs"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/result"
	"nfpd/problem"
	"nfpd/watch"
)

const (
	mostRecent = 20
	mostListed = 50
)

// Board is what the daemon has been doing. It is safe for concurrent use.
type Board struct {
	root    rootfs.Dir
	state   func() watch.State
	metrics *metrics

	mu      sync.Mutex
	units   text.Units
	running *running
	recent  []finished // newest first
	loaded  sync.Once
}

type running struct {
	Name        string  `json:"name"`
	Material    string  `json:"material"`
	Elapsed     float64 `json:"elapsed"`
	Limit       float64 `json:"limit"`
	Sheets      int     `json:"sheets"`
	Length      float64 `json:"length"`
	Utilization float64 `json:"utilization"`
	Version     int64   `json:"version"` // changes with the picture; 0 before the first layout

	began    time.Time
	progress job.Progress
}

type finished struct {
	Dir      string                      `json:"dir"`
	Status   layout.Status               `json:"status"`
	Time     time.Time                   `json:"time"`
	Ordered  int                         `json:"ordered"`
	Placed   int                         `json:"placed"`
	Sheets   int                         `json:"sheets"`
	Files    layout.List[string]         `json:"files"`
	Problems layout.List[layout.Problem] `json:"problems"`
}

// NewBoard returns a board for the hot folder at root.
func NewBoard(root string, state func() watch.State) *Board {
	b := &Board{root: rootfs.Dir(root), state: state}
	b.metrics = newMetrics(b)
	return b
}

// SetUnits sets those of the page.
func (b *Board) SetUnits(u text.Units) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.units = u
}

// Start notes that a job has begun.
func (b *Board) Start(name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.running = &running{Name: name, began: time.Now()}
}

// Progress notes a better nest.
func (b *Board) Progress(p job.Progress) {
	b.mu.Lock()
	defer b.mu.Unlock()
	r := b.running
	r.Material, r.Limit, r.Sheets, r.Length, r.Utilization = p.Material, p.Limit.Seconds(), p.Sheets, p.Length, p.Utilization
	r.progress, r.Version = p, time.Now().UnixMilli()
}

// Stop notes that the job has ended.
func (b *Board) Stop() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.metrics.seconds.Observe(time.Since(b.running.began).Seconds())
	b.running = nil
}

// Published notes a new result.
func (b *Board) Published(dir string) {
	f := b.read(dir)
	b.metrics.count(f)
	b.remember(f)
}

func (b *Board) remember(f finished) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.recent = append(slices.DeleteFunc(b.recent, func(o finished) bool { return o.Dir == f.Dir }), f)
	slices.SortStableFunc(b.recent, func(p, q finished) int { return q.Time.Compare(p.Time) })
	b.recent = b.recent[:min(len(b.recent), mostRecent)]
}

// read sums up a result from its files, so that the page survives a restart.
func (b *Board) read(dir string) finished {
	f := finished{Dir: dir, Status: layout.Failed}
	for _, e := range b.root.List(dir) {
		if info, err := e.Info(); err == nil && e.Type().IsRegular() && e.Name()[0] != '.' {
			if f.Files = append(f.Files, e.Name()); info.ModTime().After(f.Time) {
				f.Time = info.ModTime()
			}
		}
	}
	slices.Sort(f.Files)
	if l, err := layout.Decode(b.root.Contents(path.Join(dir, layout.FileName), 64<<20)); err == nil {
		f.Status = l.Status
		f.Ordered, f.Placed, f.Sheets = l.Totals()
		slices.SortStableFunc(l.Problems, func(p, q layout.Problem) int { return strings.Compare(string(p.Severity), string(q.Severity)) })
		f.Problems = slices.Clone(l.Problems[:min(len(l.Problems), mostListed)])
		return f
	}
	paragraphs := strings.Split(string(b.root.Contents(path.Join(dir, result.ErrorFile), 8<<10)), "\r\n\r\n")
	f.Problems = append(f.Problems, layout.Problem{Severity: problem.Error, Message: strings.Join(paragraphs[:max(1, len(paragraphs)-1)], "\n")})
	return f
}

// loadRecent finds the newest results of earlier runs. It waits for the first visitor, so that an idle daemon never lists them.
func (b *Board) loadRecent() {
	var found []finished
	for _, parent := range []string{"out", "failed"} {
		for _, e := range b.root.List(parent) {
			if info, err := e.Info(); err == nil && e.IsDir() && !strings.HasPrefix(e.Name(), ".") {
				found = append(found, finished{Dir: path.Join(parent, e.Name()), Time: info.ModTime()})
			}
		}
	}
	slices.SortFunc(found, func(p, q finished) int { return q.Time.Compare(p.Time) })
	for _, f := range found[:min(len(found), mostRecent)] {
		b.remember(b.read(f.Dir))
	}
}

// snapshot is all that the page shows.
type snapshot struct {
	Units    text.Units          `json:"units"` // in which to show lengths, which are millimetres here
	Running  *running            `json:"running"`
	Queued   layout.List[string] `json:"queued"`
	Arriving layout.List[string] `json:"arriving"`
	Waiting  int                 `json:"waiting"` // both lists are cut short; this counts all
	// Reasons say why each of Arriving waits.
	Reasons    map[string]string       `json:"reasons"`
	PassedOver layout.List[passedOver] `json:"passed_over"`
	Faults     layout.List[string]     `json:"faults"`
	Recent     layout.List[finished]   `json:"recent"`
}

// passedOver is something in the root that will not be cut unless someone acts.
type passedOver struct {
	Name string `json:"name"`
	Why  string `json:"why"`
}

func (b *Board) snapshot() snapshot {
	b.loaded.Do(b.loadRecent)
	state := b.state()
	b.mu.Lock()
	s := snapshot{Units: b.units, Faults: state.Faults, Recent: slices.Clone(b.recent)}
	if b.running != nil {
		s.Running = new(*b.running)
		s.Running.Elapsed = time.Since(b.running.began).Seconds()
		if i := slices.Index(state.Queued, b.running.Name); i >= 0 {
			state.Queued = slices.Delete(state.Queued, i, i+1)
		}
	}
	b.mu.Unlock()
	s.Waiting = len(state.Queued) + len(state.Arriving)
	s.Queued, s.Arriving = state.Queued[:min(len(state.Queued), mostListed)], state.Arriving[:min(len(state.Arriving), mostListed)]
	s.Faults, s.Reasons = s.Faults[:min(len(s.Faults), mostListed)], map[string]string{}
	for _, name := range s.Arriving {
		s.Reasons[name] = state.Notes[name]
	}
	for _, name := range slices.Sorted(maps.Keys(state.Notes)) {
		if _, arriving := slices.BinarySearch(state.Arriving, name); !arriving && len(s.PassedOver) < mostListed {
			s.PassedOver = append(s.PassedOver, passedOver{name, state.Notes[name]})
		}
	}
	// An operator may have taken a result away.
	s.Recent = slices.DeleteFunc(s.Recent, func(f finished) bool {
		_, err := os.Lstat(path.Join(string(b.root), f.Dir))
		return err != nil
	})
	return s
}
