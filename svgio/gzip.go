package svgio

import (
	"bytes"
	"compress/gzip"
	"io"

	"nfpd/internal/base/limit"
	"nfpd/problem"
)

// unpack returns the content of a .svgz, and any other data as it is.
func unpack(data []byte) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, nil
	}
	// The first pass only counts, so that a file past the limit costs no memory.
	size, err := inflate(io.Discard, data)
	if size > limit.FileBytes {
		return nil, limit.Exceeded("the file's size in megabytes when unpacked", limit.FileBytes>>20, "export only the outlines to be cut, or split the file")
	}
	var content bytes.Buffer
	if err == nil {
		content.Grow(int(size) + bytes.MinRead)
		_, err = inflate(&content, data)
	}
	if err != nil {
		return nil, problem.Reject(problem.Unreadable, "the compressed SVG is damaged or cut short: %v", err).Fix("copy it again, or save it as plain SVG")
	}
	return content.Bytes(), nil
}

// inflate stops one byte past the limit.
func inflate(to io.Writer, data []byte) (int64, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	return io.Copy(to, io.LimitReader(r, limit.FileBytes+1))
}
