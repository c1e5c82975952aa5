// Package order works out what a job asks for: which files, how many of each, and in which material.
package order

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"nfpd/internal/config"
	"nfpd/internal/limit"
	"nfpd/internal/part"
	"nfpd/internal/text"
	"nfpd/problem"
)

// The files that steer a job.
const (
	SettingsName = "job.toml"
	ListName     = "parts.csv"
)

// Order is a job's demands.
type Order struct {
	Config   *config.Config // with the job's own settings
	Lines    []Line
	Problems []problem.Problem
}

// Line asks for each part in one file.
type Line struct {
	File      File
	Name      string
	Quantity  int
	Material  string
	Rotations []float64 // nil for the material's
	Priority  int
}

// Read reads the job whose files are in fsys. An error, which is a
// problem.Problem, means that nothing of it can be trusted.
func Read(fsys fs.FS, cfg *config.Config, material string) (*Order, error) {
	var c collector
	if err := c.walk(fsys, ".", 0); err != nil {
		return nil, err
	}
	o := &Order{Config: cfg, Problems: c.problems}
	var drawings, settings, lists, others []File
	for _, f := range c.files {
		switch name := strings.ToLower(path.Base(f.Name)); {
		case part.IsDrawing(name):
			drawings = append(drawings, f)
		case name == SettingsName || name == SettingsName+".txt": // as Notepad saves it
			settings = append(settings, f)
		case name == ListName || name == ListName+".txt" || name == ListName+".csv":
			lists = append(lists, f)
		default:
			others = append(others, f)
		}
	}
	o.passOver(others, drawings)
	if len(settings) > 1 {
		return nil, problem.Reject(problem.Settings, "the job also has %s", settings[0].Name).Fix("keep one, or send them as separate jobs").In(settings[1].Name)
	}
	for _, f := range settings {
		data, err := f.Read()
		if err != nil {
			return nil, err
		}
		var own string
		if o.Config, own, err = cfg.WithJob(SettingsName, data); err != nil {
			return nil, problem.Reject(problem.Settings, "%s", strings.TrimLeft(strings.TrimPrefix(err.Error(), SettingsName), ":, ")).In(f.Name)
		}
		material = cmp.Or(own, material)
	}
	m := newMatcher(drawings)
	listed := make([]bool, len(drawings))
	for _, f := range lists {
		if err := o.addList(f, m, listed, material); err != nil {
			return nil, problem.From(err, problem.Order).In(f.Name)
		}
	}
	for i, f := range drawings {
		if listed[i] {
			continue
		}
		name, quantity := splitName(f.Name)
		if len(lists) > 0 {
			o.Problems = append(o.Problems, problem.Warn(problem.Order, "it has no row in %s, so its name decides: %d of each part", ListName, quantity).
				Fix("add a row, with quantity 0 if it is not wanted").In(f.Name))
		}
		o.add(Line{File: f, Name: name, Quantity: quantity, Material: material})
	}
	return o, nil
}

func (o *Order) add(l Line) {
	switch {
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
	models := strings.Fields(".dwg .ai .eps .cdr .svgz .step .stp .iges .igs .sldprt .ipt .f3d .fcstd .3dm .stl .lbrn .lbrn2 .rar .7z")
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
		case slices.Contains([]string{".csv", ".tsv", ".xls", ".xlsx", ".ods"}, ext):
			p = p.Fix("if it lists quantities, save it as CSV under the name " + ListName)
		}
		o.Problems = append(o.Problems, p.In(f.Name))
	}
}

func (o *Order) addList(list File, m *matcher, listed []bool, material string) error {
	data, err := list.Read()
	if err != nil {
		return err
	}
	dir := path.Dir(list.Name)
	rows, err := readList(data, func(name string) bool { return len(m.find(dir, name)) > 0 })
	if err != nil {
		return err
	}
	for _, r := range rows {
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
		l.Material = cmp.Or(l.Material, material)
		o.add(l)
	}
	return nil
}

func (o *Order) lineOf(r row, m *matcher, found []int) (l Line, err error) {
	switch {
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
		if l.Rotations, err = config.ParseRotations(cell); err != nil {
			return l, problem.Reject(problem.Order, "the rotations %v", err)
		}
		l.Rotations = append([]float64{}, l.Rotations...) // "auto" is not the same as no entry
	}
	if cell := r.cells[priorityColumn]; cell != "" {
		priority, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		if l.Priority = int(priority); err != nil || float64(l.Priority) != priority || max(priority, -priority) > 1e9 {
			return l, problem.Reject(problem.Order, "the priority %s cannot be read", text.Quote(cell)).Fix("write a whole number; higher goes first")
		}
	}
	return l, nil
}

// fold makes names equal that differ only in case, slashes, or how accents are composed.
func fold(name string) string {
	return strings.ToLower(norm.NFC.String(strings.NewReplacer(`\`, "/", "\u00a0", " ").Replace(name)))
}

// matcher finds the files that a row can mean.
type matcher struct {
	files  []File
	byName map[string][]int // by path, by name, and by either without the extension
	byPart map[string][]int // by name without the quantity
}

func newMatcher(files []File) *matcher {
	m := &matcher{files, map[string][]int{}, map[string][]int{}}
	for i, f := range files {
		full := fold(f.Name)
		for _, key := range []string{"/" + full, "/" + strings.TrimSuffix(full, path.Ext(full)), path.Base(full), stem(full)} {
			m.byName[key] = append(m.byName[key], i)
		}
		name, _ := splitName(full)
		for _, key := range []string{name, name + path.Ext(full)} {
			m.byPart[key] = append(m.byPart[key], i)
		}
	}
	return m
}

// find looks beside the list first, then anywhere in the job.
func (m *matcher) find(dir, name string) []int {
	folded := fold(name)
	for _, found := range [][]int{m.byName[path.Join("/", fold(dir), folded)], m.byName[path.Base(folded)], m.byPart[path.Base(folded)]} {
		if exact := slices.IndexFunc(found, func(i int) bool { return m.files[i].Name == path.Join(dir, name) }); exact >= 0 {
			return found[exact : exact+1]
		}
		if len(found) > 0 {
			return found
		}
	}
	return nil
}
