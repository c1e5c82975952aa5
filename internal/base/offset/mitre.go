package offset

import (
	"math"

	"nfpd/geom"
)

// LongestMitre is how far a mitre's tip may lie from its corner, in offsets. That is a corner of 30°.
const LongestMitre = 3.9

// Mitre is a corner of an offset loop, made sharp.
type Mitre struct {
	Arc  int       // the move that it replaces
	Legs geom.Path // from that move's start to the tip, and on to its end
}

// Mitres returns the corners between two lines of a loop that [Right] made with offset d, whose tips would lie within reach of the corner.
func Mitres(loop geom.Path, d, reach float64) (mitres []Mitre) {
	const sameRadius, tangent = 1e-4, 1 - 1e-9
	for i, arc := range loop {
		in, out := loop[(i+len(loop)-1)%len(loop)], loop[(i+1)%len(loop)]
		if !arc.IsArc() || in.IsArc() || out.IsArc() {
			continue
		}
		_, radius := arc.Circle()
		half := math.Abs(arc.Sweep()) / 2
		if math.Abs(radius-d) < sameRadius && d <= math.Cos(half)*min(reach, LongestMitre*d) &&
			in.Tangent(1).Dot(arc.Tangent(0)) > tangent && out.Tangent(0).Dot(arc.Tangent(1)) > tangent {
			tip := arc.From.Add(in.Tangent(1).Mul(d * math.Tan(half)))
			mitres = append(mitres, Mitre{i, geom.Path{geom.Line(arc.From, tip), geom.Line(tip, arc.To)}})
		}
	}
	return mitres
}

// Sharpen returns a loop whose lines run on to the tips of some of its mitres.
func Sharpen(loop geom.Path, mitres []Mitre) (sharp geom.Path) {
	moves, gone := append(geom.Path{}, loop...), make([]bool, len(loop))
	for _, m := range mitres {
		tip := m.Legs[0].To
		moves[(m.Arc+len(loop)-1)%len(loop)].To, moves[(m.Arc+1)%len(loop)].From, gone[m.Arc] = tip, tip, true
	}
	for i, move := range moves {
		if !gone[i] {
			sharp = append(sharp, move)
		}
	}
	return sharp
}
