// Package gcode plans the cuts for a sheet of placed parts and writes them for a controller.
//
// A [Planner] decides where the tool goes and knows no controller. [Machine.Write]
// puts a plan in one controller's words and decides nothing.
// Start at [Planner.Plan].
package gcode

import (
	"fmt"
	"sync"

	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// Part is a shape to cut, in millimetres.
type Part struct {
	Name   string
	File   string // for problems
	Shape  geom.Shape
	Marks  []geom.Path
	Slits  []geom.Path  // open lines, cut with no offset
	Points []geom.Point // for a plasma torch to spot
	Shares bool         // with CommonLine, it may share lines with others that do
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
	Marks   []geom.Path // beside the parts' own, such as labels
	// Crops are cut last and in this order, to part offcuts from the skeleton. Each has its offcut on its left.
	Crops []geom.Path
	// Offcuts are what the crops part. A torch that has to pierce beside a crop spares them if it can.
	Offcuts []geom.Shape

	Material string // for the comment at the head
	Index    int    // among the job's programs, from 0
}

// Kind tells what a cut is for. It starts the comment before the cut.
type Kind string

// The kinds.
const (
	Contour Kind = "CUT"
	Mark    Kind = "MARK"
	Slit    Kind = "SLIT"
	Crop    Kind = "CROP"
	Drill   Kind = "DRILL" // a plunge by a router
	Spot    Kind = "SPOT"  // a centre mark by a plasma torch
)

// Cut is one stretch with the tool on.
type Cut struct {
	Kind  Kind
	Piece int          // index into Sheet.Pieces; -1 for a crop or one of the sheet's marks
	Via   []geom.Point // the corners of the rapid that leads to it
	Path  geom.Path    // of the tool's centre, with its leads and a laser's passes
	// Finishes lists the pieces whose outlines a stroke along shared lines completes, in that order.
	Finishes []int

	name   string
	stroke bool      // it runs along shared lines, and has to be cut from its start to its end even if those meet
	lift   bool      // the rapid passes over something loose
	small  bool      // a small hole
	coast  geom.Path // followed after Path, with the torch off
	tabs   []span    // where a router rises
	layer  layer
}

// isRound reports whether a cutter can spiral down a cut.
func (c Cut) isRound() bool { return !c.stroke && c.Path.Closed() }

// layer is how much of the stock's depth a router takes in one cut.
type layer int

const (
	wholeDepth layer = iota
	aboveSkin
	skin
)

// Plan is the cuts of one sheet, in order.
type Plan struct {
	Cuts []Cut
	// Tabs has the start, middle and end of each stretch of toolpath that is left standing.
	Tabs [][3]geom.Point
	// Unheld are the pieces that should have tabs, but that nothing could hold.
	Unheld []int
	// Cramped are the starts for which there was no metal clear of other kerfs and of the sheet's edge.
	Cramped []geom.Point
	Shared  []SharedLine

	settings Settings
	material string
	size     geom.Point
	index    int
}

// Planner plans sheets, and works out each shape's offsets only once. It is not safe for concurrent use, but see [Planner.Fork].
type Planner struct {
	settings Settings
	shapes   *sync.Map // what makes the toolpaths, by fingerprint
	problems []problem.Problem
	about    []report // beside problems
	reported map[report]bool
}

type report struct {
	part *Part
	code problem.Code
}

// NewPlanner returns a planner, or an error if the settings make no sense.
func NewPlanner(s Settings) (*Planner, error) {
	return &Planner{settings: s, shapes: &sync.Map{}, reported: map[report]bool{}}, s.Check()
}

// Fork returns a planner for another goroutine. It shares p's toolpaths, and keeps its warnings until [Planner.Join].
func (p *Planner) Fork() *Planner {
	return &Planner{settings: p.settings, shapes: p.shapes, reported: map[report]bool{}}
}

// Join takes over the warnings of a fork that has finished.
func (p *Planner) Join(fork *Planner) {
	for i, key := range fork.about {
		if !p.reported[key] {
			p.reported[key], p.problems, p.about = true, append(p.problems, fork.problems[i]), append(p.about, key)
		}
	}
}

// Problems returns the warnings of all plans so far: at most one of a kind for each part.
func (p *Planner) Problems() []problem.Problem { return p.problems }

func (p *Planner) warn(part *Part, w problem.Problem) {
	if key := (report{part, w.Code}); !p.reported[key] {
		if p.reported[key] = true; part != nil {
			w.File, w.Cause = part.File, fmt.Sprintf("part %s: %s", text.Quote(part.Name), w.Cause)
		}
		p.problems, p.about = append(p.problems, w), append(p.about, key)
	}
}

// Prepare works out a part's toolpaths ahead of any sheet, to learn whether it can be cut at all.
func (p *Planner) Prepare(part *Part) error {
	_, err := p.toolpathsOf(part)
	return err
}

// Plan returns the cuts for a sheet: marks first, then part by part, each while it is still held.
func (p *Planner) Plan(sheet Sheet) (*Plan, error) { return p.plan(sheet, true) }

func (p *Planner) plan(sheet Sheet, improve bool) (*Plan, error) {
	tools, err := p.toolsFor(sheet)
	if err != nil {
		return nil, err
	}
	l := p.newLayout(sheet, tools)
	if p.settings.CommonLine {
		l.findShares()
	}
	l.survey()
	holds := l.newHolds()
	holds.placeTabs()
	if err := holds.anchor(); err != nil {
		return nil, err
	}
	for _, t := range l.loops {
		t.forgetMap(p.settings)
	}
	route := newPilot(l)
	if err := route.follow(l.order(improve)); err != nil {
		return nil, err
	}
	for _, crop := range sheet.Crops {
		for _, cut := range l.cropCuts(crop, route.at) {
			route.add(cut)
		}
	}
	if route.crossed > 0 {
		p.warn(nil, problem.Warn(problem.Rapid, "the head finds no way round loose pieces on %s", text.Count(route.crossed, "rapid")).
			Fix("if pieces can tip up, set cut.safe_height so that it lifts, or use tabs"))
	}
	return l.plan, nil
}
