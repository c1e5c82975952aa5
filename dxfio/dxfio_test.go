package dxfio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/problem"
)

// file makes a DXF of sections, each given as codes and values with spaces between.
func file(header, layers, blocks, entities string) string {
	all := fmt.Sprintf("0 SECTION 2 HEADER %s 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER %s 0 ENDTAB 0 ENDSEC "+
		"0 SECTION 2 BLOCKS %s 0 ENDSEC 0 SECTION 2 ENTITIES %s 0 ENDSEC 0 EOF", header, layers, blocks, entities)
	return strings.Join(strings.Fields(all), "\n") + "\n"
}

const (
	inMM     = "9 $INSUNITS 70 4"
	unitLine = "10 0 20 0 11 1 21 0"
	circle   = "0 CIRCLE 10 5 20 0 40 2"
)

func mustRead(t *testing.T, content string) *drawing.Drawing {
	t.Helper()
	d, err := Read(strings.NewReader(content), drawing.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func measure(d *drawing.Drawing) (box geom.Box, length float64) {
	box = geom.BoxOf()
	for _, s := range d.Strokes {
		box, length = box.Union(s.Path.Bounds()), length+s.Path.Len()
	}
	return box, length
}

func TestEntities(t *testing.T) {
	blocks := "0 BLOCK 2 Ring 10 1 20 0 " + circle + " 0 ENDBLK 0 BLOCK 2 Outer 10 0 20 0 0 INSERT 2 RING 10 10 20 0 0 ENDBLK"
	for name, c := range map[string]struct {
		entities string
		box      [4]float64
		length   float64
	}{
		"an arc over 0°":        {"0 ARC 10 0 20 0 40 10 50 270 51 90", [4]float64{0, -10, 10, 10}, 10 * math.Pi},
		"a flipped arc":         {"0 ARC 10 5 20 0 40 1 50 0 51 90 210 0 220 0 230 -1", [4]float64{-6, 0, -5, 1}, math.Pi / 2},
		"a line is not flipped": {"0 LINE 10 1 20 0 11 3 21 0 230 -1", [4]float64{1, 0, 3, 0}, 2},
		"a bulge":               {"0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2", [4]float64{0, 0, 5, 2}, 10 + math.Pi},
		"an old polyline":       {"0 POLYLINE 66 1 10 0 20 0 0 VERTEX 10 1 20 1 42 -1 0 VERTEX 10 99 20 9 70 16 0 VERTEX 10 3 20 1 0 SEQEND", [4]float64{1, 1, 3, 2}, math.Pi},
		"an ellipse":            {"0 ELLIPSE 10 0 20 0 11 0 21 20 40 0.5 41 0 42 6.283185307", [4]float64{-10, -20, 10, 20}, 96.8845},
		"half a flipped one":    {"0 ELLIPSE 10 1 20 0 11 20 21 0 40 0.5 41 0 42 3.14159265 230 -1", [4]float64{-19, -10, 21, 0}, 48.4422},
		"a rational spline":     {"0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 0.70710678 41 1 10 9 20 0 10 9 20 9 10 0 20 9", [4]float64{0, 0, 9, 9}, 4.5 * math.Pi},
		"a closed spline":       {"0 SPLINE 70 1 71 2 10 0 20 0 10 8 20 0 10 8 20 8 10 0 20 8", [4]float64{0, 0, 8, 8}, 25.9716},
		"fit points":            {"0 SPLINE 71 3 11 0 21 0 11 10 21 10 11 20 21 0", [4]float64{0, 0, 20, 10}, 29.145},
		"closed fit points":     {"0 SPLINE 70 1 71 3 11 9 21 0 11 0 21 9 11 -9 21 0 11 0 21 -9", [4]float64{-9, -9, 9, 9}, 55.7598},
		"nested and mirrored":   {"0 INSERT 2 Outer 10 0 20 0 41 -2 42 2", [4]float64{-32, -4, -24, 4}, 8 * math.Pi},
		"stretched":             {"0 INSERT 2 Ring 10 0 20 0 41 10 42 5", [4]float64{20, -10, 60, 10}, 96.8845},
		"a turned array":        {"0 INSERT 2 Ring 10 0 20 0 50 90 70 3 71 2 44 10 45 20", [4]float64{-22, 2, 2, 26}, 24 * math.Pi},
		"only the model":        {circle + " 0 CIRCLE 67 1 10 0 20 0 40 99 0 TEXT 10 50 20 50 1 x 0 HATCH 10 70 20 0 0 DIMENSION 2 Ring", [4]float64{3, -2, 7, 2}, 4 * math.Pi},
		"a decimal comma":       {"0 LINE 10 0 20 0 11 1,5 21 0", [4]float64{0, 0, 1.5, 0}, 1.5},
	} {
		box, length := measure(mustRead(t, file(inMM, "", blocks, c.entities)))
		if box.Min.Dist(geom.Pt(c.box[0], c.box[1])) > 0.008 || box.Max.Dist(geom.Pt(c.box[2], c.box[3])) > 0.008 || math.Abs(length-c.length) > 0.02 {
			t.Errorf("%s: box %.4f, length %.4f", name, box, length)
		}
	}
}

func TestLayersAndColoursThroughBlocks(t *testing.T) {
	layers := "0 LAYER 2 Red 62 1 0 LAYER 2 Off 62 -3 0 LAYER 2 Frozen 70 1 62 5"
	blocks := "0 BLOCK 2 B 0 LINE 8 0 " + unitLine + " 0 LINE 8 red 62 0 " + unitLine + " 0 ENDBLK"
	d := mustRead(t, file(inMM, layers, blocks, "0 INSERT 8 RED 62 5 2 B 0 INSERT 8 Off 62 30 2 B 0 INSERT 8 Frozen 2 B "+
		"0 LINE 8 Off "+unitLine+" 0 LINE 60 1 "+unitLine+" 0 LINE 420 1193046 "+unitLine))
	var got []string
	for _, s := range d.Strokes {
		got = append(got, s.Layer+s.Color.String())
	}
	if want := []string{"Red#ff0000", "Red#0000ff", "Red#ff7f00", "0#123456"}; !slices.Equal(got, want) || !strings.Contains(d.Problems[0].Cause, `hidden layer "Frozen"`) {
		t.Errorf("got %v and %v", got, d.Problems)
	}
}

func TestLayerNamesAreDecoded(t *testing.T) {
	for _, c := range [][3]string{
		{"ANSI_1252", "\xc4tzen", "Ätzen"}, {"ANSI_936", "\xc7\xd0\xb8\xee", "切割"}, {"ANSI_932", "\x90\xd8\x92\x66", "切断"},
		{"ansi_1251", "\xf0\xe5\xe7", "рез"}, {"ANSI_1252", `\U+039Bx`, "Λx"}, {"ANSI_936", "é", "é"},
	} {
		content := strings.Replace(file("9 $DWGCODEPAGE 3 "+c[0], "", "", "0 LINE 8 NAME "+unitLine), "NAME", c[1], 1)
		if got := mustRead(t, content).Strokes[0].Layer; got != c[2] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[2])
		}
	}
}

