package order

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"nfpd/internal/job/part"
)

func isList(name string) bool {
	name = strings.ToLower(path.Base(name))
	return name == ListName || name == ListName+".txt" || name == ListName+".csv"
}

func isSettings(name string) bool {
	name = strings.ToLower(path.Base(name))
	return name == SettingsName || name == SettingsName+".txt" // as Notepad saves it
}

// Lists finds the parts lists among the entries of an inbox, the entries that hold what they name, and a row that names nothing there.
func Lists(inbox fs.FS, entries []string) (lists, named []string, lacking string) {
	var loose []File
	for _, name := range entries {
		if isList(name) {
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
