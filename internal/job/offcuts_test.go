package job

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"testing/fstest"

	"nfpd/internal/job/result"
)

func TestEachOffcutIsStockForTheNextJob(t *testing.T) {
	for _, process := range []string{"laser", "plasma", "router"} {
		settings := []string{"machine.process=" + process, "sheet.width=1000", "sheet.height=900", "remnants.crop=true"}
		// The smaller plate leaves an L, and the larger two rectangles.
		for side, corners := range map[float64][]int{230: {6}, 450: {4, 4}} {
			first := do(t, input(t, map[string]string{"a.svg": plate(side, side)}, settings...))
			if len(first.Layout.Sheets) != 1 || len(first.Layout.Sheets[0].Offcuts) != len(corners) {
				t.Fatalf("%s, %v: %+v", process, side, first.Layout)
			}
			sheet := first.Layout.Sheets[0]
			known, _ := result.Recognise(func(name string) []byte {
				if !slices.Contains(first.names(), name) {
					return nil
				}
				return []byte(first.file(name))
			})
			for i, o := range sheet.Offcuts {
				if len(o.Outer) != corners[i] || (o.File == sheet.Remnant) != (i == 0) || !result.IsOwnName(o.File) || !result.IsOffcutName(o.File) || !slices.Contains(known.Files, o.File) {
					t.Errorf("%s, %v: offcut %d is %+v", process, side, i, o)
				}
				in := input(t, map[string]string{"b_x2.svg": plate(120, 90)}, settings...)
				in.Stock = fstest.MapFS{"default/" + o.File: {Data: []byte(first.file(o.File))}}
				next := do(t, in).Layout
				if len(next.Sheets) != 1 || next.Sheets[0].Stock == "" || math.Abs(next.Sheets[0].Polygon().Shape().Area()-o.Area) > 1 {
					t.Errorf("%s, %v: on %s the next job is %+v", process, side, o.File, next)
				}
			}
		}
	}
}

func TestSeededCropsOfOddStockAreRightOnTheTable(t *testing.T) {
	outlines := []string{
		"M1 1H801V701H1z", "M1 1H801V701H451V351H1z", "M1 1H851L701 751H101z", "M1 401A400 400 0 0 0 801 401A400 400 0 0 0 1 401z",
		"M1 1H801V701H551V251H301V701H1z", "M1 1H801V701H1z M151 451a90 90 0 0 0 180 0a90 90 0 0 0-180 0z M501 101h60v450h-60z",
	}
	runSeeded(t, func(c chooser) Input {
		files := map[string]string{}
		for n := range 1 + c.IntN(3) {
			width, height := 40+c.Float64()*250, 40+c.Float64()*250
			files[fmt.Sprintf("p%d_x%d.svg", n, 1+c.IntN(3))] = pick(c, plate(width, height), svg(fmt.Sprintf("M1 1h%gL21 %gz", width, height)))
		}
		in := input(t, files, append(c.machine("laser", "plasma", "router"), "sheet.width=900", "sheet.height=700", "remnants.crop=true", fmt.Sprint("remnants.min_width=", pick(c, 5, 80, 200)))...)
		in.Stock = fstest.MapFS{"default/odd.svg": {Data: []byte(svg(pick(c, outlines...)))}}
		return in
	})
}
