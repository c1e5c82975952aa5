package oneshot

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
	"nfpd/internal/job/result"
)

const (
	// recordName lists what nfpd has written in the folder. Nothing else there is ever replaced.
	recordName = ".nfpd-files.json"
	// stageName holds the new result until all of it is on disk.
	stageName = ".nfpd-new"
)

// file is one file of a new result.
type file struct {
	name string
	open func() (io.ReadCloser, error)
}

// ErrInTheWay marks the refusal to touch what nfpd did not write.
var ErrInTheWay = errors.New("move it away, or give --out another folder")

// output is a folder that may hold an earlier result, and the user's own files beside it.
type output struct {
	path string // with no links in it
	root *os.Root
	lock *os.File
	info fs.FileInfo
}

func openOutput(dir string) (o *output, err error) {
	o = &output{}
	if err = os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if o.path, err = filepath.EvalSymlinks(dir); err != nil {
		return nil, err
	}
	if o.root, err = os.OpenRoot(o.path); err != nil {
		return nil, err
	}
	if o.lock, err = o.root.Open("."); err == nil {
		o.info, err = o.lock.Stat()
	}
	// A file system that has no locks is no reason to refuse.
	if err == nil && errors.Is(syscall.Flock(int(o.lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		err = fmt.Errorf("another nfpd is writing to %s; wait for it, or give --out another folder", dir)
	}
	if err != nil {
		return nil, errors.Join(err, o.close())
	}
	return o, nil
}

func (o *output) close() error {
	if o.lock != nil {
		_ = o.lock.Close()
	}
	return o.root.Close()
}

// wouldMixWith reports whether an input is, by whatever links, the folder itself or a file that a result has.
func (o *output) wouldMixWith(input string) bool {
	full, err := filepath.Abs(input)
	if err == nil {
		full, err = filepath.EvalSymlinks(full)
	}
	return err == nil && (full == o.path || filepath.Dir(full) == o.path && result.IsOwnName(filepath.Base(full)))
}

// isPlainFile reports whether a name is a file, with no link on the way to it.
func (o *output) isPlainFile(name string) bool {
	info, err := o.root.Lstat(name)
	return err == nil && info.Mode().IsRegular() && o.blocked(name) == ""
}

// blocked returns a file or link that lies where a name needs a folder.
func (o *output) blocked(name string) (obstacle string) {
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		if info, err := o.root.Lstat(dir); err == nil && !info.IsDir() {
			obstacle = dir
		}
	}
	return obstacle
}

// check returns the earlier result's files that are still there, or refuses if anything else is in the way of the new ones.
func (o *output) check(files []file) (earlier record, err error) {
	recorded, earlier := o.readRecord(), record{}
	coming := map[string]file{}
	for _, f := range files {
		coming[f.name] = f
	}
	var foreign []string
	// Whatever could be taken for a part of the new result is in its way too.
	err = filepath.WalkDir(o.path, func(full string, e fs.DirEntry, err error) error {
		name, _ := filepath.Rel(o.path, full) // it lies below
		top, _, _ := strings.Cut(name, "/")
		_, isComing := coming[name]
		switch {
		case name == ".":
			return err
		case !isComing && recorded[name] == nil && top != result.SourceFolder && !result.IsOwnName(name):
			if e.IsDir() && top != result.StockFolder {
				return fs.SkipDir
			}
			return nil
		case e.IsDir() && !isComing && !result.IsOwnName(name):
			return nil // what cannot be read in it fails its rename
		case !e.Type().IsRegular():
			foreign = append(foreign, name)
			return nil
		}
		now := digestOf(file{open: func() (io.ReadCloser, error) { return o.root.Open(name) }})
		switch {
		case slices.Contains(recorded[name], now), slices.Contains(recorded[name], anyContents):
			earlier[name] = []digest{now}
		case isComing && now != "" && now == digestOf(coming[name]):
			// Nothing of it is lost. An original that was mended in place stays part of the result.
			if recorded[name] != nil {
				earlier[name] = []digest{now}
			}
		case recorded[name] != nil:
			foreign = append(foreign, name+" (changed since nfpd wrote it)")
		case isComing || !order.IsClutter(e.Name()):
			foreign = append(foreign, name)
		}
		return nil
	})
	for _, f := range files {
		if obstacle := o.blocked(f.name); obstacle != "" && !slices.Contains(foreign, obstacle) {
			foreign = append(foreign, obstacle)
		}
	}
	if len(foreign) > 0 {
		const mostNamed = 6
		if len(foreign) > mostNamed {
			foreign = append(foreign[:mostNamed], fmt.Sprintf("%d more", len(foreign)-mostNamed))
		}
		return nil, fmt.Errorf("%s holds what is not an earlier result's, and nothing is changed: %s; %w", o.path, text.Line(strings.Join(foreign, ", ")), ErrInTheWay)
	}
	return earlier, err
}

// replace writes a whole result aside, and only then swaps it for the earlier one.
// The layout goes first and comes back last, so that a mix is never taken for a result.
func (o *output) replace(files []file) (err error) {
	if err := errors.Join(o.root.RemoveAll(stageName), o.root.Mkdir(stageName, 0o777)); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, o.root.RemoveAll(stageName)) }()
	isLayout := func(name string) int { return map[bool]int{true: 1}[name == layout.FileName] }
	slices.SortStableFunc(files, func(a, b file) int { return isLayout(a.name) - isLayout(b.name) })
	staged := func(i int) string { return path.Join(stageName, strconv.Itoa(i)) }
	next := record{}
	for i, f := range files {
		from, err := f.open()
		if err != nil {
			return err
		}
		d, err := o.create(staged(i), from)
		if err = errors.Join(err, from.Close()); err != nil {
			return err
		}
		next[f.name] = []digest{d}
	}
	earlier, err := o.check(files)
	if err != nil {
		return err
	}
	// A file of the user's that the result would only repeat stays the user's.
	maps.DeleteFunc(next, func(name string, _ []digest) bool { return earlier[name] == nil && o.isPlainFile(name) })
	both := maps.Clone(earlier)
	for name, digests := range next {
		both[name] = slices.Concat(both[name], digests)
	}
	if err := o.writeRecord(both); err != nil {
		return err
	}
	for _, name := range slices.SortedFunc(maps.Keys(earlier), func(a, b string) int { return isLayout(b) - isLayout(a) }) {
		// An original may be the job's own input, so it is never absent.
		if next[name] == nil || result.IsOwnName(name) {
			if err := o.remove(name); err != nil {
				return err
			}
		}
	}
	for i, f := range files {
		if next[f.name] == nil {
			continue
		}
		if err := errors.Join(o.root.MkdirAll(path.Dir(f.name), 0o777), o.root.Rename(staged(i), f.name)); err != nil {
			return err
		}
	}
	return o.writeRecord(next)
}

// remove also removes the folders that it leaves empty.
func (o *output) remove(name string) error {
	err := o.root.Remove(name)
	for dir := path.Dir(name); dir != "." && o.root.Remove(dir) == nil; {
		dir = path.Dir(dir)
	}
	return err
}

func (o *output) create(name string, from io.Reader) (digest, error) {
	f, err := o.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", err
	}
	h := sha256.New()
	_, err = io.Copy(io.MultiWriter(f, h), from)
	return digest(hex.EncodeToString(h.Sum(nil))), errors.Join(err, f.Close())
}
