// Package oneshot is the files of a job run from the command line: named paths in, a folder out.
package oneshot

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"nfpd/internal/job"
	"nfpd/internal/layout"
	"nfpd/internal/order"
)

// Job is a file system that shows some paths as one folder. A single folder is shown as it is.
type Job struct {
	Name  string
	out   string
	paths map[string]string // by the name shown; "." for a single folder
}

// New checks the paths and makes the output folder.
func New(paths []string, out string) (*Job, error) {
	out, err := filepath.Abs(out)
	if err != nil {
		return nil, err
	}
	j := &Job{Name: filepath.Base(out), out: out, paths: map[string]string{}}
	for _, given := range paths {
		info, err := os.Stat(given)
		if err != nil {
			return nil, fmt.Errorf("%s cannot be read: %w; check the name", given, errors.Unwrap(err))
		}
		full, err := filepath.Abs(given)
		if err != nil {
			return nil, err
		}
		if full == out || filepath.Dir(full) == out && ours.MatchString(filepath.Base(full)) {
			return nil, fmt.Errorf("%s would be mixed up with the result; give --out a folder of its own", given)
		}
		name := filepath.Base(full)
		if len(paths) == 1 {
			if j.Name = strings.TrimSuffix(name, filepath.Ext(name)); info.IsDir() {
				j.Name, name = name, "."
			}
		}
		// A prefix leaves the quantity at the name's end alone.
		for n := 2; j.paths[name] != ""; n++ {
			name = fmt.Sprintf("%d-%s", n, filepath.Base(full))
		}
		j.paths[name] = full
	}
	return j, os.MkdirAll(out, 0o777)
}

func (j *Job) find(name string) string {
	if dir, single := j.paths["."]; single {
		return filepath.Join(dir, name)
	}
	first, rest, _ := strings.Cut(name, "/")
	return filepath.Join(j.paths[first], rest)
}

// Open implements fs.FS.
func (j *Job) Open(name string) (fs.File, error) { return os.Open(j.find(name)) }

// named is a file under the name that the job shows.
type named struct {
	fs.FileInfo
	name string
}

func (n named) Name() string { return n.name }

// ReadDir implements fs.ReadDirFS. Only a link that was itself named is followed. The output folder is left out.
func (j *Job) ReadDir(dir string) (entries []fs.DirEntry, err error) {
	var names []string
	if _, single := j.paths["."]; dir == "." && !single {
		for name := range j.paths {
			names = append(names, name)
		}
		slices.Sort(names)
	} else {
		listed, err := os.ReadDir(j.find(dir))
		if err != nil {
			return nil, err
		}
		for _, e := range listed {
			if e.Type()&fs.ModeSymlink != 0 {
				entries = append(entries, e)
			} else {
				names = append(names, e.Name())
			}
		}
	}
	for _, name := range names {
		full := j.find(path.Join(dir, name))
		info, err := os.Stat(full)
		if err != nil {
			return nil, err
		}
		if full != j.out {
			entries = append(entries, fs.FileInfoToDirEntry(named{info, name}))
		}
	}
	return entries, nil
}

// ours matches the files of a result.
var ours = regexp.MustCompile(`^(layout\.json|preview\.pdf|report\.csv|error\.txt|(sheet|remnant|problem)-\d\d+\.(nc|ngc|tap|dxf|svg))$`)

// Write replaces any earlier result, so that no stale program can be cut. The layout goes first and comes back last.
func (j *Job) Write(r *job.Result) error {
	entries, err := os.ReadDir(j.out)
	if err != nil {
		return err
	}
	for _, e := range entries {
		if ours.MatchString(e.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(j.out, e.Name())))
		}
	}
	if err = errors.Join(err, j.copyOriginals()); err != nil {
		return err
	}
	files := slices.Clone(r.Files)
	for _, f := range r.Used {
		files = append(files, job.File{Name: path.Join(job.StockFolder, f.Name), Data: f.Data})
	}
	for _, last := range []bool{false, true} {
		for _, f := range files {
			if err == nil && last == (f.Name == layout.FileName) {
				err = j.put(f.Name, bytes.NewReader(f.Data))
			}
		}
	}
	return err
}

// copyOriginals copies what the job could read; it has reported the rest.
func (j *Job) copyOriginals() error {
	var failed error
	for _, name := range order.Originals(j) {
		if f, err := j.Open(name); err == nil {
			failed = errors.Join(failed, j.put(path.Join("source", name), f), f.Close())
		}
	}
	return failed
}

// put writes by way of a temporary name, which is also safe when a file is copied onto itself.
func (j *Job) put(name string, from io.Reader) error {
	target := filepath.Join(j.out, name)
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	temp := filepath.Join(filepath.Dir(target), ".nfpd.tmp")
	f, err := os.Create(temp)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, from)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(temp))
	}
	return os.Rename(temp, target)
}
