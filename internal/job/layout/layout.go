// Package layout is the format of layout.json. docs/results.md describes it.
// Start at [Layout].
package layout

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/problem"
)

// The file's name, and the version of its format.
const (
	FileName = "layout.json"
	Format   = 1
)

// Status tells how much of a job was done.
type Status string

// The statuses.
const (
	Complete Status = "complete"
	Partial  Status = "partial"
	Failed   Status = "failed"
)

// Layout is a finished job.
type Layout struct {
	Format   int            `json:"format"`
	Job      string         `json:"job"`
	Status   Status         `json:"status"`
	Parts    []Part         `json:"parts"`
	Sheets   List[Sheet]    `json:"sheets"`
	Unplaced List[Unplaced] `json:"unplaced"`
	Problems List[Problem]  `json:"problems"`
}

// Part is a shape that was ordered.
type Part struct {
	ID       string `json:"id"`
	Source   string `json:"source"`
	Material string `json:"material,omitempty"`
	Quantity int    `json:"quantity"`
	// CommonLine says that it may lie one kerf from others that may.
	CommonLine bool `json:"common_line,omitempty"`
	Outline
}

// Outline is a part's geometry, flattened. Its lists are plain and must not be nil, since each List
// around them would have the encoder check all their text again.
type Outline struct {
	Area      float64 `json:"area"`
	CutLength float64 `json:"cut_length"`
	Outer     Line    `json:"outer"`
	Holes     []Line  `json:"holes"`
	Marks     []Line  `json:"marks"`
	Slits     []Line  `json:"slits"`
	Points    Line    `json:"points,omitempty"`
}

// Sheet is one program and the stock it is cut from.
type Sheet struct {
	Width       float64         `json:"width"`
	Height      float64         `json:"height"`
	Outer       Line            `json:"outer,omitempty"`
	Holes       *List[Line]     `json:"holes,omitempty"`
	Material    string          `json:"material,omitempty"`
	Stock       string          `json:"stock,omitempty"` // the file of the remnant that it is cut from
	Repeat      int             `json:"repeat"`
	UsedLength  float64         `json:"used_length"`
	Utilization float64         `json:"utilization"`
	GCode       string          `json:"gcode,omitempty"`
	DXF         string          `json:"dxf,omitempty"`
	SVG         string          `json:"svg,omitempty"`
	Remnant     string          `json:"remnant,omitempty"` // the file of the largest offcut that it leaves
	Offcuts     []Offcut        `json:"offcuts,omitempty"`
	CutLength   float64         `json:"cut_length"`
	Pierces     int             `json:"pierces"`
	RapidLength float64         `json:"rapid_length"`
	Seconds     float64         `json:"estimated_seconds"`
	Settings    Settings        `json:"settings"`
	Placements  List[Placement] `json:"placements"`
	Extras
}

// Offcut is a piece of a sheet that goes back into stock, where it lies on the sheet.
type Offcut struct {
	File  string     `json:"file"`
	Area  float64    `json:"area"`
	Outer Line       `json:"outer"`
	Holes List[Line] `json:"holes"`
}

// Polygon returns the offcut's shape.
func (o Offcut) Polygon() geom.Polygon { return polygon(o.Outer, o.Holes) }

// Settings are what a check of a sheet has to know.
type Settings struct {
	Spacing    float64                  `json:"spacing"`
	Margin     float64                  `json:"margin"`
	Kerf       float64                  `json:"kerf"`
	TabWidth   float64                  `json:"tab_width"`
	TabsUpTo   float64                  `json:"tabs_up_to,omitempty"`
	Overcut    float64                  `json:"overcut"`
	Dialect    gcode.Dialect            `json:"dialect,omitempty"`
	Process    gcode.Process            `json:"process,omitempty"`
	Depth      float64                  `json:"depth,omitempty"`
	DogBones   bool                     `json:"dog_bones,omitempty"`
	CommonLine bool                     `json:"common_line,omitempty"`
	Templates  map[gcode.Block][]string `json:"templates,omitempty"`
	Machine    *Machine                 `json:"machine,omitempty"`
}

// Placement is one piece on a sheet.
type Placement struct {
	Part     string  `json:"part"`
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Rotation float64 `json:"rotation"`
	Mirrored bool    `json:"mirrored"`
}

