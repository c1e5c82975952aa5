package order

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

type column int

const (
	fileColumn column = iota
	quantityColumn
	materialColumn
	rotationsColumn
	priorityColumn
	unitsColumn
	commonLineColumn
	columns
)

// headings are the names of each column, the most telling first.
var headings = [columns][]string{
	{"file", "filename", "files", "partfile", "dxffile", "dxf", "drawing", "part", "partname", "name", "partnumber", "partno"},
	{"quantity", "qty", "quantities", "qtytocut", "quantitytocut", "orderqty", "orderquantity", "totalqty", "totalquantity", "count", "copies", "pieces", "pcs", "amount"},
	{"material"},
	{"rotations", "rotation"},
	{"priority"},
	{"units", "unit"},
	{"commonline", "commonlines", "commoncut"},
}

const (
	mostRows  = 2 * limit.JobFiles
	titleRows = 50 // that may stand above the headings
)

func tooManyRows() error { return limit.Exceeded("the number of rows", mostRows, "split the job") }

// knows reports whether a name is that of a drawing in the job.
type knows func(name string) bool

func knowsNone(string) bool { return false }

func (known knows) count(rows []row) (n int) {
	for _, r := range rows {
		if known(r.cells[fileColumn]) {
			n++
		}
	}
	return n
}

// record is a line of a CSV file or a row of a worksheet.
type record struct {
	line  int
	cells []string
}

func (r record) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return trim(r.cells[i])
}

func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
}

// row is one line of a parts list.
type row struct {
	line  int
	cells [columns]string
	doubt error // why its cells may not be what its writer sees
}

// table is records under their headings.
type table struct {
	header []string
	at     [columns]int // each column's place, or -1
	body   []record
}

var (
	errNoHeadings   = problem.Reject(problem.Order, "no row of headings was found").Fix(`head the columns "file" and "quantity"`)
	errNoQuantities = problem.Reject(problem.Order, "there is no column of quantities").Fix(`add one headed "quantity"`)
	errNoFiles      = problem.Reject(problem.Order, "there is no column of files").Fix(`head the column of drawings' names "file"`)
)

// isHeaded reports whether a table that gave this error, or none, has any heading of a parts list.
func isHeaded(err error) bool {
	p, ok := errors.AsType[problem.Problem](err)
	return !ok || p.Cause != errNoHeadings.Cause
}

// newTable finds the headings, below any title.
func newTable(records []record, known knows) (table, error) {
	why := errNoHeadings
	for i, r := range records[:min(len(records), titleRows)] {
		t := table{r.cells, findColumns(r.cells), records[i+1:]}
		switch files, quantities := t.at[fileColumn] >= 0, t.at[quantityColumn] >= 0; {
		case files && quantities:
			t.chooseFiles(known)
			return t, nil
		case files:
			why = errNoQuantities
		case quantities:
			why = errNoFiles
		}
	}
	return table{}, why
}

func heading(cell string) string {
	cell, _, _ = strings.Cut(cell, "(")
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
}

func findColumns(cells []string) (at [columns]int) {
	found := make([]string, len(cells))
	for i, cell := range cells {
		found[i] = heading(cell)
	}
	for c, names := range headings {
		at[c] = -1
		for _, name := range names {
			if at[c] < 0 {
				at[c] = slices.Index(found, name)
			}
		}
	}
	return at
}

// chooseFiles settles on another column, such as "Part Number" beside "Name", if the most telling names no drawing and that does.
func (t *table) chooseFiles(known knows) {
	namesAny := func(i int) bool { return slices.ContainsFunc(t.body, func(r record) bool { return known(r.cell(i)) }) }
	for _, name := range headings[fileColumn] {
		if i := slices.IndexFunc(t.header, func(cell string) bool { return heading(cell) == name }); i >= 0 && namesAny(i) {
			t.at[fileColumn] = i
			return
		}
	}
}

var quantityWord = regexp.MustCompile(`qty|quantit`)

// isRival reports whether a heading could as well be that of a column.
func (t table) isRival(c column, cell string) bool {
	name := heading(cell)
	// Beside a quantity, an amount is money.
	return name == heading(t.header[t.at[c]]) ||
		c == quantityColumn && name != "amount" && (quantityWord.MatchString(name) || slices.Contains(headings[c], name))
}

// checkRivals refuses two columns of one meaning, unless they agree.
func (t table) checkRivals() error {
	for c, at := range t.at {
		for i, cell := range t.header {
			if at < 0 || i == at || !t.isRival(column(c), cell) {
				continue
			}
			for _, r := range t.body {
				if other := r.cell(i); other != "" && other != r.cell(at) && other != trim(cell) && r.cell(t.at[fileColumn]) != "" {
					return problem.Reject(problem.Order, "the columns %s and %s could each be the %s, and differ in line %d",
						text.Quote(trim(t.header[at])), text.Quote(trim(cell)), headings[c][0], r.line).Fix("delete the one that is not meant, or head it \"note\"")
				}
			}
		}
	}
	return nil
}

var totalRow = regexp.MustCompile(`(?i)^(grand |sub)?total:?$`)

// rows returns the lines that ask for something.
func (t table) rows(known knows) (rows []row, err error) {
	for _, r := range t.body {
		next := row{line: r.line}
		for c, i := range t.at {
			next.cells[c] = r.cell(i)
		}
		name, quantity := next.cells[fileColumn], next.cells[quantityColumn]
		switch {
		case name == trim(t.header[t.at[fileColumn]]) && quantity == trim(t.header[t.at[quantityColumn]]):
		case totalRow.MatchString(cmp.Or(name, r.cell(0))) && !known(name):
		case name == "" && !strings.ContainsFunc(quantity, unicode.IsDigit): // a row of units, or a subheading
		case strings.HasPrefix(name, "#") && quantity == "":
		default:
			if rows = append(rows, next); len(rows) > mostRows {
				return nil, tooManyRows()
			}
		}
	}
	return rows, t.checkRivals()
}
