package svgio

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"html"
	"math"
	"strings"
	"testing"

	"nfpd/drawing"
	"nfpd/internal/base/limit"
	"nfpd/problem"
)

func TestColours(t *testing.T) {
	for value, want := range map[string]drawing.Color{
		"Green": 0x008000, "rebeccapurple": 0x663399, "#1aF": 0x11aaff, "#1af8": 0x11aaff, "#12345680": 0x123456,
		"rgb(100% 50% 0 / 50%)": 0xff8000, "rgba(300, -1, 16, .5)": 0xff0010, "color(srgb 1 0 0.2)": 0xff0033,
		"hsl(120, 100%, 25%)": 0x008000, "hsla(-0.25turn 100% 50% / 1)": 0x8000ff, "hwb(240 20% 20%)": 0x3333cc, "hwb(0 90% 90%)": 0x808080,
		"lab(54.29 80.8 69.89)": 0xff0000, "lch(29.568 131.2 301.36)": 0x0000ff, "oklch(62.796% 0.25768 29.234)": 0xff0000,
		"oklab(1 0 0)": 0xffffff, "color(display-p3 0.9175 0.2003 0.1386)": 0xff0000,
		"currentColor": 0x000002, "inherit": 0x000001, "no-such": 0x000001, "initial": 0,
		"var(--A)": 0x000003, "var(--a, var(--none, blue))": 0x0000ff, "rgb(var(--rgb))": 0x040506, "var(--loop)": 0x000001,
		"url(#Solid)": 0x000007, "url('#missing') red": 0xff0000, "#ff0000 icc-color(x, 0, 1, 1, 0)": 0xff0000,
	} {
		d := mustRead(t, page(`<style>:root{--A:var(--b);--b:#000003;--rgb:4,5,6;--loop:var(--loop)}</style>
			<linearGradient id="Solid" href="#s"/><linearGradient id="s"><stop stop-color="#000007"/></linearGradient>
			<g fill="#000001" color="#000002"><rect width="1" height="1" style="fill:`+value+`"/></g>`))
		if len(d.Strokes) != 1 || d.Strokes[0].Color != want {
			t.Errorf("%s: got %v, want %s", value, d.Strokes, want)
		}
	}
}

func TestTransparentPaintIsNotDrawn(t *testing.T) {
	for attrs, want := range map[string]int{
		`fill-opacity="0"`: 0, `style="fill-opacity:0%"`: 0, `fill="rgba(0,0,0,0)"`: 0, `fill="#fff0"`: 0, `fill="#ff000000"`: 0,
		`fill="Transparent"`: 0, `fill="hsl(0 0% 0% / 0)"`: 0, `opacity=".01" fill-opacity=".01"`: 0, `fill="url(#clear)"`: 0, `fill="url(#missing)"`: 0,
		`fill="none" stroke="red" stroke-opacity="0"`: 0, `fill="none" stroke="red" stroke-width="0"`: 0, `fill="currentColor" color="transparent"`: 0,
		`fill-opacity="0" stroke="red"`: 1, `stroke="red" stroke-opacity="0"`: 1, `opacity="0.05"`: 1, `opacity="some"`: 1,
	} {
		d := mustRead(t, page(`<linearGradient id="clear"><stop stop-opacity="0"/></linearGradient><g `+attrs+`><g>`+square+`</g></g>`))
		if len(d.Strokes) != want {
			t.Errorf("%s: %d strokes, want %d", attrs, len(d.Strokes), want)
		}
	}
}

// Each sheet makes the second rectangle red.
var redSheets = []string{
	`[data-op="a;{b"]{fill:red}`, `#R{fill:red} g rect.k.k{fill:blue}`, `rect{fill:red !IMPORTANT} #R{fill:blue}`, `.k{fill:blue} .k{FILL:red}`,
	`rect + rect{fill:red}`, `title ~ .k{fill:red}`, `svg > g > :nth-child( 2n + 1 ){fill:red}`, `rect:not(.x, .y):last-child{fill:red}`,
	`.k{fill:inherit} g{fill:red} svg > rect, rect:hover, rect::before, .K{fill:blue}`, `.\6b {fill:red}`, `g{--c:red} .k{fill:var(--c)}`,
	`@import url(fonts.css?w=4;7); @font-face{src:url("};")} .k{/* ; */fill:red}`, `<!-- .k{fill:red} -->`, `.k{fill:red`,
	`@media screen{@media not print{.k{fill:red}}} @media print, (prefers-color-scheme: dark){.k{fill:blue}}`,
}

func styledPage(sheet string) string {
	return page(`<style>` + html.EscapeString(sheet) + `</style><style media="print">#R{display:none}</style><g><title/>` + square +
		`<rect id="R" class="j k" data-op="a;{b" fill="green" width="5" height="5"/></g>`)
}

func TestCascade(t *testing.T) {
	for _, sheet := range redSheets {
		if d := mustRead(t, styledPage(sheet)); len(d.Strokes) != 2 || d.Strokes[1].Color != 0xff0000 || len(d.Problems) > 0 {
			t.Errorf("%s: %v", sheet, d)
		}
	}
}

