package order

import (
	"archive/zip"
	"encoding/binary"
	"hash/crc32"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
)

// entryNames returns the names in a zip, in UTF-8 and with slashes.
func entryNames(entries []*zip.File) []string {
	names := make([]string, len(entries))
	var legacy []string
	for i, e := range entries {
		// Many programs write UTF-8 without its flag, and other code pages are hardly ever valid as it.
		if names[i] = unicodePath(e); !utf8.ValidString(names[i]) {
			legacy = append(legacy, names[i])
		}
	}
	var page encoding.Encoding
	if len(legacy) > 0 {
		page = guessCodePage(legacy, listedStems(entries))
	}
	for i, name := range names {
		if !utf8.ValidString(name) {
			name = text.Decode([]byte(name), page)
		}
		// Only now, since the second byte of a Japanese or Chinese character can be a backslash's.
		names[i] = strings.ReplaceAll(name, `\`, "/")
	}
	return names
}

// unicodePath returns the name in Info-ZIP's extra field (APPNOTE 4.6.9), or else the plain one.
// The field holds a version and the plain name's checksum, which tells if the entry was renamed without it.
func unicodePath(e *zip.File) string {
	const tag, header, nameAt = 0x7075, 4, 5
	for extra := e.Extra; len(extra) >= header; {
		end := header + int(binary.LittleEndian.Uint16(extra[2:]))
		if end > len(extra) {
			break
		}
		if field := extra[header:end]; binary.LittleEndian.Uint16(extra) == tag && len(field) > nameAt && field[0] == 1 &&
			binary.LittleEndian.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(e.Name)) && utf8.Valid(field[nameAt:]) {
			return string(field[nameAt:])
		}
		extra = extra[end:]
	}
	return e.Name
}

// listedStems returns the names in a zip's first parts list, if that is in Unicode.
func listedStems(entries []*zip.File) map[string]bool {
	i := slices.IndexFunc(entries, func(e *zip.File) bool { return isList(e.Name) && !IsClutter(path.Base(e.Name)) })
	if i < 0 {
		return nil
	}
	// The job reports a list that cannot be read.
	data, _ := File{entries[i].Name, int64(min(entries[i].UncompressedSize64, limit.FileBytes+1)), entries[i].Open}.Read()
	if !isWorkbook(data) && !utf8.Valid(text.Narrow(data)) {
		return nil
	}
	rows, _ := readList(data, knowsNone)
	stems := map[string]bool{}
	for _, r := range rows {
		name := path.Base(fold(r.cells[fileColumn]))
		stems[name], stems[stem(name)] = true, true
	}
	return stems
}

// codePage is an encoding, and a test of whether a character is at home between two others in its languages.
type codePage struct {
	encoding.Encoding
	fits func(before, r, after rune) bool
}

func isASCIILetter(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }

func fitsLatin(before, r, after rune) bool {
	return strings.ContainsRune("°Øø×", r) && unicode.IsDigit(before) != unicode.IsDigit(after) ||
		unicode.Is(unicode.Latin, r) && (isASCIILetter(before) || isASCIILetter(after)) && (!unicode.IsUpper(r) || !unicode.IsLower(before))
}

func fitsCyrillic(before, r, after rune) bool {
	return unicode.Is(unicode.Cyrillic, r) && !isASCIILetter(before) && !isASCIILetter(after) && after != '\\' && (!unicode.IsUpper(r) || !unicode.IsLower(before)) ||
		after == '\\' && unicode.Is(unicode.Cyrillic, r) && unicode.Is(unicode.Cyrillic, before)
}

// doubleByte returns a code page whose everyday characters have a first byte in a range, and a second from leastSecond up.
func doubleByte(e encoding.Encoding, first, last, leastSecond byte) codePage {
	return codePage{e, func(_, r, _ rune) bool {
		b, err := e.NewEncoder().String(string(r))
		return err == nil && len(b) == 2 && b[1] >= leastSecond &&
			(first <= b[0] && b[0] <= last && unicode.IsLetter(r) || e == japanese.ShiftJIS && (r == 'ー' || unicode.In(r, unicode.Hiragana, unicode.Katakana)))
	}}
}

// codePages are in the order that settles a tie. The first is the format's own.
var codePages = []codePage{
	{charmap.CodePage437, fitsLatin}, {charmap.CodePage850, fitsLatin}, {charmap.CodePage866, fitsCyrillic},
	doubleByte(japanese.ShiftJIS, 0x88, 0x98, 0x40), doubleByte(simplifiedchinese.GBK, 0xb0, 0xd7, 0xa1),
	doubleByte(korean.EUCKR, 0xb0, 0xc8, 0xa1), doubleByte(traditionalchinese.Big5, 0xa4, 0xc6, 0x40),
	{charmap.CodePage852, fitsLatin}, {charmap.Windows1252, fitsLatin}, {charmap.Windows1251, fitsCyrillic},
}

// guessCodePage returns the code page in which most names are listed, or else that in which they look most like words.
func guessCodePage(names []string, listed map[string]bool) (best encoding.Encoding) {
	const sampleBytes = 16 << 10 // hundreds of names
	sample := strings.Join(names, "/")
	if len(sample) > sampleBytes {
		sample = sample[:strings.LastIndex(sample[:sampleBytes], "/")+1]
	}
	most := -1.0
	for _, page := range codePages {
		decoded := text.Decode([]byte(sample), page)
		score := page.likeness(decoded)
		for name := range strings.SplitSeq(fold(decoded), "/") {
			if id, _ := splitName(name); (listed[stem(name)] || listed[id]) && utf8.RuneCountInString(id) < len(id) {
				score++
			}
		}
		if score > most {
			best, most = page.Encoding, score
		}
	}
	return best
}

// likeness is the share of the characters beyond ASCII that fit, or 0 if any is invalid.
func (p codePage) likeness(decoded string) float64 {
	runes := []rune(" " + decoded + " ")
	fitting, all := 0, 0
	for i, r := range runes {
		switch {
		case r == utf8.RuneError:
			return 0
		case r >= utf8.RuneSelf:
			if all++; p.fits(runes[i-1], r, runes[i+1]) {
				fitting++
			}
		}
	}
	// Hangul's bytes are all common Chinese too, but so many Chinese characters would not all be Hangul.
	const manyHangul, tieBreak = 8, 0.01
	if p.Encoding == korean.EUCKR && fitting == all && all >= manyHangul {
		return 1 + tieBreak
	}
	return float64(fitting) / float64(max(all, 1))
}
