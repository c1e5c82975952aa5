package svgio

import (
	"cmp"
	"math"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// state is what an element takes from those above it.
type state struct {
	t                                   geom.Transform
	viewport                            geom.Point // what percentages refer to
	fill, stroke, color                 string
	hidden                              bool
	layer                               layer
	evenOdd, dashed                     bool
	opacity, fillOpacity, strokeOpacity float64
	clone                               *element // the use element directly above, if any
}

type walker struct {
	doc      *document
	sheet    *stylesheet
	dpi      float64
	pageSize geom.Point
	pen      pen.Pen
	skipped  pen.Skipped
	clipped  bool
}

func (w *walker) invalid(e *element, what, value string) {
	name := "<" + e.name + ">"
	if id := e.get("id"); id != "" {
		name += " " + text.Quote(id)
	}
	w.pen.Fail(problem.Reject(problem.Unreadable, "%s has an invalid %s: %s", name, what, text.Quote(value)).
		Fix("open it in a drawing program and save it as plain SVG"))
}

func (w *walker) walk(e *element, s state) {
	clone := s.clone
	switch e.name {
	case "text", "flowRoot":
		w.skipped.Add("text")
	case "image":
		w.skipped.Add("pictures")
	case "symbol", "svg", "g", "a", "switch", "use":
		if (e.name != "symbol" || clone != nil) && w.enter(e, &s) {
			w.container(e, s, clone)
		}
	case "path", "rect", "circle", "ellipse", "line", "polyline", "polygon":
		if w.enter(e, &s) {
			w.shape(e, s)
		}
	}
}

// enter applies an element's style and transform, and reports whether it is displayed.
func (w *walker) enter(e *element, s *state) bool {
	values := &w.sheet.styleOf(e).values
	if alpha, _, ok := splitLength(values[opacity]); strings.EqualFold(values[display], "none") || ok && alpha <= 0 {
		w.skipped.Add("hidden objects")
		return false
	}
	inherit := func(p property, above string) string {
		if v := strings.ToLower(values[p]); v != "" && v != "inherit" {
			return v
		}
		return above
	}
	if e.getIn("freecad", "skip") == "1" {
		w.skipped.Add("dimensions")
		return false
	}
	s.fill, s.stroke, s.color = inherit(fill, s.fill), inherit(stroke, s.stroke), inherit(currentColor, s.color)
	if v := inherit(visibility, ""); v != "" {
		s.hidden = v != "visible"
	}
	s.opacity *= parseAlpha(values[opacity], 1)
	s.fillOpacity, s.strokeOpacity = parseAlpha(values[fillOpacity], s.fillOpacity), parseAlpha(values[strokeOpacity], s.strokeOpacity)
	if v := inherit(fillRule, ""); v != "" {
		s.evenOdd = v == "evenodd"
	}
	if v := inherit(dashArray, ""); v != "" {
		s.dashed = hasGaps(v)
	}
	w.clipped = w.clipped || inherit(clipPath, "none") != "none"
	if values[transform] != "" {
		t, ok := parseTransform(values[transform])
		if !ok {
			w.invalid(e, "transform", values[transform])
		}
		s.t = about(w.pivot(e, values[transformOrigin], s.viewport), t).Then(s.t)
	}
	s.clone = nil
	return w.pen.Err == nil
}

// pivot reads transform-origin. Only plain lengths are taken, since the rest depends on transform-box.
func (w *walker) pivot(e *element, origin string, viewport geom.Point) geom.Point {
	if origin == "" {
		return geom.Point{}
	}
	words := strings.Fields(origin)
	if len(words) < 2 || strings.Contains(origin, "%") {
		w.invalid(e, "transform-origin", origin)
		return geom.Point{}
	}
	return geom.Pt(w.length(e, "transform-origin", words[0], viewport.X), w.length(e, "transform-origin", words[1], viewport.Y))
}

func (w *walker) container(e *element, s state, clone *element) {
	switch {
	case e.name == "use":
		target := w.doc.target(e)
		if target == nil {
			w.pen.Fail(problem.Reject(problem.Unreadable, "a clone refers to %s, which is not in the file", text.Quote(e.href())).
				Fix("unlink the clones and save again"))
			return
		}
		s.t, s.clone = geom.Translate(w.point(e, "x", "y", s)).Then(s.t), e
		w.walk(target, s)
		return
	case e.name == "symbol" || e.name == "svg" && e != w.doc.root:
		w.nestViewport(e, &s, cmp.Or(clone, e))
	default:
		s.layer = s.layer.inner(w.doc.layerName(e))
	}
	for _, c := range e.children {
		if e.name == "switch" && (c.name == "" || c.name == "foreignObject" || c.get("requiredExtensions") != "") {
			continue
		}
		if w.walk(c, s); e.name == "switch" {
			break
		}
	}
}

// nestViewport enters a symbol or an inner svg, whose size the use element may set.
func (w *walker) nestViewport(e *element, s *state, clone *element) {
	size := geom.Pt(w.length(e, "width", cmp.Or(clone.get("width"), e.get("width"), "100%"), s.viewport.X),
		w.length(e, "height", cmp.Or(clone.get("height"), e.get("height"), "100%"), s.viewport.Y))
	s.t, s.viewport = geom.Translate(w.point(e, "x", "y", *s)).Then(s.t), size
	if view, ok := e.viewBox(); ok {
		s.viewport = view.Size()
		if size.X > 0 && size.Y > 0 {
			s.t = fitView(view, size, e.get("preserveAspectRatio")).Then(s.t)
		}
	}
}

// length returns a value in user units; whole is what 100% stands for.
func (w *walker) length(e *element, name, value string, whole float64) float64 {
	if value == "" || value == "auto" {
		return 0
	}
	v, unit, ok := splitLength(value)
	switch {
	case ok && (unit == "" || unit == drawing.Pixel):
		return v
	case ok && unit == "%":
		return v * whole / 100
	case ok && unit.Millimetres() > 0:
		return v * unit.Millimetres() * w.dpi / 25.4
	}
	w.invalid(e, name, value)
	return 0
}

func (w *walker) point(e *element, x, y string, s state) geom.Point {
	return geom.Pt(w.length(e, x, e.get(x), s.viewport.X), w.length(e, y, e.get(y), s.viewport.Y))
}

// radii returns rx and ry, where either stands in for a missing other.
func (w *walker) radii(e *element, s state) geom.Point {
	r := w.point(e, "rx", "ry", s)
	missing := func(name string) bool { return cmp.Or(e.get(name), "auto") == "auto" }
	if missing("rx") {
		r.X = r.Y
	}
	if missing("ry") {
		r.Y = r.X
	}
	return r
}

func (w *walker) shape(e *element, s state) {
	line, inside := s.ink(s.stroke, s.strokeOpacity), s.ink(s.fill, s.fillOpacity)
	if s.hidden || !line.shows() && !inside.shows() {
		w.skipped.Add("hidden objects")
		return
	}
	r := tracer{pen: &w.pen, t: s.t, filled: !line.shows()}
	first := len(w.pen.Strokes)
	rest, ok := "", true
	switch e.name {
	case "path":
		rest, ok = r.path(e.get("d"))
	case "polyline", "polygon":
		rest, ok = r.polyline(e.get("points"), e.name == "polygon")
	case "rect":
		r.rect(w.point(e, "x", "y", s), w.point(e, "width", "height", s), w.radii(e, s))
	case "circle":
		radius := w.length(e, "r", e.get("r"), s.viewport.Len()/math.Sqrt2)
		r.ellipse(w.point(e, "cx", "cy", s), geom.Pt(radius, radius))
	case "ellipse":
		r.ellipse(w.point(e, "cx", "cy", s), w.radii(e, s))
	case "line":
		r.moveTo(w.point(e, "x1", "y1", s))
		r.lineTo(w.point(e, "x2", "y2", s))
		r.finish()
	}
	if !ok {
		w.invalid(e, "list of points", rest)
	}
	w.paint(first, &s, line, inside)
	if drawn := w.pen.Strokes[first:]; len(drawn) == 1 && r.filled && w.pageSize.X > 0 {
		// A black plate that fills its page is a part; a pale fill, or one sized in percent, is paper.
		box, page := drawn[0].Path.Bounds(), geom.Box{Max: w.pageSize}
		percent := strings.HasSuffix(e.get("width"), "%")
		drawn[0].Backdrop = box.Grow(0.02*w.pageSize.Len()).Contains(page) && (percent || inside.color&0xe0e0e0 == 0xe0e0e0)
	}
}
