package svgio

import (
	"math"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
)

const (
	// clipSlack is how far in mm a shape may pass a clip unremarked, since exporters round a clip's corners.
	clipSlack = 0.05
	// maxTracing bounds the segments that are traced only to be measured.
	maxTracing = 2 * limit.Segments
)

// referent returns the element that a url() names, if it is in the file, and the text after it.
func (d *document) referent(value string) (target *element, rest string) {
	if !hasPrefixFold(value, "url(") {
		return nil, value
	}
	address, rest, _ := strings.Cut(value[len("url("):], ")")
	return d.local(strings.Trim(address, "\"' \t\r\n")), strings.TrimSpace(rest)
}

// detour traces the content of e aside from the drawing. With bare set, paint is not needed for a shape to count.
func (w *walker) detour(e *element, bare bool, trace func(*walker)) ([]drawing.Stroke, bool) {
	if w.doc.traced > maxTracing || w.doc.measure(e, 0) != nil {
		return nil, false
	}
	aside := &walker{doc: w.doc, sheet: w.sheet, dpi: w.dpi, bare: bare, aside: true}
	trace(aside)
	w.doc.traced += e.weight
	for _, s := range aside.pen.Strokes {
		w.doc.traced += len(s.Path)
	}
	return aside.pen.Strokes, aside.pen.Err == nil
}

func boundsOf(strokes []drawing.Stroke) geom.Box {
	box := geom.BoxOf()
	for _, s := range strokes {
		box = box.Union(s.Path.Bounds())
	}
	return box
}

// bounds returns the box round an element's geometry, in its own user units.
func (w *walker) bounds(e *element, s *state) geom.Box {
	if box, known := w.doc.boxes[e]; known && w.aside {
		return box // else each level of groups would double the work
	}
	// It is traced at its size in millimetres, which is what the pen's tolerances are in.
	size := math.Hypot(s.t.A, s.t.B)
	own := *s
	own.t = geom.Scale(size, size)
	strokes, ok := w.detour(e, true, func(aside *walker) {
		if aside.draw(e, &own); aside.unmeasured {
			w.doc.doubts.add(oddTransforms)
		}
	})
	if !ok {
		w.pen.Fail(limit.Exceeded("the work of measuring shapes for their transforms", maxTracing, "apply the transforms and save it as plain SVG"))
	}
	var box geom.Box
	if len(strokes) > 0 {
		box = boundsOf(strokes)
		box = geom.Box{Min: box.Min.Mul(1 / size), Max: box.Max.Mul(1 / size)}
	}
	w.doc.boxes[e] = box
	return box
}

// checkEffects notes whatever would make an element look other than the strokes drawn for it.
func (w *walker) checkEffects(s *state, drawn []drawing.Stroke) {
	v := &s.style.values
	if w.aside {
		w.altered = w.altered || v.set(clipPath) || v.set(mask) || v.set(filter)
		return
	}
	if v.set(animationName) {
		w.doc.doubts.add(animation)
	}
	if v.set(clipPath) && !slices.Contains(w.doc.doubts, clips) && !w.spares(v[clipPath], "clipPath", s, drawn) {
		w.doc.doubts.add(clips)
	}
	if v.set(mask) && !slices.Contains(w.doc.doubts, masks) && !w.spares(v[mask], "mask", s, drawn) {
		w.doc.doubts.add(masks)
	}
	if v.set(filter) && !slices.Contains(w.doc.doubts, filters) && !w.onlyShades(v[filter]) {
		w.doc.doubts.add(filters)
	}
}

// shadings are the filter steps that move no edge. Inkscape writes a blend mode as one.
var shadings = []string{"feGaussianBlur", "feDropShadow", "feBlend"}

// onlyShades reports whether a filter leaves shapes where they are.
func (w *walker) onlyShades(value string) bool {
	target, _ := w.doc.referent(value)
	if target == nil {
		return hasPrefixFold(value, "url(#") || hasPrefixFold(value, "blur(") || hasPrefixFold(value, "drop-shadow(")
	}
	w.doc.traced += len(target.children)
	return w.doc.traced <= maxTracing && len(target.children) > 0 &&
		!slices.ContainsFunc(target.children, func(c *element) bool { return !slices.Contains(shadings, c.name) })
}

