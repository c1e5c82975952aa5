package gcode

import (
	"slices"

	"nfpd/geom"
)

// CropRoom returns how far an offcut's edge has to be from the parts for its crop to leave a web beside every lead.
func (s Settings) CropRoom() float64 {
	// A curved lead ends √2 of its length away, and a loop round the sharpest corner 3.7 radii beyond a point 1.4 kerfs out.
	room := 2*s.Kerf + 1.5*max(s.LeadIn, s.LeadOut) + 3.7*s.CornerLoop + s.reach() + s.Kerf/2
	if s.Process == Plasma {
		room += s.reach() + smoothing // for the second pierce
	}
	return room
}

// cropInset returns how far along a crop its start lies.
func (s Settings) cropInset(crop geom.Path) float64 {
	const least = 5 // mm: a sheet is seldom laid more exactly
	return min(max(least, 2*s.Kerf), crop.Len()/2)
}

// startsAtEnd chooses a crop's nearer end, unless a torch would have to pierce an offcut there and not at the other.
func (l *layout) startsAtEnd(crop geom.Path, head geom.Point) bool {
	if s := l.settings; s.Process == Plasma {
		piercesOffcut := func(way geom.Path, side float64) bool {
			on := stretch(way, span{s.cropInset(way), way.Len()})[0]
			pierce := on.From.Sub(on.Tangent(0).Left().Mul(side * s.reach()))
			return slices.ContainsFunc(l.sheet.Offcuts, func(o geom.Shape) bool { return o.Flatten(smoothing).Contains(pierce) })
		}
		if atStart := piercesOffcut(crop, 1); atStart != piercesOffcut(crop.Reverse(), -1) {
			return atStart
		}
	}
	return head.Dist(crop.End()) < head.Dist(crop.Start())
}

// cropCuts returns the cuts along a crop. They start well inside the sheet, where a probe finds metal.
func (l *layout) cropCuts(crop geom.Path, head geom.Point) []Cut {
	s, side := l.settings, 1.0
	if l.startsAtEnd(crop, head) {
		crop, side = crop.Reverse(), -1
	}
	length := crop.Len()
	inset := s.cropInset(crop)
	out, rest := stretch(crop, span{0, inset}).Reverse(), stretch(crop, span{inset, length})
	cut := func(paths ...geom.Path) Cut { return Cut{Kind: Crop, Piece: -1, Path: slices.Concat(paths...)} }
	if !l.onSheet(out.Start(), s.Kerf/2) {
		l.plan.Cramped = append(l.plan.Cramped, out.Start())
	}
	if s.Process != Plasma {
		return []Cut{cut(out, l.shuttled(crop))}
	}
	// An arc goes out over a kerf, so the torch cannot turn back. It pierces again beside the line, in the skeleton if that has room.
	aside := rest[0].Tangent(0).Left().Mul(-side * (s.reach() + smoothing))
	lead := geom.Path{geom.Line(rest.Start().Add(aside), rest.Start())}
	if pierce := (geom.Path{geom.Line(lead.Start(), lead.Start())}); !l.isClearOfOthers(nil, pierce) || l.strays.meet(pierce, s.reach()) {
		lead[0].From = rest.Start().Sub(aside)
	}
	if !l.onSheet(lead.Start(), s.Kerf/2) {
		l.plan.Cramped = append(l.plan.Cramped, lead.Start())
	}
	return []Cut{cut(out), cut(lead, rest)}
}
