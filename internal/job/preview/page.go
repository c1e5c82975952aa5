package preview

import (
	"image/color"

	"github.com/tdewolff/canvas"

	"nfpd/geom"
)

// ink is how a path is drawn. Greys and dashes tell things apart, so that nothing needs colour.
type ink struct {
	fill, line color.RGBA // transparent for none
	width      float64
	dashes     []float64 // in widths of the line
}

func grey(level uint8) color.RGBA { return color.RGBA{level, level, level, 255} }

func pen(width float64) ink { return ink{line: grey(0), width: width} }

var (
	partInk   = ink{fill: grey(218), line: grey(0), width: 0.14}
	sheetInk  = pen(0.35)
	sharedInk = pen(0.6)
	leadInk   = pen(0.14)
	ruleInk   = ink{line: grey(170), width: 0.1}
	markInk   = ink{line: grey(40), width: 0.14, dashes: []float64{1.5, 1.5}}
	rapidInk  = ink{line: grey(90), width: 0.1, dashes: []float64{8, 5}}
	cropInk   = ink{line: grey(0), width: 0.25, dashes: []float64{10, 4, 2, 4}}
	pierceInk = ink{fill: grey(0)}
	blankInk  = ink{fill: grey(255)}
)

// page draws in millimetres, with Y up.
type page struct {
	canvas.Renderer
	*fonts
}

// draw draws paths under a transform as one figure, with no more detail than shows.
func (p page) draw(i ink, t geom.Transform, paths ...geom.Path) {
	const detail = 0.04
	scale := geom.Pt(t.A, t.B).Len()
	figure := &canvas.Path{}
	for _, path := range paths {
		points := path.Flatten(detail / scale).Transform(t)
		var last geom.Point
		for k, at := range points {
			// Short numbers make a small file.
			x, y := float64(int(at.X*100))/100, float64(int(at.Y*100))/100
			switch {
			case k == 0:
				figure.MoveTo(x, y)
			case at.Dist(last) > 2*detail || k == len(points)-1:
				figure.LineTo(x, y)
			default:
				continue
			}
			last = at
		}
		if path.Closed() {
			figure.Close()
		}
	}
	if figure.Empty() {
		return
	}
	p.RenderPath(figure, canvas.Style{
		Fill: canvas.Paint{Color: i.fill}, Stroke: canvas.Paint{Color: i.line},
		StrokeWidth: i.width, StrokeCapper: canvas.ButtCap, StrokeJoiner: canvas.RoundJoin, Dashes: i.dashes,
	}, canvas.Identity)
}

func (p page) box(i ink, b geom.Box) { p.draw(i, geom.Identity(), b.Ring().Path()) }

func (p page) line(i ink, from, to geom.Point) {
	p.draw(i, geom.Identity(), geom.Path{geom.Line(from, to)})
}

// The share of a text's width that lies left of its place.
const (
	left    = 0.0
	centred = 0.5
	right   = 1.0
)

func (p page) put(ph phrase, at geom.Point, align float64) {
	x := at.X - align*ph.width
	for _, run := range ph.runs {
		p.RenderText(run, canvas.Identity.Translate(x, at.Y))
		x += run.Width
	}
}

// text writes one line, shortened to a width if need be.
func (p page) text(s string, st style, at geom.Point, align, width float64) {
	p.put(p.fit(s, st, width), at, align)
}

// view returns the transform that shows a box as large as it can be in the middle of a frame.
func view(box, frame geom.Box) geom.Transform {
	scale := min(frame.Size().X/box.Size().X, frame.Size().Y/box.Size().Y)
	return geom.Translate(box.Center().Mul(-1)).Then(geom.Scale(scale, scale)).Then(geom.Translate(frame.Center()))
}

func rect(x, y, width, height float64) geom.Box {
	return geom.Box{Min: geom.Pt(x, y), Max: geom.Pt(x+width, y+height)}
}
