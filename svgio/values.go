package svgio

import (
	"math"
	"strconv"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
)

// numbers scans the compact lists of SVG, such as "1-2.5.5e1".
type numbers struct {
	s   string
	bad bool
}

func (n *numbers) skip() { n.s = strings.TrimLeft(n.s, " \t\r\n\f,") }

// more reports whether a number follows.
func (n *numbers) more() bool {
	n.skip()
	return !n.bad && n.s != "" && strings.IndexByte("0123456789+-.", n.s[0]) >= 0
}

func (n *numbers) next() float64 {
	n.skip()
	end := 0
	accept := func(set string, most int) bool {
		start := end
		for end < len(n.s) && end-start < most && strings.IndexByte(set, n.s[end]) >= 0 {
			end++
		}
		return end > start
	}
	const digits = "0123456789"
	accept("+-", 1)
	accept(digits, len(n.s))
	accept(".", 1)
	accept(digits, len(n.s))
	if mantissa := end; accept("eE", 1) {
		if accept("+-", 1); !accept(digits, len(n.s)) {
			end = mantissa // the unit em or ex
		}
	}
	// An overflow comes back infinite, and the pen refuses it as out of range.
	v, err := strconv.ParseFloat(n.s[:end], 64)
	if err != nil && !math.IsInf(v, 0) {
		n.bad = true
		return 0
	}
	n.s = n.s[end:]
	return v
}

func (n *numbers) point() geom.Point { return geom.Pt(n.next(), n.next()) }

// flag reads an arc's flag, which needs no separator after it.
func (n *numbers) flag() bool {
	if n.skip(); n.s == "" || n.s[0] != '0' && n.s[0] != '1' {
		n.bad = true
		return false
	}
	set := n.s[0] == '1'
	n.s = n.s[1:]
	return set
}

// splitLength returns a number and the unit after it.
func splitLength(s string) (v float64, unit drawing.Unit, ok bool) {
	n := numbers{s: s}
	v = n.next()
	return v, drawing.Unit(strings.ToLower(strings.TrimSpace(n.s))), !n.bad
}

// userUnits reads a length; whole is what 100% stands for.
func userUnits(value string, whole, dpi float64) (float64, bool) {
	v, unit, ok := splitLength(value)
	switch {
	case !ok:
		return 0, strings.EqualFold(value, "auto")
	case unit == "" || unit == drawing.Pixel:
		return v, true
	case unit == "%":
		return v * whole / 100, true
	case unit == "q":
		v, unit = v/4, drawing.Millimetre
	}
	return v * unit.Millimetres() * dpi / 25.4, unit.Millimetres() > 0
}

var angleUnits = map[drawing.Unit]float64{"": 1, "deg": 1, "grad": 0.9, "rad": 180 / math.Pi, "turn": 360}

// degrees reads an angle.
func degrees(value string) (float64, bool) {
	v, unit, ok := splitLength(value)
	return v * angleUnits[unit], ok && angleUnits[unit] > 0
}

// viewBox returns the element's view box, if it has one with some area.
func (e *element) viewBox() (box geom.Box, ok bool) {
	n := numbers{s: e.get("viewBox")}
	corner, size := n.point(), n.point()
	return geom.Box{Min: corner, Max: corner.Add(size)}, !n.bad && size.X > 0 && size.Y > 0
}

// fitView maps a view box into a viewport of the given size, as preserveAspectRatio says.
func fitView(view geom.Box, size geom.Point, aspect string) geom.Transform {
	x, y := size.X/view.Size().X, size.Y/view.Size().Y
	switch {
	case strings.Contains(aspect, "none"):
	case strings.Contains(aspect, "slice"):
		x, y = max(x, y), max(x, y)
	default:
		x, y = min(x, y), min(x, y)
	}
	share := func(axis string) float64 {
		switch {
		case strings.Contains(aspect, axis+"Min"):
			return 0
		case strings.Contains(aspect, axis+"Max"):
			return 1
		}
		return 0.5
	}
	slack := geom.Pt((size.X-x*view.Size().X)*share("x"), (size.Y-y*view.Size().Y)*share("Y"))
	return geom.Translate(view.Min.Mul(-1)).Then(geom.Scale(x, y)).Then(geom.Translate(slack))
}
