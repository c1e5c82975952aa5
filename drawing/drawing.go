// Package drawing holds what a reader finds in a file, before it is made into parts.
// Start at [Drawing].
package drawing

import (
	"fmt"

	"nfpd/geom"
	"nfpd/problem"
)

// Drawing is the visible line work of a file, in millimetres with Y up.
type Drawing struct {
	Strokes  []Stroke
	Points   []Stroke // each a path of no length
	Labels   []Label  // for writing; the readers leave text out
	Unit     Unit     // what the file's numbers were taken to be
	Problems []problem.Problem
	// Unread are shapes that are there but cannot be read, such as a DXF's REGION. They have no paths.
	Unread  []Stroke
	Program Program // that wrote the file, if its conventions are known
}

// Program is a source of drawings.
type Program string

// BoxesPy is the box generator boxes.py.
const BoxesPy Program = "boxes.py"

// Stroke is one entity or subpath. Curves other than arcs are held as lines and
// arcs within 0.005 mm of them.
type Stroke struct {
	Path  geom.Path
	Layer string // the innermost
	Color Color  // of its line, or of its fill if it has none
	// Backdrop marks a fill with no line that covers the page like paper.
	Backdrop bool
	Dashed   bool   // its line has gaps, as a hidden or centre line has
	Style    *Style // nil for a plain, opaque line on a layer that is in no other
}

// Style is what few strokes have. Strokes may share one.
type Style struct {
	Within []string // the layers round the stroke's own, innermost first
	Faint  bool     // it can be seen, but is less than a quarter opaque
	Fill   *Fill    // nil if it is not filled
}

// Fill is the paint of one shape. The strokes that bound that shape, and no others, point to the same Fill.
// They are closed, and keep the direction that they were drawn in.
type Fill struct {
	Color   Color
	EvenOdd bool // else its rule is nonzero
	NoLine  bool
	// Hatch marks a DXF's hatch, solid or face, which most often repeats an outline that is drawn too.
	Hatch bool
}

// Label is a line of text centred on a point.
type Label struct {
	Text   string
	At     geom.Point
	Height float64
	Layer  string
}

// Color is 0xRRGGBB. The default pen is black.
type Color uint32

// String returns the colour as in CSS.
func (c Color) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// Options tell a reader how to settle a file's scale. The zero value is ready to use.
type Options struct {
	Assume Unit    // for a DXF that declares none; millimetres if empty
	Force  Unit    // if set, overrides whatever the file declares
	DPI    float64 // SVG px per inch; if 0, that of the program that wrote the file
}

// Unit is a unit of length, by its symbol.
type Unit string

// The units that drawings commonly use.
const (
	Millimetre Unit = "mm"
	Centimetre Unit = "cm"
	Metre      Unit = "m"
	Inch       Unit = "in"
	Foot       Unit = "ft"
	Pixel      Unit = "px"
)

var millimetres = map[Unit]float64{
	Millimetre: 1, Centimetre: 10, Metre: 1000, Inch: 25.4, Foot: 304.8,
	"pt": 25.4 / 72, "pc": 25.4 / 6, "mil": 0.0254, "yd": 914.4, "um": 0.001, "dm": 100,
	"us-ft": 1200e3 / 3937, "us-in": 100e3 / 3937,
}

// Millimetres returns the size of u. It is 0 for an unknown unit, and for a pixel, which has no fixed size.
func (u Unit) Millimetres() float64 { return millimetres[u] }
