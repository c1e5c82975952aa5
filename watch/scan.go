package watch

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
	"unicode"
)

// sight is what one look at a file or folder shows.
type sight struct {
	stamp      uint64 // changes when any name, size or time in it does
	dir        bool
	files      int
	unfinished bool
	newest     time.Time
}

var errEnough = errors.New("enough seen")

// look takes the stamp of a file or folder. With rules it also judges whether that is finished.
func (f *Folder) look(top string, rules Options) (sight, error) {
	const mostEntries = 50_000 // a job of more is refused anyway
	var s sight
	entries := 0
	err := f.walk(top, func(name string, info fs.FileInfo) error {
		if entries++; entries > mostEntries || len(name) > 4000 {
			s.files++
			return errEnough
		}
		h := fnv.New64a()
		if _, _ = h.Write([]byte(name[len(top):])); info.IsDir() {
			s.dir, s.stamp = s.dir || name == top, s.stamp+h.Sum64()
			return nil
		}
		_, _ = fmt.Fprint(h, info.Size(), info.ModTime().UnixNano())
		if s.stamp += h.Sum64(); info.ModTime().After(s.newest) {
			s.newest = info.ModTime()
		}
		switch {
		case rules.Clutter == nil:
		case rules.Temporary(info.Name()):
			s.unfinished = true
		case !slices.ContainsFunc(strings.Split(name[len(path.Dir(top))+1:], "/"), rules.Clutter):
			s.files++
			s.unfinished = s.unfinished || info.Mode().IsRegular() && !f.isWhole(name, info.Size(), rules)
		}
		return nil
	})
	// The job itself will report what cannot be read.
	if errors.Is(err, errEnough) || errors.Is(err, fs.ErrPermission) && entries > 0 {
		s.files++
		return s, nil
	}
	return s, err
}

func (f *Folder) isWhole(name string, size int64, rules Options) bool {
	if rules.Whole == nil {
		return true
	}
	file, err := f.open(name)
	if err != nil {
		return true
	}
	defer file.Close()
	return rules.Whole(name, file, size)
}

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

// group returns the jobs that are ready among one inbox's arrivals, and how long until more may be.
func group(arrivals []*arrival, now time.Time, opts Options) (jobs [][]*arrival, wait time.Duration) {
	// A steady drip of files must not hold back the first for ever.
	const longestBatch = 60
	quiet := max(opts.Settle, opts.Batch)
	wait = opts.Poll
	lacks := func(a *arrival, calm time.Duration) bool {
		left := calm - now.Sub(a.changed)
		if left > 0 {
			wait = min(wait, left)
		}
		return left > 0
	}
	slices.SortFunc(arrivals, earlier)
	var loose []*arrival
	open := false
	for _, a := range arrivals {
		alone := a.dir || opts.Alone(a.name)
		open = open || !alone && lacks(a, quiet)
		switch {
		case a.files == 0, lacks(a, opts.Settle), a.unfinished && lacks(a, opts.Stall):
		case !alone:
			loose = append(loose, a)
		case !lacks(a, quiet): // a zip waits as long as a folder, so that jobs keep their order
			jobs = append(jobs, []*arrival{a})
		}
	}
	if len(loose) > 0 && (!open || now.Sub(loose[0].changed) > longestBatch*max(quiet, time.Second)) {
		jobs = append(jobs, loose)
	}
	return jobs, wait
}

// jobName returns a name that is safe as a folder on any system that can open the share.
func jobName(job []*arrival) string {
	const longest = 120
	name := job[0].name
	if !job[0].dir {
		// The commonest kind of file says more than a list or settings that came with them.
		kinds := map[string]int{}
		for _, a := range job {
			kinds[path.Ext(a.name)]++
		}
		for _, a := range job {
			if kinds[path.Ext(a.name)] > kinds[path.Ext(name)] {
				name = a.name
			}
		}
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	name = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || r == unicode.ReplacementChar || strings.ContainsRune(`<>:"/\|?*`, r) {
			return '_'
		}
		return r
	}, name)
	if name = cmp.Or(strings.Trim(strings.ToValidUTF8(name[:min(len(name), longest)], ""), ". "), "job"); len(job) > 1 {
		name += fmt.Sprintf("+%d", len(job)-1)
	}
	return name
}

func (f *Folder) unclaimed() []*ticket {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(f.queue), func(t *ticket) bool { return t.ready })
}
