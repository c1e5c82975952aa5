package gcode

import (
	"testing"

	"nfpd/geom"
)

func TestATorchDoesNotPierceTheOffcutBesideACrop(t *testing.T) {
	s := Defaults(Plasma)
	sheet := sheetOf(600, 200, at(&Part{Shape: bracket().Shape}, 220, 20))
	// The crop's nearer end lies between the two offcuts.
	sheet.Crops = []geom.Path{geom.Ring{{Y: 100}, {X: 300, Y: 100}, {X: 300, Y: 200}}.Path()[:2]}
	kept := []geom.Box{{Min: geom.Pt(0, 100+s.Kerf/2), Max: geom.Pt(300-s.Kerf/2, 200)}, {Min: geom.Pt(300+s.Kerf/2, 0), Max: geom.Pt(600, 200)}}
	for _, b := range kept {
		sheet.Offcuts = append(sheet.Offcuts, geom.Shape{Outer: b.Ring().Path()})
	}
	plan, _ := mustPlan(t, s, sheet)
	if last := plan.Cuts[len(plan.Cuts)-1]; last.Kind != Crop || last.Path.Start().X > 10 || last.Path.Start().Y >= 100 || last.Path.End() != geom.Pt(300, 200) {
		t.Errorf("the last cut is %+v", last)
	}
}
