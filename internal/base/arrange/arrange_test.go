package arrange

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os/exec"
	"testing"

	"nfpd/geom"
	"nfpd/internal/base/testenv"
)

const tolerance = 0.001

// shapesOf makes a circle, a box or a triangle of each four bytes. They lie on a grid, so that many touch or run together.
func shapesOf(data []byte) (paths []geom.Path) {
	for ; len(data) >= 4 && len(paths) < 12; data = data[4:] {
		at, size := geom.Pt(float64(data[0]%12), float64(data[1]%12)), float64(1+data[2]%5)
		paths = append(paths, []geom.Path{
			geom.Arc(at, size, float64(data[3]/3), 2*math.Pi), geom.BoxOf(at).Grow(size).Ring().Path(),
			geom.Ring{at, at.Add(geom.Polar(2*size, float64(data[3]))), at.Add(geom.Polar(size, float64(data[3])+1))}.Path(),
		}[data[3]%3])
	}
	return paths
}

// covered returns the area that at least so many of the paths go round.
func covered(t *testing.T, paths []geom.Path, times int) (area float64) {
	g, err := New(paths, tolerance, new(Work(1e7)))
	if err != nil {
		t.Fatal(err)
	}
	for _, walk := range g.Boundary(g.Faces(), func(w []Winding) bool { return len(w) >= times }) {
		area += g.Area(walk)
	}
	return area
}

func TestAreasAgreeWithGEOS(t *testing.T) {
	testenv.Data(t, "tools") // where that is set, Shapely is installed
	const script = `import json, sys
from shapely.geometry import Polygon
def areas(rings):
    once, twice = Polygon(), Polygon()
    for p in map(Polygon, rings):
        once, twice = once.union(p), twice.union(once.intersection(p).buffer(0))
    return once.area, twice.area
json.dump([areas([[(p["X"], p["Y"]) for p in r] for r in rings]) for rings in json.load(sys.stdin)], sys.stdout)`
	var drawings [][]geom.Path
	var flat [][]geom.Ring
	for seed := range uint64(300) {
		data := make([]byte, 32)
		_, _ = rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)}).Read(data)
		drawings, flat = append(drawings, shapesOf(data)), append(flat, nil)
		for _, p := range drawings[seed] {
			flat[seed] = append(flat[seed], p.Flatten(tolerance/2))
		}
	}
	input, _ := json.Marshal(flat)
	cmd := exec.Command(testenv.Program(t, "/usr/bin/python3"), "-c", script)
	cmd.Stdin = bytes.NewReader(input)
	var want [][2]float64
	if out, err := cmd.Output(); err != nil || json.Unmarshal(out, &want) != nil || len(want) != len(drawings) {
		t.Fatal("Shapely gave no areas: ", err)
	}
	for seed, paths := range drawings {
		if once, twice := covered(t, paths, 1), covered(t, paths, 2); math.Abs(once-want[seed][0]) > 0.05 || math.Abs(twice-want[seed][1]) > 0.05 {
			t.Errorf("seed %d: %.3f and %.3f, want %.3f", seed, once, twice, want[seed])
		}
	}
}

func TestArcsStayArcsAndLinesThatRunTogetherAreOne(t *testing.T) {
	circle, line := geom.Arc(geom.Point{}, 5, 0.3, 2*math.Pi), geom.Path{geom.Line(geom.Pt(-9, 1), geom.Pt(9, 1))}
	g, err := New([]geom.Path{circle, line, {line[0].Slice(0.4, 0.6).Reverse()}}, tolerance, new(Work(1e4)))
	if err != nil || len(g.Walk(0)) != len(circle)+2 || len(g.Walk(1)) != 5 || g.Walk(2)[0] != g.Walk(1)[2]^1 {
		t.Fatal(err, g.Walk(0), g.Walk(1), g.Walk(2))
	}
	if whole := g.Path(g.Walk(0)); len(whole) != len(circle) || math.Abs(whole.Area()-25*math.Pi) > 1e-9 {
		t.Error(whole)
	}
}

// FuzzFaces checks that the faces, each counted as often as it is covered, add up to the shapes.
func FuzzFaces(f *testing.F) {
	f.Add([]byte{5, 5, 2, 0, 8, 5, 2, 1, 5, 5, 2, 3, 2, 2, 4, 2})
	f.Fuzz(func(t *testing.T, data []byte) {
		paths, left := shapesOf(data), 0.0
		g, err := New(paths, tolerance, new(Work(1e7)))
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range paths {
			left += p.Area()
		}
		for _, face := range g.Faces() {
			left -= g.Area(face.Cycle) * float64(len(face.Windings))
		}
		if math.Abs(left) > 0.1 {
			t.Fatalf("%.3f is not accounted for", left)
		}
	})
}
