package svgio

import (
	"cmp"
	"slices"
	"strings"

	"nfpd/geom"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// state is an element's place and style, which those inside it start from.
type state struct {
	t        geom.Transform
	viewport geom.Point // what percentages refer to
	style    style
	opacity  float64 // its own, times that of the groups round it
	layer    layer
	element  *element
	clone    *element // the use element directly above, if any
}

type walker struct {
	doc        *document
	sheet      *stylesheet
	dpi        float64
	pageSize   geom.Point
	pen        pen.Pen
	skipped    pen.Skipped
	bare       bool // it traces geometry whatever its paint
	unmeasured bool // it has passed over text or a picture
	aside      bool // what it traces is only measured
	altered    bool // aside, it has passed over a clip, mask or filter
}

func (w *walker) invalid(e *element, what, value string) {
	name := "<" + e.name + ">"
	if id := e.get("id"); id != "" {
		name += " " + text.Quote(id)
	}
	w.pen.Fail(problem.Reject(problem.Unreadable, "%s has an invalid %s: %s", name, what, text.Quote(value)).
		Fix("open it in a drawing program and save it as plain SVG"))
}

// kind is what the walker does with an element.
type kind int

const (
	undrawn kind = iota
	group
	outline
	words
	picture
)

func (e *element) kind() kind {
	switch e.name {
	case "symbol", "svg", "g", "a", "switch", "use":
		return group
	case "path", "rect", "circle", "ellipse", "line", "polyline", "polygon":
		return outline
	case "text", "flowRoot", "foreignObject":
		return words
	case "image":
		return picture
	}
	return undrawn
}

func (w *walker) walk(e *element, above *state) {
	cloned := above.element != nil && above.element.name == "use"
	if e.kind() == undrawn || e.name == "symbol" && !cloned || w.pen.Err != nil || !w.sheet.spend(0) || !w.chosen(e) {
		return
	}
	if e.kind() == words || e.kind() == picture {
		w.skipped.Add(map[kind]string{words: "text", picture: "pictures"}[e.kind()])
		w.unmeasured = true
		return
	}
	s := state{t: above.t, viewport: above.viewport, layer: above.layer, element: e, style: w.sheet.styleOf(e, &above.style)}
	if s.opacity = above.opacity * alphaOf(s.style.values[opacity]); cloned {
		s.clone = above.element
	}
	switch {
	case s.style.is(display, "none") && e.name != "symbol", s.opacity < unseen && !w.bare:
		w.skipped.Add("hidden objects")
		return
	case e.getIn("freecad", "skip") == "1":
		w.skipped.Add("dimensions")
		return
	}
	s.t = w.transform(e, &s).Then(s.t)
	first := len(w.pen.Strokes)
	if w.draw(e, &s); len(w.pen.Strokes) > first {
		w.checkEffects(&s, w.pen.Strokes[first:])
	}
}

// chosen reports whether an element's conditions hold, in a browser set to English.
func (w *walker) chosen(e *element) bool {
	for _, a := range e.attrs {
		if a.Name.Space == "" && a.Name.Local == "requiredExtensions" {
			return false
		}
		if a.Name.Space != "" || a.Name.Local != "systemLanguage" {
			continue
		}
		if !slices.ContainsFunc(strings.Split(a.Value, ","), func(tag string) bool { return hasPrefixFold(strings.TrimSpace(tag)+"-", "en-") }) {
			if e.kind() != words {
				w.doc.doubts.add(languages)
			}
			return false
		}
	}
	return true
}

// draw traces an element that has been given its state.
func (w *walker) draw(e *element, s *state) {
	switch {
	case e.kind() != group:
		w.shape(e, s)
	case e.name == "use":
		target := w.doc.target(e)
		if target == nil {
			w.pen.Fail(problem.Reject(problem.Unreadable, "a clone refers to %s, which is not in the file", text.Quote(e.href())).
				Fix("unlink the clones and save again"))
			return
		}
		s.t = geom.Translate(w.point(e, "x", "y", s)).Then(s.t)
		w.walk(target, s)
	case e.name == "switch":
		if i := slices.IndexFunc(e.children, func(c *element) bool { return c.kind() != undrawn && c.name != "foreignObject" && w.chosen(c) }); i >= 0 {
			w.walk(e.children[i], s)
		}
	case e.name == "symbol" || e.name == "svg" && e != w.doc.root:
		w.viewport(e, s)
	default:
		s.layer = s.layer.inner(w.doc.layerName(e))
		for _, c := range e.children {
			w.walk(c, s)
		}
	}
}

// viewport draws a symbol or an inner svg, whose size the use element may set.
func (w *walker) viewport(e *element, s *state) {
	clone := cmp.Or(s.clone, e)
	size := geom.Pt(w.length(e, "width", cmp.Or(clone.get("width"), e.get("width"), "100%"), s.viewport.X),
		w.length(e, "height", cmp.Or(clone.get("height"), e.get("height"), "100%"), s.viewport.Y))
	frame := geom.Translate(w.point(e, "x", "y", s)).Then(s.t)
	s.t, s.viewport = frame, size
	if view, ok := e.viewBox(); ok {
		s.viewport = view.Size()
		if size.X > 0 && size.Y > 0 {
			s.t = fitView(view, size, e.get("preserveAspectRatio")).Then(s.t)
		}
	}
	first := len(w.pen.Strokes)
	for _, c := range e.children {
		w.walk(c, s)
	}
	open := s.style.is(overflow, "visible") || s.style.is(overflow, "auto")
	if drawn := w.pen.Strokes[first:]; len(drawn) > 0 && !open && !w.aside && !w.frames(geom.Point{}, size, frame, drawn) {
		w.doc.doubts.add(clips)
	}
}

// length returns a value in user units; whole is what 100% stands for.
func (w *walker) length(e *element, name, value string, whole float64) float64 {
	v, ok := userUnits(cmp.Or(value, "auto"), whole, w.dpi)
	if !ok {
		w.invalid(e, name, value)
	}
	return v
}

func (w *walker) point(e *element, x, y string, s *state) geom.Point {
	return geom.Pt(w.length(e, x, e.get(x), s.viewport.X), w.length(e, y, e.get(y), s.viewport.Y))
}
