package order

import (
	"bytes"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"nfpd/internal/base/text"
	"nfpd/internal/job/part"
	"nfpd/internal/job/result"
	"nfpd/problem"
)

// The spreadsheets that are read, and those that are not.
var (
	listTypes   = []string{".csv", ".tsv", ".xlsx", ".xlsm"}
	unreadTypes = []string{".xls", ".xlsb", ".ods", ".fods", ".numbers", ".gsheet"}
)

func extension(name string) string { return strings.ToLower(path.Ext(name)) }

// isList reports whether a name is a spreadsheet's, and so could be that of a parts list.
func isList(name string) bool {
	ext := extension(strings.TrimSuffix(strings.ToLower(name), ".txt")) // as Notepad saves it
	return (slices.Contains(listTypes, ext) || slices.Contains(unreadTypes, ext)) && !result.IsOwnName(path.Base(name))
}

// isNamedList reports whether a name says that its file is the parts list.
func isNamedList(name string) bool {
	first, _, _ := strings.Cut(strings.ToLower(path.Base(name)), ".")
	return first == stem(ListName) && isList(name)
}

// isListByContent finds the lists among files whose names mostly mean something else: notes, and a result's report.
func isListByContent(f File) bool {
	if ext := extension(f.Name); ext != ".txt" && ext != ".csv" {
		return false
	}
	data, err := f.Read()
	if err != nil || isReport(data) {
		return false
	}
	if _, err = readList(data, knowsNone); err == nil || extension(f.Name) == ".csv" {
		return true
	}
	// A note may well have a line that reads "Name". With both headings, it is a list that has a fault.
	p := problem.From(err, problem.Order)
	return p.Code == problem.Order && !slices.Contains([]string{errNoHeadings.Cause, errNoFiles.Cause, errNoQuantities.Cause}, p.Cause)
}

// reportHeadings starts a result's report, also once a spreadsheet has saved it again.
var reportHeadings = regexp.MustCompile(`^\W*part\W+file\W+material\W+ordered\W+quantity\W+area_mm2`)

func isReport(data []byte) bool { return reportHeadings.Match(text.Narrow(data)) }

// readList returns the rows of a parts list. Its contents tell its format, since names are often wrong.
func readList(data []byte, known knows) ([]row, error) {
	switch {
	case isWorkbook(data):
		return readWorkbook(data, known)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, problem.Reject(problem.Order, "it is an old Excel workbook, or has a password").Fix(saveAgain)
	}
	return readCSV(data, known)
}

const saveAgain = "save it as XLSX or CSV, with no password"

func isSettings(name string) bool {
	name = strings.ToLower(path.Base(name))
	return name == SettingsName || name == SettingsName+".txt" // as Notepad saves it
}

// Lists finds the parts lists among the entries of an inbox, the entries that hold what they name, and a row that names nothing there.
func Lists(inbox fs.FS, entries []string) (lists, named []string, lacking string) {
	var loose []File
	for _, name := range entries {
		if isList(name) || isListByContent(FileIn(inbox, name)) {
			lists = append(lists, name)
		} else if part.IsDrawing(name) {
			loose = append(loose, File{Name: name})
		}
	}
	if len(lists) == 0 {
		return nil, nil, ""
	}
	near := newMatcher(loose)
	var far *matcher // made only if a row needs it, since it opens zips
	find := func(name string) (*matcher, []int) {
		if found := near.find(".", name); len(found) > 0 {
			return near, found
		}
		if far == nil {
			far = newMatcher(unlistedDrawings(inbox, entries))
		}
		return far, far.find(".", name)
	}
	for _, list := range lists {
		// The job reports a list that cannot be read.
		data, _ := FileIn(inbox, list).Read()
		if isReport(data) {
			continue
		}
		rows, _ := readList(data, func(name string) bool { _, found := find(name); return len(found) > 0 })
		for _, r := range rows {
			m, found := find(r.cells[fileColumn])
			for _, i := range found {
				entry, _, _ := strings.Cut(m.files[i].Name, "/")
				named = append(named, entry)
			}
			if n, ok := parseQuantity(r.cells[quantityColumn]); len(found) == 0 && lacking == "" && ok && n > 0 {
				lacking = r.cells[fileColumn]
			}
		}
	}
	slices.Sort(named)
	return lists, slices.Compact(named), lacking
}

// unlistedDrawings returns the drawings in those folders and zips that have no list of their own.
func unlistedDrawings(inbox fs.FS, entries []string) (drawings []File) {
	for _, name := range entries {
		var c collector
		// Its own job reports what is wrong with it.
		if info, err := fs.Stat(inbox, name); err == nil && info.IsDir() {
			_ = c.walk(inbox, name, 1)
		} else if IsZip(name) {
			_ = c.unzip(FileIn(inbox, name))
		}
		if len(c.labels) == 0 && !slices.ContainsFunc(c.files, func(f File) bool { return isList(f.Name) }) {
			drawings = append(drawings, slices.DeleteFunc(c.files, func(f File) bool { return !part.IsDrawing(f.Name) })...)
		}
	}
	return drawings
}
