package preview

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"path"
	"strings"

	"github.com/tdewolff/canvas"
	"github.com/tdewolff/canvas/renderers/pdf"
	"github.com/tdewolff/canvas/renderers/rasterizer"
	"github.com/tdewolff/canvas/renderers/svg"

	"nfpd/geom"
)

// Figure is one thing in a picture.
type Figure struct {
	Paths      []geom.Path
	Fill, Line color.RGBA // transparent for none
}

// Picture draws figures in the format that a file's name asks for: SVG, PNG or PDF.
func Picture(name string, figures []Figure) ([]byte, error) {
	box := geom.BoxOf()
	for _, f := range figures {
		for _, p := range f.Paths {
			box = box.Union(p.Bounds())
		}
	}
	const longest, edge = 200, 3
	size := box.Size().Mul(longest / max(box.Size().X, box.Size().Y))
	c := canvas.New(size.X+2*edge, size.Y+2*edge)
	p, t := page{Renderer: c}, view(box, rect(edge, edge, size.X, size.Y))
	p.box(blankInk, rect(0, 0, c.W, c.H))
	for _, f := range figures {
		p.draw(ink{fill: f.Fill, line: f.Line, width: 0.3}, t, f.Paths...)
	}
	return encode(name, c)
}

func encode(name string, c *canvas.Canvas) ([]byte, error) {
	var buf bytes.Buffer
	var out interface {
		canvas.Renderer
		Close() error
	}
	switch strings.ToLower(path.Ext(name)) {
	case ".png":
		err := png.Encode(&buf, rasterizer.Draw(c, canvas.DPMM(6), canvas.DefaultColorSpace))
		return buf.Bytes(), err
	case ".svg":
		out = svg.New(&buf, c.W, c.H, nil)
	case ".pdf":
		out = pdf.New(&buf, c.W, c.H, nil)
	default:
		return nil, fmt.Errorf("%s: a picture's name must end in .svg, .png or .pdf", name)
	}
	c.RenderTo(out)
	err := out.Close()
	return buf.Bytes(), err
}

// Nest returns the figures of a sheet with its parts.
func Nest(stock geom.Shape, parts []geom.Shape) []Figure {
	tints := [...]color.RGBA{{142, 184, 229, 255}, {244, 185, 120, 255}, {150, 208, 166, 255}, {226, 158, 170, 255}, {190, 174, 226, 255}, {232, 217, 130, 255}, {140, 208, 214, 255}}
	figures := []Figure{{Paths: stock.Contours(), Fill: grey(238), Line: grey(120)}}
	tintOf := map[int]int{}
	for _, p := range parts {
		kind := int(p.Area() + 0.123) // like parts get like tints
		if _, known := tintOf[kind]; !known {
			tintOf[kind] = len(tintOf) % len(tints)
		}
		figures = append(figures, Figure{Paths: p.Contours(), Fill: tints[tintOf[kind]], Line: grey(40)})
	}
	return figures
}
