package svgio

import (
	"slices"
	"strings"

	"nfpd/drawing"
)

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

func (s *state) ink(paint string, alpha float64) ink {
	if paint == "currentcolor" {
		paint = s.color
	}
	if paint == "none" || paint == "transparent" {
		return ink{}
	}
	return ink{parseColor(paint), alpha * s.opacity}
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
			Fill: &drawing.Fill{Color: inside.color, EvenOdd: s.evenOdd, NoLine: !line.shows()},
		}
	}
	for i := first; i < len(w.pen.Strokes); i++ {
		d := &w.pen.Strokes[i]
		d.Layer, d.Color, d.Dashed, d.Style = s.layer.name, seen.color, s.dashed && line.shows(), open
		if d.Path.Closed() {
			d.Style = closed
		}
	}
}

// parseAlpha reads an opacity as a number or a percentage.
func parseAlpha(s string, otherwise float64) float64 {
	v, unit, ok := splitLength(s)
	if !ok || unit != "" && unit != "%" {
		return otherwise
	}
	if unit == "%" {
		v /= 100
	}
	return min(max(v, 0), 1)
}

// hasGaps reports whether a stroke-dasharray breaks the line.
func hasGaps(dashes string) bool {
	words, gaps := strings.Fields(strings.ReplaceAll(dashes, ",", " ")), false
	for i, word := range words {
		v, _, ok := splitLength(word)
		if !ok || v < 0 {
			return false
		}
		gaps = gaps || v > 0 && (i%2 == 1 || len(words)%2 == 1) // an odd list is repeated
	}
	return gaps
}
