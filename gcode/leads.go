package gcode

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/problem"
)

// entry is one way to start a task.
type entry struct {
	start, end geom.Point
	backwards  bool    // for an open path
	at         float64 // for a loop: the distance along it at which the tool joins
	lead       geom.Path
}

// station is a place on a loop.
type station struct {
	at           float64
	point, along geom.Point
	corner       bool // the loop has just turned a sharp outer corner
}

// shortenings are the shares of its length that a lead is tried at.
var shortenings = [...]float64{1, 0.75, 0.5, 0.35, 0.2, 0.1}

// stations returns places all round a loop: the middles of its longer moves, and the ends of its corners.
func (l *layout) stations(t *task) []station {
	want := min(max(6, int(t.loop.length/25)), 24)
	step := t.loop.length / float64(want)
	var out []station
	at, due := 0.0, 0.0
	for i, s := range t.path {
		length, before := s.Len(), t.path[(i+len(t.path)-1)%len(t.path)]
		if l.settings.Lead == LeadLine && t.loop.outline && !s.IsArc() && length > l.settings.Kerf &&
			math.Abs(before.Sweep()) > math.Pi/3 && before.Len() < 1.6*l.settings.Kerf && before.Bulge*l.scrapSide() < 0 {
			out = append(out, station{at, s.From, s.Tangent(0), true})
		}
		n := max(1, math.Round(length/step))
		for k := 0.5; k < n; k++ {
			if here := at + length*k/n; here >= due && (length > step/8 || here > due+step/2) {
				out, due = append(out, station{at: here, point: s.At(k / n), along: s.Tangent(k / n)}), here+0.6*step
			}
		}
		at += length
	}
	return out
}

// scrapSide is 1 if the scrap is left of the direction of travel, else -1.
func (l *layout) scrapSide() float64 {
	if l.settings.Reverse {
		return -1
	}
	return 1
}

func (l *layout) isSmall(t *task) bool {
	return l.settings.Process == Plasma && !t.loop.outline && t.loop.length < math.Pi*(l.settings.SmallHole-l.settings.Kerf)
}

// findEntries lists where a loop can be entered. A lead that does not fit is moved, then shortened, then reported.
func (l *layout) findEntries(t *task) {
	stations := l.stations(t)
	part, length := l.sheet.Pieces[t.piece].Part, l.settings.LeadIn
	if !t.loop.outline {
		length = min(length, 2*t.loop.area/t.loop.length) // in a round hole, from its centre
	}
	for _, share := range shortenings {
		for _, st := range stations {
			if lead := l.leadIn(t, st, length*share); lead != nil {
				t.entries = append(t.entries, entry{start: lead.Start(), end: st.point, at: st.at, lead: lead})
			}
		}
		if len(t.entries) > 0 {
			if share < 0.5 && t.loop.outline {
				l.warn(part, problem.Warn(problem.Lead, "a lead-in is shortened to %.1f mm to fit", length*share).Fix("raise nest.spacing or sheet.margin"))
			}
			return
		}
	}
	if l.settings.LeadIn > 0 {
		l.warnNoLead(part)
	}
	for _, st := range stations {
		t.entries = append(t.entries, entry{start: st.point, end: st.point, at: st.at})
	}
	if len(t.entries) == 0 {
		t.entries = []entry{{start: t.path.Start(), end: t.path.Start()}}
	}
}

func (l *layout) warnNoLead(part *Part) {
	l.warn(part, problem.Warn(problem.Lead, "there is no room for a lead-in, so a cut starts on its line and may leave a notch").
		Fix("raise nest.spacing, or widen the smallest holes"))
}

// leadIn returns a lead that ends at a station and lies in scrap, or nil.
func (l *layout) leadIn(t *task, st station, length float64) geom.Path {
	if length < 0.02 {
		return nil
	}
	// Seen backwards, a lead-in is a lead-out with the scrap on the other side.
	for _, s := range l.leadShapes(t, st.point, st.along.Mul(-1), -l.scrapSide(), length, st.corner) {
		if l.inScrap(t, s) && l.clear(geom.Line(s.To, s.To), l.settings.pierceRoom()) {
			return geom.Path{s.Reverse()}
		}
	}
	return nil
}

// leadShapes returns the ways to leave a point for the scrap, best first.
func (l *layout) leadShapes(t *task, from, along geom.Point, side, length float64, corner bool) []geom.Seg {
	out := along.Left().Mul(side * length)
	square := geom.Line(from, from.Add(out))
	switch {
	case l.settings.Lead == LeadLine && !corner || l.isSmall(t) || t.loop.tabs > 0 && l.settings.Process != Router:
		return []geom.Seg{square} // anything else would run along the tab behind it
	case corner:
		return []geom.Seg{geom.Line(from, from.Add(along.Mul(length)))}
	case t.loop.outline:
		return []geom.Seg{{From: from, To: square.To.Add(along.Mul(length)), Bulge: side * math.Tan(math.Pi/8)}}
	}
	// In a tight hole a half circle, or else a line, still reaches the middle.
	return []geom.Seg{
		{From: from, To: square.To.Add(along.Mul(length)), Bulge: side * math.Tan(math.Pi/8)},
		{From: from, To: square.To, Bulge: side},
		square,
	}
}

