package e2e

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"nfpd/drawing"
	"nfpd/dxfio"
	"nfpd/geom"
	"nfpd/internal/base/testenv"
)

func writeShapes(t testing.TB, name string, shapes ...geom.Shape) {
	d := &drawing.Drawing{}
	for _, s := range shapes {
		for _, c := range s.Contours() {
			d.Strokes = append(d.Strokes, drawing.Stroke{Path: c})
		}
	}
	var buf bytes.Buffer
	if err := dxfio.Write(&buf, d); err != nil {
		t.Fatal(err)
	}
	testenv.Write(t, name, buf.String())
}

// bracket returns the nth of a series of parts from 30 to 200 mm long, with some sides bowed and up to three holes.
func bracket(n int) geom.Shape {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	rx, ry, corners := 20+80*rng.Float64(), 20+40*rng.Float64(), 5+rng.IntN(10)
	ring := make(geom.Ring, corners)
	for i := range ring {
		p := geom.Polar(0.7+0.3*rng.Float64(), 2*math.Pi*float64(i)/float64(corners))
		ring[i] = geom.Pt(p.X*rx, p.Y*ry)
	}
	s := geom.Shape{Outer: ring.Path()}
	for i := 0; i < corners; i += 3 {
		s.Outer[i].Bulge = 0.2 * rng.Float64()
	}
	for i := range rng.IntN(4) {
		s.Holes = append(s.Holes, geom.Arc(geom.Pt(float64(i-1)*0.35*rx, 0), 0.1*min(rx, ry)+0.5, 0, 2*math.Pi).Reverse())
	}
	return s
}

// tag returns the nth of a series of wavy outlines of 400 corners, too rough to be read as arcs, with a hole.
func tag(n int) geom.Shape {
	rng := rand.New(rand.NewPCG(2, uint64(n)))
	rx, ry, waves := 30+10*rng.Float64(), 18+6*rng.Float64(), float64(5+rng.IntN(12))
	ring := make(geom.Ring, 400)
	for i := range ring {
		angle := 2 * math.Pi * float64(i) / float64(len(ring))
		p := geom.Polar(1+0.06*math.Sin(waves*angle)+0.004*rng.Float64(), angle)
		ring[i] = geom.Pt(p.X*rx, p.Y*ry)
	}
	return geom.Shape{Outer: ring.Path(), Holes: []geom.Path{geom.Arc(geom.Pt(0.6*rx, 0), 2.5, 0, 2*math.Pi).Reverse()}}
}

// filesOf returns what writes a file for each of some shapes.
func filesOf(shape func(n int) geom.Shape) func(testing.TB, string, int) {
	return func(t testing.TB, dir string, count int) {
		for n := range count {
			writeShapes(t, filepath.Join(dir, fmt.Sprintf("part%04d.dxf", n)), shape(n))
		}
	}
}

func writeRealFiles(t testing.TB, dir string, count int) {
	shapes := realShapes(t)
	filesOf(func(n int) geom.Shape {
		scale := 1 + 0.005*float64(n/len(shapes))
		return shapes[n%len(shapes)].Transform(geom.Scale(scale, scale))
	})(t, dir, count)
}

func writeSquares(t testing.TB, dir string, count int) {
	squares := make([]geom.Shape, count)
	for n := range squares {
		at := geom.Pt(float64(n%200), float64(n/200)).Mul(20)
		squares[n].Outer = geom.Box{Min: at, Max: at.Add(geom.Pt(15, 15))}.Ring().Path()
	}
	writeShapes(t, filepath.Join(dir, "squares.dxf"), squares...)
}

func writeEqualTags(t testing.TB, dir string, count int) {
	writeShapes(t, filepath.Join(dir, fmt.Sprintf("tag_x%d.dxf", count)), tag(0))
}

// BenchmarkLargeInTime runs the largest jobs that should keep to ten seconds on two threads, and a tenth of each. Use -benchtime 1x.
func BenchmarkLargeInTime(b *testing.B) {
	for _, c := range []struct {
		name  string
		count int
		write func(t testing.TB, dir string, count int)
	}{
		{"files", 5000, filesOf(bracket)},
		{"real", 5000, writeRealFiles},
		{"squares", 30_000, writeSquares},
		{"copies", 3000, writeEqualTags},
		{"tags", 3000, filesOf(tag)},
	} {
		for _, count := range []int{c.count / 10, c.count} {
			name := fmt.Sprintf("%s-%d", c.name, count)
			b.Run(name, func(b *testing.B) {
				b.Setenv("GOMAXPROCS", "2")
				measureJob(b, name, func(dir string) { c.write(b, dir, count) }, "--threads", "2", "--time", "10s")
			})
		}
	}
}

func TestThePDFOfManyPartsPointsToTheFullLists(t *testing.T) {
	dir := t.TempDir()
	writeSquares(t, dir, 600)
	out := nestInto(t, 0, dir)
	wantText(t, pdfText(t, out), "squares-500", "100 more parts can be read in report.csv", "600 different parts are listed in layout.json")
	wantText(t, string(testenv.Read(t, filepath.Join(out, "report.csv"))), "squares-600")
}
