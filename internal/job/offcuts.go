package job

import (
	"fmt"

	"nfpd/drawing"
	"nfpd/dxfio"
	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/offcut"
	"nfpd/internal/job/part"
)

// keepOffcuts chooses a sheet's offcuts, writes their drawings, and adds them to its layout and to what is planned.
func (r *run) keepOffcuts(g *group, sheet *gcode.Sheet, out *layout.Sheet) (area float64) {
	boxes := make([]geom.Box, len(sheet.Pieces))
	for i, p := range sheet.Pieces {
		boxes[i] = p.Part.Shape.Outer.Transform(p.Transform).Bounds()
	}
	kept := offcut.Find(sheet.Outline, boxes, offcut.Rules{
		MinWidth: g.Remnants.MinWidth, Clearance: max(g.Nest.Spacing+g.Cut.Kerf, g.Cut.CropRoom()), Kerf: g.Cut.Kerf,
	})
	if sheet.Offcuts = kept.Offcuts; g.Remnants.Crop {
		sheet.Crops = kept.Crops
	}
	for i, shape := range kept.Offcuts {
		name := fmt.Sprintf("remnant-%02d-%d.dxf", sheet.Index+1, i+1)
		if i == 0 {
			name = fmt.Sprintf("remnant-%02d.dxf", sheet.Index+1)
			out.Remnant = name
		}
		flat := shape.Flatten(part.Flatness)
		out.Offcuts = append(out.Offcuts, layout.Offcut{File: name, Area: layout.Round(shape.Area(), 1), Outer: layout.Line(flat.Outer), Holes: layout.Lines(flat.Holes)})
		r.addDrawing(name, dxfio.Write, &drawing.Drawing{
			Strokes: strokes(remnantLayer, 0, shape.Transform(geom.Translate(shape.Outer.Bounds().Min.Mul(-1))).Contours()),
		})
		area += shape.Area()
	}
	return area
}
