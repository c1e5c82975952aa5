package order

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

func isWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

func damagedWorkbook() error {
	return problem.Reject(problem.Order, "the workbook is damaged, cut short, or not Excel's").Fix(saveAgain)
}

// readWorkbook returns the rows of the one visible sheet that is a parts list.
func readWorkbook(data []byte, known knows) (rows []row, err error) {
	sheets, err := surveyWorkbook(data)
	if err != nil {
		return nil, err
	}
	defer func() {
		if recover() != nil { // excelize trusts some of a file's indexes
			rows, err = nil, damagedWorkbook()
		}
	}()
	// With the two limits equal, nothing is unpacked to disk.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: workbookUnpacked, UnzipXMLSizeLimit: workbookUnpacked})
	if err != nil {
		return nil, damagedWorkbook()
	}
	defer func() { _ = book.Close() }() // it is only read
	w := workbook{File: book}
	var chosen string
	why := error(errNoHeadings)
	for _, s := range sheets {
		if s.hidden {
			why = problem.Reject(problem.Order, "no visible sheet has a row of headings").Fix(`unhide the list, or head its columns "file" and "quantity"`)
		}
	}
	for _, s := range slices.DeleteFunc(sheets, func(s sheet) bool { return s.hidden }) {
		values, shown, err := w.records(s)
		if err != nil {
			return nil, err
		}
		t, err := newTable(values, known)
		if err != nil {
			if isHeaded(err) {
				why = err
			}
			continue
		}
		next, err := s.rows(t, shown, known)
		switch mine, theirs := known.count(next), known.count(rows); {
		case err != nil:
			return nil, err
		case mine > 0 && theirs > 0:
			return nil, problem.Reject(problem.Order, "the sheets %s and %s are both parts lists", text.Quote(chosen), text.Quote(s.name)).
				Fix("put all rows on one sheet, or hide the one that is not meant")
		case chosen == "" || mine > 0 || len(rows) == 0:
			chosen, rows = s.name, next
		}
	}
	if chosen == "" {
		return nil, why
	}
	return rows, nil
}

// workbook counts its text as it is read, since many cells can share one long string.
type workbook struct {
	*excelize.File
	textBytes int
}

// records returns a sheet's values, and, by line, what their number formats make of them.
func (w *workbook) records(s sheet) (values []record, shown map[int]record, err error) {
	if values, err = w.read(s, excelize.Options{RawCellValue: true}); err != nil {
		return nil, nil, err
	}
	formatted, err := w.read(s, excelize.Options{})
	shown = map[int]record{}
	for _, r := range formatted {
		shown[r.line] = r
	}
	return values, shown, err
}

func (w *workbook) read(s sheet, how excelize.Options) (records []record, err error) {
	if s.lastLine == 0 {
		return nil, nil
	}
	lines, err := w.Rows(s.name)
	if err != nil {
		return nil, damagedWorkbook()
	}
	defer func() { _ = lines.Close() }() // the survey has checked the XML
	for line := 1; line <= s.lastLine && lines.Next(); line++ {
		cells, err := lines.Columns(how)
		if err != nil {
			return nil, damagedWorkbook()
		}
		for _, cell := range cells {
			if w.textBytes += len(cell); w.textBytes > workbookUnpacked {
				return nil, limit.Exceeded("the workbook's text in megabytes", workbookUnpacked>>21, listAlone) // it is read twice
			}
		}
		if len(cells) > 0 {
			records = append(records, record{line, cells})
		}
	}
	return records, nil
}

// rows returns a table's rows as the sheet shows them, with a doubt wherever that is not what it holds.
func (s sheet) rows(t table, shown map[int]record, known knows) ([]row, error) {
	files, quantities := t.at[fileColumn], t.at[quantityColumn]
	byLine := map[int]record{}
	for _, r := range t.body {
		byLine[r.line] = r
		// A part number may have its zeros only from its format.
		if name := shown[r.line].cell(files); files < len(r.cells) && known(name) {
			r.cells[files] = name
		}
		for _, i := range t.at {
			if s.uncomputed[place{r.line, i}] {
				return nil, problem.Reject(problem.Order, "a formula in line %d has no saved value", r.line).Fix("open the workbook in a spreadsheet, and save it again")
			}
		}
	}
	rows, err := t.rows(known)
	for i := range rows {
		r := &rows[i]
		r.cells[quantityColumn] = withoutRoundoff(r.cells[quantityColumn])
		for c := materialColumn; c < columns; c++ {
			if m, ok := s.merged[place{r.line, t.at[c]}]; ok && m.left == t.at[c] {
				r.cells[c] = byLine[m.top].cell(m.left)
			}
		}
		n, isNumber := parseQuantity(r.cells[quantityColumn])
		m := s.merged[place{r.line, quantities}]
		switch looks := shown[r.line].cell(quantities); {
		case s.hiddenLines[r.line] && (!isNumber || n > 0):
			r.doubt = problem.Reject(problem.Order, "the row is hidden or filtered out, so it is not cut").Fix("show the row, and give it quantity 0 if it is not wanted")
		case m.bottom > m.top && m.bottom != s.merged[place{m.top, files}].bottom:
			r.doubt = problem.Reject(problem.Order, "its quantity is merged over several rows").Fix("give each row its own")
		case isNumber && n > 0 && !showsNumber(looks, n):
			r.doubt = problem.Reject(problem.Order, "the quantity shows as %s, but its value is %d", text.Quote(looks), n).Fix("format the cell as a number, and check it")
		}
	}
	return rows, err
}

// withoutRoundoff makes a formula's 3.0000000000000004 the 3 that it is to the 15 digits of a spreadsheet.
func withoutRoundoff(cell string) string {
	const digits, slack = 15, 1e-9
	if v, err := strconv.ParseFloat(cell, 64); err == nil && len(cell) > digits && math.Abs(v-math.Round(v)) < slack {
		return strconv.FormatFloat(math.Round(v), 'f', 0, 64)
	}
	return cell
}

var (
	formatExtras = regexp.MustCompile(`\.0+(\D|$)|\D`)
	exponent     = regexp.MustCompile(`\dE[+-]\d`)
)

// showsNumber reports whether a cell reads as n, and not as a date, a percentage or TRUE.
func showsNumber(shown string, n int) bool {
	plain, ok := parseQuantity(shown)
	return ok && plain == n || exponent.MatchString(shown) || strings.TrimLeft(formatExtras.ReplaceAllString(shown, ""), "0") == strconv.Itoa(n)
}
