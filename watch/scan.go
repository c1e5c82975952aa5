package watch

import (
	"cmp"
	"errors"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
)

// arrival is an entry of an inbox, as followed from scan to scan.
type arrival struct {
	sight
	inbox, name    string
	first, changed time.Time
}

// scanner decides when arrivals are jobs. It is given the time, so its tests never sleep.
type scanner struct {
	*Folder
	seen map[string]*arrival
}

// scan queues what is ready, and returns how soon something else may be.
func (s *scanner) scan(now time.Time, opts Options) (next time.Duration, err error) {
	before := s.seen
	s.seen = map[string]*arrival{}
	reserved := map[string]bool{}
	for _, t := range s.unclaimed() {
		for _, e := range t.Entries {
			reserved[path.Join(t.inbox(), string(e.Name))] = true
		}
	}
	var jobs [][]*arrival
	next = opts.Poll
	for _, inbox := range append([]string{""}, opts.Inboxes...) {
		// A link in an inbox's place could lead to the results. makeFolders reports it.
		if info, err := s.root.Lstat(path.Join(inDir, inbox)); err != nil || !info.IsDir() {
			continue
		}
		entries, listErr := s.list(path.Join(inDir, inbox))
		err = errors.Join(err, listErr)
		var here []*arrival
		for _, e := range entries {
			name := path.Join(inDir, inbox, e.Name())
			if reserved[name] || opts.Clutter(e.Name()) || strings.HasPrefix(e.Name(), hiddenPrefix) || inbox == "" && slices.Contains(opts.Inboxes, e.Name()) {
				continue
			}
			sight, err := s.look(name, opts)
			if err != nil { // it changed under our eyes
				next = min(next, opts.Settle)
				continue
			}
			a := cmp.Or(before[name], &arrival{inbox: inbox, name: e.Name(), first: now, changed: now})
			if a.stamp != sight.stamp {
				a.changed = now
			}
			a.sight, s.seen[name], here = sight, a, append(here, a)
		}
		ready, wait := group(here, now, opts)
		jobs, next = append(jobs, ready...), min(next, wait)
	}
	slices.SortFunc(jobs, func(a, b []*arrival) int { return earlier(a[0], b[0]) })
	for _, job := range jobs {
		drops := make([]drop, len(job))
		for i, a := range job {
			drops[i] = drop{[]byte(a.name), a.dir, a.stamp}
			delete(s.seen, path.Join(inDir, a.inbox, a.name))
		}
		s.enqueue(jobName(job), job[0].inbox, drops)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.arriving = slices.Sorted(maps.Keys(s.seen))
	return next, err
}

func earlier(a, b *arrival) int {
	return cmp.Or(a.first.Compare(b.first), a.newest.Compare(b.newest), strings.Compare(a.name, b.name))
}

func (f *Folder) unclaimed() []*ticket {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(f.queue), func(t *ticket) bool { return t.ready })
}
