package preview

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
)

const (
	listColumns = 4
	listPitch   = 4.6
	headHeight  = 22
	// A job with more different parts than this has no close-ups, and lists a sheet's parts only if they are fewRows: each name is slow to set.
	manyParts = 2000
	fewRows   = 100
)

// scene is a sheet ready to be drawn at any scale.
type scene struct {
	Sheet
	layout layout.Sheet
	pieces []placed
	used   geom.Box
}

type placed struct {
	*Part
	number int // of the part
	turn   int // when its outline is cut, from 1
	pierce geom.Point
	t      geom.Transform
	box    geom.Box
}

func (d *document) scene(n int) scene {
	s := scene{Sheet: d.Sheets[n], layout: d.Layout.Sheets[n], used: geom.BoxOf(geom.Point{})}
	for _, at := range s.layout.Placements {
		p := placed{Part: &d.Parts[d.number[at.Part]-1], number: d.number[at.Part], t: at.Transform()}
		p.box = p.Outer.Transform(p.t).Bounds()
		s.pieces, s.used = append(s.pieces, p), s.used.Union(p.box.Grow(s.layout.Settings.Margin))
	}
	turn, stroked := len(s.pieces), make([]bool, len(s.pieces))
	for _, c := range s.Plan.Cuts {
		for _, n := range c.Finishes {
			stroked[n] = true
		}
	}
	for _, c := range slices.Backward(s.Plan.Cuts) {
		pieces := c.Finishes
		if c.Kind == gcode.Contour && c.Piece >= 0 && !stroked[c.Piece] {
			pieces = []int{c.Piece}
		}
		for _, n := range slices.Backward(pieces) {
			if s.pieces[n].turn == 0 {
				s.pieces[n].turn, s.pieces[n].pierce, turn = turn, c.Path.Start(), turn-1
			}
		}
	}
	return s
}

// program draws a program's page, and close-ups where its parts would be too small to tell apart.
func (d *document) program(n int) {
	s := d.scene(n)
	counts := make([]int, len(d.Parts))
	for _, p := range s.pieces {
		counts[p.number-1]++
	}
	kinds := len(slices.DeleteFunc(slices.Clone(counts), func(n int) bool { return n == 0 }))
	d.newPage(true)
	bottom := border + 9 + listPitch*min(6, math.Ceil(float64(kinds)/listColumns))
	frame := geom.Box{Min: geom.Pt(border+3, bottom+5), Max: geom.Pt(d.size.X-border, d.y-headHeight-1)}
	shown := s.Outline.Outer.Bounds()
	if view(s.used, frame).A > 1.35*view(shown, frame).A {
		shown = s.used.Grow(0.02 * s.used.Size().Len())
	}
	d.window(s, n, shown, frame, "")
	d.y = bottom - 4
	d.legend(s)
	if kinds > mostRows || len(d.Parts) > manyParts && kinds > fewRows {
		d.write("Its "+text.Count(kinds, "different part")+" are listed in "+layout.FileName+".", strongStyle, 0)
	} else {
		d.tickList(counts, s)
	}

	const readable, numbered, mostCloseUps = 7, 4.5, 12 // mm across a typical part, and across all but the odd tiny one
	sizes := make([]float64, len(s.pieces))
	for i, p := range s.pieces {
		sizes[i] = math.Sqrt(p.box.Size().X * p.box.Size().Y)
	}
	slices.Sort(sizes)
	scale := max(readable/sizes[len(sizes)/4], numbered/sizes[len(sizes)/20])
	if scale < 1.3*view(shown, frame).A || len(d.Sheets) > 8 || len(d.Parts) > manyParts {
		return
	}
	frame.Min.Y = border + 5
	var across, up float64
	for across = mostCloseUps + 1; across*max(up, 1) > mostCloseUps; scale *= 0.9 {
		across, up = math.Ceil(s.used.Size().X*scale/frame.Size().X), math.Ceil(s.used.Size().Y*scale/frame.Size().Y)
	}
	tile := geom.Pt(s.used.Size().X/across, s.used.Size().Y/up)
	for k := 0.0; k < across*up && across*up > 1; k++ {
		box := rect(s.used.Min.X+tile.X*math.Floor(k/up), s.used.Min.Y+tile.Y*math.Mod(k, up), tile.X, tile.Y)
		if slices.ContainsFunc(s.pieces, func(p placed) bool { return p.box.Overlaps(box) }) {
			d.newPage(true)
			d.window(s, n, box.Grow(0.02*tile.Len()), frame, fmt.Sprintf(", close-up %.0f", k+1))
		}
	}
}

