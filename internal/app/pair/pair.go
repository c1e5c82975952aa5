// Package pair computes the no-fit polygon of two drawn parts, in millimetres.
// Start at [NoFit].
package pair

import (
	"image/color"
	"math"

	"nfpd/geom"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/internal/job/preview"
	"nfpd/orbital"
)

// grid is the number of steps in a millimetre.
const grid = 1e4

// Result holds translations of B from where it is drawn.
type Result struct {
	Area     float64                       `json:"area"`
	Holes    int                           `json:"holes"`
	Loops    layout.List[layout.Line]      `json:"loops"`
	Segments layout.List[layout.Line]      `json:"segments"`
	Points   layout.Line                   `json:"points"`
	Probes   layout.List[orbital.Relation] `json:"probes"`

	a, b geom.Shape
}

// NoFit flattens two shapes, snaps them to 0.1 µm, and orbits one round the other.
func NoFit(a, b geom.Shape, probes []geom.Point) (*Result, error) {
	var shapes [2]*orbital.Shape
	var homes [2]geom.Point
	for i, s := range [...]geom.Shape{a, b} {
		// Parts are drawn anywhere; a whole number of millimetres brings them within the engine's range.
		middle := s.Outer.Bounds().Center()
		homes[i] = geom.Pt(math.Round(middle.X), math.Round(middle.Y))
		var err error
		shapes[i], err = orbital.Prepare(orbital.Snap(s.Flatten(part.Flatness), geom.Translate(homes[i].Mul(-1)).Then(geom.Scale(grid, grid))))
		if err != nil {
			return nil, err
		}
	}
	region, err := orbital.NoFit(shapes[0], shapes[1])
	if err != nil {
		return nil, err
	}
	shift := homes[0].Sub(homes[1])
	back := geom.Scale(1/grid, 1/grid).Then(geom.Translate(shift))
	r := &Result{Area: region.Area() / grid / grid, Holes: region.Holes(), Points: layout.Line(geom.Ring(region.Points()).Transform(back)), a: a, b: b}
	for _, loop := range region.Loops() {
		r.Loops = append(r.Loops, layout.Line(loop.Transform(back)))
	}
	for _, s := range region.Segments() {
		r.Segments = append(r.Segments, layout.Line{back.Apply(s.From), back.Apply(s.To)})
	}
	for _, p := range probes {
		p = p.Sub(shift).Mul(grid)
		r.Probes = append(r.Probes, region.Relation(orbital.Point{X: int64(math.Round(p.X)), Y: int64(math.Round(p.Y))}))
	}
	return r, nil
}

// Figures draws A, B at the start of each loop, and the loops as the track of B's first corner.
func (r *Result) Figures() []preview.Figure {
	dark, red := color.RGBA{40, 40, 40, 255}, color.RGBA{200, 30, 30, 255}
	figures := []preview.Figure{{Paths: r.a.Contours(), Fill: color.RGBA{142, 184, 229, 255}, Line: dark}}
	corner := geom.Translate(r.b.Outer.Start())
	dot := 0.008 * geom.BoxOf(r.Loops[0]...).Size().Len()
	var loops, dots []geom.Path
	for i, loop := range r.Loops {
		if loops = append(loops, geom.Ring(loop).Transform(corner).Path()); i < 4 {
			figures = append(figures, preview.Figure{Paths: r.b.Transform(geom.Translate(loop[0])).Contours(), Fill: color.RGBA{244, 185, 120, 255}, Line: dark})
			dots = append(dots, geom.Arc(corner.Apply(loop[0]), dot/2, 0, 2*math.Pi))
		}
	}
	for _, s := range r.Segments {
		loops = append(loops, geom.Path{geom.Line(s[0], s[1])}.Transform(corner))
	}
	for _, p := range r.Points {
		loops = append(loops, geom.Arc(corner.Apply(p), dot, 0, 2*math.Pi))
	}
	return append(figures, preview.Figure{Paths: loops, Line: red}, preview.Figure{Paths: dots, Fill: red})
}
