package svgio

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/problem"
)

// page is 100 mm square, with one user unit to the millimetre.
func page(body string) string {
	return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="100mm" height="10cm" viewBox="0 0 100 100">` + body + `</svg>`
}

const square = `<rect width="10" height="10"/>`

func mustRead(t *testing.T, content string) *drawing.Drawing {
	t.Helper()
	d, err := Read(strings.NewReader(content), drawing.Options{})
	if err != nil {
		t.Fatalf("%v in %s", err, content)
	}
	return d
}

func measure(d *drawing.Drawing) (box geom.Box, area float64) {
	box = geom.BoxOf()
	for _, s := range d.Strokes {
		box, area = box.Union(s.Path.Bounds()), area+math.Abs(s.Path.Area())
	}
	return box, area
}

func TestShapes(t *testing.T) {
	for body, want := range map[string][5]float64{ // left, top, width, height, area
		`<rect x="5" y="6" width="20" height="10" rx="2"/>`:                                                         {5, 6, 20, 10, 200 - 4*(4-math.Pi)},
		`<rect width="20" height="10" rx="50" ry="3"/>`:                                                             {0, 0, 20, 10, 200 - 30*(4-math.Pi)},
		`<circle cx="50%" cy="20" r="0.125in"/>`:                                                                    {38, 8, 24, 24, 144 * math.Pi},
		`<ellipse cx="9" cy="9" rx="8" ry="4" transform="rotate(90 9 9)"/>`:                                         {5, 1, 8, 16, 32 * math.Pi},
		`<polygon points="0,0 10,0 0-10" transform="translate(1,20)skewX(-45)"/>`:                                   {1, 10, 10, 10, 50},
		`<path d="M1 1h9v9H1zm2 2l1 0 0 1z"/>`:                                                                      {1, 1, 9, 9, 81.5},
		`<path d="M10 10a1 1 0 011e1 0z"/>`:                                                                         {10, 5, 10, 5, 12.5 * math.Pi},
		`<path d="M0 20A10 10 0 1 0 10 10V20z"/>`:                                                                   {0, 10, 20, 20, 75 * math.Pi},
		`<path d="M0 9Q3 0 6 9T12 9V20H0"/>`:                                                                        {0, 4.5, 12, 15.5, 132},
		`<path d="M0 9c0-8 8-8 8 0s8 8 8 0V20H0z"/>`:                                                                {0, 3, 16, 17, 176},
		`<defs><g id="a">` + square + `</g></defs><use xlink:href="#a" x="3" y="4"/>`:                               {3, 4, 10, 10, 100},
		`<symbol id="s" viewBox="0 0 10 10">` + square + `</symbol><use href="#s" width="40" height="20"/>`:         {10, 0, 20, 20, 400},
		`<svg x="5" width="40" height="20" viewBox="0 0 10 10" preserveAspectRatio="none">` + square + `</svg>`:     {5, 0, 40, 20, 800},
		`<svg width="40" height="20" viewBox="0 0 10 10" preserveAspectRatio="xMinYMax slice">` + square + `</svg>`: {0, -20, 40, 40, 1600},
		`<g style="transform: scale(2) translate(1px, 2px)">` + square + `</g>`:                                     {2, 4, 20, 20, 400},
		`<switch><foreignObject requiredExtensions="x"/><g>` + square + `</g><circle r="50"/></switch>`:             {0, 0, 10, 10, 100},
	} {
		box, area := measure(mustRead(t, page(body)))
		got := [5]float64{box.Min.X, 100 - box.Max.Y, box.Size().X, box.Size().Y, area}
		for i := range got {
			if math.Abs(got[i]-want[i]) > 0.01+0.1*float64(i/4) {
				t.Errorf("%s: got %.3f, want %.3f", body, got, want)
				break
			}
		}
	}
}

func TestWhatDoesNotShowIsNotCut(t *testing.T) {
	css := `<style>/* x */ @import "a.css"; .h, #k {display:none} g > .v {visibility:hidden} rect.h.shown {display:inline} @media print {rect {fill:red}}</style>`
	for body, want := range map[string]int{
		`<g display="none">` + square + `</g>`: 0, `<g style="opacity: 0">` + square + `</g>`: 0, `<g class="a h">` + square + `</g>`: 0,
		`<g id="k" display="inline">` + square + `</g>`: 0, `<g><g class="v">` + square + `</g></g>`: 0, `<g fill="none">` + square + `</g>`: 0,
		`<defs>` + square + `</defs><clipPath>` + square + `</clipPath><mask>` + square + `</mask><symbol>` + square + `</symbol><text>a</text>`: 0,
		`<g visibility="hidden"><rect visibility="visible" width="1" height="1"/>` + square + `</g>`:                                             1,
		`<rect class="h shown" width="1" height="1"/><g class="h" style="display:inline">` + square + `</g><g class="v">` + square + `</g>`:      3,
	} {
		if d := mustRead(t, page(css+body)); len(d.Strokes) != want {
			t.Errorf("%s: %d strokes, want %d", body, len(d.Strokes), want)
		}
	}
}