// Transform returns the map from the part to the sheet.
func (p Placement) Transform() geom.Transform {
	return geom.Place(geom.Pt(p.X, p.Y), p.Rotation, p.Mirrored)
}

// Unplaced counts pieces that are on no sheet.
type Unplaced struct {
	Part     string `json:"part"`
	Quantity int    `json:"quantity"`
	Reason   string `json:"reason"`
}

// Problem is a problem.Problem as it is stored.
type Problem struct {
	Severity problem.Severity `json:"severity"`
	Code     problem.Code     `json:"code"`
	File     string           `json:"file"`
	Message  string           `json:"message"`
	Places   Line             `json:"places,omitempty"`
	Picture  string           `json:"picture,omitempty"`
}

// ProblemOf converts a problem.
func ProblemOf(p problem.Problem) Problem {
	return Problem{Severity: p.Severity, Code: p.Code, File: p.File, Message: p.Message(), Places: Line(p.Places)}
}

// String returns the file and the message.
func (p Problem) String() string { return problem.Problem{File: p.File, Cause: p.Message}.Error() }

// Lines converts rings.
func Lines(rings []geom.Ring) List[Line] {
	out := make(List[Line], len(rings))
	for i, r := range rings {
		out[i] = Line(r)
	}
	return out
}

func polygon(outer Line, holes []Line) geom.Polygon {
	p := geom.Polygon{Outer: geom.Ring(outer)}
	for _, h := range holes {
		p.Holes = append(p.Holes, geom.Ring(h))
	}
	return p
}

// Polygon returns the part's shape.
func (p Part) Polygon() geom.Polygon { return polygon(p.Outer, p.Holes) }

// Polygon returns the stock's shape.
func (s Sheet) Polygon() geom.Polygon {
	switch {
	case len(s.Outer) == 0:
		return geom.Polygon{Outer: geom.Box{Max: geom.Pt(s.Width, s.Height)}.Ring()}
	case s.Holes == nil:
		return polygon(s.Outer, nil)
	}
	return polygon(s.Outer, *s.Holes)
}

// Placed returns how many pieces of each part are cut.
func (l *Layout) Placed() map[string]int {
	placed := map[string]int{}
	for _, s := range l.Sheets {
		for _, p := range s.Placements {
			placed[p.Part] += s.Repeat
		}
	}
	return placed
}

// Totals returns the numbers of pieces ordered and placed, and of sheets.
func (l *Layout) Totals() (ordered, placed, sheets int) {
	for _, p := range l.Parts {
		ordered += p.Quantity
	}
	for _, s := range l.Sheets {
		placed, sheets = placed+len(s.Placements)*s.Repeat, sheets+s.Repeat
	}
	return ordered, placed, sheets
}

// Encode returns the file's contents, with a line for each part, sheet and problem.
func (l *Layout) Encode() ([]byte, error) {
	data, err := json.Marshal(l)
	// Inside a string a quote is escaped, so these can only match real keys.
	var breaks []int
	for _, start := range []string{`{"id":`, `{"width":`, `{"part":`, `{"severity":`, `"parts":[`, `"sheets":[`, `"unplaced":[`, `"problems":[`} {
		for at := 0; ; at += len(start) {
			n := bytes.Index(data[at:], []byte(start))
			if n < 0 {
				break
			}
			at += n
			breaks = append(breaks, at)
		}
	}
	slices.Sort(breaks)
	out, from := make([]byte, 0, len(data)+len(breaks)+1), 0
	for _, to := range append(breaks, len(data)) {
		out, from = append(append(out, data[from:to]...), '\n'), to
	}
	return out, err
}

// Decode reads the file's contents.
func Decode(data []byte) (*Layout, error) {
	var l Layout
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &l); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", FileName, err)
	}
	if l.Format != Format {
		return nil, fmt.Errorf("%s has format %d, and this nfpd reads format %d", FileName, l.Format, Format)
	}
	return &l, nil
}

// Shapes returns the stock of one sheet, and its pieces in place.
func (l *Layout) Shapes(sheet int) (stock geom.Shape, pieces []geom.Shape) {
	shapes := map[string]geom.Shape{}
	for _, p := range l.Parts {
		shapes[p.ID] = p.Polygon().Shape()
	}
	for _, at := range l.Sheets[sheet].Placements {
		pieces = append(pieces, shapes[at.Part].Transform(at.Transform()))
	}
	return l.Sheets[sheet].Polygon().Shape(), pieces
}