func toBinary(content string, wide bool) string {
	out := []byte(binarySentinel)
	for tag := range slices.Chunk(strings.Fields(content), 2) {
		code, _ := strconv.Atoi(tag[0])
		v, _ := strconv.ParseFloat(tag[1], 64)
		if out = append(out, byte(code)); wide {
			out = append(out, 0)
		}
		switch {
		case code < 10:
			out = append(append(out, tag[1]...), 0)
		case code < 60:
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(v))
		default:
			out = binary.LittleEndian.AppendUint16(out, uint16(v))
		}
	}
	return string(out)
}

func TestEveryWayOfSavingReadsAlike(t *testing.T) {
	plain := file("9 $INSUNITS 70 1", "", "", circle)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	for name, content := range map[string]string{
		"CRLF": strings.ReplaceAll(plain, "\n", "\r\n"), "CR": strings.ReplaceAll(plain, "\n", "\r"), "padded": strings.ReplaceAll(plain, "\n", " \n  "),
		"a mark": "\ufeff999\nhello\n" + plain, "UTF-16": utf16, "no last line end": strings.TrimSpace(plain), "no EOF": strings.TrimSuffix(plain, "0\nEOF\n") + "\n",
		"binary R12": toBinary(plain, false), "binary R13": toBinary(plain, true),
	} {
		d := mustRead(t, content)
		if _, length := measure(d); math.Abs(length-4*math.Pi*25.4) > 1e-9 || d.Unit != drawing.Inch || len(d.Problems) > 0 {
			t.Errorf("%s: length %v in %s, %v", name, length, d.Unit, d.Problems)
		}
	}
}

