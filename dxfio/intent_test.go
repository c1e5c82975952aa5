package dxfio

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/problem"
)

func warned(d *drawing.Drawing, code problem.Code, about string) bool {
	return slices.ContainsFunc(d.Problems, func(p problem.Problem) bool { return p.Code == code && strings.Contains(p.Cause, about) })
}

func TestDashesGoByPattern(t *testing.T) {
	tables := "0 LAYER 2 Gappy 6 mine 0 LAYER 2 Plain 6 Continuous 0 LTYPE 2 Mine 49 2 49 -1 0 LTYPE 2 DASHED 73 1 49 5 0 LTYPE 2 ByLayer"
	blocks := "0 BLOCK 2 ByBlock 0 LINE 6 BYBLOCK " + unitLine + " 0 ENDBLK 0 BLOCK 2 Zero 0 LINE " + unitLine + " 0 ENDBLK"
	for entity, want := range map[string]bool{
		"LINE 6 MINE": true, "LINE 6 DASHED": false, "LINE 6 Center2": true, "LINE 6 Other": false, "LINE 6 ByBlock": false,
		"LINE 8 Gappy": true, "LINE 8 Gappy 6 ByLayer": true, "LINE 8 Gappy 6 Continuous": false, "LINE 8 Plain": false,
		"INSERT 2 ByBlock 6 Mine": true, "INSERT 2 ByBlock 8 Gappy": true, "INSERT 2 Zero 6 Mine": false, "INSERT 2 Zero 8 Gappy": true,
	} {
		if s := mustRead(t, file(inMM, tables, blocks, "0 "+entity+" "+unitLine)).Strokes[0]; s.Dashed != want || s.Style != nil {
			t.Errorf("%s: got %+v", entity, s)
		}
	}
}

