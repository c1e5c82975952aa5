// Package text decodes files as editors and spreadsheets save them, and makes users' text safe to show.
// Start at [Plain] and [Line].
package text

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
)

// Narrow drops a byte-order mark and turns UTF-16, marked or not, into UTF-8. Other bytes stay as they are.
func Narrow(data []byte) []byte {
	order := utf16.LittleEndian
	switch {
	case len(data) < 4:
		return bytes.TrimPrefix(data, []byte("\ufeff"))
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0 && data[3] == 0:
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0 && data[2] == 0:
		order = utf16.BigEndian
	default:
		return bytes.TrimPrefix(data, []byte("\ufeff"))
	}
	return []byte(Decode(data, utf16.UTF16(order, utf16.UseBOM)))
}

// Decode returns data as UTF-8, with U+FFFD for what is not valid in the encoding.
func Decode(data []byte, from encoding.Encoding) string {
	out, err := from.NewDecoder().Bytes(data)
	if err != nil {
		return strings.ToValidUTF8(string(data), "\ufffd")
	}
	return string(out)
}

// Plain returns data as UTF-8, taking it for Windows-1252 if it is no Unicode.
func Plain(data []byte) string {
	if data = Narrow(data); utf8.Valid(data) {
		return string(data)
	}
	return Decode(data, charmap.Windows1252)
}

// Line makes a name safe to print on one line, with no terminal escapes or reversed text.
func Line(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == 0xfffe || r == 0xffff {
			return '\ufffd'
		}
		return r
	}, s)
}

// Quote returns the start of a user's text in quotes, for a message.
func Quote(s string) string {
	const most = 60
	if r := []rune(s[:min(len(s), 4*most+4)]); len(r) > most {
		s = string(r[:most]) + "…"
	}
	return `"` + Line(s) + `"`
}

// Count returns "1 part" or "3 parts".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Slips returns how many letters were added, left out, changed or swapped with the next to make one text of the other.
func Slips(from, to string) int {
	a, b := []rune(from), []rune(to)
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			changed := old[j]
			if a[i] != b[j] {
				changed++
			}
			if row[j+1] = min(changed, row[j]+1, old[j+1]+1); i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Say prints one line, in which a user's text cannot steer the terminal.
func Say(w io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintln(w, Line(fmt.Sprintf(format, args...))) // there is nowhere left to report to
}
