package preview

import (
	"fmt"
	"strings"

	"nfpd/geom"
	"nfpd/internal/job/part"
)

// offcutAdvice tells the operator what to keep of a sheet.
func (d *document) offcutAdvice(s scene) string {
	var sizes, files []string
	for i, shape := range s.Offcuts {
		sizes, files = append(sizes, d.offcutSize(shape)), append(files, s.layout.Offcuts[i].File)
	}
	what, step := "offcut", "Once this sheet is cut, move"
	if len(sizes) > 1 {
		what = "offcuts"
	}
	if s.layout.Repeat > 1 {
		step = "For each sheet that is cut, copy"
	}
	return fmt.Sprintf("Keep the %s of %s. %s %s to the stock folder.", what, strings.Join(sizes, " and "), step, strings.Join(files, " and "))
}

func (d *document) offcutSize(shape geom.Shape) string {
	const whole = 0.999 // of its box: a rectangle, but for rounding
	size := shape.Outer.Bounds().Size()
	if shape.Area() < whole*size.X*size.Y {
		return d.dimensions(size) + " overall"
	}
	return d.dimensions(size)
}

// offcuts outlines a sheet's offcuts, and names each that has room for it.
func (d *document) offcuts(s scene, t geom.Transform, visible geom.Box) {
	const leastWidth = 16 // mm of paper, for a file's name
	for i, shape := range s.Offcuts {
		d.draw(cropInk, t, shape.Outer)
		spot, room := part.Spot(shape)
		if width := 2 * room * t.A; width >= leastWidth && visible.Contains(geom.BoxOf(spot)) {
			d.text(s.layout.Offcuts[i].File, smallStyle, t.Apply(spot), centred, max(width, 2*leastWidth))
		}
	}
}
