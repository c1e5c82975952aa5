// Package rootfs reads the files of a hot folder, to which anyone on the share can write. Start at [Dir.Open].
package rootfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"syscall"
)

// Dir is a folder by its path, which is looked up each time, since it may be mounted anew.
type Dir string

// Open opens a file or folder. It follows no link and never blocks.
func (d Dir) Open(name string) (*os.File, fs.FileInfo, error) {
	root, err := os.OpenRoot(string(d))
	if err != nil {
		return nil, nil, err
	}
	defer root.Close()
	var info fs.FileInfo
	for step := name; step != "." && step != "/"; step = path.Dir(step) {
		found, err := root.Lstat(step)
		if err != nil || !found.IsDir() && !found.Mode().IsRegular() {
			return nil, nil, errors.Join(err, fs.ErrNotExist)
		}
		if step == name {
			info = found
		}
	}
	f, err := root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	return f, info, err
}

// Has reports whether a file or folder can be opened.
func (d Dir) Has(name string) bool {
	f, _, err := d.Open(name)
	return err == nil && f.Close() == nil
}

// List returns the entries of a folder, as far as they can be read.
func (d Dir) List(dir string) []fs.DirEntry {
	f, _, err := d.Open(dir)
	if err != nil {
		return nil
	}
	defer f.Close()
	entries, _ := f.ReadDir(-1)
	return entries
}

// Contents returns the start of a file, or nil if it cannot be read.
func (d Dir) Contents(name string, most int64) []byte {
	f, _, err := d.Open(name)
	if err != nil {
		return nil
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, most))
	return data
}

// Sub returns a folder within as a file system.
func (d Dir) Sub(dir string) fs.FS { return sub{d, dir} }

type sub struct {
	Dir
	dir string
}

func (s sub) Open(name string) (fs.File, error) {
	f, _, err := s.Dir.Open(path.Join(s.dir, name))
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Names is a quicker [Dir.List], which does not look at each entry.
func (d Dir) Names(dir string) []string {
	f, _, err := d.Open(dir)
	if err != nil {
		return nil
	}
	defer f.Close()
	names, _ := f.Readdirnames(-1)
	return names
}
