package svgio

import (
	"math"
	"strings"
	"testing"

	"nfpd/drawing"
)

func styleOf(s drawing.Stroke) drawing.Style {
	if s.Style == nil {
		return drawing.Style{}
	}
	return *s.Style
}

func TestLayersInnermostFirst(t *testing.T) {
	const sub = `<g xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:groupmode="layer" i:label=`
	nested := page(`<g id="Top"><g id="fine_x20_work"><g id="_1234">` + square + `</g></g></g>`)
	for content, want := range map[string]string{
		page(sub + `"a">` + sub + `"b"><g id="g7">` + sub + `"c">` + square + `</g></g></g></g>`): "c/b/a",
		page(`<g id="a"><g id="b-2" data-name="b">` + square + `</g></g>`):                        "b/a",
		nested: "Top",
		`<!-- Creator: CorelDRAW X7 -->` + nested:                                                             "fine work/Top",
		`<!-- Generator: Adobe Illustrator 27 -->` + page(`<switch><g><g id="a">`+square+`</g></g></switch>`): "a",
	} {
		s := mustRead(t, content).Strokes[0]
		if got := strings.Join(append([]string{s.Layer}, styleOf(s).Within...), "/"); got != want {
			t.Errorf("%s: in %s, want %s", content, got, want)
		}
	}
}

func TestFills(t *testing.T) {
	s := mustRead(t, page(`<path id="p" fill="red" fill-rule="evenodd" d="M0 0h50v50h-50 M10 20a10 10 0 0 1 20 0 M1 1h5"/><use href="#p"/>
		<path stroke="blue" d="M0 0h9v9z M20 0h9v9"/><rect width="1" height="1" fill="none" stroke="red"/>`)).Strokes
	if len(s) != 7 {
		t.Fatalf("%d strokes, want 7", len(s))
	}
	if f := s[0].Style.Fill; *f != (drawing.Fill{Color: 0xff0000, EvenOdd: true, NoLine: true}) || f != s[1].Style.Fill || f == s[2].Style.Fill {
		t.Errorf("each instance should have one fill: %+v", f)
	}
	if !s[1].Path.Closed() || math.Abs(math.Abs(s[1].Path.Area())-50*math.Pi) > 1e-6 {
		t.Errorf("half disc: %v", s[1].Path)
	}
	if *s[4].Style.Fill != (drawing.Fill{}) || s[4].Color != 0xff || s[5].Path.Closed() || s[5].Style != nil || s[6].Style != nil {
		t.Errorf("shapes with lines: %+v", s[4:])
	}
}

func TestDashesAndFaintness(t *testing.T) {
	for attrs, want := range map[string][2]bool{
		`stroke-dasharray="2"`: {true, false}, `style="stroke-dasharray:3px, 1px"`: {true, false},
		`stroke-dasharray="none"`: {}, `stroke-dasharray="0"`: {}, `stroke-dasharray="4 0"`: {}, `stroke-dasharray="4 -1"`: {},
		`opacity=".4" stroke-opacity="50%"`: {false, true}, `opacity=".4"`: {},
	} {
		s := mustRead(t, page(`<g fill="none" stroke="red" `+attrs+`>`+square+`</g>`)).Strokes[0]
		if got := [2]bool{s.Dashed, styleOf(s).Faint}; got != want {
			t.Errorf("%s: dashed and faint are %v, want %v", attrs, got, want)
		}
	}
}

func TestProgram(t *testing.T) {
	for body, want := range map[string]drawing.Program{
		`<!-- Created with Boxes.py (x) -->`:                                                    drawing.BoxesPy,
		`<metadata><d:description xmlns:d="d">Created with Boxes.py</d:description></metadata>`: drawing.BoxesPy,
		`<text>Created with Boxes.py</text>`:                                                    "",
	} {
		if got := mustRead(t, page(body+square)).Program; got != want {
			t.Errorf("%s: %q, want %q", body, got, want)
		}
	}
}
