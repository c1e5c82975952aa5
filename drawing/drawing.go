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
}

// Stroke is one entity or subpath. Curves other than arcs are held as lines and
// arcs within 0.005 mm of them.
type Stroke struct {
	Path  geom.Path
	Layer string
	Color Color
	// Backdrop marks a fill with no line that covers the page like paper.
	Backdrop bool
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
}

// Millimetres returns the size of u. It is 0 for an unknown unit, and for a pixel, which has no fixed size.
func (u Unit) Millimetres() float64 { return millimetres[u] }
