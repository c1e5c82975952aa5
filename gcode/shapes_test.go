package gcode

import (
	"strings"
	"testing"

	"nfpd/geom"
)

func TestEqualShapesShareToolpathsButAreWarnedOfByName(t *testing.T) {
	part := func(name string, x float64) *Part {
		return &Part{Name: name, Shape: geom.Shape{Outer: box(0, 0, 60, 40), Holes: []geom.Path{hole(x, 20, 0.02)}}}
	}
	a, b, other := part("a", 20), part("b", 20), part("other", 21)
	p, err := NewPlanner(Defaults(Laser))
	if err != nil {
		t.Fatal(err)
	}
	var paths []*toolpaths
	for _, part := range []*Part{a, b, other, a} {
		fork := p.Fork()
		found, err := fork.toolpathsOf(part)
		if err != nil {
			t.Fatal(err)
		}
		paths = append(paths, found)
		p.Join(fork)
	}
	if paths[0] != paths[1] || paths[0] == paths[2] {
		t.Error("toolpaths are not shared by shape")
	}
	if got := p.Problems(); len(got) != 3 || !strings.HasPrefix(got[1].Cause, `part "b": a kerf`) {
		t.Errorf("want one warning for each part, got %v", got)
	}
}
