package svgio

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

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

func parseTransform(s string) (geom.Transform, bool) {
	t := geom.Identity()
	if s == "none" {
		return t, true
	}
	for s = strings.TrimSpace(s); s != ""; s = strings.TrimLeft(s, " \t\r\n,") {
		call, rest, closed := strings.Cut(s, ")")
		name, list, _ := strings.Cut(call, "(")
		n := numbers{s: list}
		var args []float64
		for n.more() && len(args) <= 6 {
			args = append(args, n.next())
			n.s = strings.TrimPrefix(strings.TrimPrefix(n.s, "px"), "deg")
		}
		one, ok := transformOf(strings.TrimSpace(name), args)
		if !ok || !closed || n.s != "" {
			return t, false
		}
		t, s = one.Then(t), rest
	}
	return t, true
}

func transformOf(name string, args []float64) (geom.Transform, bool) {
	var a [7]float64
	n := copy(a[:], args)
	slope := math.Tan(a[0] * math.Pi / 180)
	switch name {
	case "matrix":
		return geom.Transform{A: a[0], B: a[1], C: a[2], D: a[3], E: a[4], F: a[5]}, n == 6
	case "translate":
		return geom.Translate(geom.Pt(a[0], a[1])), n == 1 || n == 2
	case "scale":
		return geom.Scale(a[0], a[max(0, n-1)]), n == 1 || n == 2
	case "rotate":
		return about(geom.Pt(a[1], a[2]), geom.Rotate(a[0])), n == 1 || n == 3
	case "skewX":
		return geom.Transform{A: 1, C: slope, D: 1}, n == 1
	case "skewY":
		return geom.Transform{A: 1, B: slope, D: 1}, n == 1
	}
	return geom.Identity(), false
}

// about returns t with its origin moved to pivot.
func about(pivot geom.Point, t geom.Transform) geom.Transform {
	return geom.Translate(pivot.Mul(-1)).Then(t).Then(geom.Translate(pivot))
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

// parseColor returns black for a gradient or anything else that is no plain colour.
func parseColor(s string) drawing.Color {
	s = strings.ToLower(s)
	if c, ok := colornames.Map[s]; ok {
		return drawing.Color(c.R)<<16 | drawing.Color(c.G)<<8 | drawing.Color(c.B)
	}
	if hex, ok := strings.CutPrefix(s, "#"); ok {
		if len(hex) == 3 || len(hex) == 4 {
			hex = string([]byte{hex[0], hex[0], hex[1], hex[1], hex[2], hex[2]})
		}
		if v, err := strconv.ParseUint(hex[:min(6, len(hex))], 16, 24); err == nil {
			return drawing.Color(v)
		}
	}
	var rgb drawing.Color
	if name, list, _ := strings.Cut(s, "("); name == "rgb" || name == "rgba" {
		n := numbers{s: list}
		for range 3 {
			v := n.next()
			if rest, percent := strings.CutPrefix(n.s, "%"); percent {
				v, n.s = v*255/100, rest
			}
			rgb = rgb<<8 | drawing.Color(math.Round(min(max(v, 0), 255)))
		}
	}
	return rgb
}
