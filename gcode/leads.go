package gcode

import (
	"math"
	"slices"

	"nfpd/geom"
)

// shortenings are the shares of its length that a lead is tried at.
var shortenings = [...]float64{1, 0.75, 0.5, 0.35, 0.2, 0.1}

// shortestLead is about what a machine can resolve, in millimetres.
const shortestLead = 0.02

// leadShape is the kind of move between a contour and the scrap.
type leadShape int

const (
	curved   leadShape = iota
	square             // at right angles
	straight           // along the edge, at a corner
)

// leadKey is a lead as its own part sees it.
type leadKey struct {
	at, length float64
	shape      leadShape
	out        bool
	// keepsWeb says that it must not join its own kerf further on, which would cut off scrap that holds something.
	keepsWeb bool
}

// shapeFor returns how a contour is entered and left, away from corners.
func (l *layout) shapeFor(t *task) leadShape {
	if l.settings.Lead == LeadLine || t.small || len(t.tabs) > 0 && l.settings.Process != Router {
		return square // after a tab, anything else would run along it
	}
	return curved
}

// leadLength returns the length of a contour's lead-in. In a round hole it starts at most from the centre.
func (l *layout) leadLength(t *task) float64 {
	if t.outline {
		return l.settings.LeadIn
	}
	return min(l.settings.LeadIn, 2*t.area/t.length)
}

// lead returns a lead into or out of a place, on the sheet, if it lies in scrap and leaves a web to every neighbour's kerf.
func (l *layout) lead(t *task, at place, key leadKey) geom.Path {
	key.at, key.keepsWeb = at.at, t.facings != nil
	own, known := t.leads[key]
	if !known {
		own = t.ownLead(l.settings, at, key)
		t.leads[key] = own
	}
	path := own.Transform(t.piece.Transform)
	if own == nil || (t.outline || t.carries) && !l.isClearOfOthers(t.piece, path) {
		return nil
	}
	return path
}

// isClearOfOthers reports whether a move through the scrap stays on the sheet, and a web away from other parts' kerfs.
func (l *layout) isClearOfOthers(own *placed, path geom.Path) bool {
	s := l.settings
	return !slices.ContainsFunc(path, func(move geom.Seg) bool {
		return l.nearsRim(move, s.Kerf/2) || l.nearsAnother(own, move, s.reach()+s.Kerf/2-smoothing)
	}) && l.onSheet(path.Start(), s.pierceRoom())
}

// ownLead returns the best shape of a lead that keeps off its own part, or nil.
func (c *course) ownLead(s Settings, at place, key leadKey) geom.Path {
	if key.length < shortestLead {
		return nil
	}
	along, side := at.along, c.side
	if !key.out { // seen backwards, a lead-in is a lead-out with the scrap on the other side
		along, side = along.Mul(-1), -side
	}
	tip := at.point.Add(along.Left().Mul(side * key.length))
	shapes := []geom.Seg{geom.Line(at.point, tip)}
	quarter := geom.Seg{From: at.point, To: tip.Add(along.Mul(key.length)), Bulge: side * math.Tan(math.Pi/8)}
	switch {
	case key.shape == straight:
		shapes[0].To = at.point.Add(along.Mul(key.length))
	case key.shape == square:
	case c.outline:
		shapes[0] = quarter
	default: // in a tight hole a half circle, or else a line, still reaches the middle
		shapes = []geom.Seg{quarter, {From: at.point, To: tip, Bulge: side}, shapes[0]}
	}
	for _, move := range shapes {
		switch {
		case !c.part.spares(move, s.Kerf), key.keepsWeb && c.rejoins(s, move, at.at):
		case key.out:
			return geom.Path{move}
		case c.part.clear(geom.Line(move.To, move.To), s.pierceRoom()):
			return geom.Path{move.Reverse()}
		}
	}
	return nil
}

// rejoins reports whether a move from a place comes near the course's kerf anywhere but about that place.
func (c *course) rejoins(s Settings, move geom.Seg, at float64) (rejoins bool) {
	about := 2 * (move.From.Dist(move.To) + s.Kerf)
	c.near(move.Bounds().Grow(s.reach()), func(i int) {
		far := c.apart(at, (c.starts[i]+c.starts[i+1])/2)-(c.starts[i+1]-c.starts[i])/2 > about
		rejoins = rejoins || far && c.track[i].Gap(move) < s.reach()
	})
	return rejoins
}

// strays are the leads and loops that have been cut in the scrap so far, by the squares that they touch.
type strays map[[2]int32][]geom.Seg

// straySquare is about as long as a lead, in millimetres.
const straySquare = 16

func squaresOf(box geom.Box, visit func(square [2]int32)) {
	for x := math.Floor(box.Min.X / straySquare); x <= box.Max.X/straySquare; x++ {
		for y := math.Floor(box.Min.Y / straySquare); y <= box.Max.Y/straySquare; y++ {
			visit([2]int32{int32(x), int32(y)})
		}
	}
}

func (s strays) add(path geom.Path) {
	for _, move := range path {
		squaresOf(move.Bounds(), func(square [2]int32) { s[square] = append(s[square], move) })
	}
}

func (s strays) meet(path geom.Path, reach float64) (met bool) {
	for _, move := range path {
		squaresOf(move.Bounds().Grow(reach), func(square [2]int32) {
			met = met || slices.ContainsFunc(s[square], func(o geom.Seg) bool { return o.Gap(move) < reach })
		})
	}
	return met
}
