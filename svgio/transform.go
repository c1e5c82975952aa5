package svgio

import (
	"cmp"
	"math"
	"strings"

	"nfpd/geom"
)

// transformSyntax is what the text of a transform is read against.
type transformSyntax struct {
	css bool       // lengths and angles need units, and a rotation has no centre
	box geom.Point // what percentages refer to
	dpi float64
}

func parseTransform(s string, syntax transformSyntax) (geom.Transform, bool) {
	t := geom.Identity()
	if strings.EqualFold(s, "none") {
		return t, true
	}
	for s = strings.TrimSpace(s); s != ""; s = strings.TrimLeft(s, " \t\r\n,") {
		call, rest, closed := strings.Cut(s, ")")
		name, list, _ := strings.Cut(call, "(")
		name = strings.ToLower(strings.TrimSpace(name))
		var args [6]float64
		count, ok := syntax.arguments(name, list, &args)
		one, known := transformOf(name, args, count)
		if !ok || !known || !closed || syntax.css && name == "rotate" && count > 1 {
			return t, false
		}
		t, s = one.Then(t), rest
	}
	return t, true
}

// arguments reads a function's numbers, with lengths in user units and angles in degrees.
func (x transformSyntax) arguments(name, list string, args *[6]float64) (count int, ok bool) {
	n := numbers{s: list}
	for ; n.more() && count < len(args); count++ {
		start := n.s
		v := n.next()
		bare := n.s
		n.s = strings.TrimLeft(n.s, "%abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
		word, unit := start[:len(start)-len(n.s)], bare[:len(bare)-len(n.s)]
		switch plain := name == "matrix" || strings.HasPrefix(name, "scale"); {
		case unit == "":
			ok = plain || !x.css || v == 0
		case plain:
			v, ok = v/100, unit == "%" && name != "matrix"
		case name == "translatey" || name != "rotate" && count == 1 && !strings.HasPrefix(name, "skew"):
			v, ok = userUnits(word, x.box.Y, x.dpi)
		case strings.HasPrefix(name, "translate") || name == "rotate" && count > 0:
			v, ok = userUnits(word, x.box.X, x.dpi)
		default:
			v, ok = degrees(word)
		}
		if args[count] = v; !ok {
			return 0, false
		}
	}
	return count, !n.bad && n.s == ""
}

func transformOf(name string, a [6]float64, n int) (geom.Transform, bool) {
	slope := func(i int) float64 { return math.Tan(a[i] * math.Pi / 180) }
	switch name {
	case "matrix":
		return geom.Transform{A: a[0], B: a[1], C: a[2], D: a[3], E: a[4], F: a[5]}, n == 6
	case "translate":
		return geom.Translate(geom.Pt(a[0], a[1])), n == 1 || n == 2
	case "translate3d":
		return geom.Translate(geom.Pt(a[0], a[1])), n == 3
	case "translatex":
		return geom.Translate(geom.Pt(a[0], 0)), n == 1
	case "translatey":
		return geom.Translate(geom.Pt(0, a[0])), n == 1
	case "translatez":
		return geom.Identity(), n == 1
	case "scale":
		return geom.Scale(a[0], a[max(0, n-1)]), n == 1 || n == 2
	case "scale3d":
		return geom.Scale(a[0], a[1]), n == 3
	case "scalex":
		return geom.Scale(a[0], 1), n == 1
	case "scaley":
		return geom.Scale(1, a[0]), n == 1
	case "rotate", "rotatez":
		return about(geom.Pt(a[1], a[2]), geom.Rotate(a[0])), n == 1 || n == 3 && name == "rotate"
	case "skew", "skewx":
		return geom.Transform{A: 1, B: slope(1), C: slope(0), D: 1}, n == 1 || n == 2 && name == "skew"
	case "skewy":
		return geom.Transform{A: 1, B: slope(0), D: 1}, n == 1
	}
	return geom.Identity(), false
}

// about returns t with its origin moved to pivot.
func about(pivot geom.Point, t geom.Transform) geom.Transform {
	return geom.Translate(pivot.Mul(-1)).Then(t).Then(geom.Translate(pivot))
}

// transform returns all of an element's transform properties as one.
func (w *walker) transform(e *element, s *state) geom.Transform {
	v := &s.style.values
	if v.set(offsetPath) {
		w.doc.doubts.add(oddTransforms)
	}
	if !v.set(transform) && !v.set(translate) && !v.set(rotate) && !v.set(scale) {
		return geom.Identity()
	}
	box := geom.Box{Max: s.viewport}
	if v[transformBox] != "" && !v.is(transformBox, "view-box") {
		if box = w.bounds(e, s); !v.is(transformBox, "fill-box") && !v.is(transformBox, "content-box") {
			w.doc.doubts.add(oddTransforms) // the others depend on the line's width and joins
		}
	}
	t, ok := parseTransform(v[transform], transformSyntax{s.style.cssTransform, box.Size(), w.dpi})
	if !ok {
		w.invalid(e, "transform", v[transform])
	}
	for _, p := range [...]property{scale, rotate, translate} {
		if !v.set(p) {
			continue
		}
		if one, ok := parseTransform(propertyNames[p]+"("+v[p]+")", transformSyntax{true, box.Size(), w.dpi}); ok {
			t = t.Then(one)
		} else {
			w.doc.doubts.add(oddTransforms)
		}
	}
	return about(box.Min.Add(w.pivot(e, v[transformOrigin], box.Size())), t)
}

var sides = map[string]string{"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}

// pivot reads transform-origin, from the corner of a box of the given size.
func (w *walker) pivot(e *element, origin string, size geom.Point) geom.Point {
	words := append(strings.Fields(strings.ToLower(origin)), "center")
	if len(words) == 1 {
		return geom.Point{}
	}
	x, y := words[0], words[1]
	if x == "top" || x == "bottom" || y == "left" || y == "right" {
		x, y = y, x
	}
	return geom.Pt(w.length(e, "transform-origin", cmp.Or(sides[x], x), size.X), w.length(e, "transform-origin", cmp.Or(sides[y], y), size.Y))
}
