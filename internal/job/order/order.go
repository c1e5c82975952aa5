// Package order works out what a job asks for: which files, how many of each, and in which material.
// Start at [Read].
package order

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"nfpd/drawing"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/part"
	"nfpd/internal/job/result"
	"nfpd/problem"
)

// The files that steer a job.
const (
	SettingsName = "job.toml"
	ListName     = "parts.csv"
)

// Sender is what is known of a job apart from its files.
type Sender struct {
	Name     string
	Material string // of its inbox, or from the command line
	Dropped  bool   // as a folder into the hot folder, where it could have been meant as an inbox
}

// Order is a job's demands.
type Order struct {
	result.Label                // its name, and its material unless its files name one
	Config       *config.Config // with the job's own settings
	SettingsFile string         // where those are, if it has any
	Lines        []Line
	Problems     []problem.Problem
	FileChanges  []config.Change // for single files

	amendment amendment
}

// Line asks for each part in one file.
type Line struct {
	File      File
	Name      string
	Quantity  int
	Material  string
	Rotations *config.Rotations // nil for the material's
	Priority  int
	Alone     bool           // it shares no line
	Units     drawing.Unit   // if set, overrides the file's own; the same in all lines of one file
	Import    *config.Import // if set, replaces the job's
}

// Read reads the job whose files are in fsys. An error, which is a problem.Problem,
// means that nothing of the order can be trusted but its label.
func Read(fsys fs.FS, cfg *config.Config, s Sender) (*Order, error) {
	o := &Order{Config: cfg, Label: result.Label{Job: s.Name, Material: s.Material}}
	var c collector
	if err := c.walk(fsys, ".", 0); err != nil {
		return o, err
	}
	h := c.sortOutResults()
	o.Job, o.Material = h.settle(s)
	o.Problems, s.Name = slices.Concat(c.problems, h.problems), o.Job
	if s.Dropped && IsConflictCopy(s.Name) {
		return o, problem.Reject(problem.Order, "the folder is a sync tool's conflict copy of another job").Fix("if it is to be cut, rename its folder \"source\" and drop that")
	}
	if err := o.reportClutter(c.clutter, c.files); err != nil {
		return o, err
	}
	files, err := o.withoutConflicts(c.files)
	if err != nil {
		return o, err
	}
	var drawings, settings, changes, lists, others []File
	for _, f := range files {
		switch {
		case part.IsDrawing(f.Name):
			drawings = append(drawings, f)
		case isSettings(f.Name):
			settings = append(settings, f)
		case IsChanges(f.Name):
			changes = append(changes, f)
		case isList(f.Name) || isListByContent(f):
			lists = append(lists, f)
		default:
			others = append(others, f)
		}
	}
	o.passOver(others, drawings)
	sent, err := cfg.FindMaterial(o.Material) // it may have been renamed or removed since
	if err != nil {
		return o, problem.From(err, problem.Settings).Fix("send the job again in a material that is known")
	}
	own, err := o.readSettings(settings, sent)
	if err != nil {
		return o, err
	}
	if err := o.readChanges(changes, drawings, cmp.Or(own, sent)); err != nil {
		return o, err
	}
	if err := o.addLines(drawings, lists, func(f File) string {
		earlier, _ := cfg.FindMaterial(h.materials[f.Name]) // if it has gone, the line is warned of as having none
		return cmp.Or(own, sent, earlier)
	}); err != nil {
		return o, err
	}
	return o, o.checkMaterial(s, own != "")
}

// readSettings applies the job's own settings, and returns the material that they name.
func (o *Order) readSettings(files []File, sent string) (material string, err error) {
	switch {
	case len(files) == 0:
		return "", nil
	case len(files) > 1:
		return "", problem.Reject(problem.Settings, "the job also has %s", files[0].Name).Fix("keep one, or send them as separate jobs").In(files[1].Name)
	}
	data, err := files[0].Read()
	if err != nil {
		return "", err
	}
	o.SettingsFile = files[0].Name
	if o.Config, material, err = o.Config.WithJob(SettingsName, data); err != nil {
		return "", problem.Reject(problem.Settings, "%s", strings.TrimLeft(strings.TrimPrefix(err.Error(), SettingsName), ":, ")).In(o.SettingsFile)
	}
	if material != "" && sent != "" && material != sent {
		o.Problems = append(o.Problems, problem.Warn(problem.Settings, "it names the material %s, so that is cut, although the job was sent in %s", material, sent).
			Fix("if that is wrong, take the material out of it").In(o.SettingsFile))
	}
	return material, nil
}

func (o *Order) addLines(drawings, candidates []File, materialOf func(File) string) error {
	m := newMatcher(drawings)
	lists, aside, err := o.chooseLists(candidates, m)
	if err != nil {
		return err
	}
	listed := make([]bool, len(drawings))
	for _, l := range lists {
		o.addList(l, m, listed, materialOf)
	}
	o.settleUnits()
	guessed := false
	for i, f := range drawings {
		if listed[i] {
			continue
		}
		name, quantity := splitName(f.Name)
		if n, given := o.amendment.Quantities[f.Name]; given {
			o.add(Line{File: f, Name: name, Quantity: n, Material: materialOf(f)})
			continue
		}
		guessed = guessed || name == stem(f.Name)
		if len(lists) > 0 {
			o.Problems = append(o.Problems, problem.Warn(problem.Order, "it has no row in %s, so its name decides: %d of each part", path.Base(lists[0].Name), quantity).
				Fix("add a row, with quantity 0 if it is not wanted").In(f.Name))
		} else if other := rivalQuantity(f.Name); other != "" {
			o.Problems = append(o.Problems, problem.Warn(problem.Order, "the %s in its name is not taken as the quantity, which is %d", text.Quote(other), quantity).
				Fix("if that is wrong, end the name with the quantity, as in _x4").In(f.Name))
		}
		o.add(Line{File: f, Name: name, Quantity: quantity, Material: materialOf(f)})
	}
	for _, l := range lists {
		if guessed && len(l.rows) == 0 {
			o.Problems = append(o.Problems, problem.Reject(problem.Order, "the list has headings and no rows").Fix("fill it in, or take it out of the job").In(l.Name))
		}
	}
	o.reportAside(aside, guessed)
	return nil
}

