package order

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/internal/job/result"
	"nfpd/problem"
)

// File is one file of a job.
type File struct {
	Name string // with slashes, from the top of the job
	size int64
	open func() (io.ReadCloser, error)
}

// FileIn returns a file of a file system.
func FileIn(fsys fs.FS, name string) File {
	f := File{Name: name, open: func() (io.ReadCloser, error) { return fsys.Open(name) }}
	if info, err := fs.Stat(fsys, name); err == nil { // else opening it will tell
		f.size = info.Size()
	}
	return f
}

// Read returns the file's contents, or a problem.Problem.
func (f File) Read() ([]byte, error) {
	if f.size > limit.FileBytes {
		return nil, limit.TooBig().In(f.Name)
	}
	r, err := f.open()
	if err != nil {
		return nil, cannotOpen(f.Name, err)
	}
	defer r.Close()
	data, err := pen.ReadAll(r)
	if err != nil {
		return nil, problem.From(err, problem.Unreadable).In(f.Name)
	}
	return data, nil
}

func cannotOpen(name string, err error) problem.Problem {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return problem.Reject(problem.Unreadable, "it cannot be opened: %v", err).Fix("check its permissions, or copy it again").In(name)
}

// collector lists a job's files, with those in zips, within the limits.
type collector struct {
	files    []File
	labels   []File   // of earlier jobs
	clutter  []string // that could be part of the job
	problems []problem.Problem
	entries  int
	bytes    int64

	keepZipped bool
}

// Originals returns the names of a job's files as they were sent, as far as the limits reach.
func Originals(fsys fs.FS) (names []string) {
	c := collector{keepZipped: true}
	_ = c.walk(fsys, ".", 0) // Read reports what is past a limit
	c.sortOutResults()
	for _, f := range c.files {
		if f.size <= limit.FileBytes {
			names = append(names, f.Name)
		}
	}
	return names
}

// drop forgets some files.
func (c *collector) drop(unwanted func(name string) bool) {
	c.files = slices.DeleteFunc(c.files, func(f File) bool { return unwanted(f.Name) })
	c.clutter = slices.DeleteFunc(c.clutter, unwanted)
	c.problems = slices.DeleteFunc(c.problems, func(p problem.Problem) bool { return unwanted(p.File) })
}

// passOver notes a file or folder that is clutter.
func (c *collector) passOver(name string) {
	const mostNamed = 200 // far more than anyone reads
	if base := path.Base(name); (IsTemporary(base) || IsNotable(base) && len(c.clutter) < mostNamed) && !slices.Contains(c.clutter, name) {
		c.clutter = append(c.clutter, name)
	}
}

func (c *collector) count(size int64) error {
	const cure = "split the job"
	if c.entries++; c.entries > limit.JobFiles {
		return limit.Exceeded("the number of files in the job", limit.JobFiles, cure)
	}
	if c.bytes += min(size, limit.FileBytes); c.bytes > limit.JobBytes {
		return limit.Exceeded("the job's unpacked size in megabytes", limit.JobBytes>>20, cure)
	}
	return nil
}

func notAFile(name string) problem.Problem {
	return problem.Reject(problem.Limit, "it is a link or a device, and those are never followed").Fix("copy the file itself").In(name)
}

func (c *collector) walk(fsys fs.FS, dir string, depth int) error {
	entries, err := fs.ReadDir(fsys, dir)
	if err != nil {
		c.problems = append(c.problems, cannotOpen(dir, err))
	}
	for _, e := range entries {
		name := path.Join(dir, e.Name())
		info, err := e.Info()
		switch {
		case e.Name() == result.LabelName && e.Type().IsRegular():
			c.labels = append(c.labels, FileIn(fsys, name))
			continue
		case IsClutter(e.Name()):
			c.passOver(name)
			continue
		case err != nil:
			c.problems = append(c.problems, cannotOpen(name, err))
			continue
		}
		if err := c.count(info.Size()); err != nil {
			return err
		}
		f := FileIn(fsys, name)
		switch {
		case e.IsDir() && extension(name) == ".numbers" && !c.keepZipped: // one document, to a Mac
			c.files = append(c.files, f)
		case e.IsDir() && depth >= limit.FolderDepth:
			err = limit.Exceeded("the depth of folders", limit.FolderDepth, "move the files up").In(name)
		case e.IsDir():
			err = c.walk(fsys, name, depth+1)
		case !e.Type().IsRegular():
			c.problems = append(c.problems, notAFile(name))
		case IsZip(name) && !c.keepZipped:
			err = c.unzip(f)
		default:
			c.files = append(c.files, f)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// IsZip reports whether a name is that of a zip archive.
func IsZip(name string) bool { return strings.EqualFold(path.Ext(name), ".zip") }

// unzip lists a zip as if it were a folder. Nothing is ever extracted to disk.
func (c *collector) unzip(f File) error {
	data, err := f.Read()
	if err != nil {
		c.problems = append(c.problems, problem.From(err, problem.Unreadable))
		return nil
	}
	if bytes.Count(data, []byte("PK\x01\x02")) > 4*limit.JobFiles {
		return limit.Exceeded("the number of files in the zip", limit.JobFiles, "split the job").In(f.Name)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		c.problems = append(c.problems, problem.Reject(problem.Unreadable, "the zip is damaged or cut short").Fix("make it again").In(f.Name))
		return nil
	}
	names := entryNames(archive.File)
	for i, entry := range archive.File {
		inner := path.Clean(names[i])
		name, size := f.Name+"/"+inner, int64(min(entry.UncompressedSize64, limit.FileBytes+1))
		if err := c.count(size); err != nil {
			return problem.From(err, problem.Limit).In(f.Name)
		}
		const encrypted = 1
		steps := strings.Split(inner, "/")
		clutter := slices.IndexFunc(steps, IsClutter)
		switch {
		case !fs.ValidPath(inner) || len(inner) > 1 && inner[1] == ':':
			c.problems = append(c.problems, problem.Reject(problem.Limit, "the entry %s leads out of the zip", text.Quote(entry.Name)).Fix("make the zip again").In(f.Name))
		case entry.FileInfo().IsDir() || strings.HasSuffix(names[i], "/"):
		case clutter == len(steps)-1 && steps[clutter] == result.LabelName:
			c.labels = append(c.labels, File{name, size, entry.Open})
		case clutter >= 0:
			c.passOver(path.Join(f.Name, path.Join(steps[:clutter+1]...)))
		case !entry.Mode().IsRegular():
			c.problems = append(c.problems, notAFile(name))
		case IsZip(inner):
			c.problems = append(c.problems, problem.Reject(problem.Limit, "a zip inside a zip is not opened").Fix("unpack it first").In(name))
		case entry.Flags&encrypted != 0:
			c.problems = append(c.problems, problem.Reject(problem.Unreadable, "it is locked with a password").Fix("make the zip without one").In(name))
		default:
			c.files = append(c.files, File{name, size, entry.Open})
		}
	}
	return nil
}
