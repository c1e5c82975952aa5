package order

import (
	"cmp"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"nfpd/internal/base/text"
	"nfpd/internal/job/result"
	"nfpd/problem"
)

// history is what the results among a job's files tell of it.
type history struct {
	result.Label                   // of the job that this one repeats, if any
	whole        bool              // the result came back, and not only its originals
	materials    map[string]string // by file, from a result too old to have a label
	problems     []problem.Problem
}

// within reports whether a name lies in a folder, which may be ".".
func within(name, dir string) bool { return dir == "." || strings.HasPrefix(name, dir+"/") }

// sortOutResults returns the files that are the job's own. A result at the top is the job again; any other is skipped.
func (c *collector) sortOutResults() (h history) {
	byName := map[string]File{}
	for _, f := range slices.Concat(c.files, c.labels) {
		byName[f.Name] = f
	}
	readIn := func(dir string) func(string) []byte {
		return func(name string) (data []byte) {
			if f, ok := byName[path.Join(dir, name)]; ok {
				data, _ = f.Read() // then it is no result, and is reported as any file
			}
			return data
		}
	}
	// A result that was itself dropped back lies in the source of the next.
	own := map[string]bool{}
	for dir := "."; ; dir = path.Join(dir, result.SourceFolder) {
		for _, dir = range []string{dir, c.unzipped(dir)} {
			own[dir] = true
			if label, ok := result.DecodeLabel(readIn(dir)(result.LabelName)); ok && h.Job == "" {
				h.Label = label
			}
		}
		e, ok := result.Recognise(readIn(dir))
		if !ok {
			break
		}
		h.unwrap(c, dir, e)
	}
	dirs := map[string]bool{}
	for _, f := range c.files {
		if result.IsOwnName(path.Base(f.Name)) {
			dirs[path.Dir(f.Name)] = true
		}
	}
	skipped := ""
	for _, dir := range slices.Sorted(maps.Keys(dirs)) {
		if skipped != "" && within(dir, skipped) {
			continue
		}
		if e, ok := result.Recognise(readIn(dir)); ok {
			skipped = dir
			c.drop(func(name string) bool { return within(name, dir) })
			h.problems = append(h.problems, problem.Warn(problem.Skipped, "it is the result of job %s, so nothing in it is cut", text.Quote(e.Job)).
				Fix("to cut that job again, drop the folder by itself").In(dir))
		}
	}
	for _, f := range c.labels {
		dir := path.Dir(f.Name)
		label, ok := result.DecodeLabel(readIn(dir)(result.LabelName))
		if ok && !own[dir] && slices.ContainsFunc(c.files, func(f File) bool { return within(f.Name, dir) }) {
			h.problems = append(h.problems, problem.Warn(problem.Order, "these are the originals of job %s, and are cut again as part of this one, in its material", text.Quote(label.Job)).
				Fix("if they are not wanted, take the folder out").In(dir))
		}
	}
	return h
}

// unzipped returns a folder itself, or, if all that it holds is one zip, the folder in which that has everything.
func (c *collector) unzipped(dir string) string {
	inside := slices.DeleteFunc(slices.Clone(c.files), func(f File) bool { return !within(f.Name, dir) || IsChanges(f.Name) && path.Dir(f.Name) == dir })
	onlyFolder := func(dir string) (string, bool) {
		if len(inside) == 0 {
			return dir, false
		}
		first, _, _ := strings.Cut(strings.TrimPrefix(inside[0].Name, dir+"/"), "/")
		only := path.Join(dir, first)
		return only, !slices.ContainsFunc(inside, func(f File) bool { return !within(f.Name, only) })
	}
	archive, ok := onlyFolder(dir)
	if !ok || !IsZip(archive) {
		return dir
	}
	if inner, ok := onlyFolder(archive); ok {
		return inner
	}
	return archive
}

// unwrap leaves out what the result at top wrote. What a user has put beside that replaces any original of its name.
func (h *history) unwrap(c *collector, top string, e result.Earlier) {
	source := path.Join(top, result.SourceFolder)
	if !h.whole {
		h.Label, h.whole = cmp.Or(h.Label, e.Label), true
	}
	if h.materials == nil {
		h.materials = map[string]string{}
		for name, material := range e.Materials {
			h.materials[path.Join(source, name)] = material
		}
	}
	c.drop(func(name string) bool {
		return path.Dir(name) == top && result.IsOwnName(path.Base(name)) || within(name, path.Join(top, result.StockFolder))
	})
	for _, name := range e.Remnants {
		h.problems = append(h.problems, problem.Warn(problem.Stock, "the earlier result is cut from this remnant, and this one is not").
			Fix("if that result is never cut, move the file back to the stock").In(path.Join(top, name)))
	}
	newer := map[string]string{}
	for _, f := range c.files {
		if within(f.Name, top) && !within(f.Name, source) {
			newer[fold(path.Base(f.Name))] = f.Name
		}
	}
	c.drop(func(name string) bool {
		instead := newer[fold(path.Base(name))]
		if instead == "" || !within(name, source) {
			return false
		}
		h.problems = append(h.problems, problem.Warn(problem.Skipped, "%s is used in its place", text.Quote(instead)).In(name))
		return true
	})
}

// copyMarks are what nfpd and file managers add to a name that is taken.
var copyMarks = regexp.MustCompile(`(?i)^(-\d+| ?\(\d+\)| \d+| - copy| copy| \(copy\))*$`)

// settle returns the name and the material of a job that was sent as s.
func (h *history) settle(s Sender) (name, material string) {
	isCopyOf := func(base string) bool {
		rest, ok := strings.CutPrefix(fold(s.Name), fold(base))
		return ok && copyMarks.MatchString(rest)
	}
	// Originals under a new name are a new job, which may have been made from a copy of the old.
	same := h.whole || isCopyOf(result.SourceFolder) || isCopyOf(h.Job)
	if name = s.Name; h.Job != "" && same {
		name = h.Job
	}
	switch {
	case h.Material == "" || strings.EqualFold(s.Material, h.Material):
	case s.Material != "":
		h.problems = append(h.problems, problem.Warn(problem.Order, "job %s was in %s, and is now sent in %s", text.Quote(h.Job), h.Material, s.Material))
	case !same:
		h.problems = append(h.problems, problem.Warn(problem.Order, "these files come from job %s, so they keep its material, %s", text.Quote(h.Job), h.Material).
			Fix("for another, drop them in that material's inbox"))
	}
	return name, cmp.Or(s.Material, h.Material)
}
