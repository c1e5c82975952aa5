package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"
)

const mostTries = 3

var errChanged = errors.New("its files changed while it ran, so it is done again")

// work does the queued jobs in order. A fault holds up the queue, since the next job would meet it too.
func (f *Folder) work(ctx context.Context, h Handler) {
	for ctx.Err() == nil {
		t := f.next()
		if t == nil {
			pause(ctx, time.Hour, f.wake)
			continue
		}
		err := f.process(ctx, t, h)
		switch {
		case ctx.Err() != nil:
		case errors.Is(err, errChanged):
			f.log.Info("job is done again, as its files changed", zap.String("job", t.Name))
			pause(ctx, f.options().Settle, nil)
		case err != nil:
			f.report("job", fmt.Errorf("job %q: %w", t.Name, err))
			pause(ctx, min(f.options().Poll, 10*time.Second), nil)
		default:
			f.report("job", nil)
		}
	}
}

func (f *Folder) next() *ticket {
	f.mu.Lock()
	defer f.mu.Unlock()
	if i := slices.IndexFunc(f.queue, func(t *ticket) bool { return t.ready }); i >= 0 {
		return f.queue[i]
	}
	return nil
}

func (f *Folder) process(ctx context.Context, t *ticket, h Handler) error {
	if t.Stage == queued {
		if err := f.produce(ctx, t, h); err != nil {
			return err
		}
	}
	dir, err := f.publish(t)
	if dir != "" {
		h.Published(t.Name, dir)
	}
	if err != nil {
		return err
	}
	// The ticket goes last: until then it says that what is left here is no job.
	err = inTurn(func() error { return f.remove(t.job()) }, func() error { return f.sync(t.dir()) }, func() error { return f.remove(t.dir()) })
	if err == nil {
		f.dequeue(t)
	}
	return err
}

// produce runs the handler and leaves its result in the job's folder.
func (f *Folder) produce(ctx context.Context, t *ticket, h Handler) error {
	if err := f.clear(t); err != nil {
		return err
	}
	before, err := f.look(t.source(), Options{})
	if err != nil {
		return err
	}
	tries, result := t.Tries, Result{Failed: true}
	if tries >= mostTries {
		result.Files = []File{{"error.txt", fmt.Appendf(nil, "Job %q FAILED: nfpd stopped %d times while working on it, so it is set aside.\r\n\r\n"+
			"It crashed, ran out of memory or lost power. Drop the job again; if this repeats, split it or simplify its drawings.\r\n\r\n"+
			"The original files are kept in the folder \"source\".\r\n", t.Name, tries)}}
	} else {
		// The try is counted first, since a crash would leave no chance to. One that ends in any other way is taken back.
		if err := f.save(t, func(t *ticket) { t.Tries++ }); err != nil {
			return err
		}
		// A stop takes it back at once, in case the process ends before the handler does.
		var stopped sync.WaitGroup
		handled, finish := context.WithCancel(ctx)
		stopped.Go(func() {
			if <-handled.Done(); ctx.Err() != nil {
				_ = f.save(t, func(t *ticket) { t.Tries = tries }) // it is tried again below
			}
		})
		result, err = f.handle(ctx, t, h)
		finish()
		stopped.Wait()
	}
	if after, lookErr := f.look(t.source(), Options{}); err == nil && lookErr == nil && after.stamp != before.stamp {
		err = errChanged
	}
	if err = inTurn(func() error { return err }, ctx.Err, func() error { return f.write(t, result) }); err == nil {
		return f.save(t, func(t *ticket) { t.Stage, t.Failed = done, result.Failed })
	}
	t.Tries = tries
	return errors.Join(err, f.clear(t), f.save(t, func(*ticket) {}))
}

func (f *Folder) handle(ctx context.Context, t *ticket, h Handler) (Result, error) {
	source, err := f.root.OpenRoot(t.source())
	if err != nil {
		return Result{}, err
	}
	defer source.Close()
	job := Job{Name: t.Name, Inbox: t.Inbox, Source: rootFS{source}}
	if stock, err := f.root.OpenRoot(stockDir); err == nil {
		defer stock.Close()
		job.Stock = rootFS{stock}
	}
	return h.Do(ctx, job)
}

// rootFS is a folder as a file system that, unlike Root.FS, takes names in any encoding and never blocks.
type rootFS struct{ root *os.Root }

func (r rootFS) Open(name string) (fs.File, error) { return disk{root: r.root}.open(name) }
