// Package svgio reads the line work of SVG files at its true size, and writes it.
// Nothing outside the file is ever opened.
// Start at [Read].
package svgio

import (
	"cmp"
	"fmt"
	"io"
	"net/url"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// Read returns the visible paths and shapes, with the origin at the page's lower
// left corner. The file may be compressed with gzip.
// Text and pictures are left out with a warning. An error is a [problem.Problem].
func Read(r io.Reader, opts drawing.Options) (*drawing.Drawing, error) {
	data, err := pen.ReadAll(r)
	if err != nil {
		return nil, err
	}
	if data, err = unpack(data); err != nil {
		return nil, err
	}
	doc, err := parse(data)
	if err != nil {
		return nil, err
	}
	if err := doc.measure(doc.root, 0); err != nil {
		return nil, err
	}
	dpi, reason := doc.resolution(opts)
	w := &walker{doc: doc, sheet: doc.stylesheet(), dpi: dpi}
	start, unit := w.page(opts.Force)
	w.walk(doc.root, &start)
	if w.sheet.work > maxMatching {
		w.pen.Fail(limit.Exceeded("the work of matching the style sheet", maxMatching, "save it as plain SVG, with styles as attributes"))
	}
	if w.pen.Err != nil {
		return nil, w.pen.Err
	}
	d := &drawing.Drawing{Strokes: w.pen.Strokes, Unit: unit, Program: doc.program, Problems: w.skipped.Problems()}
	if unit == drawing.Pixel {
		d.Problems = append(d.Problems, problem.Warn(problem.UnitsAssumed, "the file gives no physical size, so it is read at %g px to the inch, %s", dpi, reason).
			Fix("if that is wrong, set import.dpi or give the page a size in mm"))
	}
	d.Problems = append(d.Problems, doc.doubts.problems()...)
	return d, nil
}

// resolution returns the px per inch of the program that wrote the file.
func (d *document) resolution(opts drawing.Options) (dpi float64, reason string) {
	var major, minor int
	version, _ := fmt.Sscanf(d.root.getIn("inkscape", "version"), "%d.%d", &major, &minor)
	switch {
	case opts.DPI > 0:
		return opts.DPI, "as set"
	case d.illustrator:
		return 72, "as Illustrator writes"
	case version == 2 && major == 0 && minor < 92:
		return 90, "as Inkscape wrote before 0.92"
	}
	return 96, "the standard"
}

// page returns the state at the root, whose transform leads to millimetres with Y up.
func (w *walker) page(force drawing.Unit) (state, drawing.Unit) {
	root, px := w.doc.root, 25.4/w.dpi
	unit := drawing.Pixel
	styled := w.sheet.styleOf(root, &style{})
	side := func(p property) float64 {
		name := propertyNames[p]
		v, u, ok := splitLength(styled.values[p])
		if !ok || u == "%" { // a style that fits the drawing to a web page does not change its size
			v, u, ok = splitLength(root.get(name))
		}
		switch {
		case ok && v > 0 && u.Millimetres() > 0:
			unit = u
			return v * u.Millimetres()
		case ok && (u == "" || u == drawing.Pixel):
			return max(0, v*px)
		case u != "" && u != "%" && u != "auto":
			w.invalid(root, name, root.get(name))
		}
		return 0
	}
	size := geom.Pt(side(width), side(height))
	s := state{t: geom.Scale(px, px), viewport: size.Mul(1 / px), opacity: 1}
	if view, ok := root.viewBox(); ok {
		s.viewport = view.Size()
		zoom := cmp.Or(size.X/s.viewport.X, size.Y/s.viewport.Y, px)
		size = geom.Pt(cmp.Or(size.X, zoom*s.viewport.X), cmp.Or(size.Y, zoom*s.viewport.Y))
		s.t = fitView(view, size, root.get("preserveAspectRatio"))
	} else {
		unit = drawing.Pixel // the page's size then says nothing of the scale
	}
	if scale := force.Millimetres(); scale > 0 {
		s.t, size, unit = geom.Scale(scale, scale), s.viewport.Mul(scale), force
	}
	s.t = s.t.Then(geom.Transform{A: 1, D: -1, F: size.Y})
	w.pageSize = size
	return s, unit
}

// measure finds an element's size and depth without expanding it, so that a vast one is refused at once.
func (d *document) measure(e *element, depth int) error {
	switch {
	case e.weight < 0:
		return problem.Reject(problem.Limit, "a clone of %s contains itself", text.Quote(e.get("id"))).Fix("unlink the clones and save again")
	case depth+e.depth > limit.Nesting:
		return tooDeep()
	case e.weight > 0:
		return nil
	}
	e.weight = -1
	// Text has to be parsed again for each clone, so it counts whether or not it draws.
	weight := 1 + len(e.attrs)/16 + (len(e.get("d"))+len(e.get("points"))+len(e.get("transform"))+len(e.get("style"))/8)/40
	inside := e.children
	if target := d.target(e); target != nil {
		inside = []*element{target}
	}
	for _, c := range inside {
		if err := d.measure(c, depth+1); err != nil {
			return err
		}
		if weight, e.depth = weight+c.weight, max(e.depth, c.depth+1); weight > limit.Segments {
			return limit.TooDetailed()
		}
	}
	e.weight = weight
	return nil
}

func (e *element) href() string { return cmp.Or(e.get("href"), e.getIn("xlink", "href")) }

// target returns what a use element clones, if that is in the file.
func (d *document) target(e *element) *element {
	if e.name != "use" {
		return nil
	}
	return d.local(e.href())
}

// local returns the element at an address, if that is in the file.
func (d *document) local(address string) *element {
	id, inFile := strings.CutPrefix(address, "#")
	if !inFile {
		return nil
	}
	if plain, err := url.PathUnescape(id); err == nil && d.byID[id] == nil {
		id = plain
	}
	return d.byID[id]
}