// settleUnits gives all lines of a file the unit that any of them names. A file with two is not cut.
func (o *Order) settleUnits() {
	units, torn := map[string]drawing.Unit{}, map[string]bool{}
	for _, l := range o.Lines {
		name := l.File.Name
		if units[name] = cmp.Or(units[name], l.Units); l.Units != "" && l.Units != units[name] && !torn[name] {
			torn[name] = true
			o.Problems = append(o.Problems, problem.Reject(problem.Order, "one row gives its unit as %s, and another as %s", units[name], l.Units).Fix("give it one unit").In(name))
		}
	}
	o.Lines = slices.DeleteFunc(o.Lines, func(l Line) bool { return torn[l.File.Name] })
	for i, l := range o.Lines {
		o.Lines[i].Units = units[l.File.Name]
	}
}

func (o *Order) add(l Line) {
	switch {
	case !o.amend(&l):
	case l.Quantity > limit.Quantity:
		o.Problems = append(o.Problems, limit.Exceeded("the quantity", limit.Quantity, "check the number, or split the order").In(l.File.Name))
	case l.Quantity == 0:
		o.Problems = append(o.Problems, problem.Warn(problem.Order, "its quantity is 0, so it is not cut").In(l.File.Name))
	default:
		o.Lines = append(o.Lines, l)
	}
}

// passOver reports the other files. One that is surely a part, and has no DXF or SVG twin, is missing from the job.
func (o *Order) passOver(others, drawings []File) {
	models := strings.Fields(".dwg .ai .eps .cdr .step .stp .iges .igs .sldprt .ipt .f3d .fcstd .3dm .stl .lbrn .lbrn2 .rar .7z")
	stems := map[string]bool{}
	for _, d := range drawings {
		stems[fold(stem(d.Name))] = true
	}
	for _, f := range others {
		p := problem.Warn(problem.Skipped, "it is not a DXF or SVG file, and is passed over")
		switch ext := strings.ToLower(path.Ext(f.Name)); {
		case stems[fold(stem(f.Name))]:
		case ext == ".rar" || ext == ".7z":
			p = problem.Reject(problem.Unreadable, "only zip archives are opened").Fix("unpack it, or make a zip")
		case slices.Contains(models, ext) || ext == ".pdf" && len(drawings) == 0:
			p = problem.Reject(problem.Unreadable, "%s files are not read", strings.ToUpper(ext[1:])).
				Fix("open it in the program that made it and use Save As or Export to write the flat part as DXF or SVG")
		}
		o.Problems = append(o.Problems, p.In(f.Name))
	}
}

func (o *Order) addList(list list, m *matcher, listed []bool, materialOf func(File) string) {
	dir := path.Dir(list.Name)
	for _, r := range list.rows {
		found := m.find(dir, r.cells[fileColumn])
		for _, i := range found {
			listed[i] = true
		}
		l, err := o.lineOf(r, m, found)
		if err != nil {
			p := problem.From(err, problem.Order).In(list.Name)
			p.Cause = "line " + strconv.Itoa(r.line) + ", " + text.Quote(r.cells[fileColumn]) + ": " + p.Cause
			o.Problems = append(o.Problems, p)
			continue
		}
		l.Material = cmp.Or(l.Material, materialOf(l.File))
		o.add(l)
	}
}

func (o *Order) lineOf(r row, m *matcher, found []int) (l Line, err error) {
	switch {
	case r.doubt != nil:
		return l, r.doubt
	case r.cells[fileColumn] == "":
		return l, problem.Reject(problem.Order, "the row names no file").Fix("fill in the name, or delete the row")
	case len(found) == 0:
		return l, problem.Reject(problem.Order, "the job has no such DXF or SVG file").Fix("add the file, or correct the name")
	case len(found) > 1:
		return l, problem.Reject(problem.Order, "it could mean %s or %s", m.files[found[0]].Name, m.files[found[1]].Name).Fix("give the folder and the extension")
	}
	l.File = m.files[found[0]]
	l.Name, _ = splitName(l.File.Name)
	var ok bool
	if l.Quantity, ok = parseQuantity(r.cells[quantityColumn]); !ok {
		return l, problem.Reject(problem.Order, "the quantity %s cannot be read", text.Quote(r.cells[quantityColumn])).Fix("write a whole number in plain digits")
	}
	if l.Material, err = o.Config.FindMaterial(r.cells[materialColumn]); err != nil {
		return l, err
	}
	if cell := r.cells[rotationsColumn]; cell != "" {
		if l.Rotations, err = parseRotations(cell); err != nil {
			return l, err
		}
	}
	if l.Units, err = parseUnit(r.cells[unitsColumn]); err != nil {
		return l, err
	}
	if l.Alone, err = parseAlone(r.cells[commonLineColumn]); err != nil {
		return l, err
	}
	if cell := r.cells[priorityColumn]; cell != "" {
		priority, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		if l.Priority = int(priority); err != nil || float64(l.Priority) != priority || max(priority, -priority) > 1e9 {
			return l, problem.Reject(problem.Order, "the priority %s cannot be read", text.Quote(cell)).Fix("write a whole number; higher goes first")
		}
	}
	return l, nil
}
