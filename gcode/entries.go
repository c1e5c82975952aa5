package gcode

import (
	"cmp"
	"slices"

	"nfpd/geom"
	"nfpd/problem"
)

// entry is one way to start a task.
type entry struct {
	start, end geom.Point
	backwards  bool // for an open path
	station    station
	cramped    bool // it starts on its line, where that is at another kerf or the sheet's edge
	lead       geom.Path
	share      float64 // of the lead's full length; 0 for none
	tab        int     // the one that it follows, where the tool is off over tabs
}

// mostEntries bounds the choice for the tour, whose work grows with its square.
const mostEntries = 24

// cutsBetweenTabs reports whether the tool stops at each of a contour's tabs, and does not rise over it.
func (l *layout) cutsBetweenTabs(t *task) bool {
	return len(t.tabs) > 0 && l.settings.Process != Router
}

// findEntries lists where a contour can be entered.
func (l *layout) findEntries(t *task) {
	if !l.cutsBetweenTabs(t) {
		t.entries = l.bestEntries(t, false)
		return
	}
	for k, g := range t.tabs {
		at := func(at float64) geom.Point { return t.piece.Transform.Apply(t.placeAt(at).point) }
		t.entries = append(t.entries, entry{start: at(g.to), end: at(g.from), tab: k})
	}
}

// bestEntries returns the entries with the best leads. A lead that does not fit is moved, then shortened, then left off.
// With late set, the leads that have been cut already are in the way too.
func (l *layout) bestEntries(t *task, late bool) (entries []entry) {
	s, allowed := l.settings, t.anchors
	if allowed == nil {
		for k := range t.stations {
			allowed = append(allowed, k)
		}
	}
	add := func(k int, lead geom.Path, share float64) {
		e := entry{station: t.stations[k], end: t.piece.Transform.Apply(t.stations[k].point), lead: lead, share: share}
		e.cramped = lead == nil && l.isCramped(t, e.station.place)
		if e.start = e.end; lead != nil {
			e.start = lead.Start()
		}
		entries = append(entries, e)
	}
	for _, share := range shortenings {
		// A torch leaves a mark where it joins an edge, and none at a corner.
		for _, corners := range []bool{true, false} {
			for _, k := range allowed {
				key := leadKey{length: l.leadLength(t) * share, shape: l.shapeFor(t)}
				if corners {
					key.shape = straight
				}
				if (t.stations[k].corner > 0) != corners || l.isBesideTab(t, t.stations[k].at) || key.length < shortestLead || t.facings != nil && t.facings[k].ground == neighbour {
					continue
				}
				if lead := l.lead(t, t.stations[k].place, key); lead != nil && (!late || !l.strays.meet(lead, s.reach())) {
					add(k, lead, share)
				}
			}
			if len(entries) > 0 && (!corners || s.Process == Plasma) {
				return thinned(entries)
			}
		}
	}
	for _, anywhere := range []bool{false, true} {
		for _, k := range allowed {
			if anywhere || t.stations[k].corner == 0 && !l.isCramped(t, t.stations[k].place) {
				add(k, nil, 0)
			}
		}
		if len(entries) > 0 {
			break
		}
	}
	return thinned(entries)
}

// isBesideTab reports whether a router's leads at a place could cut into a tab.
func (l *layout) isBesideTab(t *task, at float64) bool {
	s := l.settings
	return slices.ContainsFunc(t.tabs, func(g span) bool { return t.apart(at, g.middle()) < (g.to-g.from)/2+max(s.LeadIn, s.LeadOut)+s.Kerf })
}

func thinned(entries []entry) []entry {
	if len(entries) <= mostEntries {
		return entries
	}
	out := make([]entry, mostEntries)
	for i := range out {
		out[i] = entries[i*len(entries)/mostEntries]
	}
	return out
}

// settle returns the entry that a contour is cut from: the chosen one, unless an earlier lead is in its way.
func (l *layout) settle(t *task) entry {
	e := t.entries[t.entry]
	if t.facings != nil && l.strays.meet(e.lead, l.settings.reach()) {
		e = slices.MinFunc(l.bestEntries(t, true), func(a, b entry) int { return cmp.Compare(a.start.Dist(e.start), b.start.Dist(e.start)) })
	}
	return e
}

// restart returns the entry after a tab.
func (l *layout) restart(t *task, at float64) entry {
	e := entry{station: station{place: t.placeAt(at)}}
	e.start = t.piece.Transform.Apply(e.station.point)
	for _, share := range shortenings {
		if lead := l.lead(t, e.station.place, leadKey{length: l.leadLength(t) * share, shape: square}); lead != nil && !l.strays.meet(lead, l.settings.reach()) && !l.isInOwnKerf(t, lead.Start(), at) {
			e.lead, e.share, e.start = lead, share, lead.Start()
			break
		}
	}
	e.cramped = e.lead == nil && l.isCramped(t, e.station.place)
	return e
}

// isCramped reports whether a start on the line could find no metal under it.
func (l *layout) isCramped(t *task, at place) bool {
	s, p := l.settings, t.piece.Transform.Apply(at.point)
	switch {
	case s.Process == Router: // a cutter may go down anywhere
		return false
	case t.split || l.isInOwnKerf(t, p, at.at): // the former, at the neck between two loops of one contour
		return true
	}
	return (t.outline || t.carries) && (l.nearsAnother(t.piece, geom.Line(p, p), 1.5*s.Kerf+3*smoothing) || !l.onSheet(p, s.Kerf/2))
}

// isInOwnKerf reports whether a start lies in the kerf of another stretch of its contour.
func (l *layout) isInOwnKerf(t *task, start geom.Point, at float64) (in bool) {
	kerf, p := l.settings.Kerf, t.piece.Transform.Inverse().Apply(start)
	t.near(geom.BoxOf(p).Grow(kerf), func(i int) {
		move := t.track[i]
		in = in || move.Dist(p) < kerf && t.apart(at, t.starts[i]+move.Nearest(p)*move.Len()) > kerf
	})
	return in
}

// noteStart records an entry that is used, and reports a poor one.
func (l *layout) noteStart(t *task, e entry) {
	s := l.settings
	if t.facings != nil {
		if l.strays.add(e.lead); s.CommonLine {
			l.leads.add(e.lead)
		}
	}
	if e.cramped {
		l.plan.Cramped = append(l.plan.Cramped, e.start)
	}
	switch {
	case e.lead == nil && (s.LeadIn > 0 || e.cramped && s.Process == Plasma):
		l.warn(t.piece.Part, problem.Warn(problem.Lead, "there is no room for a lead-in, so a cut starts on its line and may leave a notch").
			Fix("raise nest.spacing, or widen the smallest holes"))
	case e.lead != nil && e.share < 0.5 && t.outline:
		l.warn(t.piece.Part, problem.Warn(problem.Lead, "a lead-in is shortened to %.1f mm to fit", s.LeadIn*e.share).Fix("raise nest.spacing or sheet.margin"))
	}
}
