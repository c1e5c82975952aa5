package svgio

import (
	"cmp"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/internal/base/limit"
)

const white drawing.Color = 0xffffff

const (
	faint = 0.25 // the opacity below which drawing.Style calls a stroke faint
	// unseen is the opacity below which a paint changes no pixel of an 8-bit picture.
	unseen = 0.5 / 255
)

// ink is a colour and how opaque it is.
type ink struct {
	color drawing.Color
	alpha float64
}

func (i ink) shows() bool { return i.alpha >= unseen }

func isPaintKeyword(s string) bool {
	return strings.EqualFold(s, "none") || strings.EqualFold(s, "currentcolor") || hasPrefixFold(s, "context-")
}

// inks returns what a shape's line and inside are painted with.
func (w *walker) inks(s *state) (line, inside ink) {
	v := &s.style.values
	line, inside = w.ink(cmp.Or(v[stroke], "none"), v), w.ink(cmp.Or(v[fill], "black"), v)
	line.alpha *= s.opacity * alphaOf(v[strokeOpacity])
	inside.alpha *= s.opacity * alphaOf(v[fillOpacity])
	if size, _, ok := splitLength(v[strokeWidth]); ok && size == 0 && line.shows() {
		if line = (ink{}); !inside.shows() {
			w.skipped.Add("lines of zero width")
		}
	}
	return line, inside
}

func (w *walker) ink(paint string, v *values) ink {
	server, paint := w.doc.referent(paint)
	switch {
	case server != nil && server.name == "pattern":
		w.doc.doubts.add(patterns)
		return ink{alpha: 1}
	case server != nil:
		return w.gradient(server, 0)
	case hasPrefixFold(paint, "context-"):
		w.doc.doubts.add(oddColors)
		return ink{alpha: 1}
	case strings.EqualFold(paint, "currentcolor"):
		paint = cmp.Or(v[currentColor], "black")
	}
	plain, _ := parseColor(paint) // none shows nothing
	return plain
}

// gradient returns the colour that all its stops have, or else black, at the opacity of the strongest.
func (w *walker) gradient(e *element, depth int) ink {
	if known, ok := w.doc.gradients[e]; ok || depth > limit.Nesting {
		return known
	}
	own, stops := w.styleInPlace(e), 0
	var all ink
	for _, c := range e.children {
		if c.name != "stop" {
			continue
		}
		v := w.sheet.styleOf(c, &own).values
		one, _ := parseColor(cmp.Or(v[stopColor], "black"))
		if v.is(stopColor, "currentcolor") {
			one, _ = parseColor(cmp.Or(v[currentColor], "black"))
		}
		if stops++; stops > 1 && one.color != all.color {
			one.color = 0
		}
		all = ink{one.color, max(all.alpha, one.alpha*alphaOf(v[stopOpacity]))}
	}
	if template := w.doc.local(e.href()); stops == 0 && template != nil {
		all = w.gradient(template, depth+1)
	}
	w.doc.gradients[e] = all
	return all
}

// paint gives the strokes from first on, which are one shape's, their layer and look.
func (w *walker) paint(first int, s *state, line, inside ink) {
	seen := line
	if !line.shows() {
		seen = inside
		// With no line, a subpath that is one straight segment there and back shows nothing.
		kept := slices.DeleteFunc(w.pen.Strokes[first:], func(d drawing.Stroke) bool {
			return len(d.Path) < 3 && !d.Path[0].IsArc() && !d.Path[len(d.Path)-1].IsArc()
		})
		if w.pen.Strokes = w.pen.Strokes[:first+len(kept)]; len(kept) == 0 {
			w.skipped.Add("hidden objects")
		}
	}
	open := s.layer.style
	if seen.alpha < faint {
		open = &drawing.Style{Within: s.layer.within(), Faint: true}
	}
	closed := open
	if inside.shows() {
		closed = &drawing.Style{
			Within: s.layer.within(), Faint: max(line.alpha, inside.alpha) < faint,
			Fill: &drawing.Fill{Color: inside.color, EvenOdd: s.style.is(fillRule, "evenodd"), NoLine: !line.shows()},
		}
	}
	dashed := line.shows() && hasGaps(s.style.values[dashArray])
	for i := first; i < len(w.pen.Strokes); i++ {
		d := &w.pen.Strokes[i]
		d.Layer, d.Color, d.Dashed, d.Style = s.layer.name, seen.color, dashed, open
		if d.Path.Closed() {
			d.Style = closed
		}
	}
}

// parseAlpha reads an opacity as a number or a percentage. It is negative if that is not valid.
func parseAlpha(s string) float64 {
	v, unit, ok := splitLength(s)
	if !ok || unit != "" && unit != "%" {
		return -1
	}
	if unit == "%" {
		v /= 100
	}
	return share(v)
}

// alphaOf reads an opacity, which is full unless it is set and valid.
func alphaOf(s string) float64 {
	if s != "" {
		if alpha := parseAlpha(s); alpha >= 0 {
			return alpha
		}
	}
	return 1
}

// hasGaps reports whether a stroke-dasharray breaks the line.
func hasGaps(dashes string) bool {
	list, gaps := strings.Fields(strings.ReplaceAll(dashes, ",", " ")), false
	for i, word := range list {
		v, _, ok := splitLength(word)
		if !ok || v < 0 {
			return false
		}
		gaps = gaps || v > 0 && (i%2 == 1 || len(list)%2 == 1) // an odd list is repeated
	}
	return gaps
}
