package e2e

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"nfpd/drawing"
	"nfpd/dxfio"
	"nfpd/geom"
	"nfpd/internal/base/testenv"
	"nfpd/internal/job/part"
)

var keep = flag.String("keep", "", "a folder in which benchmarks leave their orders and results")

// realShapes returns the corpus's parts from 25 to 450 mm long, one of each size, taking the files in turn.
func realShapes(t testing.TB) (shapes []geom.Shape) {
	names, _ := filepath.Glob(testenv.Data(t, "corpus", "*", "*.*"))
	var files [][]part.Part
	for _, name := range names {
		files = append(files, part.Read(name, bytes.NewReader(testenv.Read(t, name)), drawing.Options{}, part.Options{Gap: 0.05}).Parts)
	}
	seen := map[int]bool{}
	for n := range 50 {
		for _, parts := range files {
			if n >= len(parts) {
				continue
			}
			size, area := parts[n].Outer.Bounds().Size(), int(math.Round(parts[n].Outer.Area()/4))
			if long := max(size.X, size.Y); long >= 25 && long <= 450 && !seen[area] {
				shapes, seen[area] = append(shapes, parts[n].Shape), true
			}
		}
	}
	return shapes
}

// writeOrder writes different real parts, each in a quantity. Once the corpus runs out they come again, 7% larger each time.
func writeOrder(t testing.TB, dir string, kinds, each int) string {
	shapes := realShapes(t)
	for k := range kinds {
		scale := math.Pow(1.07, float64(k/len(shapes)))
		d := &drawing.Drawing{}
		for _, c := range shapes[k%len(shapes)].Transform(geom.Scale(scale, scale)).Contours() {
			d.Strokes = append(d.Strokes, drawing.Stroke{Path: c})
		}
		var buf bytes.Buffer
		if err := dxfio.Write(&buf, d); err != nil {
			t.Fatal(err)
		}
		testenv.Write(t, filepath.Join(dir, fmt.Sprintf("part%03d_x%d.dxf", k, each)), buf.String())
	}
	return dir
}

// BenchmarkLargeOrder runs whole jobs with the default settings. Use -benchtime 1x.
func BenchmarkLargeOrder(b *testing.B) {
	for _, c := range [][2]int{{20, 25}, {20, 250}, {50, 1}, {500, 1}} {
		name := fmt.Sprintf("%dx%d", c[0], c[1])
		b.Run(name, func(b *testing.B) {
			dir := filepath.Join(cmp.Or(*keep, b.TempDir()), name)
			cmd := exec.Command(binary, "nest", writeOrder(b, filepath.Join(dir, "in"), c[0], c[1]), "--out", filepath.Join(dir, "out"))
			began := time.Now()
			out, err := cmd.CombinedOutput()
			if err != nil {
				b.Fatalf("%v\n%s", err, out)
			}
			b.ReportMetric(time.Since(began).Seconds(), "s")
			b.ReportMetric(float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "MB")
			b.Logf("%s … %s", bytes.SplitN(out, []byte("\n"), 2)[0], out[bytes.LastIndexByte(out[:len(out)-1], '\n')+1:])
		})
	}
}
