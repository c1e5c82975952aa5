package label

import (
	"math"
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/internal/job/part"
)

func plate(width, height float64, holes ...geom.Path) part.Part {
	return part.Part{Shape: geom.Shape{Outer: geom.Box{Max: geom.Pt(width, height)}.Ring().Path(), Holes: holes}}
}

func TestALabelKeepsOffHolesAndEdges(t *testing.T) {
	p := plate(100, 60, geom.Arc(geom.Pt(50, 30), 15, 0, -2*math.Pi))
	moves := slices.Concat(Fit(p, 0, "Bügel 12").On(geom.Identity())...)
	if len(moves) == 0 {
		t.Fatal("no label")
	}
	for _, m := range moves {
		if !p.Flatten(0.01).Contains(m.From) || slices.ContainsFunc(slices.Concat(p.Contours()...), func(edge geom.Seg) bool { return edge.Gap(m) < 0.5 }) {
			t.Errorf("%v is off the part or at its edge", m)
		}
	}
}

func TestTheNextTextIsTriedWhereOneCannotBeWritten(t *testing.T) {
	for _, name := range []string{"a name far too long for so small a part", "支架"} {
		if got := Fit(plate(20, 10), 0, name, "7").On(geom.Identity()); len(got) != 1 {
			t.Errorf("%s: %d strokes, want the one of a 7", name, len(got))
		}
	}
	if !Fit(plate(3, 3), 0, "7").Empty() {
		t.Error("a label on a part that has no room")
	}
}

func TestALabelOnATurnedOverPieceIsNotMirrored(t *testing.T) {
	for _, mirrored := range []bool{false, true} {
		el := Fit(plate(60, 30), 0, "L").On(geom.Place(geom.Pt(100, 100), 30, mirrored))[0]
		if turn := el[0].Tangent(1).AngleTo(el[1].Tangent(0)); turn < 0 {
			t.Errorf("mirrored %v: an L turns right", mirrored)
		}
	}
}
