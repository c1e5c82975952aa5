package verify

import (
	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
)

// Cut is what a program does between one label and the next.
type Cut struct {
	Kind  gcode.Kind
	Start geom.Point
	Moves geom.Path // which need not join, where a router lifts between its passes
}

// Cuts reads a program, and returns its cuts in their order.
func Cuts(program []byte, s layout.Settings) ([]Cut, error) {
	t, err := replay(program, s)
	if err != nil {
		return nil, err
	}
	cuts := make([]Cut, len(t.runs))
	for i, r := range t.runs {
		cuts[i] = Cut{Kind: r.kind, Start: r.start}
	}
	for _, m := range t.moves {
		if m.From != m.To {
			cuts[m.run].Moves = append(cuts[m.run].Moves, m.Seg)
		}
	}
	return cuts, nil
}
