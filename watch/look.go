package watch

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"
)

// sight is what one look at a file or folder shows.
type sight struct {
	stamp      uint64 // changes when any name, size or time in it does
	dir        bool
	files      int
	unfinished bool
	newest     time.Time
}

var errEnough = errors.New("enough seen")

// look takes the stamp of a file or folder. With rules it also judges whether that is finished.
func (f *Folder) look(top string, rules Options) (sight, error) {
	const mostEntries = 50_000 // a job of more is refused anyway
	var s sight
	entries := 0
	err := f.walk(top, func(name string, info fs.FileInfo) error {
		if entries++; entries > mostEntries || len(name) > 4000 {
			s.files++
			return errEnough
		}
		h := fnv.New64a()
		if _, _ = h.Write([]byte(name[len(top):])); info.IsDir() {
			s.dir, s.stamp = s.dir || name == top, s.stamp+h.Sum64()
			return nil
		}
		_, _ = fmt.Fprint(h, info.Size(), info.ModTime().UnixNano())
		if s.stamp += h.Sum64(); info.ModTime().After(s.newest) {
			s.newest = info.ModTime()
		}
		switch {
		case rules.Clutter == nil:
		case rules.Temporary(info.Name()):
			s.unfinished = true
		case !slices.ContainsFunc(strings.Split(name[len(path.Dir(top))+1:], "/"), rules.Clutter):
			s.files++
			s.unfinished = s.unfinished || info.Mode().IsRegular() && !f.isWhole(name, info.Size(), rules)
		}
		return nil
	})
	// The job itself will report what cannot be read.
	if errors.Is(err, errEnough) || errors.Is(err, fs.ErrPermission) && entries > 0 {
		s.files++
		return s, nil
	}
	return s, err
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
