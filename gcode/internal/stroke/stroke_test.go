package stroke

import (
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/internal/base/arrange"
)

type anyOrder struct{}

func (anyOrder) MayMend(arrange.Dart, bool) bool { return true }
func (anyOrder) Mend(arrange.Dart)               {}

// bricks returns a wall of them, whose inner joints all have three edges.
func bricks(t *testing.T) (g *arrange.Graph, cut []bool) {
	var paths []geom.Path
	for i := range 20 {
		at := geom.Pt(float64(i%5*20+i/5%2*10), float64(i/5*10))
		paths = append(paths, geom.Box{Min: at, Max: at.Add(geom.Pt(20, 10))}.Ring().Path())
	}
	g, err := arrange.New(paths, 0.01, new(arrange.Work(1e9)))
	if err != nil {
		t.Fatal(err)
	}
	cut = make([]bool, g.Edges())
	for i := range paths {
		for _, d := range g.Walk(i) {
			cut[d.Edge()] = true
		}
	}
	return g, cut
}

func TestEachEdgeIsCutOnceFromAnEntryOrAKerf(t *testing.T) {
	g, cut := bricks(t)
	entries := make([]bool, len(g.Nodes))
	entries[0] = true
	reached := make([]bool, len(g.Nodes))
	for _, s := range Plan(Job{Graph: g, Cut: slices.Clone(cut), Rules: anyOrder{}, Entries: entries}) {
		if start := g.From(s.Darts[0]); s.Fresh == reached[start] || s.Fresh && !entries[start] {
			t.Errorf("a stroke starts at %v, fresh: %v", g.Nodes[start], s.Fresh)
		}
		for i, d := range s.Darts {
			if !cut[d.Edge()] || i > 0 && g.From(d) != g.To(s.Darts[i-1]) {
				t.Errorf("%v is cut twice, or does not follow on", g.Seg(d))
			}
			cut[d.Edge()], reached[g.From(d)], reached[g.To(d)] = false, true, true
		}
	}
	if slices.Contains(cut, true) {
		t.Error("an edge is not cut")
	}
}

func TestWithNoRulesTheStrokesAreAsFewAsCanBe(t *testing.T) {
	g, cut := bricks(t)
	odd := 0
	for node := range g.Nodes {
		odd += len(slices.DeleteFunc(g.Leaving(nil, int32(node)), func(d arrange.Dart) bool { return !cut[d.Edge()] })) % 2
	}
	if got := len(Plan(Job{Graph: g, Cut: cut, Rules: anyOrder{}})); got != odd/2 {
		t.Errorf("%d strokes for %d odd nodes", got, odd)
	}
}