func TestUnitsAreAssumedOrForced(t *testing.T) {
	d, err := Read(strings.NewReader(file("", "", "", "0 LINE "+unitLine)), drawing.Options{Assume: drawing.Inch})
	if err != nil || d.Strokes[0].Path.Len() != 25.4 || d.Problems[0].Code != problem.UnitsAssumed {
		t.Errorf("%v, %v", err, d)
	}
	d, err = Read(strings.NewReader(file("9 $INSUNITS 70 1", "", "", "0 LINE "+unitLine)), drawing.Options{Force: drawing.Centimetre})
	if err != nil || d.Strokes[0].Path.Len() != 10 {
		t.Errorf("%v, %v", err, d)
	}
}

func TestRefusals(t *testing.T) {
	chain := func(depth, each int) string {
		blocks := "0 BLOCK 2 B0 " + circle + " 0 ENDBLK"
		for n := 1; n <= depth; n++ {
			blocks += fmt.Sprintf(" 0 BLOCK 2 B%d%s 0 ENDBLK", n, strings.Repeat(fmt.Sprintf(" 0 INSERT 2 B%d", n-1), each))
		}
		return file(inMM, "", blocks, fmt.Sprintf("0 INSERT 2 B%d", depth))
	}
	whole := file(inMM, "", "", circle)
	for want, content := range map[string]string{
		"unreadable: the file is empty":         "",
		"unreadable: the file is a DWG":         "AC1032\x00\x00",
		"unreadable: the file is not DXF":       "<svg/>",
		"unreadable: the DXF is cut short":      whole[:len(whole)-20],
		"unreadable: the DXF is damaged at":     file(inMM, "", "", "0 CIRCLE 10 five"),
		"unreadable: the drawing is not flat":   file(inMM, "", "", circle+" "+circle+" 210 0.6 220 0 230 0.8"),
		`unreadable: block "Gone"`:              file(inMM, "", "", "0 INSERT 2 Gone"),
		"unreadable: a spline's":                file(inMM, "", "", "0 SPLINE 71 3 40 0 10 0 20 0"),
		"limit: line":                           file(inMM, "", "", "0 CIRCLE 10 NaN"),
		"limit: something in the drawing":       file(inMM, "", "", "0 CIRCLE 10 1e300 20 0 40 1e299"),
		`limit: block "A" contains itself`:      file(inMM, "", "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"),
		"limit: the depth of blocks":            chain(150, 1),
		"limit: the number of segments":         chain(40, 10),
		"limit: the number of segments, with b": file(inMM, "", "0 BLOCK 2 E 0 ENDBLK", "0 INSERT 2 E 70 2000000000 71 2000000000"),
		"limit: the file's size":                strings.Repeat(" ", 65<<20),
	} {
		_, err := Read(strings.NewReader(content), drawing.Options{})
		if p := problem.From(err, "none"); !strings.HasPrefix(fmt.Sprintf("%s: %s", p.Code, p.Cause), want) || p.Cure == "" {
			t.Errorf("want %s, got %s: %v", want, p.Code, err)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	const hostile = "a\n0\nEOF\\P%%c 切"
	in := &drawing.Drawing{
		Strokes: []drawing.Stroke{{Path: geom.Arc(geom.Pt(3, 4), 5, 0, 2*math.Pi), Layer: "切"}, {Path: geom.Arc(geom.Point{}, 2, 1, -2), Layer: hostile, Color: 0xff0000}},
		Labels:  []drawing.Label{{Text: hostile, Height: 3}},
	}
	var buf bytes.Buffer
	if err := Write(&buf, in); err != nil {
		t.Fatal(err)
	}
	out := mustRead(t, buf.String())
	_, want := measure(in)
	if _, got := measure(out); math.Abs(got-want) > 1e-6 || out.Strokes[0].Layer != "切" || out.Strokes[1].Color != 0xff0000 || strings.Count(buf.String(), "\nEOF") != 1 {
		t.Errorf("got %+v from:\n%s", out, &buf)
	}
}

func ExampleRead() {
	d, err := Read(strings.NewReader("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n1\n0\nENDSEC\n0\nEOF\n"), drawing.Options{Assume: drawing.Inch})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f mm across; %s\n", d.Strokes[0].Path.Bounds().Size().X, d.Problems[0].Code)
	// Output: 50.8 mm across; units-assumed
}
