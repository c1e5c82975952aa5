package order

import (
	"bytes"
	"maps"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/result"
	"nfpd/problem"
)

// ChangesName is the file that amends a job, so that its originals can stay as they came.
const ChangesName = "job-changes.toml"

// Changes outrank a job's names, its list and its job.toml. Files are named from the top of the job.
type Changes struct {
	Quantities map[string]int          `toml:"quantities,omitempty" json:"quantities,omitempty" doc:"How many of each part in a file, by the file's name"`
	Settings   config.Table            `toml:"settings,omitempty" json:"settings,omitempty" doc:"Whatever a job.toml may set, such as {\"nest.spacing\": 8}"`
	Files      map[string]config.Table `toml:"files,omitempty" json:"files,omitempty" doc:"Settings of [import] for single files, by the file's name"`
}

// IsChanges reports whether a file is one of changes.
func IsChanges(name string) bool { return strings.EqualFold(path.Base(name), ChangesName) }

// DecodeChanges reads a file of changes, and names its files from the top of the job.
func DecodeChanges(name string, data []byte) (Changes, error) {
	var in, out Changes
	if err := toml.NewDecoder(strings.NewReader(config.PlainTOML(data))).DisallowUnknownFields().Decode(&in); err != nil {
		return out, problem.Reject(problem.Settings, "it cannot be read (%s)", text.Line(err.Error())).
			Fix("write TOML with only the tables quantities, settings and files, or delete it").In(name)
	}
	out.add(in, path.Dir(name))
	return out, nil
}

// Add lays later changes over c.
func (c *Changes) Add(later Changes) { c.add(later, ".") }

func (c *Changes) add(later Changes, dir string) {
	if c.Files == nil {
		*c = Changes{map[string]int{}, config.Table{}, map[string]config.Table{}}
	}
	for name, n := range later.Quantities {
		c.Quantities[path.Join(dir, name)] = n
	}
	flatten(c.Settings, "", later.Settings)
	for name, settings := range later.Files {
		if name = path.Join(dir, name); c.Files[name] == nil {
			c.Files[name] = config.Table{}
		}
		flatten(c.Files[name], "", settings)
	}
}

// flatten gives each setting its dotted name, so that one replaces another however they were written.
func flatten(to config.Table, prefix string, from config.Table) {
	for name, v := range from {
		switch v := v.(type) {
		case config.Table:
			flatten(to, prefix+name+".", v)
		case float64: // JSON has no whole numbers
			if to[prefix+name] = v; v == math.Trunc(v) && math.Abs(v) < 1<<53 {
				to[prefix+name] = int64(v)
			}
		default:
			to[prefix+name] = v
		}
	}
}

// Encode returns the contents of the file, which is empty if there are no changes.
func (c Changes) Encode() ([]byte, error) {
	var buf bytes.Buffer
	err := toml.NewEncoder(&buf).Encode(c)
	return buf.Bytes(), err
}

// Check returns the error for which a job with these settings would refuse the changes, unless that lies in the names of its files.
func (c Changes) Check(cfg *config.Config, material string) error {
	_, _, err := c.settle(cfg, material)
	return err
}

// settle returns the job's settings, and those of each file that has its own.
func (c Changes) settle(cfg *config.Config, material string) (job *config.Config, imports map[string]*config.Import, err error) {
	if job, err = cfg.Amended(ChangesName, c.Settings, material); err != nil {
		return nil, nil, err
	}
	for name, n := range c.Quantities {
		if n < 0 {
			return nil, nil, problem.Reject(problem.Order, "the quantity of %s is below 0", text.Quote(name)).Fix("give 0 to leave it out")
		}
	}
	imports = map[string]*config.Import{}
	for name, settings := range c.Files {
		for key := range settings {
			if !strings.HasPrefix(key, "import.") {
				return nil, nil, problem.Reject(problem.Settings, "%s cannot be set for one file", text.Quote(key)).Fix("set it for the whole job")
			}
		}
		own, err := job.Amended(ChangesName, settings, material)
		if err != nil {
			return nil, nil, err
		}
		imports[name] = new(own.Base().Import)
	}
	return job, imports, nil
}

