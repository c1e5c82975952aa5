package watch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"syscall"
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

// clear undoes an earlier try: stock goes back, and only the originals stay.
func (f *Folder) clear(t *ticket) error {
	taken := path.Join(t.job(), stockDir)
	err := f.walk(taken, func(name string, info fs.FileInfo) error {
		if !info.Mode().IsRegular() || strings.HasPrefix(info.Name(), ".") {
			return nil
		}
		return inTurn(func() error { return f.giveBack(name, stockDir+name[len(taken):]) }, func() error { return f.remove(name) })
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	entries, err := f.list(t.job())
	for _, e := range entries {
		if name := path.Join(t.job(), e.Name()); err == nil && name != t.source() {
			err = f.remove(name)
		}
	}
	return err
}

func (f *Folder) giveBack(from, to string) error {
	data, err := f.root.ReadFile(from)
	if err != nil {
		return err
	}
	for n, name := 2, to; ; n++ {
		switch there, err := f.holds(name, data); {
		case errors.Is(err, fs.ErrNotExist):
			return inTurn(func() error { return f.mkdir(path.Dir(name)) }, func() error { return f.replace(name, data) })
		case err != nil || there:
			return err
		}
		name = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(to, path.Ext(to)), n, path.Ext(to))
	}
}

// holds reports whether a file has exactly the given contents.
func (f *Folder) holds(name string, data []byte) (bool, error) {
	info, err := f.root.Lstat(name)
	if err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(data)) {
		return false, err
	}
	now, err := fs.ReadFile(rootFS{f.root}, name)
	return bytes.Equal(now, data), err
}

func (f *Folder) write(t *ticket, result Result) error {
	for _, file := range result.Files {
		if err := f.create(path.Join(t.job(), file.Name), bytes.NewReader(file.Data)); err != nil {
			return err
		}
	}
	for _, file := range result.Taken {
		from, to := path.Join(stockDir, file.Name), path.Join(t.job(), stockDir, file.Name)
		if same, _ := f.holds(from, file.Data); !same {
			return errChanged
		}
		// The copy is safe on disk before the original goes.
		if err := inTurn(
			func() error { return f.mkdir(path.Dir(to)) },
			func() error { return f.replace(to, file.Data) },
			func() error { return f.sync(path.Join(t.job(), stockDir), t.job()) },
			func() error { return f.remove(from) },
			func() error { return f.sync(path.Dir(from)) }); err != nil {
			return err
		}
	}
	return f.syncTree(t.job())
}

// publish gives a result its place, and returns that unless it had it already.
func (f *Folder) publish(t *ticket) (string, error) {
	parent := map[bool]string{false: outDir, true: failedDir}[t.Failed]
	from, copied := t.job(), t.hidden(parent, 0)
	if t.Target != "" {
		if waiting, err := f.exists(copied); err != nil {
			return "", err
		} else if waiting {
			from = copied
		} else if there, err := f.exists(t.Target); err != nil || there {
			return "", errors.Join(err, f.sync(parent))
		}
	}
	if left, err := f.exists(from); err != nil || !left {
		return "", errors.Join(err, f.sync(parent))
	}
	target, err := f.freeName(parent, t.Name)
	if err != nil {
		return "", err
	}
	if from != copied {
		// A rename never replaces a folder that holds anything.
		if err = f.rename(from, target); err == nil {
			return target, f.sync(parent)
		} else if !errors.Is(err, syscall.EXDEV) {
			return "", err
		}
		if err = inTurn(func() error { return f.save(t, func(t *ticket) { t.Target = "" }) }, func() error { return f.copyTree(from, copied) }, func() error { return f.sync(parent) }); err != nil {
			return "", err
		}
	}
	if err = inTurn(func() error { return f.save(t, func(t *ticket) { t.Target = target }) }, func() error { return f.rename(copied, target) }); err != nil {
		return "", err
	}
	return target, f.sync(parent)
}

func (f *Folder) freeName(parent, name string) (string, error) {
	if info, err := f.root.Lstat(parent); err != nil || !info.IsDir() {
		return "", fmt.Errorf("%s is missing, or is not a folder", parent)
	}
	for n, target := 2, path.Join(parent, name); ; n++ {
		if taken, err := f.exists(target); !taken {
			return target, err
		}
		target = path.Join(parent, fmt.Sprintf("%s-%d", name, n))
	}
}