// inScrap reports whether a move that starts on a toolpath stays on the sheet and off every part.
func (l *layout) inScrap(t *task, s geom.Seg) bool {
	box := s.Bounds().Grow(l.settings.Kerf / 2)
	for _, edge := range l.rim {
		if edge.Bounds().Overlaps(box) && edge.Gap(s) <= l.settings.Kerf/2 {
			return false
		}
	}
	if room := l.settings.Kerf/2 - 1.2*smoothing; room > 0 {
		return l.clear(s, room)
	}
	// With no kerf the move starts on the part, and must only not come back to it.
	return l.clear(s.Slice(0.3, 1), smoothing) && !l.nearsAnother(t, s, 2*smoothing) && !l.entersOwnPart(t, s)
}

// entersOwnPart tests the start of a move, where distance alone cannot tell scrap from part.
func (l *layout) entersOwnPart(t *task, s geom.Seg) bool {
	piece := l.sheet.Pieces[t.piece]
	body, toPart := l.tooled[piece.Part].body(), piece.Transform.Inverse()
	for k := 1.0; k <= 6; k++ {
		if at := s.At(k * 0.05); l.clear(geom.Line(at, at), smoothing) && body.Contains(toPart.Apply(at)) {
			return true
		}
	}
	return false
}

func (l *layout) clear(s geom.Seg, room float64) bool {
	for i := range l.index.Near(s.Bounds().Grow(room)) {
		if l.edges[i].Gap(s) < room {
			return false
		}
	}
	return true
}

// cutsOf returns the stretches in which a task is cut from its chosen entry.
func (l *layout) cutsOf(t *task) []Cut {
	s, e := l.settings, t.entries[t.entry]
	cut := Cut{Kind: t.kind, Piece: t.piece, Path: t.path, name: l.sheet.Pieces[t.piece].Part.Name}
	if t.loop == nil {
		if e.backwards {
			cut.Path = cut.Path.Reverse()
		}
		return []Cut{cut}
	}
	length := t.path.Len()
	cut.small = l.isSmall(t)
	if t.loop.tabs > 0 && s.Process != Router {
		return l.betweenTabs(t, cut, length)
	}
	round := span{e.at, e.at + length}
	if s.Process != Router {
		round.to += min(s.Overcut, length/2)
	}
	body := stretch(t.path, round)
	if round.to == e.at+length {
		body[len(body)-1].To = body.Start()
	}
	cut.Path = slices.Concat(e.lead, body, l.leadOut(t, body))
	for _, middle := range tabPlaces(t, e.at, length, 0.5) {
		middle += e.lead.Len() - e.at
		cut.tabs = append(cut.tabs, span{middle - (s.TabWidth+s.Kerf)/2, middle + (s.TabWidth+s.Kerf)/2})
	}
	return []Cut{cut}
}

// leadOut returns a way off an outline. A hole has none: its slug has dropped, and the arc would only stretch.
func (l *layout) leadOut(t *task, body geom.Path) geom.Path {
	if l.settings.LeadOut > 0 && t.loop.outline {
		for _, share := range shortenings {
			s := l.leadShapes(t, body.End(), body[len(body)-1].Tangent(1), l.scrapSide(), l.settings.LeadOut*share, false)[0]
			if l.inScrap(t, s) {
				return geom.Path{s}
			}
		}
	}
	return nil
}

// tabPlaces spreads a loop's tabs evenly from a distance along it, and moves each off any corner nearby.
func tabPlaces(t *task, from, length, phase float64) []float64 {
	pitch := length / float64(t.loop.tabs)
	bend := func(at float64) float64 {
		around := stretch(t.path, span{at + length - pitch/10, at + length + pitch/10})
		return math.Round(50 * (1 - around.Start().Dist(around.End())/around.Len()))
	}
	places := make([]float64, t.loop.tabs)
	for k := range places {
		even := from + pitch*(float64(k)+phase)
		places[k] = slices.MinFunc([]float64{even, even - pitch/10, even + pitch/10, even - pitch/5, even + pitch/5},
			func(a, b float64) int { return cmp.Compare(bend(a), bend(b)) })
	}
	return places
}

// betweenTabs cuts a loop in stretches. The last tab is at the entry, and needs no further pierce.
func (l *layout) betweenTabs(t *task, cut Cut, length float64) []Cut {
	e, gap := t.entries[t.entry], l.settings.TabWidth+l.settings.Kerf
	starts := []entry{e}
	for _, at := range tabPlaces(t, e.at, length, 0)[1:] {
		starts = append(starts, l.restart(t, at, length/float64(t.loop.tabs)/10))
	}
	cuts := make([]Cut, len(starts))
	for k, from := range starts {
		to := e.at + length
		if k+1 < len(starts) {
			to = starts[k+1].at
		}
		cuts[k] = cut
		cuts[k].Path = slices.Concat(from.lead, stretch(t.path, span{from.at, to - gap}))
	}
	return cuts
}

// restart finds a lead-in after a tab, within play of the wanted place.
func (l *layout) restart(t *task, at, play float64) entry {
	for _, share := range shortenings {
		for _, shift := range [...]float64{0, -0.5, 0.5, -1, 1} {
			first := stretch(t.path, span{at + shift*play, at + shift*play + 1})[0]
			if lead := l.leadIn(t, station{point: first.From, along: first.Tangent(0)}, l.settings.LeadIn*share); lead != nil {
				return entry{at: at + shift*play, lead: lead}
			}
		}
	}
	if l.settings.LeadIn > 0 {
		l.warnNoLead(l.sheet.Pieces[t.piece].Part)
	}
	return entry{at: at}
}