func TestScale(t *testing.T) {
	const inkscape = ` xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" inkscape:version=`
	for start, want := range map[string]struct {
		size    float64
		assumed string
	}{
		`<svg width="2in" height="2in" viewBox="5,5,20,20">`:        {25.4, ""},
		`<svg width="144pt" viewBox="0 0 20 20">`:                   {25.4, ""},
		`<svg width="40mm" height="20mm" viewBox="0 0 10 10">`:      {20, ""},
		`<svg width="100%" viewBox="0 0 20 20">`:                    {254.0 / 96, "96 px"},
		`<svg width="50mm" height="50mm">`:                          {254.0 / 96, "96 px"},
		`<!-- Generator: Adobe Illustrator 27 --><svg>`:             {254.0 / 72, "72 px"},
		`<svg width="210mm"` + inkscape + `"0.48.4 r9939">`:         {254.0 / 90, "90 px"},
		`<svg width="40" viewBox="0 0 20 20"` + inkscape + `"1.3">`: {508.0 / 96, "96 px"},
	} {
		d := mustRead(t, start+square+"</svg>")
		if box, _ := measure(d); math.Abs(box.Size().X-want.size) > 1e-9 || (len(d.Problems) > 0) != (want.assumed != "") || !strings.Contains(fmt.Sprint(d.Problems), want.assumed) {
			t.Errorf("%s: %v wide, %v", start, box.Size().X, d.Problems)
		}
	}
	for want, opts := range map[float64]drawing.Options{1: {DPI: 254}, 254: {Force: drawing.Inch}} {
		if d, err := Read(strings.NewReader("<svg>"+square+"</svg>"), opts); err != nil || math.Abs(d.Strokes[0].Path.Len()-4*want) > 1e-9 {
			t.Errorf("%+v: %v, %v", opts, err, d)
		}
	}
}

func TestEncodingsLayersAndColours(t *testing.T) {
	content := page(`<g id="Ätzen" stroke="currentColor" color="rgb(100%,0,16)">` + square + `</g>`)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + content)
	for _, saved := range []string{
		"\ufeff\r\n" + content, big, `<?xml version="1.0" encoding="ISO-8859-1"?>` + strings.Replace(content, "Ä", "\xc4", 1),
		`<!DOCTYPE svg [<!ENTITY a "Ätzen">]>` + strings.Replace(content, "Ätzen", "&a;", 1),
	} {
		if s := mustRead(t, saved).Strokes[0]; s.Layer != "Ätzen" || s.Color != 0xff0010 {
			t.Errorf("%q: layer %q, colour %s", saved, s.Layer, s.Color)
		}
	}
}

func TestRefusals(t *testing.T) {
	clones := `<g id="g0">` + square + `</g>`
	for n := 1; n < 30; n++ {
		clones += fmt.Sprintf(`<g id="g%d">%s</g>`, n, strings.Repeat(fmt.Sprintf(`<use href="#g%d"/>`, n-1), 9))
	}
	for want, content := range map[string]string{
		"unreadable: the file is a PDF":               "%PDF-1.7",
		"unreadable: the file is not SVG":             "<html></html>",
		"unreadable: the SVG is cut short":            strings.TrimSuffix(page(square), "</svg>"),
		"unreadable: the SVG is damaged":              `<!DOCTYPE svg [<!ENTITY x SYSTEM "other.svg">]>` + page("&x;"),
		"unreadable: a clone refers to":               page(`<use href="other.svg#a"/>`),
		"unreadable: <path> has an invalid list":      page(`<path d="M0 0L9 0 9 x9z"/>`),
		"unreadable: <g> has an invalid transform":    page(`<g transform="spin(3)"/>`),
		"unreadable: <rect> has an invalid width":     page(`<rect width="3em" height="1"/>`),
		"limit: something in the drawing":             page(`<path d="M0 0L1e999 0 9 9z"/>`),
		"limit: a clone of":                           page(`<g id="a"><use href="#a"/></g>`),
		"limit: the depth":                            page(strings.Repeat("<g>", 200)),
		"limit: the number of segments":               page(clones),
		"limit: the size in megabytes with XML entit": `<!DOCTYPE svg [<!ENTITY a "` + strings.Repeat("x", 1e5) + `">]>` + page(strings.Repeat("&a;", 1e3)),
	} {
		_, err := Read(strings.NewReader(content), drawing.Options{})
		if p := problem.From(err, "none"); !strings.HasPrefix(fmt.Sprintf("%s: %s", p.Code, p.Cause), want) || p.Cure == "" {
			t.Errorf("want %s, got %s: %v", want, p.Code, err)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	const hostile = `"><script>&`
	in := &drawing.Drawing{
		Strokes: []drawing.Stroke{{Path: geom.Arc(geom.Pt(3, 4), 5, 0.3, 2*math.Pi), Layer: hostile}, {Path: geom.Arc(geom.Point{}, 2, 1, -2)}},
		Labels:  []drawing.Label{{Text: hostile + "\x00", Height: 3}},
	}
	var buf bytes.Buffer
	if err := Write(&buf, in); err != nil {
		t.Fatal(err)
	}
	out := mustRead(t, buf.String())
	if out.Strokes[0].Layer != hostile || math.Abs(out.Strokes[0].Path.Area()-25*math.Pi) > 0.01 || math.Abs(out.Strokes[1].Path.Area()-in.Strokes[1].Path.Area()) > 0.01 {
		t.Errorf("got %+v from:\n%s", out, &buf)
	}
}

func ExampleRead() {
	d, err := Read(strings.NewReader(`<svg width="4in" height="2in" viewBox="0 0 400 200"><circle cx="100" cy="100" r="50"/></svg>`), drawing.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f\n", d.Strokes[0].Path.Bounds())
	// Output: {{12.7 12.7} {38.1 38.1}}
}
