package job

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"path"

	"nfpd/drawing"
	"nfpd/dxfio"
	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/internal/job/preview"
	"nfpd/internal/job/report"
	"nfpd/internal/job/result"
	"nfpd/nest"
	"nfpd/problem"
	"nfpd/svgio"
)

// cut writes the program and drawings of each of a group's sheets.
func (r *run) cut(g *group) error {
	if err := r.cutSheets(g); err != nil {
		return err
	}
	r.note(g.planner.Problems()...)
	if c := g.Cut; len(g.nested.Sheets) > 0 && g.Machine.Dialect == gcode.QtPlasmaC && c.MaterialNumber < 0 && (c.Amps == 0 || c.Volts == 0) {
		r.note(problem.Warn(problem.Settings, "the program's own material lacks its current or its arc voltage, for which QtPlasmaC takes 15 A, and 100 V with height control off").
			Fix("set cut.amps and cut.volts from the torch's chart, or cut.material_number"))
	}
	return nil
}

func (r *run) cutSheet(g *group, s nest.Sheet, number int) error {
	from := g.stock[s.Stock]
	name := sheetName(number)
	out := g.describe(s, number)
	page := preview.Sheet{Outline: from.shape, Material: g.Material}
	sheet := gcode.Sheet{Outline: from.shape, Material: g.Material.Name, Index: number - 1}
	for i, at := range out.Placements {
		p := g.pieces[s.Placements[i].Part]
		sheet.Pieces = append(sheet.Pieces, gcode.Piece{Part: p.tooled, Transform: at.Transform()})
		sheet.Marks = append(sheet.Marks, p.label.On(at.Transform())...)
	}
	used := report.Stock{Material: g.Material, Price: from.price, Area: from.shape.Area(), Offcut: r.keepOffcuts(g, &sheet, &out)}
	page.Offcuts = sheet.Offcuts
	var err error
	if page.Plan, err = g.planner.Plan(sheet); err != nil {
		return err
	}
	out.Extras, page.Labels = layout.ExtrasOf(sheet, page.Plan), sheet.Marks
	var program bytes.Buffer
	stats, err := g.Machine.Write(&program, page.Plan, name+" of "+r.Name)
	if err != nil {
		return err
	}
	out.CutLength, out.RapidLength = layout.Round(stats.CutLength, 1), layout.Round(stats.RapidLength, 1)
	out.Pierces, out.Seconds = stats.Pierces, layout.Round(stats.Seconds, 1)
	r.add(out.GCode, bytes.Clone(program.Bytes()))
	d := g.draw(s, sheet, page.Plan.Shared)
	r.addDrawing(out.DXF, dxfio.Write, d)
	r.addDrawing(out.SVG, svgio.Write, d)
	if from.Remnant {
		r.used = append(r.used, from.file)
	}
	r.layout.Sheets, r.stock, r.pages = append(r.layout.Sheets, out), append(r.stock, used), append(r.pages, page)
	return nil
}

func (r *run) addDrawing(name string, write func(io.Writer, *drawing.Drawing) error, d *drawing.Drawing) {
	var buf bytes.Buffer
	_ = write(&buf, d)                    // a buffer cannot fail
	r.add(name, bytes.Clone(buf.Bytes())) // without the buffer's spare room
}

func sheetName(number int) string { return fmt.Sprintf("sheet-%02d", number) }

func (g *group) describe(s nest.Sheet, number int) layout.Sheet {
	from, name := g.stock[s.Stock], sheetName(number)
	out := layout.Sheet{
		Width: layout.Round(from.Width, 6), Height: layout.Round(from.Height, 6), Material: g.Material.Name,
		Repeat: s.Repeat, UsedLength: layout.Round(s.Length, 3),
		GCode: name + g.Machine.Extension(), DXF: name + ".dxf", SVG: name + ".svg",
		Settings: layout.SettingsOf(g.Machine, g.Cut, number-1),
	}
	out.Settings.Spacing, out.Settings.Margin = g.Nest.Spacing, g.Sheet.Margin
	if from.Remnant {
		out.Stock = path.Join(result.StockFolder, from.file.Name)
	}
	if from.Outline != nil {
		flat := from.Outline.Flatten(part.Flatness)
		out.Outer, out.Holes = layout.Line(flat.Outer), new(layout.Lines(flat.Holes))
	}
	area := 0.0
	for _, at := range s.Placements {
		area += g.pieces[at.Part].NetArea
		out.Placements = append(out.Placements, layout.Placement{
			Part: g.pieces[at.Part].ID, X: layout.Round(at.At.X, 6), Y: layout.Round(at.At.Y, 6),
			Rotation: layout.Round(at.Rotation, 9), Mirrored: at.Mirrored,
		})
	}
	out.Utilization = layout.Round(area/from.shape.Area(), 6)
	return out
}

func strokes(layer string, color drawing.Color, paths []geom.Path) (out []drawing.Stroke) {
	for _, p := range paths {
		out = append(out, drawing.Stroke{Path: p, Layer: layer, Color: color})
	}
	return out
}

// draw returns a sheet as it is drawn, without kerf.
func (g *group) draw(s nest.Sheet, sheet gcode.Sheet, shared []gcode.SharedLine) *drawing.Drawing {
	const grey, blue, red, magenta = 0x808080, 0x0000ff, 0xff0000, 0xff00ff
	d := &drawing.Drawing{Strokes: strokes(sheetLayer, grey, append(sheet.Outline.Contours(), sheet.Crops...))}
	d.Strokes = append(d.Strokes, strokes("MARK", blue, sheet.Marks)...)
	for i, at := range s.Placements {
		p, t := g.pieces[at.Part], sheet.Pieces[i].Transform
		placed := p.Transform(t)
		d.Strokes = append(d.Strokes, strokes("CUT", 0, placed.Contours())...)
		d.Strokes = append(d.Strokes, strokes("MARK", blue, placed.Marks)...)
		d.Strokes = append(d.Strokes, strokes("SLIT", red, placed.Slits)...)
		height := min(20, cmp.Or(p.Room, 1)*min(1, 2.4/float64(len([]rune(p.ID)))))
		d.Labels = append(d.Labels, drawing.Label{Text: p.ID, At: t.Apply(p.Spot), Height: height, Layer: "LABEL"})
	}
	for _, line := range shared {
		d.Strokes = append(d.Strokes, strokes("SHARED", magenta, []geom.Path{{line.Seg}})...)
	}
	return d
}
