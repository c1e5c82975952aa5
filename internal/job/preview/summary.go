package preview

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/report"
	"nfpd/problem"
)

func (d *document) summary() {
	d.newPage(false)
	if d.Layout.Status != layout.Complete {
		d.banner()
		d.changes() // before the errors, which can fill pages
		d.missing()
	}
	d.write("Job "+d.Layout.Job, titleStyle, 0)
	if d.totals(); d.Layout.Status == layout.Complete {
		d.changes()
	}
	d.sheetsToFetch()
	// A long list of parts must not push the warnings off the first page.
	d.warnings()
	d.partList()
}

// banner says first of all that something is not cut.
func (d *document) banner() {
	ordered, placed, _ := d.Layout.Totals()
	d.box(pen(1), rect(border, d.y-14, d.width(), 14))
	d.text("INCOMPLETE", style{24, true}, geom.Pt(border+4, d.y-10), left, 80)
	note := "Not everything in this job is cut"
	if placed < ordered {
		note = "Not cut: " + text.Count(ordered-placed, "piece")
	}
	d.text(note, headingStyle, geom.Pt(d.size.X-border-4, d.y-8.5), right, 100)
	d.y -= 16
}

// changes lists what the job's own settings do, since a stray job.toml can change the size of every part.
func (d *document) changes() {
	if len(d.Changes) == 0 {
		return
	}
	const roomy = 12 // more are set small, so that even all the keys fit on the page
	st := strongStyle
	if len(d.Changes) > roomy {
		st = smallStyle
	}
	d.heading("Settings changed by " + d.SettingsFile)
	for _, c := range d.Changes {
		const longest = 150 // letters of a list
		usual := "instead of " + shortened(c.Usual, longest)
		if c.Usual == `""` || c.Usual == "[]" {
			usual = "usually not set"
		}
		d.write(fmt.Sprintf("%s = %s (%s)", c.Key, shortened(c.Value, longest), usual), st, 0)
	}
	d.y -= 2
}

func shortened(s string, most int) string {
	if r := []rune(s); len(r) > most {
		return string(r[:most]) + "…"
	}
	return s
}

// missing lists the errors, each with its drawing.
func (d *document) missing() {
	for i, p := range d.Layout.Problems {
		if p.Severity != problem.Error {
			continue
		}
		const side = 22
		indent := 0.0
		k := slices.IndexFunc(d.Rejected, func(r Rejection) bool { return r.Problem == i })
		if d.need(side); k >= 0 {
			indent = side + 3
			d.rejection(d.Rejected[k], geom.Ring(p.Places), rect(border, d.y-side, side, side))
		}
		top, page := d.y, d.pages
		if p.File != "" {
			d.write(p.File, strongStyle, indent)
		}
		if d.write(sentence(p.Message), bodyStyle, indent); k >= 0 && page == d.pages {
			d.y = min(d.y, top-side)
		}
		d.y -= 1.5
	}
	d.y -= 3
}

func sentence(s string) string {
	if s == "" || s[0] < 'a' || s[0] > 'z' || strings.HasPrefix(s, "nfpd") {
		return s + "."
	}
	return strings.ToUpper(s[:1]) + s[1:] + "."
}

func (d *document) rejection(r Rejection, places geom.Ring, frame geom.Box) {
	box := geom.BoxOf()
	paths := make([]geom.Path, len(r.Strokes))
	for i, s := range r.Strokes {
		paths[i], box = s.Path, box.Union(s.Path.Bounds())
	}
	t := view(box.Grow(1e-6), frame.Grow(-2))
	d.draw(leadInk, t, paths...)
	for _, at := range places {
		d.draw(pen(0.4), geom.Identity(), geom.Arc(t.Apply(at), 1.8, 0, 2*math.Pi))
	}
}

func (d *document) totals() {
	ordered, placed, sheets := d.Layout.Totals()
	r := d.Report
	figures := [][2]string{
		{"Pieces", fmt.Sprintf("%d of %d", placed, ordered)}, {"Sheets", strconv.Itoa(sheets)},
		{"Utilisation", fmt.Sprintf("%.1f%%", 100*r.Utilization)}, {"Cut time", clock(r.Seconds)},
		{"Weight of parts", "–"}, {"Cost", "–"},
	}
	if r.Weight > 0 {
		figures[4][1] = d.Settings.Units.Weight(r.Weight)
	}
	if r.Cost > 0 {
		figures[5][1] = fmt.Sprintf("%.2f %s", r.Cost, d.Settings.Currency)
	}
	d.need(16)
	pitch := d.width() / float64(len(figures))
	for i, f := range figures {
		x := border + pitch*float64(i)
		d.text(f[0], smallStyle, geom.Pt(x, d.y-5), left, pitch-2)
		d.text(f[1], headingStyle, geom.Pt(x, d.y-10), left, pitch-2)
	}
	d.y -= 12
}