func TestGeometryInStyles(t *testing.T) {
	rect := func(style string) string { return `<rect x="20" y="20" width="10" height="20" style="` + style + `"/>` }
	for body, want := range map[string][4]float64{ // left, top, width, height
		`<circle r="1" style="r:5px;cx:10%;cy:20px"/>`:                                   {5, 15, 10, 10},
		`<path d="M0 0h1v1z" style="d:path('M1 2h3v4z')"/>`:                              {1, 2, 3, 4},
		rect("x:1px;width:0.25in"):                                                       {1, 20, 24, 20},
		rect("transform:scale(2);transform-box:fill-box"):                                {20, 20, 20, 40},
		rect("transform:rotate(.25turn);transform-box:fill-box;transform-origin:center"): {15, 25, 20, 10},
		rect("transform:scaleX(-1);transform-origin:top right"):                          {170, 20, 10, 20},
		rect("transform:translate(50%,50%);transform-box:fill-box"):                      {25, 30, 10, 20},
		rect("transform:translate3d(1px,2px,3px)"):                                       {21, 22, 10, 20},
		rect("transform:translate(5,5)"):                                                 {20, 20, 10, 20},
		rect("translate:1px 2px;scale:2"):                                                {41, 42, 20, 40},
		`<g style="transform-box:fill-box;transform:scale(2)"><rect x="10" y="10" width="1" height="1" fill="none"/>` + rect("") + `</g>`: {30, 30, 20, 40},
		strings.Repeat(`<g style="transform-box:fill-box;transform:translate(10%)">`, 40) + rect("") + strings.Repeat(`</g>`, 40):         {60, 20, 10, 20},
		`<switch><title/><circle r="9" systemLanguage="fr"/><g systemLanguage="de, en-GB">` + square + `</g><circle r="50"/></switch>`:    {0, 0, 10, 10},
	} {
		box, _ := measure(mustRead(t, page(body)))
		got := [4]float64{box.Min.X, 100 - box.Max.Y, box.Size().X, box.Size().Y}
		for i := range got {
			if !(math.Abs(got[i]-want[i]) < 1e-6) {
				t.Errorf("%s: got %.3f, want %.3f", body, got, want)
				break
			}
		}
	}
	for _, start := range []string{
		`<svg viewBox="0 0 10 10" width="1in" style="width:20mm">`, `<svg viewBox="0 0 10 10"><style>svg{height:2cm}</style>`,
		`<svg viewBox="0 0 10 10" width="20mm" style="width:100%;height:auto">`,
	} {
		if d := mustRead(t, start+square+"</svg>"); math.Abs(d.Strokes[0].Path.Len()-80) > 1e-9 || len(d.Problems) > 0 {
			t.Errorf("%s: %v", start, d)
		}
	}
}

func TestWhatIsNotAppliedIsSaidOnce(t *testing.T) {
	const defs = `<clipPath id="half"><rect width="5" height="10"/></clipPath><clipPath id="all"><circle cx="5" cy="5" r="8"/></clipPath>
		<clipPath id="tight"><circle cx="5" cy="5" r="6"/></clipPath><clipPath id="page"><path d="M0 0h100v100H0"/></clipPath>
		<clipPath id="self"><rect width="50" height="50" clip-path="url(#self)"/></clipPath>
		<mask id="white" fill="#fff"><rect width="50" height="50"/></mask><mask id="black"><rect width="50" height="50"/></mask>
		<mask id="hole"><rect width="50" height="50" fill="#fff"/><circle r="3"/></mask><marker id="m"/><pattern id="p"/>
		<filter id="blur"><feGaussianBlur/><feBlend in2="BackgroundImage"/></filter><filter id="move"><feOffset dx="3"/></filter>`
	with := func(attrs string) string { return `<g ` + attrs + `><path d="M0 0h10v10H0z"/></g>` }
	for body, want := range map[string]string{
		with(`clip-path="url(#half)"`): "clipping", with(`clip-path="url(#tight)"`): "clipping", with(`clip-path="url(#self)"`): "clipping",
		with(`style="clip-path:circle(2px)"`): "clipping", `<svg width="5" height="5">` + square + `</svg>`: "clipping",
		with(`clip-path="url(#all)"`): "", with(`clip-path="url(#gone)"`): "", `<circle r="9" clip-path="url(#page)"/>`: "",
		`<svg width="5" height="5" overflow="visible">` + square + `</svg>`: "", `<svg width="10" height="10">` + square + `</svg>`: "",
		with(`mask="url(#white)"`): "", with(`mask="url(#black)"`): "mask", with(`mask="url(#hole)"`): "mask",
		with(`filter="url(#blur)"`): "", with(`filter="url(#move)"`): "filter",
		with(`style="marker:url(#m)"`): "markers", with(`style="marker:none"`): "", with(`fill="url(#p)"`): "pattern",
		with(`style="transform:rotateX(30deg)"`): "3D", `<circle r="1" style="r:2vw"/>`: "unknown unit", with(`fill="color-mix(in srgb, red, blue)"`): "colour",
		with(`style="animation:a 1s"`): "animation", `<circle r="1"><set attributeName="r" to="2"/></circle>`: "animation", `<script/>`: "script",
		`<style>@import "a.css";</style>`: "another file", `<style>g:has(a){display:none}</style>`: "rule",
		`<style>@media (min-width:9px){rect{display:none}}</style>` + square: "rule", `<style>@media (min-width:9px){text{display:none}}</style>` + square: "",
	} {
		got := mustRead(t, page(defs+body+body)).Problems
		if want == "" && len(got) > 0 || want != "" && (len(got) != 1 || got[0].Code != problem.Skipped || !strings.Contains(got[0].Cause, want)) {
			t.Errorf("%s: got %v, want %q", body, got, want)
		}
	}
}