// spares reports whether a clip or mask is sure to leave all of what is drawn, or all of the page.
func (w *walker) spares(value, kind string, s *state, drawn []drawing.Stroke) bool {
	target, _ := w.doc.referent(value)
	if target == nil {
		return hasPrefixFold(value, "url(#") // a browser ignores one that is missing
	}
	if target.name != kind || target.get("clipPathUnits") == "objectBoundingBox" || target.get("maskContentUnits") == "objectBoundingBox" {
		return false
	}
	w.doc.traced += len(drawn)
	own := state{t: s.t, viewport: s.viewport, opacity: 1, style: w.styleInPlace(target)}
	if own.style.set(clipPath) || kind == "mask" && !w.inRegion(target, s, drawn) {
		return false
	}
	var whole bool
	window, ok := w.detour(target, kind == "clipPath", func(aside *walker) {
		own.t = aside.transform(target, &own).Then(own.t)
		for _, c := range target.children {
			aside.walk(c, &own)
		}
		whole = !aside.altered && (kind == "clipPath" || !aside.unmeasured) // text in a mask may hide part of the shape
	})
	if !ok || !whole || len(window) != 1 {
		return false
	}
	if look := window[0].Style; kind == "mask" && (look == nil || look.Fill == nil || look.Faint || look.Fill.Color != white || window[0].Color != white) {
		return false
	}
	return w.shows(window[0].Path, drawn)
}

// inRegion reports whether the strokes lie in the rectangle beyond which a mask hides everything.
func (w *walker) inRegion(e *element, s *state, drawn []drawing.Stroke) bool {
	if e.get("x")+e.get("y")+e.get("width")+e.get("height") == "" {
		return true
	}
	var sides [4]float64
	for i, name := range [...]string{"x", "y", "width", "height"} {
		v, ok := userUnits(e.get(name), [...]float64{s.viewport.X, s.viewport.Y}[i%2], w.dpi)
		if sides[i] = v; !ok {
			return false
		}
	}
	return e.get("maskUnits") == "userSpaceOnUse" && w.frames(geom.Pt(sides[0], sides[1]), geom.Pt(sides[2], sides[3]), s.t, drawn)
}

// frames reports whether the strokes show whole through a rectangle.
func (w *walker) frames(corner, size geom.Point, t geom.Transform, drawn []drawing.Stroke) bool {
	var aside pen.Pen
	(&tracer{pen: &aside, t: t}).rect(corner, size, geom.Point{})
	return len(aside.Strokes) == 1 && w.shows(aside.Strokes[0].Path, drawn)
}

// shows reports whether a window is sure to hold all the strokes or the page, or is their one outline.
func (w *walker) shows(window geom.Path, drawn []drawing.Stroke) bool {
	box, frame := boundsOf(drawn), window.Bounds()
	same := len(drawn) == 1 && slices.Equal(drawn[0].Path, window)
	page := geom.Box{Max: w.pageSize}
	return same || frame.Grow(clipSlack).Contains(box) && surrounds(window, box) || w.pageSize.X > 0 && w.pageSize.Y > 0 && surrounds(window, page)
}

// surrounds reports whether a box is on the inner side of every edge of a window, which is exact if that is convex.
func surrounds(window geom.Path, box geom.Box) bool {
	const chords = 8 // for each arc
	area, corners := window.Area(), box.Ring()
	for _, s := range window {
		for i := range chords {
			from, to := s.At(float64(i)/chords), s.At(float64(i+1)/chords)
			inward := to.Sub(from).Left().Mul(math.Copysign(1, area))
			for _, c := range corners {
				if c.Sub(from).Dot(inward) < -clipSlack*inward.Len() {
					return false
				}
			}
		}
	}
	return area != 0 && window.Closed()
}

// styleInPlace returns the style of an element that is referred to, which inherits from where it stands.
func (w *walker) styleInPlace(e *element) style {
	var above style
	if e.parent != nil {
		above = w.styleInPlace(e.parent)
	}
	w.doc.traced += 1 + len(e.attrs)/16
	return w.sheet.styleOf(e, &above)
}
