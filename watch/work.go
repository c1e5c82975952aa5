package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"sync"
	"time"

	"go.uber.org/zap"
)

const (
	mostTries = 3
	// mostUnwritten bounds the bytes of results that wait in memory for the disk. Past it, no new job is begun.
	mostUnwritten = 256 << 20
	longestRetry  = 10 * time.Second
)

var errChanged = errors.New("its files changed while it ran, so it is done again")

// work does the queued jobs in order. One that meets a fault goes to the back, so that it holds up no other.
// The cancelled ones have a worker of their own, so that they wait for no job.
func (f *Folder) work(ctx context.Context, h Handler, cancelled bool) {
	wake := f.wake
	if cancelled {
		wake = f.sweep
	}
	for ctx.Err() == nil {
		try, stop := context.WithCancel(ctx)
		if t, wait := f.takeNext(cancelled, stop); t == nil {
			pause(ctx, wait, wake)
		} else {
			f.attempt(try, t, h)
			f.putBack(t)
		}
		stop()
	}
}

// takeNext makes the next job a worker's own, or returns how long to wait for one.
func (f *Folder) takeNext(cancelled bool, stop context.CancelFunc) (*ticket, time.Duration) {
	f.mu.Lock()
	defer f.mu.Unlock()
	t := f.first(cancelled)
	if t == nil {
		return nil, time.Hour
	}
	if wait := time.Until(t.due); wait > 0 {
		return nil, wait
	}
	t.orders.stop, t.orders.began = stop, time.Now()
	return t, 0
}

func (f *Folder) putBack(t *ticket) {
	f.mu.Lock()
	defer f.mu.Unlock()
	t.orders.stop = nil
	f.steer()
}

func (f *Folder) attempt(ctx context.Context, t *ticket, h Handler) {
	err := f.process(ctx, t, h)
	topic, opts := "job "+t.ID, f.options()
	switch {
	case ctx.Err() != nil:
	case errors.Is(err, errChanged):
		f.log.Info("job is done again, as its files changed", zap.String("job", t.Name))
		t.due = time.Now().Add(opts.Settle)
	case err != nil:
		f.report(topic, fmt.Errorf("job %q: %w", t.Name, err))
		t.faults++
		t.due = time.Now().Add(min(time.Duration(t.faults)*opts.Poll, longestRetry))
	default:
		f.report(topic, nil)
	}
}

// first returns the rush that has been due longest, or else the job that has, or the one that will be due first. It needs the folder's lock.
func (f *Folder) first(cancelled bool) (first *ticket) {
	unwritten, rushed := 0, false
	for _, t := range f.queue {
		unwritten += t.made.size()
	}
	for _, t := range f.queue {
		if !t.ready || t.orders.stop != nil || t.orders.cancelled != cancelled || unwritten >= mostUnwritten && t.made == nil && t.Stage != done && !cancelled {
			continue
		}
		if rush := f.isRushDue(t); first == nil || rush && !rushed || rush == rushed && t.due.Before(first.due) {
			first, rushed = t, rush
		}
	}
	return first
}

func (f *Folder) process(ctx context.Context, t *ticket, h Handler) error {
	if t.Stage == queued {
		if err := f.produce(ctx, t, h); err != nil {
			return err
		}
	}
	f.publishing.Lock() // two results must not choose one name
	dir, err := f.publish(t)
	f.publishing.Unlock()
	if dir != "" {
		h.Published(t.Name, dir)
	}
	if err != nil {
		return err
	}
	// The ticket goes last: until then it says that what is left here is no job.
	err = inTurn(func() error { return f.recordKey(t) }, func() error { return f.remove(t.job()) },
		func() error { return f.sync(t.dir()) }, func() error { return f.remove(t.dir()) })
	if err == nil {
		f.dequeue(t)
	}
	return err
}

// made is a result that is not on disk yet, with the originals as they were when it was made.
type made struct {
	Result
	from      sight
	cancelled bool
}

func (m *made) size() (n int) {
	if m != nil {
		for _, file := range m.Files {
			n += len(file.Data)
		}
	}
	return n
}

func (f *Folder) keep(t *ticket, m *made) {
	f.mu.Lock()
	defer f.mu.Unlock()
	t.made = m
}

