// Package preview draws the operator's paperwork, and pictures of nests.
// Start at [PDF].
package preview

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/tdewolff/canvas/renderers/pdf"

	"nfpd/drawing"
	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/internal/job/report"
)

// FileName is the name of the PDF.
const FileName = "preview.pdf"

// Job is what the PDF shows. Parts and Sheets run beside those of the layout.
type Job struct {
	Layout   *layout.Layout
	Report   report.Report
	Settings config.Report
	Parts    []Part
	Sheets   []Sheet
	Rejected []Rejection
	Readings []Reading
	Undrawn  int // more files with warnings
	// SettingsFile is the job's own job.toml, which makes the Changes.
	SettingsFile string
	Changes      []config.Change
}

// Part is a part with a place for its label.
type Part struct {
	part.Part
	ID      string
	NetArea float64
	Spot    geom.Point
	Room    float64 // from Spot to the nearest edge
}

// NewPart finds a part's place for a label.
func NewPart(id string, p part.Part) Part {
	spot, room := part.Spot(p.Shape)
	return Part{p, id, p.Area(), spot, room}
}

// Sheet is one program.
type Sheet struct {
	Outline  geom.Shape
	Offcuts  []geom.Shape // beside those of the layout
	Material config.Material
	Plan     *gcode.Plan
	Labels   []geom.Path
}

// Abridge drops from the plan what no page shows: all of a contour's toolpath but its first and last moves.
func (s Sheet) Abridge() {
	for i, c := range s.Plan.Cuts {
		if c.Kind == gcode.Contour && len(c.Path) > 2 {
			s.Plan.Cuts[i].Path = geom.Path{c.Path[0], c.Path[len(c.Path)-1]}
		}
	}
}

// Rejection is the drawing that one of the layout's problems is about.
type Rejection struct {
	Problem int
	Strokes []drawing.Stroke
}

const border = 12.0

var (
	titleStyle   = style{17, true}
	headingStyle = style{11, true}
	bodyStyle    = style{9, false}
	strongStyle  = style{9, true}
	smallStyle   = style{7.5, false}
)

// document is a PDF being written from the top of a page down.
type document struct {
	Job
	page
	out    *pdf.PDF
	buf    bytes.Buffer
	size   geom.Point
	y      float64
	pages  int
	number map[string]int // of each part, from 1
}

// PDF returns a summary of the job and a page for each program.
func PDF(j Job) ([]byte, error) {
	fonts, err := loadFonts(j.Settings.Font)
	if err != nil {
		return nil, err
	}
	d := &document{Job: j, page: page{fonts: fonts}, number: map[string]int{}}
	for i, p := range j.Parts {
		d.number[p.ID] = i + 1
	}
	d.summary()
	for i := range j.Sheets {
		d.program(i)
	}
	d.readings()
	d.footer()
	err = d.out.Close()
	return d.buf.Bytes(), err
}

func (d *document) newPage(landscape bool) {
	size := geom.Pt(210, 297)
	if d.Settings.Paper == config.Letter {
		size = geom.Pt(215.9, 279.4)
	}
	if landscape {
		size = geom.Pt(size.Y, size.X)
	}
	if d.out == nil {
		d.out = pdf.New(&d.buf, size.X, size.Y, &pdf.Options{Compress: true, SubsetFonts: true})
		d.out.SetInfo(text.Line(d.Layout.Job), "", "", "", "nfpd")
		d.Renderer = d.out
	} else {
		d.footer()
		d.out.NewPage(size.X, size.Y)
	}
	d.size, d.y, d.pages = size, size.Y-border, d.pages+1
}

func (d *document) footer() {
	d.text(d.Layout.Job, smallStyle, geom.Pt(border, border-5), left, d.width()-30)
	d.text("Page "+strconv.Itoa(d.pages), smallStyle, geom.Pt(d.size.X-border, border-5), right, 30)
}

func (d *document) width() float64 { return d.size.X - 2*border }

// need starts a new page unless some height is left, and reports whether it did.
func (d *document) need(height float64) bool {
	if d.y-height >= border {
		return false
	}
	d.newPage(d.size.X > d.size.Y)
	return true
}

// write adds a paragraph, indented from the left.
func (d *document) write(s string, st style, indent float64) {
	pitch := st.size * 0.46
	for _, line := range d.wrap(s, st, d.width()-indent) {
		d.need(pitch)
		d.y -= pitch
		d.text(line, st, geom.Pt(border+indent, d.y+0.2*pitch), left, d.width()-indent)
	}
}

func (d *document) heading(s string) {
	d.need(24)
	d.y -= 4
	d.write(s, headingStyle, 0)
	d.line(leadInk, geom.Pt(border, d.y), geom.Pt(border+d.width(), d.y))
	d.y--
}

func (d *document) dimensions(size geom.Point) string { return d.Settings.Units.Size(size.X, size.Y) }

func clock(seconds float64) string {
	s := int(math.Round(seconds))
	if s >= 3600 {
		return fmt.Sprintf("%d h %d min", s/3600, s%3600/60)
	}
	return fmt.Sprintf("%d min %d s", s/60, s%60)
}

func (d *document) materialName(m config.Material) string {
	switch {
	case m.Name == "":
		return "not named"
	case m.Thickness > 0:
		return m.Name + ", " + d.Settings.Units.Length(m.Thickness, 2)
	}
	return m.Name
}
