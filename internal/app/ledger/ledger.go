// Package ledger knows the results in a root by their jobs' IDs. The folders are the only record,
// and it follows them as people rename and remove them. Start at [Ledger.Find].
package ledger

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"nfpd/internal/app/rootfs"
)

// stale is how long a listing of the results is trusted. What the daemon itself publishes shows at once.
const stale = time.Second

// Ledger is an index of ROOT/out and ROOT/failed. It is safe for concurrent use.
type Ledger struct {
	root rootfs.Dir

	loaded     sync.Once
	refreshing sync.Mutex
	listed     time.Time // guarded by refreshing
	shelving   sync.Mutex

	mu      sync.Mutex
	byID    map[string]*Entry
	byDir   map[string]*Entry
	inOrder []*Entry // oldest first
	changed chan struct{}
}

// New returns the ledger of a root, which is read when it is first asked.
func New(root string) *Ledger {
	return &Ledger{root: rootfs.Dir(root), byID: map[string]*Entry{}, byDir: map[string]*Entry{}, changed: make(chan struct{})}
}

// Root returns the folder in which the entries lie.
func (l *Ledger) Root() rootfs.Dir { return l.root }

// Compare orders jobs from the oldest.
func Compare(a, b *Entry) int {
	return cmp.Or(a.Created.Compare(b.Created), strings.Compare(a.ID, b.ID))
}

// Published notes a new result.
func (l *Ledger) Published(dir string) {
	e, ok := l.read(dir)
	l.mu.Lock()
	defer l.mu.Unlock()
	if ok {
		l.forget(dir)
		if twin := l.byID[e.ID]; twin != nil {
			l.forget(twin.Dir)
		}
		i, _ := slices.BinarySearchFunc(l.inOrder, &e, Compare)
		l.byID[e.ID], l.byDir[dir], l.inOrder = &e, &e, slices.Insert(l.inOrder, i, &e)
	}
	close(l.changed)
	l.changed = make(chan struct{})
}

// Changed returns a channel that is closed at the next result.
func (l *Ledger) Changed() <-chan struct{} {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.changed
}

func (l *Ledger) forget(dir string) {
	if e := l.byDir[dir]; e != nil {
		delete(l.byDir, dir)
		delete(l.byID, e.ID)
		l.inOrder = slices.DeleteFunc(l.inOrder, func(o *Entry) bool { return o == e })
	}
}

// Load reads the results, unless that has been done. It takes a while if there are thousands.
func (l *Ledger) Load() {
	l.loaded.Do(func() {
		l.refreshing.Lock()
		defer l.refreshing.Unlock()
		l.refresh()
	})
}

// catchUp looks at the folders again if that is due. While one caller does, the others go on with what is known.
func (l *Ledger) catchUp() {
	if l.Load(); l.refreshing.TryLock() {
		defer l.refreshing.Unlock()
		if time.Since(l.listed) > stale {
			l.refresh()
		}
	}
}

func (l *Ledger) refresh() {
	// What is published during the listing must not be taken for gone.
	l.mu.Lock()
	before := slices.Clone(l.inOrder)
	l.mu.Unlock()
	there := make(map[string]bool, len(before))
	for _, parent := range []string{"out", "failed"} {
		for _, name := range l.root.Names(parent) {
			if name[0] != '.' {
				there[parent+"/"+name] = true
			}
		}
	}
	gone := map[*Entry]bool{}
	for _, e := range before {
		if !there[e.Dir] {
			gone[e] = true
		}
		delete(there, e.Dir)
	}
	var found []*Entry
	for dir := range there {
		if e, ok := l.read(dir); ok {
			found = append(found, &e)
		}
	}
	if l.listed = time.Now(); len(gone)+len(found) > 0 {
		l.merge(gone, found)
	}
}

func (l *Ledger) merge(gone map[*Entry]bool, found []*Entry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.inOrder = slices.DeleteFunc(l.inOrder, func(e *Entry) bool {
		if gone[e] {
			delete(l.byID, e.ID)
			delete(l.byDir, e.Dir)
		}
		return gone[e]
	})
	// A copy of a result has the same record, and a longer name.
	slices.SortFunc(found, func(a, b *Entry) int { return cmp.Or(len(a.Dir)-len(b.Dir), strings.Compare(a.Dir, b.Dir)) })
	for _, e := range found {
		if l.byDir[e.Dir] != nil {
			continue
		}
		if l.byID[e.ID] != nil {
			e.ID, e.Name = idOf(e.Dir), path.Base(e.Dir)
		}
		l.byID[e.ID], l.byDir[e.Dir], l.inOrder = e, e, append(l.inOrder, e)
	}
	slices.SortFunc(l.inOrder, Compare)
}

// Find returns the result of a job.
func (l *Ledger) Find(id string) (Entry, bool) {
	l.catchUp()
	if e, found := l.lookUp(id); !found || l.root.Has(e.Dir) {
		return e, found
	}
	l.refreshing.Lock() // it has just been renamed or removed
	defer l.refreshing.Unlock()
	l.refresh()
	return l.lookUp(id)
}

func (l *Ledger) lookUp(id string) (Entry, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if e := l.byID[id]; e != nil {
		return *e, true
	}
	return Entry{}, false
}

// Newest returns up to n of the results that are wanted, newest first.
func (l *Ledger) Newest(n int, wanted func(*Entry) bool) (entries []Entry) {
	l.catchUp()
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, e := range slices.Backward(l.inOrder) {
		if len(entries) == n {
			break
		}
		if wanted(e) {
			entries = append(entries, *e)
		}
	}
	return entries
}