// produce leaves a job's result in its folder. If the disk refuses it, the result is kept for the next try.
func (f *Folder) produce(ctx context.Context, t *ticket, h Handler) error {
	if t.inDoubt {
		return f.markDone(t)
	}
	if err := f.clear(t); err != nil {
		return err
	}
	tries := t.Tries
	err := inTurn(func() error { return f.run(ctx, t, h) }, ctx.Err, func() error { return f.write(t, t.made.Result) })
	if after, lookErr := f.look(t.source()); t.made != nil && lookErr == nil && after.stamp != t.made.from.stamp {
		err = errChanged
	}
	if err == nil {
		err = f.seal(t)
	}
	if err == nil {
		return f.markDone(t)
	}
	if errors.Is(err, errChanged) {
		f.keep(t, nil)
	}
	t.Tries = tries
	return errors.Join(err, f.clear(t), f.save(t, func(*ticket) {}))
}

// markDone records that the result is whole. Even a save that fails may have reached the disk, so from here the result stays.
func (f *Folder) markDone(t *ticket) error {
	m := t.made
	t.inDoubt = true
	err := f.save(t, func(t *ticket) {
		t.Stage, t.Failed, t.Name, t.Stamp, t.Touched = done, m.Failed, cmp.Or(m.Name, t.Name), m.from.stamp, m.from.touched
	})
	if err == nil {
		f.keep(t, nil)
	}
	return err
}

// run has the handler make a result, unless there is one.
func (f *Folder) run(ctx context.Context, t *ticket, h Handler) error {
	cancelled := f.ordersOf(t).cancelled
	if t.made != nil && t.made.cancelled == cancelled {
		return nil
	}
	before, err := f.look(t.source())
	if err != nil {
		return err
	}
	tries := t.Tries
	switch {
	case cancelled:
		f.keep(t, &made{f.cancelled(t), before, true})
		return nil
	case tries >= mostTries:
		f.keep(t, &made{f.setAside(t), before, false})
		return nil
	}
	// The try is counted first, since a crash would leave no chance to. One that ends in any other way is taken back.
	if err := f.save(t, func(t *ticket) { t.Tries++ }); err != nil {
		return err
	}
	// A stop takes it back at once, in case the process ends before the handler does.
	var stopped sync.WaitGroup
	barred := f.barredTo(t)
	job := t.describe()
	handled, finish := context.WithCancel(ctx)
	stopped.Go(func() {
		if <-handled.Done(); ctx.Err() != nil {
			_ = f.save(t, func(t *ticket) { t.Tries = tries }) // produce tries again
		}
	})
	result, err := f.handle(ctx, job, t.source(), barred, h)
	finish()
	if stopped.Wait(); err == nil && ctx.Err() == nil {
		f.keep(t, &made{result, before, false})
	}
	return err
}

func (f *Folder) setAside(t *ticket) Result {
	return f.withoutHandler(t, false, fmt.Sprintf("Job %q FAILED: nfpd stopped %d times while working on it, so it is set aside.\r\n\r\n"+
		"It crashed, ran out of memory or lost power. Drop the job again; if this repeats, split it or simplify its drawings.", t.Name, t.Tries))
}

// withoutHandler returns the result of a job that is not done.
func (f *Folder) withoutHandler(t *ticket, cancelled bool, why string) Result {
	result := Result{Failed: true, Files: []File{{"error.txt", []byte(why + "\r\n\r\nThe original files are kept in the folder \"source\".\r\n")}}}
	if record := f.options().Record; record != nil {
		result.Files = append(result.Files, record(t.describe(), cancelled))
	}
	if label := f.options().Label; label != nil {
		// One that came with the originals knows more.
		file := label(t.describe())
		if there, _ := f.exists(path.Join(t.job(), file.Name)); !there || t.Inbox != "" {
			result.Files = append(result.Files, file)
		}
	}
	return result
}

func (f *Folder) handle(ctx context.Context, job Job, dir string, barred map[string]error, h Handler) (Result, error) {
	source, err := f.root.OpenRoot(dir)
	if err != nil {
		return Result{}, err
	}
	defer source.Close()
	job.Source = rootFS{source}
	opts := f.options()
	f.shelve(opts)
	if stock, err := f.root.OpenRoot(stockDir); err == nil {
		defer stock.Close()
		job.Stock = stockView{rootFS{stock}, filepath.Join(f.path, stockDir), barred, opts.Common}
	}
	return h.Do(ctx, job)
}

// rootFS is a folder as a file system that, unlike Root.FS, takes names in any encoding and never blocks.
type rootFS struct{ root *os.Root }

func (r rootFS) Open(name string) (fs.File, error) { return disk{root: r.root}.open(name) }
