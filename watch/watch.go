// Package watch runs a hot folder. It notices what is dropped in ROOT/in, waits
// until it is whole, and hands it to a handler as a job. The result appears in
// ROOT/out or ROOT/failed by one rename, exactly once, whenever the process dies.
//
// It knows nothing of what a job contains, and touches nothing outside the root.
// Start at [Folder.Run]; a job goes through scan.go, claim.go, work.go and publish.go.
// upload.go is the other way in, and steer.go cancels and rushes.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"go.uber.org/zap"
)

const (
	inDir     = "in"
	outDir    = "out"
	failedDir = "failed"
	stockDir  = "stock"
	workDir   = ".work"
	sourceDir = "source" // in a result
)

var (
	// ErrBusy means that another process is watching the root.
	ErrBusy = errors.New("another nfpd is already running on this folder")
	// ErrMoved means that the root's path now leads elsewhere, as after a mount. Open it again.
	ErrMoved = errors.New("the folder was removed, replaced or remounted")
)

// Options say when something dropped is ready. Any of the functions may be nil.
type Options struct {
	Settle time.Duration // a file is whole once it has not changed for this long
	Batch  time.Duration // loose files, or a folder, become a job after this much quiet
	Poll   time.Duration // between scans, which also see what gives no event
	Stall  time.Duration // how long something that looks unfinished is waited for

	// Inboxes are folders of ROOT/in that are like ROOT/in itself. One that is taken off
	// the list stays an inbox until it is removed, so that the handler can refuse its jobs.
	Inboxes []string
	Shelves []string // folders to make in ROOT/stock

	Clutter   func(name string) bool // never part of a job by itself
	Notable   func(name string) bool // clutter that may be somebody's work, and so is reported
	Temporary func(name string) bool // a copy in progress, which holds its folder or batch open
	Alone     func(name string) bool // a file that is, or will be, a job by itself
	Main      func(name string) bool // a file that a job is about, and may be named after
	Common    func(name string) bool // a name that files keep coming to a shelf under, so that each is given another
	Urgent    func(name string) bool // a job that is a rush
	Cancel    func(name string) bool // a file in an inbox that cancels the job in hand, and is removed
	Whole     func(name string, r io.ReaderAt, size int64) bool

	// Lists finds the lists among the entries of an inbox, the other entries that they name, and
	// something that they name in vain. All those make one job, which waits for what is lacking.
	Lists func(inbox fs.FS, entries []string) (lists, named []string, lacking string)
	// Label returns the label, as in Result.Files, of a job that is set aside without the handler.
	Label func(Job) File
	// Record returns one more file for the result of a job that is set aside or cancelled.
	Record func(job Job, cancelled bool) File
}

// Job is something that was dropped.
type Job struct {
	ID     string    // the same at each try, and that of no other job
	Since  time.Time // when it was taken; zero if an older nfpd took it
	Name   string
	Inbox  string // empty for ROOT/in itself
	Folder bool   // it was dropped as one folder, of that name
	Source fs.FS
	Stock  fs.FS // ROOT/stock; nil if it cannot be opened
}

// File is a file's name, with slashes, and its contents.
type File struct {
	Name string
	Data []byte
}

// Result is what to publish beside a job's originals.
type Result struct {
	Failed bool
	Name   string // if set, it replaces the job's
	// Files lie beside the folder "source". One may be a label inside it, if its name begins "source/.nfpd-".
	Files []File
	// Taken are files of Job.Stock, as they were read. They move into the result;
	// if one has changed meanwhile, the job is done again.
	Taken []File
}

// Handler does jobs, one at a time.
type Handler interface {
	// Do returns an error only if the job should be tried again later. Once ctx ends, its result is not wanted.
	Do(ctx context.Context, job Job) (Result, error)
	// Published is told where a result went, from the root. A crash can lose this call, but not the result.
	// For a cancelled job it can come while Do has another.
	Published(name, dir string)
}

// State is what a folder is doing.
type State struct {
	Arriving []string // in ROOT/in, and not yet ready
	Queued   []string // oldest first; the first may be running
	Faults   []string // what work is waiting on, such as a full disk
	// Notes say, by path from the root, why each arrival waits, and what else is passed over.
	Notes map[string]string
	Beat  time.Time // when the watching loop last came round
}