func (d *document) sheetsToFetch() {
	type pile struct {
		what     string
		count    int
		programs []string
	}
	var piles []*pile
	for i, s := range d.Layout.Sheets {
		what := d.dimensions(geom.Pt(s.Width, s.Height))
		if s.Stock != "" {
			what = "remnant " + s.Stock + ", " + what
		}
		what += ", material " + d.materialName(d.Sheets[i].Material)
		k := slices.IndexFunc(piles, func(p *pile) bool { return p.what == what })
		if k < 0 {
			k, piles = len(piles), append(piles, &pile{what: what})
		}
		piles[k].count += s.Repeat
		program := s.GCode
		if s.Repeat > 1 {
			program += fmt.Sprintf(" (%d times)", s.Repeat)
		}
		piles[k].programs = append(piles[k].programs, program)
	}
	d.heading("Sheets to fetch")
	for _, p := range piles {
		d.need(10)
		d.box(leadInk, rect(border, d.y-3.8, 3, 3))
		d.write(text.Count(p.count, "sheet")+": "+p.what, strongStyle, 5)
		d.write("for "+strings.Join(p.programs, ", "), smallStyle, 5)
	}
}

// warnings lists each message once, with the files that it is about. Those about units and materials come first.
func (d *document) warnings() {
	const mostMessages, mostFiles = 12, 12
	var messages []string
	files := map[string][]string{}
	for _, weighty := range []bool{true, false} {
		for _, p := range d.Layout.Problems {
			if p.Severity == problem.Warning && weighty == (p.Code == problem.UnitsAssumed || p.Code == problem.OddSize || p.Code == problem.Settings) {
				if files[p.Message] == nil {
					messages = append(messages, p.Message)
				}
				files[p.Message] = append(files[p.Message], p.File)
			}
		}
	}
	if len(messages) > 0 {
		d.heading("Check before cutting")
	}
	for _, m := range messages[:min(len(messages), mostMessages)] {
		names := strings.Join(files[m][:min(len(files[m]), mostFiles)], ", ")
		if more := len(files[m]) - mostFiles; more > 0 {
			names += fmt.Sprintf(" and %d more", more)
		}
		if d.need(8); names != "" {
			d.write(names, style{7.5, true}, 0)
		}
		d.write(sentence(m), smallStyle, 3)
	}
	if len(d.Readings) > 0 {
		d.write("The last pages show how these files were read.", style{7.5, true}, 0)
	}
	if more := len(messages) - mostMessages; more > 0 {
		d.write(text.Count(more, "more warning")+" can be read in "+layout.FileName+".", style{7.5, true}, 0)
	}
}

// mostRows bounds a list of parts at some fifteen pages, past which nobody reads it on paper.
const mostRows = 500

func (d *document) partList() {
	height := 13.0
	if len(d.Parts) > 40 {
		height = 8
	}
	end := d.size.X - border
	row := func(st style, y float64, cells ...string) {
		d.text(cells[0], st, geom.Pt(border+8, y), right, 10)
		d.text(cells[1], st, geom.Pt(border+33, y), left, d.width()-118)
		d.text(cells[2], st, geom.Pt(end-44, y), right, 40)
		d.text(cells[3], st, geom.Pt(end-24, y), right, 18)
		d.text(cells[4], st, geom.Pt(end, y), right, 23)
	}
	d.heading("Parts")
	rows, unlisted := 0, 0
	for i, p := range d.Layout.Parts {
		// Past the first rows, as many again are kept for parts that are short.
		if rows >= 2*mostRows || rows >= mostRows && d.Report.Parts[i].Placed == p.Quantity {
			unlisted++
			continue
		}
		rows++
		if d.need(height+5) || i == 0 {
			d.y -= 5
			row(smallStyle, d.y+1.5, "No.", "Name and file", "Size", "Ordered", "Placed")
		}
		d.y -= height
		box, middle := d.Parts[i].Outer.Bounds(), d.y+height/2
		d.draw(partInk, view(box, rect(border+11, d.y+0.8, 19, height-1.6)), d.Parts[i].Contours()...)
		st, placed := bodyStyle, strconv.Itoa(d.Report.Parts[i].Placed)
		if d.Report.Parts[i].Placed < p.Quantity {
			st, placed = strongStyle, "only "+placed
		}
		row(st, middle+0.2, strconv.Itoa(i+1), p.ID, d.dimensions(box.Size()), strconv.Itoa(p.Quantity), placed)
		d.text(strings.TrimSuffix(p.Source+", "+p.Material, ", "), style{6.5, false}, geom.Pt(border+33, middle-2.8), left, d.width()-35)
		d.line(ruleInk, geom.Pt(border, d.y), geom.Pt(end, d.y))
	}
	if unlisted > 0 {
		d.write(text.Count(unlisted, "more part")+" can be read in "+report.FileName+".", strongStyle, 0)
	}
}