const markupEntities = `<!DOCTYPE svg [<!ENTITY r "2"><!ENTITY dot '<circle r="&r;"/>'><!ENTITY two "&dot;&dot;"><!ENTITY two "x">]>`

func TestEntitiesThatHoldMarkup(t *testing.T) {
	d := mustRead(t, markupEntities+page(`<!-- & &two; --><desc>&amp;</desc>&two;`))
	if _, area := measure(d); len(d.Strokes) != 2 || math.Abs(area-8*math.Pi) > 1e-9 {
		t.Errorf("got %v", d)
	}
}

func packed(t testing.TB, content string) string {
	t.Helper()
	var buf bytes.Buffer
	w := gzip.NewWriter(&buf)
	if _, err := w.Write([]byte(content)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return buf.String()
}

func TestGzip(t *testing.T) {
	if _, area := measure(mustRead(t, packed(t, page(square)))); math.Abs(area-100) > 1e-9 {
		t.Errorf("area %v, want 100", area)
	}
}

func TestWorkIsBounded(t *testing.T) {
	entities, variables := `<!ENTITY e0 "<g/>">`, "--v0:1;"
	for n := 1; n < 14; n++ {
		entities += fmt.Sprintf(`<!ENTITY e%d "%s">`, n, strings.Repeat(fmt.Sprintf("&e%d;", n-1), 9))
		variables += fmt.Sprintf("--v%d:%s;", n, strings.Repeat(fmt.Sprintf("var(--v%d)", n-1), 9))
	}
	whole := packed(t, page(square))
	for _, c := range [][2]string{
		{"when unpacked", strings.Repeat(packed(t, strings.Repeat(" ", 1<<20)), 100*limit.FileBytes>>20)},
		{"cut short", whole[:len(whole)-9]},
		{"entities expanded", `<!DOCTYPE svg [` + entities + `]>` + page("&e13;")},
		{"depth of XML entities", `<!DOCTYPE svg [<!ENTITY a "<g>&a;</g>">]>` + page("&a;")},
		{"style sheet", page(`<g style="` + variables + `fill:var(--v13)"/>`)},
		{"style sheet", page(`<style>a ` + strings.Repeat("g ", 30) + `{fill:red}</style>` + strings.Repeat("<g>", 90) + strings.Repeat("</g>", 90))},
		{"style sheet", page(`<style>` + strings.Repeat("[a]{fill:red}", 3000) + `</style>` + strings.Repeat("<g/>", 3000))},
	} {
		if _, err := Read(strings.NewReader(c[1]), drawing.Options{}); err == nil || !strings.Contains(err.Error(), c[0]) {
			t.Errorf("%.80q: got %v, want %s", c[1], err, c[0])
		}
	}
}

// readsSoundly holds Read to its promises on any input.
func readsSoundly(t *testing.T, content string) {
	t.Helper()
	d, err := Read(strings.NewReader(content), drawing.Options{})
	if err != nil {
		if p := problem.From(err, "none"); p.Code == "none" || p.Cure == "" {
			t.Fatalf("a refusal with no code or cure: %v", err)
		}
		return
	}
	for _, s := range d.Strokes {
		if length := s.Path.Len(); math.IsNaN(length) || math.IsInf(length, 0) || s.Color > white || styleOf(s).Fill != nil && !s.Path.Closed() {
			t.Fatalf("unsound stroke: %+v", s)
		}
	}
}

func FuzzStyles(f *testing.F) {
	for _, sheet := range redSheets {
		f.Add(sheet)
	}
	f.Add(`g{transform:rotate(3rad) translate(5%);transform-box:fill-box;transform-origin:left;clip-path:url(#R);stroke:oklch(.5 .1 9/.5);rx:2px}`)
	f.Fuzz(func(t *testing.T, sheet string) { readsSoundly(t, styledPage(sheet)) })
}

func FuzzGzip(f *testing.F) {
	f.Add(packed(f, page(square)))
	f.Add(markupEntities + page(`<clipPath id="c">&dot;</clipPath><g clip-path="url(#c)">&two;</g>`))
	f.Fuzz(func(t *testing.T, content string) {
		readsSoundly(t, content)
		readsSoundly(t, packed(t, content))
	})
}
