package order

import (
	"bytes"
	"compress/gzip"
	"io"
	"regexp"
	"strings"

	"nfpd/internal/base/limit"
	"nfpd/internal/job/part"
)

var svgEnd = regexp.MustCompile(`</(\w+:)?svg\s*>\s*(<!--(?s:.*)-->\s*)?$`)

// LooksWhole tells a finished copy from one that has stalled.
// A file that is plainly something else counts as whole: waiting would not mend it.
func LooksWhole(name string, r io.ReaderAt, size int64) bool {
	return endsRightly(name, r, size) || size > limit.FileBytes || part.IsDrawing(name) && part.IsReadable(name, io.NewSectionReader(r, 0, size))
}

// endsRightly reports whether a file ends as its format requires, which spares reading it.
func endsRightly(name string, r io.ReaderAt, size int64) bool {
	read := func(from, n int64) []byte {
		buf := make([]byte, min(n, size))
		got, _ := r.ReadAt(buf, max(from, 0)) // whatever cannot be read counts as missing
		return buf[:got]
	}
	plain := func(b []byte) string { return strings.ToLower(string(bytes.ReplaceAll(b, []byte{0}, nil))) }
	head, tail := plain(read(0, 4096)), plain(read(size-4096, 4096))
	start := strings.TrimLeft(head, "\ufeff\ufffd \t\r\n")
	ext := extension(name)
	if ext == ".csv" || ext == ".tsv" || ext == ".txt" && isList(name) || isSettings(name) {
		// Text has no mark at its end, but Windows sets a file's size first, and the rest reads as zeros.
		return (size > 0 || isSettings(name)) && !bytes.HasSuffix(read(size-4, 4), make([]byte, 4))
	}
	if ext == ".svgz" && strings.HasPrefix(gzipMagic, string(read(0, 2))) {
		return gzipEnds(io.NewSectionReader(r, 0, size))
	}
	switch ext {
	case ".dxf":
		begun := strings.Contains(head, "section") || strings.HasPrefix(start, "999") || strings.HasPrefix("0\r\nsection", start) || strings.HasPrefix("0\nsection", start)
		return !begun || strings.HasSuffix(strings.TrimRight(tail, " \t\r\n\x1a"), "eof") || strings.Contains(tail, "\neof")
	case ".svg", ".svgz":
		empty := strings.Count(head, "<svg") == 1 && strings.LastIndex(head, "<") == strings.Index(head, "<svg") && strings.HasSuffix(strings.TrimSpace(head), "/>")
		return start != "" && start[0] != '<' || svgEnd.MatchString(tail) || strings.Contains(tail, "</html>") || empty
	case ".zip", ".xlsx", ".xlsm":
		return start != "" && start[0] != 'p' || bytes.Contains(read(size-70_000, 70_000), []byte("PK\x05\x06"))
	}
	return true
}

const gzipMagic = "\x1f\x8b"

// gzipEnds reports whether a stream reaches its checksum, or unpacks to more than will ever be read.
func gzipEnds(r io.Reader) bool {
	unpacked, err := gzip.NewReader(r)
	if err != nil {
		return false
	}
	unpacked.Multistream(false)
	_, err = io.Copy(io.Discard, io.LimitReader(unpacked, limit.FileBytes+1))
	return err == nil
}
