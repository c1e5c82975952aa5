// Package part turns the strokes of a drawing into parts: outlines with their holes and marks.
// Start at [Read], and then reading.go.
package part

import (
	"fmt"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// Flatness is how closely, in millimetres, a flattened part follows the drawn one.
const Flatness = 0.005

// Part is one piece to cut, at its place in the drawing.
type Part struct {
	geom.Shape
	Marks  []geom.Path // scribed, not cut through
	Slits  []geom.Path // open lines cut on purpose
	Points geom.Ring   // centres to spot
}

// CutLength returns the length of the outline and the holes.
func (p Part) CutLength() float64 {
	sum := 0.0
	for _, c := range p.Contours() {
		sum += c.Len()
	}
	return sum
}

// Transform returns a copy of p under t.
func (p Part) Transform(t geom.Transform) Part {
	out := Part{Shape: p.Shape.Transform(t), Points: p.Points.Transform(t)}
	for _, m := range p.Marks {
		out.Marks = append(out.Marks, m.Transform(t))
	}
	for _, s := range p.Slits {
		out.Slits = append(out.Slits, s.Transform(t))
	}
	return out
}

// Options steer Build. The zero value leaves all to the usual rules.
type Options struct {
	Gap        float64 // if set, ends this near are joined, and no others
	OpenLines  Role    // if set, what becomes of every open line inside a part
	KeepFrames bool    // take a rectangle for a part even if it looks like a drawing frame
	DropFrames bool    // and one that may be a frame for a frame
	CutPlugs   bool    // cut both of two circles with one centre
	Roles      Roles
}

// Build returns the parts of a drawing, largest first, and warnings; or else the first error, which is a problem.Problem.
func Build(d *drawing.Drawing, opts Options) ([]Part, []problem.Problem, error) {
	f := interpret(d, opts)
	if f.HasError() {
		return nil, nil, f.Problems[0]
	}
	return f.Parts, f.Problems, nil
}

func noOutline(strokes []drawing.Stroke, open []geom.Path) problem.Problem {
	var layers []string
	for _, s := range strokes {
		if name := text.Quote(s.Layer); s.Layer != "" && len(layers) < 5 && !slices.Contains(layers, name) {
			layers = append(layers, name)
		}
	}
	p := problem.Reject(problem.NoOutline, "there is no closed outline to cut").
		Fix("draw the part as a closed shape, on a visible layer that is cut")
	if len(layers) > 0 {
		p.Cause += " among the lines on layer " + strings.Join(layers, ", ")
	}
	if len(open) > 0 {
		p.Places = []geom.Point{open[0].Start(), open[0].End()}
	}
	return p
}

// Tiny is the size, in millimetres, under which a file's largest part is more likely in another unit.
const Tiny = 8

// checkSize warns when even the largest part is more likely a mistake of units.
func (r *reading) checkSize(largest Part, unit drawing.Unit) {
	const huge = 3500
	size := largest.Outer.Bounds().Size()
	if longest := max(size.X, size.Y); longest < Tiny || longest > huge {
		r.warn(problem.Warn(problem.OddSize, "the largest part is %s%s", Size(size), OtherUnit(size, unit, longest > huge)).
			Fix("if the unit is wrong, set import.force_units"))
	}
}

// Size returns a width and height for a message.
func Size(size geom.Point) string { return fmt.Sprintf("%.1f × %.1f mm", size.X, size.Y) }

// OtherUnit returns a clause with the size that a part would have in the likeliest other unit, or "".
func OtherUnit(size geom.Point, unit drawing.Unit, tooLarge bool) string {
	other := drawing.Millimetre
	if !tooLarge && unit == drawing.Millimetre {
		other = drawing.Inch
	}
	if unit.Millimetres() == 0 || tooLarge != (unit.Millimetres() > other.Millimetres()) {
		return ""
	}
	return fmt.Sprintf(" (read as %s; if the unit is really %s, it is %s)", unitName(unit), unitName(other), Size(size.Mul(other.Millimetres()/unit.Millimetres())))
}

func unitName(u drawing.Unit) string {
	if u == drawing.Inch {
		return "inches"
	}
	return string(u)
}

func place(p geom.Point) string { return fmt.Sprintf("(%.2f, %.2f)", p.X, p.Y) }
