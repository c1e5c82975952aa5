// Package label finds room on a part for its name, in a font of single strokes. Start at [Fit].
package label

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/internal/job/part"
)

// heights are tried in turn, in millimetres. Under 3, a scribed letter is not read at arm's length.
var heights = [...]float64{10, 7, 5, 4, 3}

// Label is text on a part. The zero value is none.
type Label struct {
	strokes []geom.Path // about the origin
	at      geom.Transform
}

// Empty reports whether there is nothing to mark.
func (l Label) Empty() bool { return len(l.strokes) == 0 }

// On returns the strokes for a piece on a sheet. They read rightly on a piece that is turned over too.
func (l Label) On(piece geom.Transform) (paths []geom.Path) {
	t := l.at.Then(piece)
	if t.Mirrors() {
		t = geom.Scale(-1, 1).Then(t)
	}
	for _, s := range l.strokes {
		paths = append(paths, s.Transform(t))
	}
	return paths
}

// Fit returns the first of some texts that the font can write and the part has room for, as large as it fits.
// stroke is the width of the tool that marks, where that is wide enough to matter.
func Fit(p part.Part, stroke float64, texts ...string) Label {
	const strokesHigh = 4 // with fewer, the bars of an E run together
	r := newRoom(p)
	for _, text := range texts {
		strokes, width := write(text)
		for _, height := range heights {
			height *= max(1, strokesHigh*stroke/heights[len(heights)-1])
			scale := height / glyphHeight
			if at, ok := r.find(geom.Pt(width*scale, height).Add(geom.Pt(1, 1).Mul(stroke + height/2))); ok && len(strokes) > 0 {
				return Label{strokes, geom.Scale(scale, scale).Then(at)}
			}
		}
	}
	return Label{}
}

// write returns the strokes of a text, centred on the origin, or none if a letter is missing from the font.
func write(text string) (strokes []geom.Path, width float64) {
	letters := slices.DeleteFunc([]rune(strings.ToUpper(norm.NFD.String(text))), func(r rune) bool { return unicode.Is(unicode.Mn, r) })
	width = glyphPitch*float64(len(letters)-1) + glyphWidth
	for i, r := range letters {
		glyph, known := glyphs[r]
		if !known {
			return nil, 0
		}
		for stroke := range strings.FieldsSeq(glyph) {
			var points geom.Ring
			for xy := range slices.Chunk([]byte(stroke), 2) {
				points = append(points, geom.Pt(float64(xy[0]-'0')+glyphPitch*float64(i)-width/2, float64(xy[1]-'0')-glyphHeight/2))
			}
			strokes = append(strokes, points.Path()[:len(points)-1])
		}
	}
	return strokes, width
}

// room is a part with all that a label must keep off.
type room struct {
	body   geom.Polygon
	lines  geom.Path
	index  *spatial.Index
	places []geom.Point // the best first
	turns  []float64
}

func newRoom(p part.Part) *room {
	const grid, roughly = 14, 0.1
	r := &room{body: p.Flatten(roughly), lines: slices.Concat(slices.Concat(p.Contours(), p.Marks, p.Slits)...), turns: []float64{0, 90}}
	for _, at := range p.Points {
		r.lines = append(r.lines, geom.Line(at, at))
	}
	r.index = spatial.OfSegs(r.lines)
	spot, _ := part.Spot(p.Shape)
	box := p.Outer.Bounds()
	for i := range grid * grid {
		r.places = append(r.places, box.Min.Add(geom.Pt(box.Size().X*(float64(i%grid)+0.5)/grid, box.Size().Y*(float64(i/grid)+0.5)/grid)))
	}
	slices.SortStableFunc(r.places, func(a, b geom.Point) int { return cmp.Compare(a.Dist(spot), b.Dist(spot)) })
	r.places = slices.DeleteFunc(slices.Insert(r.places, 0, spot, box.Center()), func(at geom.Point) bool { return !r.body.Contains(at) })
	longest := slices.MaxFunc(p.Outer, func(a, b geom.Seg) int { return cmp.Compare(a.From.Dist(a.To), b.From.Dist(b.To)) })
	if along := math.Mod(geom.Pt(1, 0).AngleTo(longest.To.Sub(longest.From))*180/math.Pi+450, 180) - 90; math.Mod(along, 90) != 0 {
		r.turns = append(r.turns, along)
	}
	return r
}

// find returns where a box of some size lies in the material and meets no line.
func (r *room) find(size geom.Point) (geom.Transform, bool) {
	for _, turn := range r.turns {
		for _, at := range r.places {
			t := geom.Place(at, turn, false)
			if r.isClear(geom.Box{Min: size.Mul(-0.5), Max: size.Mul(0.5)}.Ring().Transform(t)) {
				return t, true
			}
		}
	}
	return geom.Transform{}, false
}

func (r *room) isClear(frame geom.Ring) bool {
	for i := range r.index.Near(geom.BoxOf(frame...)) {
		if frame.Contains(r.lines[i].From) || slices.ContainsFunc(frame.Path(), func(side geom.Seg) bool { return side.Crossings(nil, r.lines[i]) != nil }) {
			return false
		}
	}
	return true
}
