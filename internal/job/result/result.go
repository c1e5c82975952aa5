// Package result knows a folder that nfpd has written when it meets one again: dropped back,
// lying inside a job, or in the way of a new result. Start at [Recognise].
package result

import (
	"bytes"
	"encoding/json"
	"path"
	"regexp"
	"slices"
	"strings"

	"nfpd/internal/job/layout"
)

// The names in a result that no other package gives.
const (
	SourceFolder = "source"
	// StockFolder holds the remnants that the job is cut from, as the hot folder's holds all of them.
	StockFolder = "stock"
	// DefaultShelf is the folder of the stock for jobs that name no material.
	DefaultShelf = "default"
	// ErrorFile says why a job failed, or what a partial one lacks.
	ErrorFile = "error.txt"
	// LabelName is the file among the originals that holds their [Label].
	LabelName = ".nfpd-job.json"
)

// Label is what a job was known by, apart from its files.
type Label struct {
	Job      string `json:"job"`
	Material string `json:"material"`
}

// Encode returns the contents of the label's file.
func (l Label) Encode() []byte {
	data, _ := json.Marshal(l) // strings cannot fail
	return append(data, '\n')
}

// DecodeLabel reads a label's file.
func DecodeLabel(data []byte) (l Label, ok bool) {
	ok = json.Unmarshal(data, &l) == nil && l.Job != ""
	return l, ok
}

var (
	ownName    = regexp.MustCompile(`(?i)^(layout\.json|preview\.pdf|report\.csv|error\.txt|(sheet|remnant|problem)-\d\d+\.(nc|ngc|tap|dxf|svg)|remnant-\d\d+-\d\.dxf)$`)
	offcutName = regexp.MustCompile(`(?i)^remnant-\d\d+(-\d)?( \(\d+\)|-\d| - copy| copy)?\.dxf$`)
	layoutHead = regexp.MustCompile(`^\x{feff}?\s*\{\s*"format":\s*\d+,\s*"job":\s*("(?:[^"\\]|\\.)*")`)
	errorHead  = regexp.MustCompile(`^Job "(.*?)…?" (FAILED|is INCOMPLETE): `)
	pictured   = regexp.MustCompile(`circled in (problem-\d+\.svg)`)
	blamed     = regexp.MustCompile(`(?m)^(?:error|warning) \[[a-z-]+\] (.+?): `)
)

// IsOwnName reports whether a result can have a file of this name at its top.
func IsOwnName(name string) bool { return ownName.MatchString(name) }

// IsOffcutName reports whether a name is one that the offcuts of different jobs share.
func IsOffcutName(name string) bool { return offcutName.MatchString(name) }

// Earlier is what a result's own files say about it.
type Earlier struct {
	Label
	Materials map[string]string // of each original that gave parts
	Remnants  []string          // that it is cut from, within StockFolder
	// Files are those that it names, from its top. Originals that it has nothing to say about are missing.
	Files []string
}

// Recognise reports whether a folder is a result. read returns a file's contents, or nil.
func Recognise(read func(name string) []byte) (e Earlier, ok bool) {
	if data := read(ErrorFile); errorHead.Match(data) {
		ok, e.Job, e.Files = true, string(errorHead.FindSubmatch(data)[1]), []string{ErrorFile}
		for _, m := range pictured.FindAllSubmatch(data, -1) {
			e.Files = append(e.Files, string(m[1]))
		}
		for _, m := range blamed.FindAllSubmatch(data, -1) {
			e.addOriginal(string(m[1]))
		}
	}
	if data := read(layout.FileName); layoutHead.Match(data) {
		ok = json.Unmarshal(layoutHead.FindSubmatch(data)[1], &e.Job) == nil
		e.addLayout(bytes.TrimPrefix(data, []byte("\ufeff")))
	}
	if label, found := DecodeLabel(read(path.Join(SourceFolder, LabelName))); found && (ok || read("preview.pdf") != nil) {
		ok, e.Label, e.Files = true, label, append(e.Files, path.Join(SourceFolder, LabelName))
	}
	slices.Sort(e.Files)
	e.Files = slices.Compact(e.Files)
	return e, ok
}

func (e *Earlier) addLayout(data []byte) {
	var l struct {
		Parts  []struct{ Source, Material string }
		Sheets []struct {
			GCode, DXF, SVG, Remnant, Stock string
			Offcuts                         []struct{ File string }
		}
		Problems []struct{ File, Picture string }
	}
	_ = json.Unmarshal(data, &l) // a damaged one names nothing but itself
	e.Files, e.Materials = append(e.Files, layout.FileName, "preview.pdf", "report.csv"), map[string]string{}
	for _, p := range l.Parts {
		e.Materials[p.Source] = p.Material
		e.addOriginal(p.Source)
	}
	for _, s := range l.Sheets {
		if e.Files = append(e.Files, s.GCode, s.DXF, s.SVG, s.Remnant, s.Stock); s.Stock != "" {
			e.Remnants = append(e.Remnants, s.Stock)
		}
		for _, o := range s.Offcuts {
			e.Files = append(e.Files, o.File)
		}
	}
	for _, p := range l.Problems {
		e.Files = append(e.Files, p.Picture)
		e.addOriginal(p.File)
	}
	e.Files = slices.DeleteFunc(e.Files, func(name string) bool { return name == "" })
}

func (e *Earlier) addOriginal(name string) {
	if end := strings.Index(strings.ToLower(name), ".zip/"); end >= 0 {
		name = name[:end+len(".zip")]
	}
	if name != "" {
		e.Files = append(e.Files, path.Join(SourceFolder, name))
	}
}
