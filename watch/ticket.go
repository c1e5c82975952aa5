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
	"time"
)

const (
	ticketFormat = 1
	ticketFile   = "ticket.json"
)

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

	// Stamp and Touched are of the originals as the result was made from them.
	Stamp   uint64    `json:"stamp,omitzero"`
	Touched time.Time `json:"touched,omitzero"`

	Since time.Time `json:"since,omitzero"`
	Keyed bool      `json:"keyed,omitzero"` // its ID comes from a sender's key

	number int
	orders *orders
	// The folder's lock guards these two.
	ready bool  // the worker owns it
	made  *made // its result, until that is on disk

	// These are the worker's.
	due     time.Time // since when, or from when, it may run
	faults  int
	inDoubt bool     // the disk may say "done" already
	refused []string // files of the stock that could not be taken
}

// drop is a file or folder as it was when it was found ready.
type drop struct {
	Name  []byte `json:"name"` // bytes, since a name need not be UTF-8
	Dir   bool   `json:"dir"`
	Stamp uint64 `json:"stamp"`
}

func (t *ticket) dir() string    { return path.Join(workDir, strconv.Itoa(t.number)) }
func (t *ticket) job() string    { return path.Join(t.dir(), "job") }
func (t *ticket) source() string { return path.Join(t.job(), sourceDir) }
func (t *ticket) inbox() string  { return path.Join(inDir, t.Inbox) }

// isFolder reports whether the job is one folder, which itself becomes the source.
func (t *ticket) isFolder() bool { return len(t.Entries) == 1 && t.Entries[0].Dir }

func (t *ticket) describe() Job {
	return Job{ID: t.ID, Since: t.Since, Name: t.Name, Inbox: t.Inbox, Folder: t.isFolder()}
}

// hiddenPrefix starts the names of our own files, and of things on their way between file systems.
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
		err = f.replace(path.Join(t.dir(), ticketFile), data)
	}
	if err == nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		change(t)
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
			if strings.HasPrefix(e.Name(), uploadPrefix) {
				_ = f.remove(path.Join(workDir, e.Name())) // the next start tries again
			}
			continue
		}
		t := &ticket{number: number}
		f.last = max(f.last, number)
		if keep, err := f.load(t); err != nil {
			return err
		} else if keep {
			if err := f.loadOrders(t); err != nil {
				return err
			}
			t.ready = t.Stage != claiming
			f.queue = append(f.queue, t)
		}
	}
	slices.SortFunc(f.queue, func(a, b *ticket) int { return a.number - b.number })
	return nil
}

func (f *Folder) load(t *ticket) (keep bool, err error) {
	data, err := f.root.ReadFile(path.Join(t.dir(), ticketFile))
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
	f.queue = append(f.queue, &ticket{
		Format: ticketFormat, ID: rand.Text(), Name: name, Inbox: inbox, Entries: entries, Stage: claiming, Since: time.Now(),
		number: f.last, due: time.Now(), orders: &orders{},
	})
}

func (f *Folder) dequeue(t *ticket) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.queue = slices.DeleteFunc(f.queue, func(o *ticket) bool { return o == t })
}