// window draws part of a sheet in a frame, under the program's heading.
func (d *document) window(s scene, n int, shown, frame geom.Box, closeUp string) {
	t := view(shown, frame)
	visible := geom.BoxOf(frame.Grow(3).Ring().Transform(t.Inverse())...)
	d.sheet(s, t, visible)
	// The canvas cannot clip, so whatever spills over the frame is painted out.
	whole := s.Outline.Outer.Bounds()
	if !shown.Contains(whole) {
		d.draw(blankInk, geom.Identity(), geom.Box{Max: d.size}.Ring().Path(), frame.Grow(1).Ring().Path().Reverse())
		d.keyPlan(s, visible)
	}
	if origin := t.Apply(geom.Point{}); frame.Grow(1).Contains(geom.BoxOf(origin)) {
		d.draw(pen(0.3), geom.Translate(origin), geom.Arc(geom.Point{}, 1.3, 0, 2*math.Pi),
			geom.Path{geom.Line(geom.Pt(-2.5, 0), geom.Pt(2.5, 0))}, geom.Path{geom.Line(geom.Pt(0, -2.5), geom.Pt(0, 2.5))})
		d.text("X0 Y0", style{7.5, true}, geom.Pt(origin.X+2, frame.Grow(3.6).Min.Y+max(0, t.Apply(shown.Min).Y-frame.Min.Y)), left, 20)
	}
	l, top, width := s.layout, d.size.Y-border, d.width()-62
	times := "cut once"
	if l.Repeat > 1 {
		times = fmt.Sprintf("cut %d times", l.Repeat)
	}
	d.text(fmt.Sprintf("%s – %s%s", l.GCode, times, closeUp), titleStyle, geom.Pt(border, top-5), left, width)
	stock := "Sheet"
	if l.Stock != "" {
		stock = "Remnant " + l.Stock + ","
	}
	d.text(fmt.Sprintf("%s %s (X × Y), material %s", stock, d.dimensions(whole.Size()), d.materialName(s.Material)), strongStyle, geom.Pt(border, top-10.5), left, width)
	d.text(fmt.Sprintf("Program %d of %d: %s, %s of the length, %s, %s of cut, about %s. Scale 1 : %.3g",
		n+1, len(d.Sheets), text.Count(len(s.pieces), "piece"), d.Settings.Units.Length(l.UsedLength, 0), text.Count(l.Pierces, "pierce"),
		d.Settings.Units.Distance(l.CutLength), clock(l.Seconds), 1/t.A),
		bodyStyle, geom.Pt(border, top-15), left, width)
	if len(s.Offcuts) > 0 {
		d.text(d.offcutAdvice(s), bodyStyle, geom.Pt(border, top-19.5), left, width)
	}
}

// keyPlan shows the whole sheet small, with the part that the page shows.
func (d *document) keyPlan(s scene, visible geom.Box) {
	whole := s.Outline.Outer.Bounds()
	t := view(whole, rect(d.size.X-border-56, d.size.Y-border-headHeight+2, 56, headHeight))
	visible = geom.BoxOf(geom.Pt(max(visible.Min.X, 0), max(visible.Min.Y, 0)), geom.Pt(min(visible.Max.X, s.used.Max.X), min(visible.Max.Y, s.used.Max.Y)))
	d.draw(partInk, t, visible.Ring().Path())
	d.draw(sheetInk, t, s.Outline.Contours()...)
}

