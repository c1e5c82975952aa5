package part

import (
	"io"
	"path"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/dxfio"
	"nfpd/geom"
	"nfpd/problem"
	"nfpd/svgio"
)

// File is what was made of one part file.
type File struct {
	Drawing  *drawing.Drawing  // nil if the file could not be read at all
	Parts    []Part            // the sound ones
	Problems []problem.Problem // errors first; each has held back some of the drawing, or all
	Changes
}

// HasError reports whether some of the file, or all, is held back.
func (f File) HasError() bool { return len(f.Problems) > 0 && f.Problems[0].Severity == problem.Error }

// Changes are where the parts differ from the drawing.
type Changes struct {
	Mended   []geom.Point
	LeftOut  []geom.Path
	HeldBack []geom.Path // for an error
}

// IsDrawing reports whether a name has the extension of a part file.
func IsDrawing(name string) bool {
	ext := strings.ToLower(path.Ext(name))
	return ext == ".dxf" || ext == ".svg" || ext == ".svgz"
}

func readerOf(name string) func(io.Reader, drawing.Options) (*drawing.Drawing, error) {
	if strings.HasPrefix(strings.ToLower(path.Ext(name)), ".svg") {
		return svgio.Read
	}
	return dxfio.Read
}

// IsReadable reports whether a file holds a drawing to its end, sound or not.
func IsReadable(name string, r io.Reader) (readable bool) {
	// The job that reads it again reports the panic, and nothing else is brought down.
	defer func() { readable = recover() != nil || readable }()
	d, err := readerOf(name)(r, drawing.Options{})
	return err == nil && len(d.Strokes) > 0
}

// Read reads a DXF or SVG file.
func Read(name string, r io.Reader, scale drawing.Options, opts Options) File {
	var f File
	if d, err := readerOf(name)(r, scale); err != nil {
		f.Problems = []problem.Problem{problem.From(err, problem.Unreadable)}
	} else {
		f = interpret(d, opts)
		errors := slices.IndexFunc(append(f.Problems, problem.Problem{}), func(p problem.Problem) bool { return p.Severity != problem.Error })
		f.Drawing, f.Problems = d, slices.Insert(f.Problems, errors, d.Problems...)
	}
	for i := range f.Problems {
		f.Problems[i].File = name
	}
	return f
}
