// Package oneshot is the files of a job run from the command line: named paths in, a folder out.
// [New] gives the job its files, and output.go replaces an earlier result with the new one.
package oneshot

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Job is a file system that shows some paths as one folder. A single folder is shown as it is.
type Job struct {
	Name  string
	out   *output
	paths map[string]string // by the name shown; "." for a single folder
}

// New checks the paths, and makes and locks the output folder, unless that is "". The caller must close the job.
func New(paths []string, out string) (j *Job, err error) {
	j = &Job{paths: map[string]string{}}
	if out != "" {
		if out, err = filepath.Abs(out); err != nil {
			return nil, err
		}
		j.Name = filepath.Base(out)
	}
	for _, given := range paths {
		info, err := os.Stat(given)
		if err != nil {
			return nil, fmt.Errorf("%s cannot be read: %w; check the name", given, errors.Unwrap(err))
		}
		full, err := filepath.Abs(given)
		if err != nil {
			return nil, err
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
	if out == "" {
		return j, nil
	}
	if j.out, err = openOutput(out); err != nil {
		return nil, err
	}
	for _, given := range paths {
		if j.out.wouldMixWith(given) {
			return nil, errors.Join(fmt.Errorf("%s would be mixed up with the result; give --out a folder of its own", given), j.Close())
		}
	}
	// A refusal should not come only after the nesting.
	if _, err := j.out.check(j.originals()); err != nil {
		return nil, errors.Join(err, j.Close())
	}
	return j, nil
}

// Close lets go of the output folder.
func (j *Job) Close() error {
	if j.out == nil {
		return nil
	}
	return j.out.close()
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
		info, err := os.Stat(j.find(path.Join(dir, name)))
		if err != nil {
			return nil, err
		}
		if j.out == nil || !os.SameFile(info, j.out.info) {
			entries = append(entries, fs.FileInfoToDirEntry(named{info, name}))
		}
	}
	return entries, nil
}
