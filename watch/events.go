package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
	"go.uber.org/zap"
)

// watch is the loop that scans and claims. Scans are the truth; events only bring one forward.
func (f *Folder) watch(ctx context.Context) error {
	const breath, heartbeat = 20 * time.Millisecond, 5 * time.Second
	events := f.newEvents()
	defer events.close()
	s := &scanner{Folder: f}
	for {
		if f.moved() {
			return ErrMoved
		}
		opts, began := f.options(), time.Now()
		err := f.makeFolders(opts)
		events.follow(opts)
		f.shelve(opts)
		next, scanErr := s.scan(time.Now(), opts)
		f.report("folders", errors.Join(err, scanErr))
		// A storm of events must not keep a core busy with scans.
		rest := max(breath, 2*time.Since(began))
		f.claimAll(ctx)
		if !pause(ctx, rest, nil) || !pause(ctx, min(next, heartbeat)-rest, f.rescan) {
			return nil
		}
	}
}

func (f *Folder) claimAll(ctx context.Context) {
	var first error
	for _, t := range append(f.unclaimed(), nil) {
		if f.stillAlive(); t == nil || ctx.Err() != nil {
			break
		}
		if err := f.claim(t); err != nil && first == nil {
			first = fmt.Errorf("job %q cannot be taken out of %s; check the free space, and let its group read and write it (chmod -R g+rwX): %w", t.Name, t.inbox(), err)
		}
	}
	f.report("claim", first)
}

func (f *Folder) stillAlive() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.beat = time.Now()
}

func (f *Folder) moved() bool {
	now, err := os.Stat(f.path)
	held, heldErr := f.root.Stat(".")
	return errors.Is(err, fs.ErrNotExist) || err == nil && (heldErr != nil || !os.SameFile(now, held))
}

// subfolders returns the inboxes and the shelves, from the root.
func (o Options) subfolders() (names []string) {
	for _, inbox := range o.Inboxes {
		names = append(names, path.Join(inDir, inbox))
	}
	for _, shelf := range o.Shelves {
		names = append(names, path.Join(stockDir, shelf))
	}
	return names
}

// makeFolders makes whatever is missing of the root's folders.
func (f *Folder) makeFolders(opts Options) (err error) {
	for _, name := range append([]string{inDir, outDir, failedDir, stockDir}, opts.subfolders()...) {
		switch info, statErr := f.root.Lstat(name); {
		case statErr != nil:
			err = errors.Join(err, f.root.MkdirAll(name, dirMode))
		case !info.IsDir():
			err = errors.Join(err, fmt.Errorf("%s must be a folder, not a file or a link", name))
		}
	}
	return err
}

// events nudges the scan when an inbox or a shelf changes. Without it, the folder still works by polling.
type events struct {
	root    string
	watcher *fsnotify.Watcher
	watched map[string]fs.FileInfo
}

func (f *Folder) newEvents() *events {
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		f.log.Warn("no file events; relying on the periodic scan", zap.Error(err))
		return &events{}
	}
	go func() {
		// An overflow arrives as an error, and calls for a scan like any event.
		for open := true; open; nudge(f.rescan) {
			select {
			case _, open = <-watcher.Events:
			case _, open = <-watcher.Errors:
			}
		}
	}()
	return &events{f.path, watcher, map[string]fs.FileInfo{}}
}

// follow watches each inbox and shelf again if it was replaced, since a watch stays with the old folder or ends unannounced.
func (e *events) follow(opts Options) {
	if e.watcher == nil {
		return
	}
	live := e.watcher.WatchList()
	for _, name := range append(opts.subfolders(), inDir) {
		dir := filepath.Join(e.root, name)
		if info, err := os.Lstat(dir); err == nil && info.IsDir() && (!slices.Contains(live, dir) || !os.SameFile(info, e.watched[dir])) {
			_ = e.watcher.Remove(dir) // it may have ended already
			_ = e.watcher.Add(dir)    // the next scan tries again
			e.watched[dir] = info
		}
	}
}

func (e *events) close() {
	if e.watcher != nil {
		_ = e.watcher.Close() // nothing was written
	}
}
