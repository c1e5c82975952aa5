package gcode

import (
	"bytes"
	"context"
	"path/filepath"
	"slices"
	"testing"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/testenv"
	"nfpd/internal/job/part"
	"nfpd/nest"
)

// realSheet nests 200 pieces of the corpus's parts from 25 to 160 mm long.
func realSheet(t testing.TB, s Settings, seed uint64) Sheet {
	names, _ := filepath.Glob(testenv.Data(t, "corpus", "dxf", "*"))
	order := nest.Order{Stock: []nest.Stock{{Width: 3000, Height: 1250}}, Spacing: max(5, s.Room()), Margin: 10}
	var parts []*Part
	for _, name := range names {
		found := part.Read(name, bytes.NewReader(testenv.Read(t, name)), drawing.Options{}, part.Options{Gap: 0.05}).Parts
		if i := slices.IndexFunc(found, func(p part.Part) bool {
			size := p.Outer.Bounds().Size()
			return 25 <= max(size.X, size.Y) && max(size.X, size.Y) <= 160
		}); i >= 0 && len(parts) < 20 {
			parts, order.Parts = append(parts, &Part{Shape: found[i].Shape}), append(order.Parts, nest.Part{Shape: found[i].Shape, Quantity: 10})
		}
	}
	l, err := nest.Solve(context.Background(), order, nest.Options{Budget: 1_000_000, Threads: 2, Seed: seed})
	if err != nil || len(l.Sheets[0].Placements) != 200 {
		t.Fatal("not one sheet of 200: ", err)
	}
	sheet := sheetOf(3000, 1250)
	for _, p := range l.Sheets[0].Placements {
		sheet.Pieces = append(sheet.Pieces, Piece{parts[p.Part], p.Transform()})
	}
	return sheet
}

// The baseline goes each time to the nearest entry of any part, and of any of its contours, that need not wait.
func TestRapidsBeatNearestNeighbour(t *testing.T) {
	for _, process := range []Process{Laser, Plasma, Router} {
		s := Defaults(process)
		sheet := realSheet(t, s, 1)
		var lengths []float64
		for _, improve := range []bool{false, true} {
			p, _ := NewPlanner(s)
			plan, err := p.plan(sheet, improve)
			if err != nil {
				t.Fatal(err)
			}
			var way geom.Ring
			length := 0.0
			for _, c := range plan.Cuts {
				way = slices.Concat(way, c.Via, geom.Ring{c.Path.Start()})
				length, way = length+way.Path()[:len(way)-1].Len(), geom.Ring{c.Path.End()}
			}
			lengths = append(lengths, length)
		}
		saved := 1 - lengths[1]/lengths[0]
		if t.Logf("%s: %.1f m, against %.1f m: %.1f%% shorter", process, lengths[1]/1000, lengths[0]/1000, 100*saved); saved < 0.1 {
			t.Errorf("%s: less than 10%% is saved", process)
		}
	}
}
