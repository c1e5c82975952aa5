package order

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

var legacyEncodings = []encoding.Encoding{
	charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254, charmap.Macintosh,
	charmap.CodePage850, charmap.CodePage866, simplifiedchinese.GBK, japanese.ShiftJIS, traditionalchinese.Big5, korean.EUCKR,
}

// readCSV returns the rows of a list in text. One in a legacy code page does
// not say which; the right one is that in which most rows name a file.
func readCSV(data []byte, known knows) ([]row, error) {
	const mostBytes = 4 << 20
	if len(data) > mostBytes {
		return nil, limit.Exceeded("the list's size in megabytes", mostBytes>>20, "split the job")
	}
	if data = text.Narrow(data); utf8.Valid(data) {
		return parseCSV(string(data), known)
	}
	var best []row
	most := -1
	for _, e := range legacyEncodings {
		rows, err := parseCSV(text.Decode(data, e), known)
		if err != nil && most < 0 {
			return nil, err
		}
		if n := known.count(rows); n > most {
			best, most = rows, n
		}
	}
	return best, nil
}

func parseCSV(content string, known knows) ([]row, error) {
	content = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "", "\ufeff", "").Replace(content)
	why := error(errNoHeadings)
	for _, separator := range ",;\t|" {
		r := csv.NewReader(strings.NewReader(content))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = separator, -1, true, separator != '\t'
		records, err := readRecords(r)
		if err != nil {
			return nil, err
		}
		t, err := newTable(records, known)
		if err != nil {
			if isHeaded(err) {
				why = err
			}
			continue
		}
		for _, record := range t.body {
			if err := t.checkSplit(record, string(separator), known); err != nil {
				return nil, err
			}
		}
		return t.rows(known)
	}
	return nil, why
}

func readRecords(r *csv.Reader) (records []record, err error) {
	for {
		fields, err := r.Read()
		if err == io.EOF {
			return records, nil
		} else if err != nil {
			return nil, problem.Reject(problem.Order, "it is not valid CSV: %v", err).Fix("save it again from the spreadsheet")
		}
		if trim(strings.Join(fields, "")) == "" {
			continue
		}
		line, _ := r.FieldPos(0)
		if records = append(records, record{line: line, cells: fields}); len(records) > mostRows+titleRows {
			return nil, tooManyRows()
		}
	}
}

var allDigits = regexp.MustCompile(`^\d+$`)

// checkSplit refuses a line whose cells are not those that its writer meant.
func (t table) checkSplit(r record, separator string, known knows) error {
	// A ditto or inch mark that starts a cell opens a quotation, which swallows cells and lines up to the next.
	isRow := func(line string) bool {
		cells := strings.Split(line, separator)
		return len(cells) > 1 && (strings.Count(line, separator) >= len(t.header)-1 && slices.ContainsFunc(cells, func(c string) bool { return allDigits.MatchString(trim(c)) }) ||
			slices.ContainsFunc(cells, func(c string) bool { return known(trim(c)) }))
	}
	for _, cell := range r.cells {
		lines := strings.Split(cell, "\n")
		if strings.HasPrefix(strings.TrimLeft(cell, " "), separator) || slices.ContainsFunc(lines[1:], isRow) {
			return problem.Reject(problem.Order, `line %d has a stray quotation mark ("), which hides the cells after it`, r.line).
				Fix("write the value in place of a ditto mark, or save the list from a spreadsheet")
		}
	}
	// An unquoted "1,000" or "2,5" would otherwise be read as 1 or 2.
	longer, next := len(r.cells) > len(t.header), r.cell(t.at[quantityColumn]+1)
	if longer && (trim(strings.Join(r.cells[len(t.header):], "")) != "" || separator == "," && allDigits.MatchString(next)) {
		return problem.Reject(problem.Order, "line %d has more cells than there are headings", r.line).Fix("put quotes round any cell that holds the separator")
	}
	if separator == "," && next == "000" {
		return problem.Reject(problem.Order, "the quantity in line %d seems to be split at a comma", r.line).Fix("write it in plain digits")
	}
	return nil
}
