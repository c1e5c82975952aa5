package watch

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"syscall"
)

// The umask and the root's group decide who may use the results.
const dirMode, fileMode = 0o777, 0o666

// The names that a file has until it is whole.
const (
	tempSuffix = ".new"
	tempName   = hiddenPrefix + "file" + tempSuffix
)

// disk makes every change to the root. Each change is one step, so that tests can make any of them fail.
type disk struct {
	root *os.Root
	// step, if set, is asked before each change, and its error stands for the change's.
	step func(op string, names ...string) error
}

func (d disk) do(op string, change func() error, names ...string) error {
	if d.step != nil {
		if err := d.step(op, names...); err != nil {
			return err
		}
	}
	return change()
}

func (d disk) mkdir(name string) error {
	return d.do("mkdir", func() error { return d.root.MkdirAll(name, dirMode) }, name)
}

func (d disk) rename(from, to string) error {
	return d.do("rename", func() error { return d.root.Rename(from, to) }, from, to)
}

func (d disk) remove(name string) error {
	return d.do("remove", func() error { return d.root.RemoveAll(name) }, name)
}

// exists returns an error only if it cannot tell.
func (d disk) exists(name string) (bool, error) {
	_, err := d.root.Lstat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

// isFolder is false for a link to one.
func (d disk) isFolder(name string) bool {
	info, err := d.root.Lstat(name)
	return err == nil && info.IsDir()
}

// open never blocks, even on a pipe put in a file's place.
func (d disk) open(name string) (*os.File, error) {
	return d.root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
}

func (d disk) list(dir string) ([]fs.DirEntry, error) {
	f, err := d.open(dir)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.ReadDir(-1)
}

// walk visits name and all below it, parents first, and follows no link. Unlike fs.WalkDir it takes names that are not UTF-8,
// and fs.SkipDir skips only the entry that it is returned for.
func (d disk) walk(name string, visit func(name string, info fs.FileInfo) error) error {
	info, err := d.root.Lstat(name)
	if err != nil {
		return err
	}
	if err := visit(name, info); errors.Is(err, fs.SkipDir) {
		return nil
	} else if err != nil || !info.IsDir() {
		return err
	}
	entries, err := d.list(name)
	for _, e := range entries {
		if err == nil {
			err = d.walk(path.Join(name, e.Name()), visit)
		}
	}
	return err
}

func (d disk) sync(names ...string) error {
	for _, name := range names {
		err := d.do("sync", func() error {
			f, err := d.open(name)
			if err != nil {
				return err
			}
			return errors.Join(f.Sync(), f.Close())
		}, name)
		// Some network file systems cannot sync a folder, and someone else's file may not be ours to open.
		if err != nil && !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, fs.ErrPermission) {
			return err
		}
	}
	return nil
}

func (d disk) syncTree(name string) error {
	err := d.walk(name, func(name string, info fs.FileInfo) error {
		if !info.IsDir() && !info.Mode().IsRegular() {
			return nil
		}
		return d.sync(name)
	})
	if errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}

// create writes a new file, without syncing it.
func (d disk) create(name string, from io.Reader) error {
	return d.do("create", func() error {
		f, err := d.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, fileMode)
		if err != nil {
			return err
		}
		_, err = io.Copy(f, from)
		return errors.Join(err, f.Close())
	}, name)
}

// replace writes a file whole or not at all, and for good.
func (d disk) replace(name string, data []byte) error {
	temp := path.Join(path.Dir(name), tempName)
	return inTurn(
		func() error { return d.remove(temp) },
		func() error { return d.create(temp, bytes.NewReader(data)) },
		func() error { return d.sync(temp) },
		func() error { return d.rename(temp, name) },
		func() error { return d.sync(path.Dir(name)) })
}

// checkReadable makes sure that copyTree will not be refused half-way.
func (d disk) checkReadable(top string) error {
	return d.walk(top, func(name string, info fs.FileInfo) error {
		if !info.Mode().IsRegular() {
			return nil
		}
		f, err := d.open(name)
		if err != nil {
			return err
		}
		return f.Close()
	})
}

// copyTree makes a synced copy, for a move between file systems. Links are copied as links.
func (d disk) copyTree(from, to string) error {
	if err := d.remove(to); err != nil {
		return err
	}
	err := d.walk(from, func(name string, info fs.FileInfo) error {
		target := to + name[len(from):]
		switch {
		case info.IsDir():
			return d.mkdir(target)
		case info.Mode()&fs.ModeSymlink != 0:
			link, err := d.root.Readlink(name)
			if err != nil {
				return err
			}
			return d.root.Symlink(link, target)
		case !info.Mode().IsRegular():
			return nil // a pipe or a socket holds nothing
		}
		f, err := d.open(name)
		if err != nil {
			return err
		}
		defer f.Close()
		return d.create(target, f)
	})
	if err != nil {
		return err
	}
	return d.syncTree(to)
}

// inTurn runs steps until one fails.
func inTurn(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
