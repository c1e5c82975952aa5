package watch

import (
	"cmp"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"
)

// arrival is an entry of an inbox, as followed from scan to scan.
type arrival struct {
	sight
	verdict
	judged         bool // the verdict is that of the present stamp
	temporary      bool // the entry itself has the name of a copy in progress
	inbox, name    string
	first, changed time.Time
	fault          error // why it could not be looked at
	note           note
}

func (a *arrival) path() string { return path.Join(inDir, a.inbox, a.name) }

// scanner decides when arrivals are jobs. It is given the time, so its tests never sleep.
type scanner struct {
	*Folder
	seen    map[string]*arrival
	ignored map[string]time.Time // when each notable piece of clutter was first seen
	lists   map[string]wanted    // by inbox
	inboxes []string             // as last remembered
}

// pass is the state of one scan.
type pass struct {
	now      time.Time
	opts     Options
	reserved map[string]bool // queued, but not yet moved
	seen     map[string]*arrival
	ignored  map[string]time.Time
	notes    map[string]note
	next     time.Duration // until something may be ready
}

// lacks reports whether a span has yet to pass, and if so asks for a scan at its end.
func (p *pass) lacks(since time.Time, span time.Duration) bool {
	left := span - p.now.Sub(since)
	if left > 0 {
		p.next = min(p.next, left)
	}
	return left > 0
}

// scan queues what is ready, and returns how soon something else may be.
func (s *scanner) scan(now time.Time, opts Options) (next time.Duration, err error) {
	p := &pass{
		now: now, opts: opts, next: opts.Poll,
		reserved: map[string]bool{}, seen: map[string]*arrival{}, ignored: map[string]time.Time{}, notes: map[string]note{},
	}
	for _, t := range s.unclaimed() {
		for _, e := range t.Entries {
			p.reserved[path.Join(t.inbox(), string(e.Name))] = true
		}
	}
	former := s.formerInboxes(opts)
	for _, inbox := range former {
		p.notes[path.Join(inDir, inbox)] = formerInbox
	}
	inboxes := slices.Concat(opts.Inboxes, former)
	var jobs [][]*arrival
	for _, inbox := range append([]string{""}, inboxes...) {
		// A link in an inbox's place could lead to the results. makeFolders reports it.
		if !s.isFolder(path.Join(inDir, inbox)) {
			continue
		}
		entries, listErr := s.list(path.Join(inDir, inbox))
		err = errors.Join(err, listErr)
		var here []*arrival
		for _, e := range entries {
			if inbox == "" && slices.Contains(inboxes, e.Name()) {
				continue
			}
			if a := s.follow(p, inbox, e); a != nil {
				p.seen[a.path()], here = a, append(here, a)
			}
		}
		slices.SortFunc(here, earlier)
		jobs = append(jobs, p.group(here, s.wanted(inbox, here, opts))...)
	}
	slices.SortFunc(jobs, func(a, b []*arrival) int { return earlier(a[0], b[0]) })
	for _, job := range jobs {
		drops := make([]drop, len(job))
		for i, a := range job {
			drops[i] = drop{[]byte(a.name), a.dir, a.stamp}
			delete(p.seen, a.path())
		}
		s.enqueue(jobName(job, opts), job[0].inbox, drops)
	}
	for name, a := range p.seen {
		p.notes[name] = a.note
	}
	s.seen, s.ignored = p.seen, p.ignored
	s.noteLateFiles(p)
	s.post(p.notes)
	return p.next, err
}

// follow brings what is known of an entry up to date. It returns nil for one that is no arrival.
func (s *scanner) follow(p *pass, inbox string, e fs.DirEntry) *arrival {
	name, temporary := path.Join(inDir, inbox, e.Name()), p.opts.Temporary(e.Name())
	if p.reserved[name] || strings.HasPrefix(e.Name(), hiddenPrefix) {
		return nil
	}
	if e.Type().IsRegular() && p.opts.Cancel(e.Name()) {
		s.obey(name)
		return nil
	}
	if !temporary && p.opts.Clutter(e.Name()) {
		if p.opts.Notable(e.Name()) {
			// A careful sender fills a hidden folder and then renames it, which is no news.
			if p.ignored[name] = cmp.Or(s.ignored[name], p.now); !p.lacks(p.ignored[name], p.opts.Settle) {
				p.notes[name] = passedOver
			}
		}
		return nil
	}
	a := cmp.Or(s.seen[name], &arrival{inbox: inbox, name: e.Name(), temporary: temporary, first: p.now, changed: p.now})
	sight, err := s.look(name)
	if err != nil || a.stamp != sight.stamp {
		a.changed, a.judged = p.now, false
	}
	if a.sight = sight; err == nil && !a.judged && !p.lacks(a.changed, p.opts.Settle) {
		a.verdict, err = s.judge(name, p.opts)
		a.judged = err == nil
	}
	if a.fault = err; err != nil { // it may have changed under our eyes; staying an arrival, it holds its batch open
		a.dir, p.next = e.IsDir(), min(p.next, max(p.opts.Settle, p.opts.Poll/10))
	}
	return a
}

func earlier(a, b *arrival) int {
	return cmp.Or(a.first.Compare(b.first), a.newest.Compare(b.newest), strings.Compare(a.name, b.name))
}

func (f *Folder) unclaimed() []*ticket {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(f.queue), func(t *ticket) bool { return t.ready })
}
