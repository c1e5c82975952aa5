package order

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"nfpd/internal/base/limit"
)

// The bounds on a workbook leave room for a picture of each part. The survey holds them before excelize
// sees the file, since that allocates whatever a cell's address asks for, and takes broken XML for a sheet's end.
const (
	workbookBytes    = 16 << 20
	workbookUnpacked = 32 << 20
	workbookEntries  = 5000
	workbookElements = 1_000_000 // of XML
	workbookCells    = 500_000   // with the empty ones left of a value, and those that are merged
	cellBytes        = 4 * excelize.TotalCellChars

	listAlone = "copy the list into a workbook of its own, or save it as CSV"
)

// place is a cell's line, from 1, and its index in that line's record.
type place struct{ line, index int }

// span is a range of merged cells.
type span struct{ top, bottom, left int }

// sheet is what a worksheet says beside its values.
type sheet struct {
	name        string
	hidden      bool
	lastLine    int // that has a value
	hiddenLines map[int]bool
	uncomputed  map[place]bool
	merged      map[place]span // only what spans several lines
}

// survey goes through a workbook's XML within the bounds.
type survey struct {
	parts           map[string]*zip.File
	elements, cells int
	stale           bool // the writer could not compute, and left 0 for each formula
}

func surveyWorkbook(data []byte) ([]sheet, error) {
	if len(data) > workbookBytes {
		return nil, limit.Exceeded("the workbook's size in megabytes", workbookBytes>>20, listAlone)
	}
	if bytes.Count(data, []byte("PK\x01\x02")) > workbookEntries {
		return nil, limit.Exceeded("the number of files in the workbook", workbookEntries, listAlone)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damagedWorkbook()
	}
	s := survey{parts: map[string]*zip.File{}}
	var unpacked uint64
	for _, f := range archive.File {
		if unpacked += min(f.UncompressedSize64, workbookUnpacked+1); unpacked > workbookUnpacked {
			return nil, limit.Exceeded("the workbook's unpacked size in megabytes", workbookUnpacked>>20, listAlone)
		}
		s.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	for name := range s.parts {
		if name == "xl/sharedstrings.xml" || name == "xl/styles.xml" || name == "[content_types].xml" || strings.HasPrefix(name, "xl/theme/theme") {
			if err := s.walk(name, func(xml.StartElement, string) error { return nil }); err != nil {
				return nil, err
			}
		}
	}
	return s.sheets()
}

// walk calls visit at the end of each element of a part, with the text since the last tag.
func (s *survey) walk(name string, visit func(e xml.StartElement, content string) error) error {
	part := s.parts[strings.ToLower(name)]
	if part == nil {
		return damagedWorkbook()
	}
	r, err := part.Open()
	if err != nil {
		return damagedWorkbook()
	}
	defer r.Close()
	d := xml.NewDecoder(r)
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var open []xml.StartElement
	content, textBytes := "", 0
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return damagedWorkbook()
		}
		switch token := token.(type) {
		case xml.StartElement:
			if s.elements++; s.elements > workbookElements {
				return limit.Exceeded("the number of XML elements in the workbook", workbookElements, listAlone)
			}
			if len(open) < 2 || token.Name.Local == "c" { // the next string or cell
				textBytes = 0
			}
			open, content = append(open, token), ""
		case xml.CharData:
			if content = string(token); strings.TrimSpace(content) != "" {
				textBytes += len(content)
			}
			if textBytes > cellBytes {
				return limit.Exceeded("the number of characters in a cell", excelize.TotalCellChars, listAlone)
			}
		case xml.EndElement:
			if err := visit(open[len(open)-1], content); err != nil {
				return err
			}
			open, content = open[:len(open)-1], ""
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isTrue(value string) bool { return value == "1" || value == "true" }

func (s *survey) sheets() (sheets []sheet, err error) {
	targets := map[string]string{}
	if err := s.walk("xl/_rels/workbook.xml.rels", func(e xml.StartElement, _ string) error {
		target := strings.ReplaceAll(attribute(e, "Target"), `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		targets[attribute(e, "Id")] = target[1:]
		return nil
	}); err != nil {
		return nil, err
	}
	var parts []string
	if err := s.walk("xl/workbook.xml", func(e xml.StartElement, _ string) error {
		switch state := attribute(e, "state"); e.Name.Local {
		case "sheet":
			sheets = append(sheets, sheet{name: attribute(e, "name"), hidden: state != "" && state != "visible"})
			parts = append(parts, targets[attribute(e, "id")])
		case "calcPr":
			s.stale = isTrue(attribute(e, "fullCalcOnLoad"))
		}
		return nil
	}); err != nil {
		return nil, err
	}
	for i := range sheets {
		if !sheets[i].hidden {
			if err := s.fill(&sheets[i], parts[i]); err != nil {
				return nil, err
			}
		}
	}
	return sheets, nil
}

func (s *survey) countCells(n int) error {
	if s.cells += n; s.cells > workbookCells {
		return limit.Exceeded("the number of cells in the workbook", workbookCells, listAlone)
	}
	return nil
}

func (s *survey) fill(sh *sheet, part string) error {
	sh.hiddenLines, sh.uncomputed, sh.merged = map[int]bool{}, map[place]bool{}, map[place]span{}
	var line, column, width int // addresses are optional, and then count on
	var uncomputed []int
	var formula bool
	var value string
	return s.walk(part, func(e xml.StartElement, content string) (err error) {
		switch e.Name.Local {
		case "f":
			formula = true
		case "v", "t":
			value += content
		case "c":
			column++
			if address := attribute(e, "r"); address != "" {
				if column, _, err = excelize.CellNameToCoordinates(address); err != nil {
					return damagedWorkbook()
				}
			}
			if formula && (value == "" && attribute(e, "t") != "str" || value == "0" && s.stale) {
				uncomputed = append(uncomputed, column-1)
			}
			if formula || value != "" {
				width = max(width, column)
			}
			formula, value = false, ""
		case "row":
			previous := line
			line++
			if number := attribute(e, "r"); number != "" {
				if line, err = strconv.Atoi(number); err != nil || line <= previous {
					return damagedWorkbook()
				}
			}
			if width > 0 {
				if sh.lastLine = line; line > mostRows+titleRows {
					return tooManyRows()
				}
				sh.hiddenLines[line] = isTrue(attribute(e, "hidden"))
			}
			for _, index := range uncomputed {
				sh.uncomputed[place{line, index}] = true
			}
			err = s.countCells(width)
			column, width, uncomputed = 0, 0, nil
		case "mergeCell":
			err = s.merge(sh, attribute(e, "ref"))
		}
		return err
	})
}

func (s *survey) merge(sh *sheet, ref string) error {
	from, to, isRange := strings.Cut(ref, ":")
	if !isRange {
		return nil
	}
	left, top, err := excelize.CellNameToCoordinates(from)
	right, bottom, errTo := excelize.CellNameToCoordinates(to)
	if err != nil || errTo != nil {
		return damagedWorkbook()
	}
	for line := top; line <= min(bottom, sh.lastLine) && top < bottom; line++ {
		if err := s.countCells(max(right-left+1, 1)); err != nil {
			return err
		}
		for column := left; column <= right; column++ {
			sh.merged[place{line, column - 1}] = span{top, bottom, left - 1}
		}
	}
	return nil
}
