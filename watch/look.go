package watch

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"path"
	"strings"
	"time"
)

// sight is what one look at a file or folder shows.
type sight struct {
	stamp   uint64 // changes when any name, size or time in it does
	dir     bool
	newest  time.Time // as its files claim
	touched time.Time // by the file system's own clock, which a copy cannot set back
}

var errEnough = errors.New("enough seen")

// survey walks a dropped file or folder, less our own hidden files. It stops early, with no error,
// at what is too large or cannot be read, since the job itself will report that.
func (f *Folder) survey(top string, visit func(name string, info fs.FileInfo) error) (cutShort bool, err error) {
	const mostEntries, longestPath = 50_000, 4000 // a job of more is refused anyway
	entries := 0
	err = f.walk(top, func(name string, info fs.FileInfo) error {
		if entries++; entries > mostEntries || len(name) > longestPath {
			return errEnough
		}
		if name != top && !info.IsDir() && strings.HasPrefix(info.Name(), hiddenPrefix) {
			return nil
		}
		return visit(name, info)
	})
	if errors.Is(err, errEnough) || errors.Is(err, fs.ErrPermission) && entries > 0 {
		return true, nil
	}
	return false, err
}

// look takes the stamp of a file or folder.
func (f *Folder) look(top string) (s sight, err error) {
	_, err = f.survey(top, func(name string, info fs.FileInfo) error {
		h := fnv.New64a()
		if _, _ = h.Write([]byte(name[len(top):])); info.IsDir() {
			s.dir, s.stamp = s.dir || name == top, s.stamp+h.Sum64()
			return nil
		}
		_, _ = fmt.Fprint(h, info.Size(), info.ModTime().UnixNano())
		s.stamp += h.Sum64()
		s.newest, s.touched = later(s.newest, info.ModTime()), later(s.touched, touchedAt(info))
		return nil
	})
	return s, err
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// verdict is what the contents of a file or folder say about taking it.
type verdict struct {
	empty      bool   // it holds nothing to report or to work on
	unfinished string // the name of a file that is still being copied
	held       string // the name of a folder that is on hold
}

// judge reads the files, so it is asked only once for each stamp.
func (f *Folder) judge(top string, rules Options) (verdict, error) {
	v := verdict{empty: true}
	cutShort, err := f.survey(top, func(name string, info fs.FileInfo) error {
		switch short := name[len(path.Dir(top))+1:]; {
		case info.IsDir() && isOnHold(info.Name()):
			v.held = short
		case rules.Temporary(info.Name()):
			v.unfinished, v.empty = short, false
			return fs.SkipDir
		case rules.Clutter(info.Name()):
			v.empty = v.empty && !rules.Notable(info.Name())
			return fs.SkipDir
		case !info.IsDir():
			if v.empty = false; v.unfinished == "" && info.Mode().IsRegular() && !f.isWhole(name, info.Size(), rules) {
				v.unfinished = short
			}
			f.stillAlive()
		}
		return nil
	})
	v.empty = v.empty && !cutShort
	return v, err
}

func (f *Folder) isWhole(name string, size int64, rules Options) bool {
	if rules.Whole == nil {
		return true
	}
	file, err := f.open(name)
	if err != nil {
		return true
	}
	defer file.Close()
	return rules.Whole(name, file, size)
}
