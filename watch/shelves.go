package watch

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// shelve gives each file of the stock that has a common name one of its own, so that the next cannot replace it.
func (f *Folder) shelve(opts Options) {
	f.shelving.Lock()
	defer f.shelving.Unlock()
	for _, shelf := range opts.Shelves {
		dir := path.Join(stockDir, shelf)
		if !f.isFolder(dir) {
			continue
		}
		entries, _ := f.list(dir) // a job reports a shelf that it cannot use
		for _, e := range entries {
			if !opts.Common(e.Name()) || !e.Type().IsRegular() {
				continue
			}
			name := path.Join(dir, e.Name())
			if info, err := e.Info(); err == nil && f.isWhole(name, info.Size(), opts) {
				const letters = 6 // a billion names a day
				ext := path.Ext(name)
				_ = f.rename(name, fmt.Sprintf("%s-%s-%s%s", strings.TrimSuffix(name, ext), time.Now().Format("20060102"), strings.ToLower(rand.Text()[:letters]), ext))
			}
		}
	}
}

var (
	errCannotTake = errors.New("nfpd may not take it out of its folder, which the group must be able to write to (chmod g+w)")
	errPromised   = errors.New("it is promised to a job that is waiting to be published")
	errArriving   = errors.New("it is still being copied")
)

// stockView is the stock as one job sees it. A file that the job could not take does not open.
type stockView struct {
	rootFS
	dir    string
	barred map[string]error
	common func(name string) bool
}

func (v stockView) Open(name string) (fs.File, error) {
	file, err := v.rootFS.Open(name)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err != nil || info.IsDir() {
		return file, nil
	}
	why := v.barred[name]
	switch {
	case why != nil:
	case unix.Access(filepath.Join(v.dir, path.Dir(name)), unix.W_OK) != nil:
		why = errCannotTake
	case v.common(path.Base(name)): // it could be renamed at any moment
		why = errArriving
	default:
		return file, nil
	}
	return nil, &fs.PathError{Op: "open", Path: name, Err: errors.Join(why, file.Close())}
}

// barredTo returns the files of the stock that a job may not use, each with the reason.
func (f *Folder) barredTo(t *ticket) map[string]error {
	barred := map[string]error{}
	for _, name := range t.refused {
		barred[name] = errCannotTake
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, other := range f.queue {
		if other != t && other.made != nil {
			for _, file := range other.made.Taken {
				barred[file.Name] = errPromised
			}
		}
	}
	return barred
}

func isRefusal(err error) bool { return errors.Is(err, fs.ErrPermission) || errors.Is(err, unix.EROFS) }
