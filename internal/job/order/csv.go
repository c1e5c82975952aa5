package order

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/width"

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
	columns
)

// headings are the names of each column, the most telling first.
var headings = [columns][]string{
	{"file", "filename", "files", "partfile", "dxffile", "dxf", "drawing", "part", "partname", "name"},
	{"quantity", "qty", "quantities", "count", "copies", "pieces", "pcs", "amount"},
	{"material"},
	{"rotations", "rotation"},
	{"priority"},
}

// row is one line of a parts list.
type row struct {
	line  int
	cells [columns]string
}

var legacyEncodings = []encoding.Encoding{
	charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254, charmap.Macintosh,
	charmap.CodePage850, simplifiedchinese.GBK, japanese.ShiftJIS, traditionalchinese.Big5, korean.EUCKR,
}

// readList returns the rows of a parts list. A list in a legacy code page does
// not say which; the right one is that in which most rows name a file.
func readList(data []byte, known func(name string) bool) ([]row, error) {
	const mostBytes = 4 << 20
	if len(data) > mostBytes {
		return nil, limit.Exceeded("the list's size in megabytes", mostBytes>>20, "split the job")
	}
	if data = text.Narrow(data); utf8.Valid(data) {
		return parseList(string(data))
	}
	var best []row
	most := -1
	for _, e := range legacyEncodings {
		rows, err := parseList(text.Decode(data, e))
		if err != nil && most < 0 {
			return nil, err
		}
		if n := len(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !known(r.cells[fileColumn]) })); n > most {
			best, most = rows, n
		}
	}
	return best, nil
}

func parseList(content string) ([]row, error) {
	content = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "", "\ufeff", "").Replace(content)
	for _, separator := range ",;\t|" {
		r := csv.NewReader(strings.NewReader(content))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = separator, -1, true, separator != '\t'
		const titleLines = 50
		for range titleLines {
			record, err := r.Read()
			if err != nil {
				break
			}
			if at := findColumns(record); at[fileColumn] >= 0 && (slices.Max(at[1:]) >= 0 || len(record) == 1 && !strings.ContainsAny(content, ",;\t|")) {
				return readRows(r, at, record)
			}
		}
	}
	return nil, problem.Reject(problem.Order, "no row of headings was found").Fix(`head the columns "file" and "quantity", and save the list as CSV`)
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

func findColumns(record []string) (at [columns]int) {
	for c, names := range headings {
		at[c] = -1
		for _, name := range names {
			if at[c] < 0 {
				at[c] = slices.IndexFunc(record, func(cell string) bool { return heading(cell) == name })
			}
		}
	}
	return at
}

func readRows(r *csv.Reader, at [columns]int, header []string) (rows []row, err error) {
	if at[quantityColumn] < 0 {
		return nil, problem.Reject(problem.Order, "there is no column of quantities").Fix(`add one headed "quantity"`)
	}
	for {
		record, err := r.Read()
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			return nil, problem.Reject(problem.Order, "it is not valid CSV: %v", err).Fix("save it again from the spreadsheet")
		}
		var next row
		next.line, _ = r.FieldPos(0)
		for c, i := range at {
			if i >= 0 && i < len(record) {
				next.cells[c] = strings.TrimFunc(record[i], func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
			}
		}
		// An unquoted "1,000" would otherwise be read as 1.
		if len(record) > len(header) && strings.TrimSpace(strings.Join(record[len(header):], "")) != "" {
			return nil, problem.Reject(problem.Order, "line %d has more cells than there are headings", next.line).
				Fix("put quotes round any cell that holds the separator")
		}
		name := next.cells[fileColumn]
		switch {
		case next.cells == [columns]string{}, name == strings.TrimSpace(header[at[fileColumn]]), totalRow.MatchString(name):
		case name == "" && !strings.ContainsFunc(next.cells[quantityColumn], unicode.IsDigit): // a row of units, or a subheading
		case strings.HasPrefix(name, "#") && next.cells[quantityColumn] == "":
		default:
			if rows = append(rows, next); len(rows) > 2*limit.JobFiles {
				return nil, limit.Exceeded("the number of rows", 2*limit.JobFiles, "split the job")
			}
		}
	}
}

var (
	totalRow = regexp.MustCompile(`(?i)^(grand |sub)?total:?$`)
	// "4", "4.0", "4,00", "4 pcs", "x4" and "1 200" are plain. "1,000" and "1.000" could be one or a thousand.
	wholeNumber = regexp.MustCompile(`(?i)^'?[x×+]?\s*(\d{1,3}(?:[ '’\x{a0}\x{202f}]\d{3})+|\d+)(?:[.,](?:0{1,2}|0{4,}))?\s*(?:[x×]|pcs?\.?|pieces?|off|ea\.?)?$`)
	// A cell in scientific format, while it is too small to have been rounded.
	scientific = regexp.MustCompile(`^\d(?:[.,]\d+)?[Ee]\+?0*[0-2]$`)
)

func parseQuantity(cell string) (n int, ok bool) {
	if cell = width.Narrow.String(cell); scientific.MatchString(cell) {
		v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		return int(v), err == nil && v == math.Trunc(v)
	}
	digits := wholeNumber.FindStringSubmatch(cell)
	if digits == nil {
		return 0, false
	}
	// Too many digits give the largest int, which is over the limit.
	n, _ = strconv.Atoi(strings.Join(strings.FieldsFunc(digits[1], func(r rune) bool { return !unicode.IsDigit(r) }), ""))
	return n, true
}