// Folder is an open hot folder.
type Folder struct {
	disk
	path string
	lock *os.File
	log  *zap.Logger

	rescan, wake, sweep chan struct{}

	mu        sync.Mutex
	opts      Options
	queue     []*ticket
	notes     map[string]note
	faults    map[string]string
	beat      time.Time
	last      int // the highest ticket number so far
	graceEnds *time.Timer

	admitting, ordering, publishing sync.Mutex
	shelving                        sync.Mutex
	takenMu                         sync.Mutex
	taken                           []*taken
}

// Open makes the folders of a root, locks it, and takes up what an earlier process left.
func Open(root string, opts Options, log *zap.Logger) (*Folder, error) {
	if err := os.MkdirAll(root, dirMode); err != nil {
		return nil, err
	}
	handle, err := os.OpenRoot(root)
	if err != nil {
		return nil, err
	}
	f := &Folder{
		disk: disk{root: handle}, path: root, log: log, faults: map[string]string{}, beat: time.Now(),
		rescan: make(chan struct{}, 1), wake: make(chan struct{}, 1), sweep: make(chan struct{}, 1),
	}
	f.SetOptions(opts)
	if err = f.takeLock(); err == nil {
		f.report("folders", f.makeFolders(f.options()))
		f.loadTaken()
		f.forgetOldKeys()
		err = f.loadQueue()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", root, err), f.Close())
	}
	return f, nil
}

func (f *Folder) takeLock() (err error) {
	// Only the daemon may enter the work folder, so that nothing changes under a job.
	if err := f.root.Mkdir(workDir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if f.lock, err = f.root.OpenFile(workDir+"/lock", os.O_RDWR|os.O_CREATE, 0o600); err != nil {
		return err
	}
	if err = syscall.Flock(int(f.lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		return ErrBusy
	}
	return err
}

// Close lets go of the root.
func (f *Folder) Close() (err error) {
	if f.lock != nil {
		err = f.lock.Close()
	}
	return errors.Join(err, f.root.Close())
}

// SetOptions changes the options of a folder, running or not.
func (f *Folder) SetOptions(opts Options) {
	never := func(string) bool { return false }
	for _, rule := range []*func(string) bool{&opts.Clutter, &opts.Notable, &opts.Temporary, &opts.Alone, &opts.Main, &opts.Common, &opts.Urgent, &opts.Cancel} {
		if *rule == nil {
			*rule = never
		}
	}
	if opts.Poll <= 0 {
		opts.Poll = 2 * time.Second
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.opts = opts
	nudge(f.rescan)
}

func (f *Folder) options() Options {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.opts
}

// State returns what the folder is doing now.
func (f *Folder) State() State {
	f.mu.Lock()
	defer f.mu.Unlock()
	s := State{Notes: map[string]string{}, Beat: f.beat}
	for name, n := range f.notes {
		if s.Notes[name] = n.text; n.kind != ignored {
			s.Arriving = append(s.Arriving, name)
		}
	}
	slices.Sort(s.Arriving)
	for _, t := range f.queue {
		s.Queued = append(s.Queued, t.Name)
	}
	for _, fault := range f.faults {
		s.Faults = append(s.Faults, fault)
	}
	slices.Sort(s.Faults)
	return s
}

// Run watches and works until ctx ends, and then returns nil; the job in hand is
// done again next time. Faults of the disk are waited out. Its only error is [ErrMoved].
func (f *Folder) Run(ctx context.Context, h Handler) error {
	ctx, stop := context.WithCancel(ctx)
	var worker sync.WaitGroup
	worker.Go(func() { f.work(ctx, h, false) })
	worker.Go(func() { f.work(ctx, h, true) })
	defer worker.Wait()
	defer stop()
	return f.watch(ctx)
}

// report logs a fault when it first shows and when it clears, not at every retry.
func (f *Folder) report(topic string, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	old, known := f.faults[topic]
	switch {
	case err == nil && known:
		delete(f.faults, topic)
		f.log.Info("fault cleared", zap.String("fault", old))
	case err != nil && old != err.Error():
		f.faults[topic] = err.Error()
		f.log.Error("waiting for a fault to clear; nothing is lost", zap.Error(err))
	}
}

func nudge(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// pause waits, and reports whether ctx is still live.
func pause(ctx context.Context, d time.Duration, early chan struct{}) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
	case <-timer.C:
	case <-early:
	}
	return ctx.Err() == nil
}
