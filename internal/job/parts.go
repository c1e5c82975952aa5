package job

import (
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"nfpd/drawing"
	"nfpd/gcode"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/label"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/internal/job/preview"
	"nfpd/internal/job/result"
	"nfpd/nest"
	"nfpd/problem"
)

// piece is one part of the order, moved to the origin.
type piece struct {
	preview.Part
	line   order.Line
	unit   drawing.Unit
	tooled *gcode.Part
	label  label.Label
}

// group is the parts of one material.
type group struct {
	config.Settings
	pieces  []*piece
	planner *gcode.Planner
	stock   []stock
	nested  nest.Layout
}

func (r *run) groupFor(material string) (*group, error) {
	if i := slices.IndexFunc(r.groups, func(g *group) bool { return g.Material.Name == material }); i >= 0 {
		return r.groups[i], nil
	}
	settings, err := r.order.Config.For(material)
	if err != nil {
		return nil, problem.From(err, problem.Settings)
	}
	g := &group{Settings: settings}
	r.groups = append(r.groups, g)
	g.planner, err = gcode.NewPlanner(settings.Cut)
	return g, err
}

func (r *run) readParts(ctx context.Context, lines []order.Line) error {
	read := map[string]*source{}
	taken := map[string]bool{}
	var parts []wanted
	total, segments := 0, 0
	for i, line := range lines {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		g, err := r.groupFor(line.Material)
		if err != nil {
			return err
		}
		if read[line.File.Name] == nil {
			if err := r.readAhead(ctx, lines[i:], read); err != nil {
				return err
			}
		}
		f := read[line.File.Name]
		r.noteReading(line.File.Name, f)
		if total+line.Quantity*len(f.shapes) > limit.Quantity {
			r.note(limit.Exceeded("with this file, the number of pieces in the job", limit.Quantity, "split the order").In(line.File.Name))
			continue
		}
		total += line.Quantity * len(f.shapes)
		if len(f.shapes) > 0 {
			segments += f.segments
			if err := checkPace(segments, r.order.Config.Base().Nest.Time); err != nil {
				return err
			}
		}
		for n, shape := range f.shapes {
			id := strings.ToValidUTF8(line.Name, "\ufffd")
			if len(f.shapes) > 1 {
				id = fmt.Sprintf("%s-%d", id, n+1)
			}
			for base, k := id, 2; taken[id]; k++ {
				id = fmt.Sprintf("%s (%d)", base, k)
			}
			taken[id] = true
			parts = append(parts, wanted{g, line, id, f.Drawing.Unit, shape})
		}
	}
	if err := r.prepare(ctx, parts); err != nil {
		return err
	}
	for _, w := range parts {
		r.addPiece(w.group, w.id, w.shape(), w.line, w.unit)
	}
	return nil
}

// noteReading reports how a file was read, the first time that it is asked.
func (r *run) noteReading(name string, f *source) {
	if f.noted {
		return
	}
	if f.noted = true; f.err != nil {
		r.note(problem.From(f.err, problem.Unreadable))
		return
	}
	if why, ours := strayOutput(name, f.Drawing); ours {
		r.note(why.In(name))
		f.File, f.shapes = part.File{}, nil
		return
	}
	first := len(r.layout.Problems)
	if r.note(f.Problems...); f.Drawing != nil {
		r.illustrate(first, name, f.File)
		f.File = part.File{Drawing: &drawing.Drawing{Unit: f.Drawing.Unit}} // the strokes can be large
	}
}

// outputName matches the drawings of a result, also when they have been renamed to be told apart.
var outputName = regexp.MustCompile(`(?i)^(sheet|remnant|problem)-\d\d`)

// strayOutput recognises a drawing of a result that has come without its folder, by its name and its layers together.
func strayOutput(name string, d *drawing.Drawing) (why problem.Problem, ours bool) {
	if d == nil || len(d.Strokes) == 0 || !outputName.MatchString(path.Base(name)) {
		return why, false
	}
	switch d.Strokes[0].Layer {
	case remnantLayer:
		return problem.Reject(problem.Order, "it is an offcut, not a part").Fix("move it to its material's folder in " + result.StockFolder), true
	case sheetLayer, rejectedLayer:
		return problem.Reject(problem.Order, "it is a drawing from an earlier result, not a part").Fix("to cut that job again, drop the result's whole folder"), true
	}
	return why, false
}

// The first layer of each kind of drawing in a result.
const (
	sheetLayer    = "SHEET"
	remnantLayer  = "REMNANT"
	rejectedLayer = "drawing"
)

func (r *run) addPiece(g *group, id string, s shape, line order.Line, unit drawing.Unit) {
	pc := &piece{Part: s.Part, line: line, unit: unit, tooled: g.tooledOf(s.Part.Part)}
	pc.ID, pc.tooled.Name, pc.tooled.File = id, id, line.File.Name
	pc.tooled.Shares = !line.Alone && g.Cut.MayShare(pc.Shape)
	r.addMarking(g, pc)
	r.pieces = append(r.pieces, pc)
	r.layout.Parts = append(r.layout.Parts, layout.Part{
		ID: id, Source: line.File.Name, Material: g.Material.Name, Quantity: line.Quantity, CommonLine: pc.tooled.Shares, Outline: s.outline,
	})
	if err := g.planner.Prepare(pc.tooled); err != nil {
		r.leaveOut(pc, line.Quantity, problem.From(err, problem.Internal))
		return
	}
	g.pieces = append(g.pieces, pc)
}

// addMarking gives a piece its label, and reports whatever this machine cannot mark.
func (r *run) addMarking(g *group, p *piece) {
	warn := func(cause, cure string) {
		r.note(problem.Warn(problem.Skipped, "%s", cause).Fix(cure).In(p.line.File.Name))
	}
	canMark := g.Machine.CanMark(g.Cut.Process)
	if (len(p.Marks) > 0 || g.Label) && !canMark {
		warn("its marks are not made, since the machine would cut through", "if it can mark, set the templates mark_on and mark_off")
	}
	if len(p.Points) > 0 && (g.Cut.Process != gcode.Plasma || !g.Cut.Spots) {
		warn("skipped "+text.Count(len(p.Points), "point"), "only a plasma torch spots points, with cut.spots")
	}
	if !g.Label || !canMark {
		return
	}
	stroke := 0.0
	if g.Cut.Process == gcode.Router && g.Cut.MarkTool == 0 {
		stroke = g.Cut.Kerf
	}
	if p.label = label.Fit(p.Part.Part, stroke, p.ID, strconv.Itoa(len(r.pieces)+1)); p.label.Empty() {
		warn("part "+text.Quote(p.ID)+" has no room for a label", "mark it by hand")
	}
}

// Outline returns a part's geometry as it is stored.
func Outline(p part.Part) layout.Outline {
	flat := p.Flatten(part.Flatness)
	return layout.Outline{
		Area: layout.Round(p.Area(), 4), CutLength: layout.Round(p.CutLength(), 4), Outer: layout.Line(flat.Outer), Holes: layout.Lines(flat.Holes),
		Marks: layout.Flatten(p.Marks), Slits: layout.Flatten(p.Slits), Points: layout.Line(p.Points),
	}
}

func (r *run) leaveOut(p *piece, quantity int, why problem.Problem) {
	r.note(why.In(p.line.File.Name))
	r.layout.Unplaced = append(r.layout.Unplaced, layout.Unplaced{Part: p.ID, Quantity: quantity, Reason: retold(why, r.units).Message()})
}