func TestOuterLayersAndTransparency(t *testing.T) {
	tables := "0 LAYER 2 Ghost 1001 AcCmTransparency 1071 33554457"
	blocks := "0 BLOCK 2 In 0 LINE 8 Own " + unitLine + " 0 LINE 67 1 440 16777216 " + unitLine + " 0 ENDBLK 0 BLOCK 2 Out 0 INSERT 8 Mid 2 In 440 33554495 0 ENDBLK"
	d := mustRead(t, file(inMM, tables, blocks, "0 INSERT 8 Top 2 Out 0 LINE 8 Ghost "+unitLine+" 0 LINE 8 Ghost 440 33554496 "+unitLine+" 0 LINE 440 33554432 "+unitLine))
	var got []string
	for _, s := range d.Strokes {
		got = append(got, fmt.Sprint(s.Layer, s.Style))
	}
	if want := []string{"Own&{[Mid Top] false <nil>}", "Mid&{[Top] true <nil>}", "Ghost&{[] true <nil>}", "Ghost<nil>"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

const (
	squareLoop = "92 3 72 0 73 1 93 4 10 0 20 0 10 10 20 0 10 10 20 10 10 0 20 10 97 0 "
	roundLoop  = "92 0 93 1 72 2 10 5 20 5 40 2 50 0 51 360 73 1 97 0 "
	hatchStart = "0 HATCH 10 0 20 0 30 0 2 SOLID 70 1 "
)

// face returns a 3DFACE from x0, y0 to x1, y1.
func face(x0, y0, x1, y1 int) string {
	return fmt.Sprintf("0 3DFACE 10 %[1]d 20 %[2]d 11 %[3]d 21 %[2]d 12 %[3]d 22 %[4]d 13 %[1]d 23 %[4]d ", x0, y0, x1, y1)
}

func TestFillsGiveClosedBoundaries(t *testing.T) {
	const twoRadii = "72 1 10 0 20 0 11 0 21 10 72 1 10 10 20 0 11 0 21 0 "
	for name, c := range map[string]struct {
		entities string
		fills    int
		areas    []float64
		maxX     float64
	}{
		"a hole, and seed points": {hatchStart + "91 2 " + squareLoop + roundLoop + "75 0 76 1 98 1 10 50 20 50", 1, []float64{4 * math.Pi, 100}, 10},
		"islands ignored":         {hatchStart + "91 2 " + squareLoop + roundLoop + "75 2", 1, []float64{100}, 10},
		"flipped":                 {hatchStart + "230 -1 91 1 " + squareLoop, 1, []float64{100}, 0},
		"bulges":                  {hatchStart + "91 1 92 2 72 1 73 1 93 2 10 0 20 0 42 1 10 4 20 0 42 0", 1, []float64{2 * math.Pi}, 4},
		"clockwise, out of order": {hatchStart + "91 1 92 1 93 3 " + twoRadii + "72 2 10 0 20 0 40 10 50 270 51 360 73 0", 1, []float64{25 * math.Pi}, 10},
		"an ellipse's true angle": {hatchStart + "91 1 92 1 93 3 72 3 10 0 20 0 11 10 21 0 40 0.5 50 0 51 45 73 1 " +
			"72 1 10 4.472136 20 4.472136 11 0 21 0 72 1 10 0 20 0 11 10 21 0", 1, []float64{25 * math.Atan(2)}, 10},
		"a spline": {hatchStart + "91 1 92 1 93 3 " + twoRadii + "72 4 94 2 73 1 74 0 95 6 96 3 40 0 40 0 40 0 40 1 40 1 40 1 " +
			"10 10 20 0 42 1 10 10 20 10 42 0.70710678 10 0 20 10 42 1 97 0 97 0", 1, []float64{25 * math.Pi}, 10},
		"a solid":         {"0 SOLID 10 0 20 0 11 4 21 0 12 0 22 3 13 4 23 3", 1, []float64{12}, 4},
		"a bow tie":       {"0 TRACE 10 0 20 0 11 4 21 0 12 4 22 3 13 0 23 3", 2, []float64{3, 3}, 4},
		"a ring of faces": {face(0, 0, 9, 3) + face(0, 9, 9, 6) + face(0, 3, 3, 6) + face(6, 3, 9, 6) + face(6, 3, 9, 6), 1, []float64{9, 81}, 9},
		"faces apart":     {face(0, 0, 1, 1) + face(2, 0, 4, 1), 2, []float64{1, 2}, 4},
		"a polyface": {"0 POLYLINE 70 64 0 VERTEX 70 192 10 0 20 0 0 VERTEX 70 192 10 4 20 0 0 VERTEX 70 192 10 4 20 3 0 VERTEX 70 192 10 0 20 3 " +
			"0 VERTEX 70 128 71 1 72 2 73 -3 0 VERTEX 70 128 71 1 72 3 73 4 0 SEQEND", 1, []float64{12}, 4},
	} {
		d := mustRead(t, file(inMM, "", "", c.entities))
		fills := map[*drawing.Fill]bool{}
		var areas []float64
		for _, s := range d.Strokes {
			if fills[s.Style.Fill] = true; !s.Path.Closed() || *s.Style.Fill != (drawing.Fill{Hatch: true, NoLine: true, EvenOdd: true}) {
				t.Errorf("%s: %+v", name, s)
			}
			areas = append(areas, math.Abs(s.Path.Area()))
		}
		slices.Sort(areas)
		box, _ := measure(d)
		if !slices.EqualFunc(areas, c.areas, func(a, b float64) bool { return math.Abs(a-b) < 0.05 }) ||
			len(fills) != c.fills || math.Abs(box.Max.X-c.maxX) > 0.01 || len(d.Problems) > 0 {
			t.Errorf("%s: %d fills, areas %v, box %v, %v", name, len(fills), areas, box, d.Problems)
		}
	}
}

func TestWhatIsLeftOutIsSaid(t *testing.T) {
	blocks := "0 BLOCK 2 *D7 0 SOLID 10 0 20 0 11 1 21 0 12 0 22 1 0 ENDBLK 0 BLOCK 2 Far 70 4 0 ENDBLK"
	for _, c := range []struct {
		entities, warning string
		unread            int
	}{
		{hatchStart + "91 2 " + squareLoop, "damaged", 0},
		{hatchStart + "91 1 92 2 93 2 10 oops 20 0 10 1 20 1", "damaged", 0},
		{hatchStart + "91 1 92 2 93 3 10 0 20 0 10 1 20 1 10 1e300 20 0", "damaged", 0},
		{hatchStart + "91 1 92 1 93 1 72 1 10 0 20 0 11 5 21 0", "damaged", 0},
		{hatchStart + "91 1 92 1 93 1 72 9", "damaged", 0},
		{hatchStart + "91 1 92 1 93 1 72 2 10 0", "damaged", 0},
		{hatchStart + "91 1 92 1 93 1 72 4 94 3 40 0 10 0 20 0", "damaged", 0},
		{hatchStart + "220 1 230 0 91 1 " + squareLoop, "another plane", 0},
		{face(0, 0, 1, 1) + "0 3DFACE 10 0 20 0 11 1 21 0 12 0 22 0 32 5", "not flat", 1},
		{"0 INSERT 2 *D7", "dimensions", 0},
		{"0 INSERT 2 Far", "external references", 1},
		{"0 MLINE 0 MLINE", `not cut: "MLINE" objects`, 0},
		{"0 LWPOLYLINE 43 2 10 0 20 0", "wide polylines", 0},
		{"0 POLYLINE 0 VERTEX 10 0 20 0 41 2 0 SEQEND", "wide polylines", 0},
	} {
		d := mustRead(t, file(inMM, "", blocks, c.entities+" "+circle))
		if len(d.Strokes) != 1 || len(d.Problems) != 1 || !warned(d, problem.Skipped, c.warning) || len(d.Unread) != c.unread {
			t.Errorf("%s: got %+v", c.entities, d)
		}
	}
}

func TestRegionsAreUnread(t *testing.T) {
	d := mustRead(t, file(inMM, "", "", "0 REGION 8 Cut 62 1 1 x 0 3DSOLID"))
	if len(d.Unread) != 2 || d.Unread[0].Layer != "Cut" || d.Unread[0].Color != 0xff0000 || len(d.Problems) > 0 {
		t.Errorf("got %+v", d)
	}
}

func TestSurveyFeet(t *testing.T) {
	d := mustRead(t, file("9 $INSUNITS 70 21", "", "", "0 LINE "+unitLine))
	if _, length := measure(d); math.Abs(length-304.8006096) > 1e-6 || len(d.Problems) > 0 {
		t.Errorf("length %v, %v", length, d.Problems)
	}
}

func TestClippedBlocks(t *testing.T) {
	const identity = " 40 1 40 0 40 0 40 0 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0"
	// The insert was at x = 100 when it was clipped, and has been moved since.
	moved := strings.Replace(identity, "40 1 40 0 40 0 40 0", "40 1 40 0 40 0 40 -100", 1)
	for enabled, want := range map[int]float64{1: 1 + 2*math.Pi, 0: 1 + 6*math.Pi} {
		objects := fmt.Sprintf("0 SECTION 2 OBJECTS 0 DICTIONARY 5 A 3 ACAD_FILTER 360 B 0 DICTIONARY 5 B 3 SPATIAL 360 C "+
			"0 SPATIAL_FILTER 5 C 70 4 10 99 20 9 10 99 20 -9 10 105 20 -9 10 105 20 9 71 %d%s%s 0 ENDSEC 0 EOF", enabled, moved, identity)
		content := file(inMM, "", "0 BLOCK 2 B 0 LINE "+unitLine+" "+circle+" 0 CIRCLE 10 50 20 0 40 1 0 ENDBLK", "0 INSERT 360 A 2 B 10 0 20 30")
		d := mustRead(t, strings.Replace(content, "0\nEOF", strings.ReplaceAll(objects, " ", "\n"), 1))
		if _, length := measure(d); math.Abs(length-want) > 1e-6 || warned(d, problem.Skipped, "XCLIP") != (enabled == 1) {
			t.Errorf("enabled %d: length %v, %v", enabled, length, d.Problems)
		}
	}
}

// lines returns a LINE from each point to the next.
func lines(points ...vec) (entities string) {
	for i, b := range points[1:] {
		a := points[i]
		entities += fmt.Sprintf("0 LINE 10 %v 20 %v 30 %v 11 %v 21 %v 31 %v ", a.x, a.y, a.z, b.x, b.y, b.z)
	}
	return entities
}

func rectangleAt(z float64) string {
	return lines(vec{0, 0, z}, vec{10, 0, z}, vec{10, 6, z}, vec{0, 6, z}, vec{0, 0, z})
}

var standing = lines(vec{}, vec{10, 0, 0}, vec{10, 0, 6}, vec{0, 0, 6}, vec{})

func TestOtherPlanesAreLaidFlat(t *testing.T) {
	blocks := "0 BLOCK 2 Flat " + rectangleAt(0) + "0 ENDBLK 0 BLOCK 2 Standing " + standing + "0 ENDBLK"
	for name, c := range map[string]struct {
		entities string
		box      [4]float64
		length   float64
		turned   bool
	}{
		"lines in XZ":      {standing, [4]float64{0, 0, 10, 6}, 32, true},
		"seen from behind": {standing + "0 CIRCLE 10 -3 20 3 40 1 220 1 230 0", [4]float64{-10, 0, 0, 6}, 32 + 2*math.Pi, true},
		"a raised outline": {"0 LWPOLYLINE 38 7 10 0 20 0 10 5 20 0 210 1 230 0 " + lines(vec{7, 5, 0}, vec{7, 5, 2}), [4]float64{0, 0, 5, 2}, 7, true},
		"a 3D polyline":    {"0 POLYLINE 70 9 0 VERTEX 10 0 20 0 0 VERTEX 10 12 20 0 0 VERTEX 10 12 20 4 30 3 0 SEQEND", [4]float64{0, 0, 12, 5}, 30, true},
		"a spline":         {"0 SPLINE 71 2 41 1 41 0.70710678 41 1 10 9 20 0 10 9 20 0 30 9 10 0 20 0 30 9", [4]float64{0, 0, 9, 9}, 4.5 * math.Pi, true},
		"fit points":       {"0 SPLINE 71 3 11 0 21 0 11 0 21 10 31 10 11 0 21 20", [4]float64{0, 0, 20, 10}, 29.145, true},
		"an ellipse":       {"0 ELLIPSE 10 1 20 4 30 2 11 0 21 0 31 20 40 0.5 220 -1 230 0", [4]float64{-9, -18, 11, 22}, 96.8845, true},
		"a face":           {"0 3DFACE 10 0 20 0 11 4 21 0 12 4 22 0 32 3", [4]float64{0, 0, 4, 3}, 12, true},
		"a tilted insert":  {"0 INSERT 2 Flat 210 1 220 2 230 -3", [4]float64{0, 0, 10, 6}, 32, true},
		"tilted back":      {"0 INSERT 2 Standing 220 -1 230 0", [4]float64{0, -6, 10, 0}, 32, false},
		"a stray normal":   {"0 SPLINE 220 1 230 0 71 1 10 0 20 0 10 5 20 0", [4]float64{0, 0, 5, 0}, 5, false},
		"two heights":      {rectangleAt(9) + circle, [4]float64{0, -2, 10, 6}, 32 + 4*math.Pi, false},
		"an extrusion":     {rectangleAt(0) + rectangleAt(3) + lines(vec{}, vec{z: 3}), [4]float64{0, 0, 10, 6}, 64, false},
	} {
		d := mustRead(t, file(inMM, "", blocks, c.entities))
		box, length := measure(d)
		if box.Min.Dist(geom.Pt(c.box[0], c.box[1])) > 0.008 || box.Max.Dist(geom.Pt(c.box[2], c.box[3])) > 0.008 ||
			math.Abs(length-c.length) > 0.02 || warned(d, problem.Healed, "laid flat") != c.turned {
			t.Errorf("%s: box %.4f, length %.4f, %v", name, box, length, d.Problems)
		}
	}
}

func TestWhatIsNotFlatIsRefused(t *testing.T) {
	for name, entities := range map[string]string{
		"a bent part":   rectangleAt(0) + standing,
		"a line":        rectangleAt(0) + lines(vec{}, vec{5, 5, 5}),
		"a 3D polyline": "0 POLYLINE 70 9 0 VERTEX 10 0 20 0 0 VERTEX 10 9 20 0 0 VERTEX 10 9 20 9 30 3 0 VERTEX 10 0 20 9 0 SEQEND",
		"a spline":      "0 SPLINE 71 3 10 0 20 0 10 9 20 0 10 9 20 9 30 3 10 0 20 9",
		"a tangent":     rectangleAt(0) + "0 SPLINE 12 1 22 0 32 1 11 0 21 0 11 9 21 9",
		"an ellipse":    rectangleAt(0) + "0 ELLIPSE 10 0 20 0 11 5 21 0 40 0.5 220 1 230 1",
		"faces":         face(0, 0, 5, 5) + "0 3DFACE 10 0 20 0 11 4 21 0 12 4 22 0 32 3",
	} {
		_, err := Read(strings.NewReader(file(inMM, "", "", entities)), drawing.Options{})
		if err == nil || problem.From(err, "none").Code != problem.Unreadable || !strings.Contains(err.Error(), "not flat") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, entities := range []string{
		standing + circle, face(0, 0, 9, 3) + face(0, 3, 3, 6), hatchStart + "91 2 " + squareLoop + roundLoop,
		hatchStart + "91 1 92 1 93 1 72 4 94 1 40 0 40 0 40 1 40 2 40 2 10 0 20 0 10 5 20 5 10 0 20 0",
		"0 POLYLINE 70 64 0 VERTEX 70 192 10 0 20 1 30 2 0 VERTEX 70 128 71 1 72 1 0 SEQEND 0 INSERT 2 B 220 1 0 SPLINE 11 0 21 0 11 1 21 1 31 1",
	} {
		f.Add(file(inMM, "0 LTYPE 2 A 49 -1", "0 BLOCK 2 B "+circle+" 0 ENDBLK", entities))
	}
	f.Fuzz(func(t *testing.T, content string) {
		d, err := Read(strings.NewReader(content), drawing.Options{})
		if err != nil {
			return
		}
		for _, s := range d.Strokes {
			if math.IsNaN(s.Path.Len()) || s.Style != nil && s.Style.Fill != nil && !s.Path.Closed() {
				t.Errorf("got %+v", s)
			}
		}
	})
}
