package watch

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

const ticketFormat = 1

// stage is how far a job has come. Each is on disk before the work of the next begins.
type stage string

const (
	claiming stage = "claiming" // its entries are being moved out of ROOT/in
	queued   stage = "queued"
	done     stage = "done" // its result is whole, and only has to be moved
)

// ticket is a job's record in .work/NUMBER, beside the folder "job" that is published.
type ticket struct {
	Format  int    `json:"format"`
	ID      string `json:"id"`
	Name    string `json:"name"`
	Inbox   string `json:"inbox"`
	Entries []drop `json:"entries"`
	Stage   stage  `json:"stage"`
	Tries   int    `json:"tries"` // that began and did not end
	Failed  bool   `json:"failed"`
	// Target is set before a result that was copied to another file system gets its name.
	Target string `json:"target"`

	number int
	ready  bool // the worker owns it; guarded by the folder's lock
}

// drop is a file or folder as it was when it was found ready.
type drop struct {
	Name  []byte `json:"name"` // bytes, since a name need not be UTF-8
	Dir   bool   `json:"dir"`
	Stamp uint64 `json:"stamp"`
}

func (t *ticket) dir() string    { return path.Join(workDir, strconv.Itoa(t.number)) }
func (t *ticket) job() string    { return path.Join(t.dir(), "job") }
func (t *ticket) source() string { return path.Join(t.job(), "source") }
func (t *ticket) inbox() string  { return path.Join(inDir, t.Inbox) }

// hiddenPrefix starts the names of things on their way between file systems.
const hiddenPrefix = ".nfpd-"

func (t *ticket) hidden(dir string, n int) string {
	return path.Join(dir, fmt.Sprintf("%s%s-%d", hiddenPrefix, t.ID, n))
}

// save writes a change to disk, and makes it in memory only if that worked.
func (f *Folder) save(t *ticket, change func(*ticket)) error {
	next := *t
	change(&next)
	data, err := json.Marshal(next)
	if err == nil {
		err = f.replace(path.Join(t.dir(), "ticket.json"), data)
	}
	if err == nil {
		t.Stage, t.Tries, t.Failed, t.Target = next.Stage, next.Tries, next.Failed, next.Target
	}
	return err
}

func (f *Folder) loadQueue() error {
	entries, err := f.list(workDir)
	if err != nil {
		return err
	}
	for _, e := range entries {
		number, err := strconv.Atoi(e.Name())
		if err != nil {
			continue
		}
		t := &ticket{number: number}
		f.last = max(f.last, number)
		if keep, err := f.load(t); err != nil {
			return err
		} else if keep {
			t.ready = t.Stage != claiming
			f.queue = append(f.queue, t)
		}
	}
	slices.SortFunc(f.queue, func(a, b *ticket) int { return a.number - b.number })
	return nil
}

func (f *Folder) load(t *ticket) (keep bool, err error) {
	data, err := f.root.ReadFile(path.Join(t.dir(), "ticket.json"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	if err == nil && json.Unmarshal(data, t) == nil {
		if t.Format > ticketFormat {
			return false, fmt.Errorf("%s was queued by a newer nfpd; run that one", t.dir())
		}
		return true, nil
	}
	// With no ticket, originals should not be here. If they are, they still become a job.
	if held, _ := f.list(t.source()); len(held) > 0 {
		*t = ticket{Format: ticketFormat, ID: rand.Text(), Name: "recovered", Stage: queued, number: t.number}
		return true, nil
	}
	return false, f.remove(t.dir())
}

// enqueue gives entries that are ready a place in the queue. They are moved by claim.
func (f *Folder) enqueue(name, inbox string, entries []drop) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.last++
	f.queue = append(f.queue, &ticket{Format: ticketFormat, ID: rand.Text(), Name: name, Inbox: inbox, Entries: entries, Stage: claiming, number: f.last})
}

func (f *Folder) dequeue(t *ticket) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.queue = slices.DeleteFunc(f.queue, func(o *ticket) bool { return o == t })
}

// claim moves a ticket's entries out of the inbox. It can be run again from any point.
func (f *Folder) claim(t *ticket) error {
	first := t.source()
	if t.Entries[0].Dir {
		first = t.job() // the folder itself becomes the source
	}
	err := inTurn(
		func() error { return f.mkdir(first) },
		func() error { return f.save(t, func(*ticket) {}) },
		func() error { return f.sync(t.job(), workDir) })
	for n := range t.Entries {
		if err == nil {
			err = f.claimEntry(t, n)
		}
	}
	if err != nil {
		return err
	}
	held, err := f.list(t.source())
	if len(held) == 0 && (err == nil || errors.Is(err, fs.ErrNotExist)) { // it was taken back, or changed, just in time
		if err = f.remove(t.dir()); err == nil {
			f.dequeue(t)
		}
		return err
	}
	if err = f.sync(t.source(), t.job()); err == nil {
		if err = f.sync(t.inbox()); err == nil || errors.Is(err, fs.ErrNotExist) {
			err = f.save(t, func(t *ticket) { t.Stage = queued })
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	t.ready = err == nil
	nudge(f.wake)
	return err
}

func (f *Folder) claimEntry(t *ticket, n int) error {
	e := t.Entries[n]
	from, hidden, to := path.Join(t.inbox(), string(e.Name)), t.hidden(t.inbox(), n), t.source()
	if !e.Dir {
		to = path.Join(to, string(e.Name))
	}
	arrived, err := f.exists(to)
	if err != nil {
		return err
	}
	onItsWay, err := f.exists(hidden)
	if err != nil {
		return err
	}
	if !arrived && !onItsWay {
		if now, err := f.look(from, Options{}); errors.Is(err, fs.ErrNotExist) || err == nil && now.stamp != e.Stamp {
			return nil // whatever has that name now is a new arrival
		}
		// It has to be copied if ROOT/in is a mount of its own, or if it is a folder that we may only read.
		if err = f.rename(from, to); e.Dir && errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EXDEV) {
			err = f.checkReadable(from)
		} else {
			return err
		}
		if err != nil {
			return err
		}
		// Hiding the entry first keeps it apart from a later one of its name.
		if err = inTurn(func() error { return f.rename(from, hidden) }, func() error { return f.sync(t.inbox()) }); err != nil {
			return err
		}
	}
	if !arrived {
		copied := path.Join(t.dir(), "copy")
		if err = inTurn(func() error { return f.copyTree(hidden, copied) }, func() error { return f.rename(copied, to) }); err != nil {
			return err
		}
	}
	return inTurn(func() error { return f.sync(path.Dir(to)) }, func() error { return f.discard(hidden) })
}

// copiedSuffix marks an original that is safe elsewhere, for systemd-tmpfiles to empty.
const copiedSuffix = ".copied"

// discard removes an original that has been copied, or marks it if its owner does not let us.
func (f *Folder) discard(hidden string) error {
	if err := f.remove(hidden); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	earlier, _ := f.list(path.Dir(hidden))
	for _, e := range earlier {
		if strings.HasPrefix(e.Name(), hiddenPrefix) && strings.HasSuffix(e.Name(), copiedSuffix) {
			_ = f.remove(path.Join(path.Dir(hidden), e.Name())) // this works once it has been emptied
		}
	}
	return f.rename(hidden, hidden+copiedSuffix)
}
