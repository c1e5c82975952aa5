package part

import (
	"io"
	"path"
	"strings"

	"nfpd/drawing"
	"nfpd/dxfio"
	"nfpd/problem"
	"nfpd/svgio"
)

// File is what was made of one part file.
type File struct {
	Drawing  *drawing.Drawing // nil if the file could not be read at all
	Parts    []Part           // none if the file is rejected
	Problems []problem.Problem
}

// IsDrawing reports whether a name has the extension of a part file.
func IsDrawing(name string) bool {
	ext := strings.ToLower(path.Ext(name))
	return ext == ".dxf" || ext == ".svg"
}

// Read reads a DXF or SVG file. A rejection is the first of its problems.
func Read(name string, r io.Reader, scale drawing.Options, opts Options) File {
	read := dxfio.Read
	if strings.EqualFold(path.Ext(name), ".svg") {
		read = svgio.Read
	}
	var f File
	var err error
	if f.Drawing, err = read(r, scale); err == nil {
		f.Parts, f.Problems, err = Build(f.Drawing, opts)
		f.Problems = append(f.Drawing.Problems, f.Problems...)
	}
	if err != nil {
		f.Problems = append([]problem.Problem{problem.From(err, problem.Unreadable)}, f.Problems...)
	}
	for i := range f.Problems {
		f.Problems[i].File = name
	}
	return f
}
