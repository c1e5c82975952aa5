package dxfio

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"nfpd/drawing"
	"nfpd/geom"
)

// Write writes the strokes as polylines with bulges and the labels as text, in
// millimetres. The file is R12, which every CAD and CAM program opens, with the
// later $INSUNITS added so that its unit is plain.
func Write(w io.Writer, d *drawing.Drawing) error {
	out := tagWriter{bufio.NewWriter(w)}
	out.section("HEADER")
	out.text(9, "$ACADVER").text(1, "AC1009").text(9, "$INSUNITS").text(70, "4").text(0, "ENDSEC")
	out.layerTable(d)
	out.section("ENTITIES")
	for _, s := range d.Strokes {
		if len(s.Path) > 0 {
			out.polyline(s.Path, layerName(s.Layer))
		}
	}
	for _, l := range d.Labels {
		out.text(0, "TEXT").text(8, layerName(l.Layer)).point(10, l.At).real(40, l.Height).text(1, escape(l.Text))
		out.text(72, "4").point(11, l.At) // centred
	}
	out.text(0, "ENDSEC").text(0, "EOF")
	return out.Flush()
}

// tagWriter leaves errors to the buffer, which keeps the first for Flush.
type tagWriter struct{ *bufio.Writer }

func (w tagWriter) text(code int, value string) tagWriter {
	line := append(strconv.AppendInt(w.AvailableBuffer(), int64(code), 10), '\n')
	_, _ = w.Write(append(append(line, value...), '\n'))
	return w
}

func (w tagWriter) real(code int, v float64) tagWriter {
	return w.text(code, strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(v, 'f', 8, 64), "0"), "."))
}

func (w tagWriter) point(code int, p geom.Point) tagWriter {
	return w.real(code, p.X).real(code+10, p.Y)
}

func (w tagWriter) section(name string) { w.text(0, "SECTION").text(2, name) }

func (w tagWriter) layerTable(d *drawing.Drawing) {
	var names []string
	index := map[string]int{}
	add := func(layer string, c drawing.Color) {
		if name := layerName(layer); index[name] == 0 {
			names, index[name] = append(names, name), int(defaultColor.index)
			for i := 1; i <= 9; i++ {
				if (color{index: int32(i)}).value() == c {
					index[name] = i
				}
			}
		}
	}
	for _, s := range d.Strokes {
		add(s.Layer, s.Color)
	}
	for _, l := range d.Labels {
		add(l.Layer, 0)
	}
	w.section("TABLES")
	w.text(0, "TABLE").text(2, "LTYPE").text(70, "1")
	w.text(0, "LTYPE").text(2, "CONTINUOUS").text(70, "0").text(3, "Solid line").text(72, "65").text(73, "0").real(40, 0)
	w.text(0, "ENDTAB").text(0, "TABLE").text(2, "LAYER").text(70, strconv.Itoa(len(names)))
	for _, name := range names {
		w.text(0, "LAYER").text(2, name).text(70, "0").text(62, strconv.Itoa(index[name])).text(6, "CONTINUOUS")
	}
	w.text(0, "ENDTAB").text(0, "ENDSEC")
}

func (w tagWriter) polyline(path geom.Path, layer string) {
	flags := "1"
	if !path.Closed() {
		flags, path = "0", append(path[:len(path):len(path)], geom.Seg{From: path.End()})
	}
	w.text(0, "POLYLINE").text(8, layer).text(66, "1").point(10, geom.Point{}).text(70, flags)
	for _, s := range path {
		if w.text(0, "VERTEX").text(8, layer).point(10, s.From); s.Bulge != 0 {
			w.real(42, s.Bulge)
		}
	}
	w.text(0, "SEQEND").text(8, layer)
}

func layerName(name string) string {
	if name == "" {
		return "0"
	}
	return escape(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`<>/\":;?*|=,`+"`", r) {
			return '_'
		}
		return r
	}, name))
}

// escape keeps a value on one ASCII line, and disarms the characters that start formatting codes.
func escape(s string) string {
	const longest = 240
	var out strings.Builder
	for _, r := range s {
		switch {
		case out.Len() > longest:
		case unicode.IsControl(r) || r > 0xffff:
			out.WriteByte('?')
		case r > '~' || strings.ContainsRune(`\%^`, r):
			fmt.Fprintf(&out, `\U+%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