// amendment is a job's changes while its lines are made.
type amendment struct {
	Changes
	imports map[string]*config.Import
	counted map[string]bool
}

// readChanges lays the outer files over those in folders and zips, which are older.
func (o *Order) readChanges(files, drawings []File, material string) error {
	if len(files) == 0 {
		return nil
	}
	slices.SortStableFunc(files, func(a, b File) int { return strings.Count(a.Name, "/") - strings.Count(b.Name, "/") })
	a := amendment{counted: map[string]bool{}}
	for _, f := range slices.Backward(files) {
		data, err := f.Read()
		if err != nil {
			return err
		}
		c, err := DecodeChanges(f.Name, data)
		if err == nil {
			err = o.followReplacements(c, drawings)
		}
		if a.Add(c); err != nil {
			return problem.From(err, problem.Order).In(f.Name)
		}
	}
	job, imports, err := a.settle(o.Config, material)
	if err != nil {
		return problem.From(err, problem.Settings).In(files[0].Name)
	}
	for _, name := range slices.Sorted(maps.Keys(a.Files)) {
		own, _ := job.Amended(ChangesName, a.Files[name], material) // it was settled above
		o.FileChanges = append(o.FileChanges, job.Differences(own, name+": ")...)
	}
	if len(a.Settings)+len(a.Files) > 0 {
		o.SettingsFile = strings.TrimPrefix(o.SettingsFile+" and "+files[0].Name, " and ")
	}
	a.imports = imports
	o.Config, o.amendment = job, a
	return nil
}

// followReplacements gives a drawing that was put beside a result's originals the quantity of the one that it replaces.
// How that one had to be read says nothing of the new one.
func (o *Order) followReplacements(c Changes, drawings []File) error {
	known := map[string]string{} // by folded name
	for _, f := range drawings {
		known[fold(f.Name)] = f.Name
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(c.Quantities)), maps.Keys(c.Files))))) {
		if slices.ContainsFunc(drawings, func(f File) bool { return f.Name == name }) {
			continue
		}
		var instead string
		for dir := path.Dir(name); instead == "" && dir != "." && dir != "/"; dir = path.Dir(dir) {
			if path.Base(dir) == result.SourceFolder {
				instead = known[fold(path.Join(path.Dir(dir), path.Base(name)))]
			}
		}
		if instead == "" {
			return problem.Reject(problem.Order, "it names %s, and the job has no such drawing", text.Quote(name)).Fix("correct the name, or take it out")
		}
		n, counted := c.Quantities[name]
		if _, own := c.Quantities[instead]; counted && !own {
			c.Quantities[instead] = n
		}
		if c.Files[name] != nil {
			o.Problems = append(o.Problems, problem.Warn(problem.Order, "it is read as it is, without the import settings of the file that it replaces").In(instead))
		}
		delete(c.Quantities, name)
		delete(c.Files, name)
	}
	return nil
}

// amend gives a line what has been changed for its file. It reports false for one that cannot be cut.
func (o *Order) amend(l *Line) bool {
	a, name := &o.amendment, l.File.Name
	if l.Import = a.imports[name]; a.Files[name]["import.force_units"] != nil {
		l.Units = ""
	}
	n, changed := a.Quantities[name]
	if !changed {
		return true
	}
	if a.counted[name] {
		o.Problems = append(o.Problems, problem.Reject(problem.Order, "it has several rows, and the changed quantity is taken for the first alone").
			Fix("change the rows in the parts list instead").In(name))
		return false
	}
	if l.Quantity != n { // else a list that was edited since would be overruled unseen
		o.Problems = append(o.Problems, problem.Warn(problem.Order, "its quantity is %d by %s, and not the %d of the parts list", n, ChangesName, l.Quantity).
			Fix("if the list is right, take the file's line out of "+ChangesName).In(name))
	}
	l.Quantity, a.counted[name] = n, true
	return true
}

// Settings returns those by which a line's file is read, given its material's.
func (l Line) Settings(s config.Settings) config.Settings {
	if l.Import != nil {
		s.Import = *l.Import
	}
	if l.Units != "" {
		s.Import.Scale.Force = l.Units
	}
	return s
}
