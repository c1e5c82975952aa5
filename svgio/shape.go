package svgio

import (
	"math"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
)

func (w *walker) shape(e *element, s *state) {
	r := tracer{pen: &w.pen, t: s.t, filled: w.bare}
	if w.bare {
		w.trace(e, s, &r)
		return
	}
	v := &s.style.values
	if v.is(visibility, "hidden") || v.is(visibility, "collapse") {
		w.skipped.Add("hidden objects")
		return
	}
	for p := markerStart; p <= markerEnd; p++ {
		if target, _ := w.doc.referent(v[p]); target != nil && e.name != "rect" && e.name != "circle" && e.name != "ellipse" {
			w.skipped.Add("markers such as arrowheads")
		}
	}
	line, inside := w.inks(s)
	if !line.shows() && !inside.shows() {
		w.skipped.Add("hidden objects")
		return
	}
	first := len(w.pen.Strokes)
	r.filled = !line.shows()
	w.trace(e, s, &r)
	w.paint(first, s, line, inside)
	if drawn := w.pen.Strokes[first:]; len(drawn) == 1 && r.filled && w.pageSize.X > 0 {
		// A black plate that fills its page is a part; a pale fill, or one sized in percent, is paper.
		box, page := drawn[0].Path.Bounds(), geom.Box{Max: w.pageSize}
		const pale drawing.Color = 0xe0e0e0
		drawn[0].Backdrop = box.Grow(0.02*w.pageSize.Len()).Contains(page) && (strings.HasSuffix(v[width], "%") || inside.color&pale == pale)
	}
}

func (w *walker) trace(e *element, s *state, r *tracer) {
	v := &s.style.values
	pair := func(x, y property) geom.Point {
		return geom.Pt(w.length(e, propertyNames[x], v[x], s.viewport.X), w.length(e, propertyNames[y], v[y], s.viewport.Y))
	}
	radii := func() geom.Point { // either stands in for a missing other
		both := pair(radiusX, radiusY)
		if v[radiusX] == "" || v.is(radiusX, "auto") || both.X < 0 {
			both.X = both.Y
		}
		if v[radiusY] == "" || v.is(radiusY, "auto") || both.Y < 0 {
			both.Y = both.X
		}
		return both
	}
	rest, ok := "", true
	switch e.name {
	case "path":
		rest, ok = r.path(v[pathShape])
	case "polyline", "polygon":
		rest, ok = r.polyline(e.get("points"), e.name == "polygon")
	case "rect":
		r.rect(pair(left, top), pair(width, height), radii())
	case "circle":
		size := w.length(e, "r", v[radius], s.viewport.Len()/math.Sqrt2)
		r.ellipse(pair(centerX, centerY), geom.Pt(size, size))
	case "ellipse":
		r.ellipse(pair(centerX, centerY), radii())
	case "line":
		r.moveTo(w.point(e, "x1", "y1", s))
		r.lineTo(w.point(e, "x2", "y2", s))
		r.finish()
	}
	if !ok {
		w.invalid(e, "list of points", rest)
	}
}
