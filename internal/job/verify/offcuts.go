package verify

import (
	"slices"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
)

// offcut is a piece of the sheet that goes back into stock.
type offcut struct {
	*shape
	name string
}

// reaches reports whether a line starts in the offcut, or comes nearer to it than room.
func (o offcut) reaches(line geom.Seg, room float64) bool {
	if room > pathTolerance {
		return o.gap(line, room) < room-pathTolerance || o.contains(line.From)
	}
	return o.holds(line.From, pathTolerance) || o.holds(line.At(0.5), pathTolerance) || o.holds(line.To, pathTolerance) || !line.IsArc() && o.crosses(line, pathTolerance)
}

// checkOffcuts makes sure that each offcut is whole stock, and that the crops, if there are any, part it just as it is drawn.
func (c *checker) checkOffcuts(on *sheet, listed []layout.Offcut) {
	crops := newLines(on.Crops)
	for _, l := range listed {
		name := text.Quote(l.File)
		if len(l.Outer) < 3 {
			c.fault("the offcut %s has no outline", name)
			continue
		}
		o := offcut{newShape(l.Polygon()), name}
		c.checkIsStock(on, o)
		for _, other := range on.offcuts {
			if _, overlaps := other.gapTo(o.rings[0], false, 0, on.tolerance); overlaps || o.holds(other.inside(), on.tolerance) {
				c.fault("the offcuts %s and %s overlap", other.name, name)
			}
		}
		for i := range on.index.Near(geom.BoxOf(l.Outer...)) {
			p := &on.pieces[i]
			if _, overlaps := o.gapTo(p.rings[0].Transform(p.to), p.to.Mirrors(), 0, on.tolerance); overlaps {
				c.fault("%s lies in the offcut %s", p.name, name)
			}
		}
		if slices.ContainsFunc(crops.segs, func(s geom.Seg) bool { return o.reaches(s, on.Kerf/2) }) {
			c.fault("a crop cuts into the offcut %s", name)
		}
		if len(crops.segs) > 0 {
			c.checkParted(on, o, crops)
		}
		on.offcuts = append(on.offcuts, o)
	}
}

func (c *checker) checkIsStock(on *sheet, o offcut) {
	isOff := func(p geom.Point) bool {
		return !on.stock.contains(p) && on.stock.gap(geom.Line(p, p), pathTolerance) >= pathTolerance
	}
	if slices.ContainsFunc(o.edges, func(e geom.Seg) bool { return isOff(e.From) || isOff(e.At(0.5)) }) ||
		slices.ContainsFunc(on.stock.edges, func(e geom.Seg) bool { return o.holds(e.From, pathTolerance) || o.holds(e.At(0.5), pathTolerance) }) {
		c.fault("the offcut %s is not all on the sheet", o.name)
	}
}

// checkParted makes sure that all round an offcut there is the sheet's edge or the kerf of a crop.
func (c *checker) checkParted(on *sheet, o offcut, crops lines) {
	const pitch = 1 // mm
	reach := on.Kerf/2 + pathTolerance
	for _, e := range o.edges {
		// A round tool leaves a fillet in an inner corner.
		length := e.Len()
		for along := reach; along < length-reach; along += pitch {
			if at := e.At(along / length); !crops.has(at, reach) && on.stock.gap(geom.Line(at, at), reach) >= reach {
				c.fault("the offcut %s is not cropped at %s", o.name, place(at))
				return
			}
		}
	}
}

// checkOffcutsSpared keeps the parts' cuts out of the offcuts and out of the crops' kerfs, and has the skeleton come free last.
func (c *checker) checkOffcutsSpared(on *sheet, t *trace) {
	if len(on.offcuts) == 0 {
		return
	}
	room := on.Kerf / 2
	if len(on.Crops) > 0 {
		room += on.Kerf
	}
	var lastCrop *move
	for _, o := range on.offcuts {
		box := geom.BoxOf(o.rings[0]...).Grow(room)
		for i := range t.moves {
			if m := &t.moves[i]; t.runs[m.run].kind == gcode.Crop {
				lastCrop = m
			} else if box.Overlaps(m.Bounds()) && o.reaches(m.Seg, room) {
				c.fault("line %d cuts into the offcut %s, or into its crop", m.line, o.name)
			}
		}
	}
	if lastCrop != nil && on.dividesOffcuts(lastCrop.Seg) {
		c.fault("line %d divides offcuts that have come loose", lastCrop.line)
	}
}

// dividesOffcuts reports whether a cut ends with an offcut on either hand, and so not along the skeleton.
func (on *sheet) dividesOffcuts(cut geom.Seg) bool {
	at, aside := cut.At(0.5), cut.Tangent(0.5).Left().Mul(on.Kerf/2+2*pathTolerance)
	isKept := func(p geom.Point) bool {
		return slices.ContainsFunc(on.offcuts, func(o offcut) bool { return o.contains(p) })
	}
	return isKept(at.Add(aside)) && isKept(at.Sub(aside))
}
