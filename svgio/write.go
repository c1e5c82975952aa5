package svgio

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/text"
)

// Write writes the strokes as thin lines and the labels as text, on a page in
// millimetres that just holds the strokes. Each layer becomes an Inkscape layer.
func Write(w io.Writer, d *drawing.Drawing) error {
	page := geom.BoxOf()
	var layers []string
	content := map[string][]byte{}
	add := func(layer string, xml []byte) {
		if _, seen := content[layer]; !seen {
			layers = append(layers, layer)
		}
		content[layer] = append(content[layer], xml...)
	}
	for _, s := range d.Strokes {
		page = page.Union(s.Path.Bounds())
	}
	if page.Size().X < 0 {
		page = geom.Box{Max: geom.Pt(1, 1)}
	}
	flip := geom.Transform{A: 1, D: -1, E: -page.Min.X, F: page.Max.Y}
	for _, s := range d.Strokes {
		if len(s.Path) > 0 {
			add(s.Layer, fmt.Appendf(nil, "<path stroke=\"%s\" d=\"%s\"/>\n", s.Color, pathData(s.Path.Transform(flip))))
		}
	}
	for _, l := range d.Labels {
		at := flip.Apply(l.At)
		add(l.Layer, fmt.Appendf(nil, "<text x=\"%s\" y=\"%s\" font-size=\"%s\" fill=\"#000\">%s</text>\n",
			number(at.X), number(at.Y+l.Height/2), number(l.Height*1.4), html.EscapeString(text.Line(l.Text))))
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	_, _ = fmt.Fprintf(out, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="%s" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="%smm" height="%smm" viewBox="0 0 %[2]s %[3]s"
 fill="none" stroke-width="%s" font-family="sans-serif" text-anchor="middle">
`, svgSpace, number(page.Size().X), number(page.Size().Y), number(max(0.1, page.Size().Len()/4000)))
	for _, layer := range layers {
		_, _ = fmt.Fprintf(out, "<g inkscape:groupmode=\"layer\" inkscape:label=\"%s\">\n%s</g>\n", html.EscapeString(text.Line(layer)), content[layer])
	}
	_, _ = out.WriteString("</svg>\n")
	return out.Flush()
}

func number(v float64) string { return strconv.FormatFloat(math.Round(v*1e4)/1e4+0, 'f', -1, 64) }

func pathData(path geom.Path) []byte {
	point := func(p geom.Point) string { return number(p.X) + " " + number(p.Y) }
	out := []byte("M" + point(path.Start()))
	for _, s := range path {
		if !s.IsArc() {
			out = append(out, "L"+point(s.To)...)
			continue
		}
		_, r := s.Circle()
		flags := " 0 0 0 "
		if s.Bulge > 0 {
			flags = " 0 0 1 "
		}
		// Near a half turn, rounding the radius would move the arc; quarter turns are safe.
		n := math.Ceil(math.Abs(s.Sweep())/(math.Pi/2) - 1e-6)
		for i := 1.0; i <= max(n, 1); i++ {
			out = append(out, "A"+point(geom.Pt(r, r))+flags+point(s.At(i/max(n, 1)))...)
		}
	}
	if path.Closed() {
		out = append(out, 'Z')
	}
	return out
}
