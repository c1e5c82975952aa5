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
func writeOrder(t testing.TB, dir string, kinds, each int) {
	shapes := realShapes(t)
	for k := range kinds {
		scale := math.Pow(1.07, float64(k/len(shapes)))
		writeShapes(t, filepath.Join(dir, fmt.Sprintf("part%03d_x%d.dxf", k, each)), shapes[k%len(shapes)].Transform(geom.Scale(scale, scale)))
	}
}

// BenchmarkLargeOrder runs whole jobs with the default settings. Use -benchtime 1x.
func BenchmarkLargeOrder(b *testing.B) {
	for _, c := range [][2]int{{20, 25}, {20, 250}, {50, 1}, {500, 1}} {
		name := fmt.Sprintf("%dx%d", c[0], c[1])
		b.Run(name, func(b *testing.B) {
			measureJob(b, name, func(dir string) { writeOrder(b, dir, c[0], c[1]) })
		})
	}
}

// measureJob reports the time and the peak memory of a whole job, whose files are written first.
func measureJob(b *testing.B, name string, write func(dir string), flags ...string) {
	dir := filepath.Join(cmp.Or(*keep, b.TempDir()), name)
	write(filepath.Join(dir, "in"))
	cmd := exec.Command(binary, append([]string{"nest", filepath.Join(dir, "in"), "--out", filepath.Join(dir, "out")}, flags...)...)
	began := time.Now()
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	b.ReportMetric(time.Since(began).Seconds(), "s")
	b.ReportMetric((cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), "CPU-s")
	b.ReportMetric(float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "MB")
	b.Logf("%s … %s", bytes.SplitN(out, []byte("\n"), 2)[0], out[bytes.LastIndexByte(out[:len(out)-1], '\n')+1:])
}