func (d *document) sheet(s scene, t geom.Transform, visible geom.Box) {
	d.draw(sheetInk, t, s.Outline.Contours()...)
	d.offcuts(s, t, visible)
	pieces := slices.DeleteFunc(slices.Clone(s.pieces), func(p placed) bool { return !p.box.Overlaps(visible) })
	for _, p := range pieces {
		d.draw(partInk, p.t.Then(t), p.Contours()...)
		d.draw(markInk, p.t.Then(t), p.Marks...)
		d.draw(leadInk, p.t.Then(t), p.Slits...)
	}
	d.draw(markInk, t, s.Labels...)
	var rapids, pierces, leads, shared []geom.Path
	for _, line := range s.Plan.Shared {
		if line.Bounds().Overlaps(visible) {
			shared = append(shared, geom.Path{line.Seg})
		}
	}
	d.draw(sharedInk, t, shared...)
	var at geom.Point
	for _, c := range s.Plan.Cuts {
		way := slices.Concat(geom.Ring{at}, c.Via, geom.Ring{c.Path.Start()})
		if at = c.Path.End(); !geom.BoxOf(way...).Overlaps(visible) {
			continue
		}
		rapids = append(rapids, way.Path()[:len(way)-1])
		if c.Kind != gcode.Mark {
			const r = 0.24
			dot := geom.Ring{{X: r}, {Y: r}, {X: -r}, {Y: -r}}.Transform(geom.Translate(t.Apply(c.Path.Start())))
			pierces, leads = append(pierces, dot.Path()), append(leads, c.Path[:1])
		}
	}
	d.draw(rapidInk, t, rapids...)
	if t.A > 0.25 {
		d.draw(leadInk, t, leads...)
	}
	d.draw(pierceInk, geom.Identity(), pierces...)
	for _, p := range pieces {
		d.label(p, t)
	}
}

// label writes a piece's part number, and below it its turn, as far as there is room.
func (d *document) label(p placed, t geom.Transform) {
	across := math.Sqrt(p.box.Size().X*p.box.Size().Y) * t.A
	if across < 2.5 {
		return
	}
	at := p.t.Then(t).Apply(p.Spot)
	size := math.Round(min(max(4.5, p.Room*t.A*3, min(across/2.5, 7)), 13))
	number, height := d.shape(strconv.Itoa(p.number), style{size, true}), size*0.26
	if across >= 6 {
		small := math.Round(max(4, size*0.6))
		turn := d.shape("#"+strconv.Itoa(p.turn), style{small, false})
		at.Y += small * 0.16
		d.plate(turn, geom.Pt(at.X, at.Y-height/2-small*0.26-0.35), small*0.26, p.Room*t.A)
	}
	d.plate(number, geom.Pt(at.X, at.Y-height/2), height, p.Room*t.A)
}

// plate writes a label, on white if it would otherwise lie over lines.
func (d *document) plate(ph phrase, at geom.Point, height, room float64) {
	if room < max(ph.width/2, 1.2*height) {
		d.box(blankInk, rect(at.X-ph.width/2, at.Y, ph.width, height).Grow(0.15))
	}
	d.put(ph, at, centred)
}

func (d *document) legend(s scene) {
	type entry struct {
		ink  *ink
		text string
	}
	entries := []entry{{nil, "Bold: part number.  #: order of cutting."}, {&pierceInk, "pierce"}, {&rapidInk, "rapid"}, {&markInk, "mark"}, {&cropInk, "offcut"}}
	if saved := s.layout.SharedLength; saved > 0 {
		entries = append(entries, entry{&sharedInk, "shared line, cut once: saves " + d.Settings.Units.Distance(saved) + " a pass"})
	}
	x := border
	for _, entry := range entries {
		switch entry.ink {
		case nil:
		case &pierceInk:
			d.draw(pierceInk, geom.Identity(), geom.Arc(geom.Pt(x+1, d.y+0.9), 0.3, 0, 2*math.Pi))
			x += 2.5
		default:
			d.line(*entry.ink, geom.Pt(x, d.y+0.9), geom.Pt(x+7, d.y+0.9))
			x += 8
		}
		ph := d.shape(entry.text, smallStyle)
		d.put(ph, geom.Pt(x, d.y), left)
		x += ph.width + 5
	}
	d.y -= 2
}

func (d *document) tickList(counts []int, s scene) {
	column, pitch := 0, d.width()/listColumns
	for i, n := range counts {
		if n == 0 {
			continue
		}
		if column == 0 {
			if d.need(listPitch) {
				d.write(s.layout.GCode+": parts, continued", headingStyle, 0)
			}
			d.y -= listPitch
		}
		x := border + pitch*float64(column)
		d.box(leadInk, rect(x, d.y, 3, 3))
		d.text(strconv.Itoa(i+1), strongStyle, geom.Pt(x+10, d.y+0.4), right, 8)
		name := d.fit(d.Parts[i].ID, bodyStyle, pitch-29)
		d.put(name, geom.Pt(x+12, d.y+0.4), left)
		d.text("× "+strconv.Itoa(n), strongStyle, geom.Pt(x+13.5+name.width, d.y+0.4), left, 13)
		column = (column + 1) % listColumns
	}
}
