package job

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/job/part"
	"nfpd/internal/job/preview"
	"nfpd/problem"
	"nfpd/svgio"
)

const picturePrefix = "problem-"

// The most files that are drawn in a job's PDF, the most errors with a picture of their own, and the most strokes in one.
const mostReadings, mostPictures, mostStrokes = 60, 50, 50_000

// illustrate draws how a file was read, if that is not plain. Its problems are those of the layout from first on.
func (r *run) illustrate(first int, name string, f part.File) {
	changed := len(f.Mended)+len(f.LeftOut)+len(f.HeldBack) > 0 || slices.ContainsFunc(f.Problems, func(p problem.Problem) bool {
		return p.Code != problem.UnitsAssumed && p.Code != problem.Skipped
	})
	if changed && len(f.Problems) > 0 && len(f.Parts) > 0 {
		if len(r.readings) < mostReadings {
			r.readings = append(r.readings, preview.ReadingOf(name, f))
		} else {
			r.undrawn++
		}
	}
	for i, p := range f.Problems {
		if p.Severity == problem.Error && (i == 0 || len(p.Places) > 0) {
			r.circle(first+i, f.Drawing, p.Places)
		}
	}
}

// circle gives a problem a picture of the drawing with its places circled.
func (r *run) circle(index int, d *drawing.Drawing, places []geom.Point) {
	if len(d.Strokes) == 0 || len(r.rejected) >= mostPictures {
		return
	}
	picture, box := &drawing.Drawing{}, geom.BoxOf()
	for _, s := range d.Strokes[:min(len(d.Strokes), mostStrokes)] {
		picture.Strokes, box = append(picture.Strokes, drawing.Stroke{Path: s.Path, Layer: rejectedLayer}), box.Union(s.Path.Bounds())
	}
	r.rejected = append(r.rejected, preview.Rejection{Problem: index, Strokes: picture.Strokes})
	size := box.Size().Len()
	for _, at := range places {
		for _, radius := range []float64{0.04, 0.042, 0.044} {
			picture.Strokes = append(picture.Strokes, drawing.Stroke{Path: geom.Arc(at, radius*size, 0, 2*math.Pi), Layer: "problem", Color: 0xff0000})
		}
	}
	picture.Strokes = append(picture.Strokes, drawing.Stroke{Path: box.Grow(0.06 * size).Ring().Path(), Layer: "border", Color: 0xffffff})
	var buf bytes.Buffer
	_ = svgio.Write(&buf, picture) // a buffer cannot fail
	r.layout.Problems[index].Picture = fmt.Sprintf("%s%02d.svg", picturePrefix, len(r.rejected))
	r.add(r.layout.Problems[index].Picture, buf.Bytes())
}
