// Package gcode plans the cuts for a sheet of placed parts and writes them for a controller.
//
// A [Planner] decides where the tool goes and knows no controller. [Machine.Write]
// puts a plan in one controller's words and decides nothing.
// Start at [Planner.Plan].
package gcode

import (
	"fmt"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// Part is a shape to cut, in millimetres.
type Part struct {
	Name  string
	File  string // for problems
	Shape geom.Shape
	Marks []geom.Path
	Slits []geom.Path // open lines, cut with no offset
}

// Piece is a part on the sheet. Transform may move, turn and mirror it.
type Piece struct {
	Part      *Part
	Transform geom.Transform
}

// Sheet is what to plan.
type Sheet struct {
	Outline geom.Shape
	Pieces  []Piece
	Crops   []geom.Path // cut last, to part an offcut from the skeleton
}

// Kind tells what a cut is for. It starts the comment before the cut.
type Kind string

// The kinds.
const (
	Contour Kind = "CUT"
	Mark    Kind = "MARK"
	Slit    Kind = "SLIT"
	Crop    Kind = "CROP"
)

// Cut is one stretch with the tool on.
type Cut struct {
	Kind  Kind
	Piece int          // index into Sheet.Pieces; -1 for a crop
	Via   []geom.Point // the corners of the rapid that leads to it
	Path  geom.Path    // of the tool's centre, with its leads

	name  string
	lift  bool   // the rapid passes over something loose
	small bool   // a small hole
	tabs  []span // where a router rises
}

// Plan is the cuts of one sheet, in order.
type Plan struct {
	Cuts     []Cut
	settings Settings
}

// Planner plans sheets, and works out each part's offsets only once. It is not safe for concurrent use.
type Planner struct {
	settings Settings
	tooled   map[*Part]*tooled
	problems []problem.Problem
	reported map[report]bool
}

type report struct {
	part *Part
	code problem.Code
}

// NewPlanner returns a planner, or an error if the settings make no sense.
func NewPlanner(s Settings) (*Planner, error) {
	return &Planner{settings: s, tooled: map[*Part]*tooled{}, reported: map[report]bool{}}, s.Check()
}

// Problems returns the warnings of all plans so far: at most one of a kind for each part.
func (p *Planner) Problems() []problem.Problem { return p.problems }

func (p *Planner) warn(part *Part, w problem.Problem) {
	if key := (report{part, w.Code}); !p.reported[key] {
		if p.reported[key] = true; part != nil {
			w.File, w.Cause = part.File, fmt.Sprintf("part %s: %s", text.Quote(part.Name), w.Cause)
		}
		p.problems = append(p.problems, w)
	}
}

// Prepare works out a part's toolpaths ahead of any sheet, to learn whether it can be cut at all.
func (p *Planner) Prepare(part *Part) error {
	if p.tooled[part] != nil {
		return nil
	}
	t, err := p.tool(part)
	if err == nil {
		p.tooled[part] = t
	}
	return err
}

// Plan returns the cuts for a sheet: marks first, and every contour after all that lies within it.
func (p *Planner) Plan(sheet Sheet) (*Plan, error) { return p.plan(sheet, (*tour).improve) }

func (p *Planner) plan(sheet Sheet, improve func(*tour)) (*Plan, error) {
	for _, piece := range sheet.Pieces {
		if err := p.Prepare(piece.Part); err != nil {
			return nil, err
		}
	}
	l := p.newLayout(sheet)
	plan := &Plan{settings: p.settings}
	route := newPilot(l)
	for _, tasks := range l.stages() {
		t := newTour(tasks, route.at)
		improve(t)
		route.follow(t, plan)
	}
	for _, crop := range sheet.Crops {
		if route.at.Dist(crop.End()) < route.at.Dist(crop.Start()) {
			crop = crop.Reverse()
		}
		route.add(plan, Cut{Kind: Crop, Piece: -1, Path: crop})
	}
	if route.crossed > 0 {
		p.warn(nil, problem.Warn(problem.Rapid, "the head finds no way round loose pieces on %s", text.Count(route.crossed, "rapid")).
			Fix("if pieces can tip up, set cut.safe_height so that it lifts, or use tabs"))
	}
	return plan, nil
}

// task is one thing to cut, with the ways of starting it.
type task struct {
	kind    Kind
	piece   int
	path    geom.Path // on the sheet, in the direction of travel
	loop    *loop     // nil for a mark or slit
	entries []entry
	entry   int   // the one chosen
	parent  *task // the contour round it, which must wait
	rank    int   // its place in the tour
	loose   bool  // what it encloses has been cut free
}

// layout is a sheet's parts and toolpaths, indexed.
type layout struct {
	*Planner
	sheet       Sheet
	edges       geom.Path // of all parts, as drawn
	pieceOf     []int     // by edge
	index       *spatial.Index
	rim         geom.Path
	marks, cuts []*task
}

func (p *Planner) newLayout(sheet Sheet) *layout {
	l := &layout{Planner: p, sheet: sheet, rim: slices.Concat(sheet.Outline.Contours()...)}
	for i, piece := range sheet.Pieces {
		t := p.tooled[piece.Part]
		l.edges = append(l.edges, t.edges.Transform(piece.Transform)...)
		l.pieceOf = append(l.pieceOf, slices.Repeat([]int{i}, len(t.edges))...)
		for _, path := range t.marks {
			l.marks = append(l.marks, openTask(Mark, i, path.Transform(piece.Transform)))
		}
		for _, path := range piece.Part.Slits {
			l.cuts = append(l.cuts, openTask(Slit, i, path.Transform(piece.Transform)))
		}
		for _, loop := range t.loops {
			// Loops are kept with the scrap on the right; the usual cut has it on the left.
			path := loop.path.Transform(piece.Transform)
			if piece.Transform.Mirrors() == p.settings.Reverse {
				path = path.Reverse()
			}
			l.cuts = append(l.cuts, &task{kind: Contour, piece: i, path: path, loop: loop})
		}
	}
	l.index = spatial.OfSegs(l.edges)
	for _, t := range l.cuts {
		if t.loop != nil {
			l.findEntries(t)
		}
	}
	l.findParents()
	return l
}

func openTask(kind Kind, piece int, path geom.Path) *task {
	return &task{kind: kind, piece: piece, path: path, entries: []entry{
		{start: path.Start(), end: path.End()}, {start: path.End(), end: path.Start(), backwards: true},
	}}
}
