package preview

import (
	"math"
	"slices"

	"github.com/tdewolff/canvas"

	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/part"
	"nfpd/problem"
)

// Reading is what was made of one file, to be drawn.
type Reading struct {
	name     string
	parts    []part.Part
	problems []problem.Problem
	part.Changes
}

// ReadingOf keeps what a picture of a file needs.
func ReadingOf(name string, f part.File) Reading {
	r := Reading{name, f.Parts, f.Problems, f.Changes}
	if len(f.Parts)+len(f.HeldBack) == 0 && f.Drawing != nil {
		r.LeftOut = nil
		for _, s := range f.Drawing.Strokes {
			r.HeldBack = append(r.HeldBack, s.Path)
		}
	}
	return r
}

var (
	cutInk     = ink{fill: grey(225), line: grey(0), width: 0.25}
	slitInk    = pen(0.25)
	markedInk  = ink{line: grey(0), width: 0.25, dashes: []float64{1, 1.5}}
	leftOutInk = ink{line: grey(110), width: 0.18, dashes: []float64{9, 5}}
	heldInk    = ink{line: grey(0), width: 0.55, dashes: []float64{5, 1.5, 1, 1.5}}
)

// reading draws a file in a frame, with a legend along the bottom.
func (p page) reading(r Reading, frame geom.Box) {
	const legend, most = 7, 20_000 // mm; and the paths of a kind, past which a picture is all black
	var cut, marks, slits []geom.Path
	for _, part := range r.parts {
		cut, marks, slits = append(cut, part.Contours()...), append(marks, part.Marks...), append(slits, part.Slits...)
	}
	box := slices.Concat(slices.Concat(cut, r.HeldBack)...).Bounds()
	// Specks far off the page must not shrink the parts to dots.
	leftOut := slices.DeleteFunc(slices.Clone(r.LeftOut), func(path geom.Path) bool { return !box.Grow(box.Size().Len() / 2).Contains(path.Bounds()) })
	box = box.Union(slices.Concat(leftOut...).Bounds())
	t := view(box.Grow(1e-6), geom.Box{Min: frame.Min.Add(geom.Pt(0, legend)), Max: frame.Max}.Grow(-3))
	at := frame.Min.Add(geom.Pt(2, 2.5))
	key := func(name string) {
		p.text(name, smallStyle, at.Add(geom.Pt(9, -0.9)), left, 18)
		at.X += 27
	}
	for _, kind := range []struct {
		name  string
		ink   ink
		paths []geom.Path
	}{{"cut", cutInk, cut}, {"slit", slitInk, slits}, {"marked", markedInk, marks}, {"left out", leftOutInk, leftOut}, {"held back", heldInk, r.HeldBack}} {
		if len(kind.paths) == 0 {
			continue
		}
		if p.draw(kind.ink, t, kind.paths[:min(len(kind.paths), most)]...); kind.ink.fill.A > 0 {
			p.box(kind.ink, rect(at.X, at.Y-1.2, 8, 2.4))
		} else {
			p.line(kind.ink, at, at.Add(geom.Pt(8, 0)))
		}
		key(kind.name)
	}
	var faults []geom.Point
	for _, fault := range r.problems {
		if fault.Severity == problem.Error {
			faults = append(faults, fault.Places...)
		}
	}
	for _, kind := range []struct {
		name   string
		places geom.Ring
		sign   func(at geom.Point)
	}{
		{"mended", r.Mended, func(at geom.Point) { p.box(pen(0.3), geom.BoxOf(at).Grow(1.3)) }},
		{"fault", faults, func(at geom.Point) { p.draw(pen(0.5), geom.Identity(), geom.Arc(at, 2.2, 0, 2*math.Pi)) }},
	} {
		if len(kind.places) > 0 {
			for _, place := range append(kind.places[:min(len(kind.places), most/20)].Transform(t), at.Add(geom.Pt(5, 0))) {
				kind.sign(place)
			}
			key(kind.name)
		}
	}
}

// ReadingPicture draws a reading in the format that a file's name asks for.
func ReadingPicture(name string, r Reading) ([]byte, error) {
	fonts, err := loadFonts("")
	if err != nil {
		return nil, err
	}
	c := canvas.New(280, 200)
	p := page{c, fonts}
	p.box(blankInk, rect(0, 0, c.W, c.H))
	p.reading(r, rect(2, 2, c.W-4, c.H-4))
	return encode(name, c)
}

func (d *document) readings() {
	const height, mostMessages = 105, 6
	if len(d.Readings) > 0 {
		d.newPage(false)
		d.heading("How the files with warnings were read")
	}
	for _, r := range d.Readings {
		d.need(height + 20)
		d.write(r.name, strongStyle, 0)
		for _, p := range r.problems[:min(len(r.problems), mostMessages)] {
			d.write(sentence(p.Cause), smallStyle, 3)
		}
		d.need(height)
		d.y -= height
		d.reading(r, rect(border, d.y, d.width(), height))
		d.y -= 3
	}
	if d.Undrawn > 0 {
		d.write("Not drawn: "+text.Count(d.Undrawn, "more file")+". Draw one with nfpd inspect --out.", strongStyle, 0)
	}
}
