package gcode

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
)

// cutsOf returns the stretches in which a task is cut from its chosen entry.
func (l *layout) cutsOf(t *task) []Cut {
	cut := Cut{Kind: t.kind, Piece: -1, Path: t.path}
	if t.piece != nil {
		cut.Piece, cut.name = t.piece.index, t.piece.Part.Name
	}
	switch {
	case t.course == nil:
		if t.entries[t.entry].backwards {
			cut.Path = cut.Path.Reverse()
		}
		if t.kind == Slit {
			cut.Path = l.shuttled(cut.Path)
		}
		return []Cut{cut}
	case l.cutsBetweenTabs(t):
		return l.betweenTabs(t, cut)
	case l.settings.Process == Router:
		return []Cut{l.milled(t, cut)}
	}
	s, e := l.settings, l.settle(t)
	at, length := e.station.at, t.total()
	over := min(s.Overcut, length/2)
	var body geom.Path
	if e.station.corner > 0 && e.lead != nil && over == 0 {
		body = l.endAtCorner(t, e.station)
	} else {
		body = slices.Concat(t.round(at), t.stretchOf(t.path, span{at, at + over}), l.leadOut(t, at+over))
	}
	if cut.small = t.small; t.small {
		cut.coast = t.stretchOf(t.path, span{at + over, at + over + min(s.TorchOffOvercut, length/2)})
	}
	// Only now, since the lead-out may cross it.
	l.noteStart(t, e)
	cut.Path = slices.Concat(e.lead, slices.Repeat(t.round(at), l.passes()-1), l.withCornerLoops(t, body))
	return []Cut{cut}
}

// round returns the whole contour, from a place and back to it.
func (t *task) round(at float64) geom.Path {
	path := t.stretchOf(t.path, span{at, at + t.total()})
	path[len(path)-1].To = path.Start()
	return path
}

func (l *layout) passes() int {
	if l.settings.Process == Laser {
		return l.settings.Passes
	}
	return 1
}

// shuttled returns a laser's passes over an open path, to and fro, so that it pierces once.
func (l *layout) shuttled(path geom.Path) (all geom.Path) {
	for range l.passes() {
		if all = append(all, path...); !path.Closed() {
			path = path.Reverse()
		}
	}
	return all
}

// leadOut returns a way off an outline. A hole has none: its slug has dropped, and the arc would only stretch.
func (l *layout) leadOut(t *task, at float64) geom.Path {
	if l.settings.LeadOut == 0 || !t.outline || l.isBesideTab(t, at) {
		return nil
	}
	return l.wayOut(t, t.placeAt(at), l.shapeFor(t), 0)
}

// wayOut returns the longest lead-out that fits, with some length more.
func (l *layout) wayOut(t *task, from place, shape leadShape, more float64) geom.Path {
	for _, share := range shortenings {
		if lead := l.lead(t, from, leadKey{length: more + l.settings.LeadOut*share, shape: shape, out: true}); lead != nil && !l.strays.meet(lead, l.settings.reach()) {
			l.strays.add(lead)
			return lead
		}
	}
	return nil
}

// endAtCorner returns an outline that runs straight on across its lead, or else round the corner.
func (l *layout) endAtCorner(t *task, st station) geom.Path {
	radius := l.settings.Kerf / 2
	end := t.placeAt(st.at - st.corner - crumb)
	if out := l.wayOut(t, end, straight, radius*math.Tan(st.corner/radius/2)); out != nil {
		return append(t.stretchOf(t.path, span{st.at, st.at + t.total() - st.corner}), out...)
	}
	return t.round(st.at)
}

// withCornerLoops has a torch run past each sharp corner and swing round in the scrap, where there is room, so that it need not slow.
func (l *layout) withCornerLoops(t *task, body geom.Path) geom.Path {
	s, side := l.settings, t.side
	if s.CornerLoop == 0 || !t.outline {
		return body
	}
	if t.piece.Transform.Mirrors() {
		side = -side
	}
	var out geom.Path
	for i, move := range body {
		if i == 0 || i == len(body)-1 || !isCorner(move, side, s.Kerf) {
			out = append(out, move)
			continue
		}
		turn := math.Abs(move.Sweep())
		past := (s.Kerf/2 + s.CornerLoop) * math.Tan(turn/2)
		from, to := move.From.Add(move.Tangent(0).Mul(past)), move.To.Sub(move.Tangent(1).Mul(past))
		swing := geom.Seg{From: from, To: to, Bulge: side * math.Tan((2*math.Pi-turn)/4)}
		loop := geom.Path{geom.Line(move.From, from), swing.Slice(0, 0.5), swing.Slice(0.5, 1), geom.Line(to, move.To)}
		if !l.hasRoomFor(t, loop) {
			loop = geom.Path{move}
		} else {
			l.strays.add(loop)
		}
		out = append(out, loop...)
	}
	return out
}

func (l *layout) hasRoomFor(t *task, loop geom.Path) bool {
	s, own := l.settings, loop.Transform(t.piece.Transform.Inverse())
	corner, _ := t.nearest(own.Start(), smoothing)
	return l.isClearOfOthers(t.piece, loop) && !l.strays.meet(loop, s.reach()) && !slices.ContainsFunc(own, func(move geom.Seg) bool {
		return !t.part.spares(move, s.Kerf) || t.rejoins(s, move, corner.at)
	})
}

// betweenTabs cuts a contour in stretches, each from one tab to the next.
func (l *layout) betweenTabs(t *task, cut Cut) []Cut {
	first := t.entries[t.entry].tab
	cut.small = t.small
	cuts := make([]Cut, len(t.tabs))
	for k := range cuts {
		from, next := t.tabs[(first+k)%len(t.tabs)].to, t.tabs[(first+k+1)%len(t.tabs)]
		e := l.restart(t, from)
		l.noteStart(t, e)
		cuts[k] = cut
		cuts[k].Path = slices.Concat(e.lead, l.shuttled(l.withCornerLoops(t, t.stretchOf(t.path, span{from, from + t.wrap(next.from-from)}))))
	}
	return cuts
}

// milled returns a contour for a router. Without leads it starts one ramp early, so that clearing the last ramp ends at the entry.
func (l *layout) milled(t *task, cut Cut) Cut {
	s, e := l.settings, l.settle(t)
	if s.OnionSkin > 0 && (t.outline || t.carries) {
		cut.layer = aboveSkin
	}
	at, out := e.station.at, l.leadOut(t, e.station.at)
	if l.noteStart(t, e); e.lead == nil && out == nil {
		last := map[layer]layer{aboveSkin: skin}[cut.layer]
		at -= s.ramp(s.depthsOf(Contour, last), t.total())
	}
	cut.Path = slices.Concat(e.lead, t.round(at), out)
	for _, g := range t.tabs {
		// A tab that the start lies in is met twice.
		for _, from := range []float64{t.wrap(g.from-at) - t.total(), t.wrap(g.from - at)} {
			if to := from + g.to - g.from; to > 0 {
				cut.tabs = append(cut.tabs, span{e.lead.Len() + max(from, 0), e.lead.Len() + min(to, t.total())})
			}
		}
	}
	slices.SortFunc(cut.tabs, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	return cut
}
