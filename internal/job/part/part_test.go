package part

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/testenv"
	"nfpd/problem"
)

// svg draws unfilled lines, in millimetres.
func svg(body string) string {
	return `<svg width="500mm" height="500mm" viewBox="0 0 500 500" fill="none" stroke="black">` + body + `</svg>`
}

func lines(d string) string { return `<path d="` + d + `"/>` }

func summary(f File) string {
	holes, marks, slits, area := 0, 0.0, 0.0, 0.0
	for _, p := range f.Parts {
		holes, area = holes+len(p.Holes), area+p.Area()
		marks, slits = marks+slices.Concat(p.Marks...).Len(), slits+slices.Concat(p.Slits...).Len()
	}
	out := fmt.Sprintf("%d parts, %d holes, area %.0f", len(f.Parts), holes, area)
	if marks+slits > 0 {
		out += fmt.Sprintf(", marks %.0f, slits %.0f", marks, slits)
	}
	if len(f.Parts) == 0 {
		return "rejected: " + string(f.Problems[0].Code)
	}
	for _, p := range f.Problems {
		out += " " + string(p.Code)
	}
	return out
}

const (
	plate   = "M0 0H100V60H0Z"
	window  = "M10 10h10v10h-10z"
	a4      = "M10 10H287V200H10Z"
	hinge   = "M40 0v28M40 32v28M42 6v22m0 4M44 0v14M44 18v24M44 46v14M46 4v24M46 32v24M48 0v14M48 18v24M48 46v14M50 4v24M50 32v24M42 32v22M52 0v12"
	drilled = "M30 30h80v50h-80zM40 40h5v5h-5zM60 40h5v5h-5z"
)

func TestStrokesToParts(t *testing.T) {
	for name, c := range map[string]struct{ body, want string }{
		"loose, shuffled and reversed": {lines("M100 60V0M0 0V60M0 0H100M0 60H100"), "1 parts, 0 holes, area 6000"},
		"small gaps":                   {lines("M0 0H99.97M100 0.02V60H0V0.04"), "1 parts, 0 holes, area 5998 healed"},
		"ends that overshoot":          {lines("M-0.02 0H100V60H0V-0.02"), "1 parts, 0 holes, area 6000 healed"},
		"segments below the tolerance": {lines("M0 0H50M50.001 0h.02M50.022 0h.02M50.043 0H100V60H0V0"), "1 parts, 0 holes, area 6000"},
		"a tiny loop at a corner":      {lines("M0 0H100.03L100 -0.03V60H0Z"), "1 parts, 0 holes, area 6000 healed"},
		"doubled":                      {lines(plate + window + "M20 20v-10h-10v10z" + plate), "1 parts, 1 holes, area 5900 healed"},
		"partly overlapping":           {lines("M0 0H70M40 0H100V60H0V0M0 20V30"), "1 parts, 0 holes, area 6000 healed"},
		"arcs partly overlapping":      {lines("M50 0A50 50 0 0 1 50 100M100 50A50 50 0 1 1 50 0"), "1 parts, 0 holes, area 7854 healed"},
		"a keyhole outline":            {lines("M0 0H100V60H0V15H10V20H20V10H10V15H0Z"), "1 parts, 1 holes, area 5900 open-line"},
		"an island in a hole":          {lines(plate + "M10 10H90V50H10Z M20 20h10v10h-10z"), "2 parts, 1 holes, area 2900"},
		"a bend line between corners":  {lines("M0 0H50M50 0H100V60H50M50 60H0V0M50 0V60"), "1 parts, 0 holes, area 6000 open-line"},
		"two bend lines side by side":  {lines(plate + "M48 0V60M52 0V60"), "1 parts, 0 holes, area 6000 open-line"},
		"a dashed line":                {lines(plate + "M10 30h5m2 0h5m2 0h5m2 0h5"), "1 parts, 0 holes, area 6000 open-line"},
		"a sliver beside a part":       {lines(plate + "M0 80h50v.05h-50z"), "1 parts, 0 holes, area 6000 sliver"},
		"a part of 4 mm":               {lines("M0 0h4v3h-4z"), "1 parts, 0 holes, area 12 odd-size"},

		"a gap in the outline":           {lines("M0 0H100V60H0V1.2" + window), "rejected: open-contour"},
		"a gap in a hole":                {lines(plate + "M10 10h10v10h-10v-9.55"), "rejected: open-contour"},
		"two gaps in a hole":             {lines(plate + "M10 10h10v4m0 1v5h-10v-9"), "rejected: open-contour"},
		"a hole that lacks a side":       {lines(plate + "M10 10h10v10h-10"), "rejected: open-contour"},
		"an outline that lacks a side":   {lines("M0 0V60H200V0" + window), "rejected: open-contour"},
		"a gap beyond a bend line":       {lines("M0 0H50M50 0H100V28M100 30V60H50M50 60H0V0M50 0V60"), "rejected: open-contour"},
		"one of two parts with a gap":    {lines(plate + "M200 0h30v30h-30v-28M210 10h5v5h-5z"), "1 parts, 0 holes, area 6000 open-contour"},
		"a hole across the edge":         {lines(plate + "M95 10h10v10h-10z"), "1 parts, 0 holes, area 5950 crossing"},
		"a bow tie":                      {lines("M0 0L60 60V0L0 50Z"), "rejected: crossing"},
		"a part leaning on another":      {lines(plate + "M100 10h30v30h-30"), "rejected: crossing"},
		"loose parts with a common side": {lines("M0 0H50M50 0V60M50 60H0V0M50 0H100V60H50M50 60V0"), "2 parts, 0 holes, area 6000"},
		"a bend line drawn twice":        {lines("M0 0H50M50 0V60M50 60H0V0M50 0H100V60H50M50 0V60"), "rejected: crossing"},
		"both edges of a stroke":         {lines(plate + "M.1 .1H99.9V59.9H.1Z"), "rejected: sliver"},
		"only a line":                    {lines("M0 0L50 50"), "rejected: no-outline"},

		"a lone gap":                          {lines("M0 0H100V60H0V0.4" + window), "1 parts, 1 holes, area 5900 healed"},
		"a tab left in line":                  {lines("M50 0H100V60H0V0H49.2"), "1 parts, 0 holes, area 6000 healed"},
		"corners that cross":                  {lines("M-.5 0H100.5M100 -.5V60.5M100.5 60H-.5M0 60.5V-.5"), "1 parts, 0 holes, area 6000 healed"},
		"a lead on an outline":                {lines("M-5 0H100V60H0V0"), "1 parts, 0 holes, area 6000 open-line"},
		"specks beside a part":                {lines(plate + "M200 0h.5v.5h-.5zM5 5h.8v.8h-.8z"), "1 parts, 1 holes, area 5999 skipped"},
		"holes that overlap":                  {lines(plate + window + "M15 15h10v10h-10z"), "1 parts, 1 holes, area 5825 crossing"},
		"holes that touch":                    {lines(plate + window + "M20 20h10v10h-10z"), "1 parts, 1 holes, area 5800 crossing"},
		"a hole that touches the edge":        {lines(plate) + `<circle cx="50" cy="10" r="10"/>`, "1 parts, 0 holes, area 5686 crossing"},
		"outlines with a common side":         {lines(plate + "M100 10h30v30h-30z"), "2 parts, 0 holes, area 6900"},
		"loose lines along a side":            {lines(plate + "M100 10h30M130 10v30M130 40h-30M100 40V10"), "2 parts, 0 holes, area 6900"},
		"rounded parts with one line between": {lines("M0 0H40a10 10 0 0 1 10 10M50 10a10 10 0 0 1 10 -10H100V60H0V0M50 10V60"), "2 parts, 0 holes, area 5957 crossing"},
		"a line like that in another part":    {lines("M0 0H40a10 10 0 0 1 10 10M50 10a10 10 0 0 1 10 -10H100V60H0V0M50 10V60M200 0h50v50h-50zM220 0v50"), "2 parts, 0 holes, area 5957 crossing crossing"},
		"outlines that overlap":               {lines(plate + window + "M50 30h100v60h-100zM200 0h30v30h-30z"), "1 parts, 0 holes, area 900 crossing"},
		"a band that parts a plate":           {lines(plate + "M48 -2h4v64h-4z"), "rejected: crossing"},
		"a tray's folds":                      {lines("M20 0H80V20H100V60H80V80H20V60H0V20H20ZM20 20H80M80 20V60M80 60H20M20 60V20" + "M40 30h10v10h-10z"), "1 parts, 1 holes, area 6300 open-line"},
		"folds that stop short":               {lines(plate + "M12 10H88M90 12V48M88 50H12M10 48V12"), "1 parts, 0 holes, area 6000 open-line"},
		"folds that cross":                    {lines(plate + "M0 10H100M0 50H100M10 0V60M90 0V60"), "1 parts, 0 holes, area 6000 open-line"},
		"a living hinge":                      {lines(plate + hinge), "1 parts, 0 holes, area 6000, marks 0, slits 312 open-line"},
		"shading is no hinge":                 {lines(plate + "M20 20l9 9M22 20l9 9M24 20l9 9M26 20l9 9M28 20l9 9M30 20l9 9M32 20l9 9"), "1 parts, 0 holes, area 6000 open-line"},
		"a dashed circle":                     {lines(plate) + `<circle cx="50" cy="30" r="9" stroke-dasharray="2 1"/>`, "1 parts, 0 holes, area 6000 skipped"},
		"nothing but dashes":                  {`<path stroke-dasharray="2 1" d="` + plate + `"/>`, "1 parts, 0 holes, area 6000 no-outline"},
		"artwork on a part":                   {lines(plate) + `<path fill="blue" stroke="none" d="` + window + `"/>`, "1 parts, 0 holes, area 6000, marks 40, slits 0 colors"},
		"lettering that overlaps":             {`<g fill="black" stroke="none" fill-rule="evenodd">` + lines(plate+window) + lines("M90 0h40v60h-40z") + `</g>`, "1 parts, 1 holes, area 7700 crossing"},
		"a counterbore":                       {lines(plate) + `<circle cx="50" cy="30" r="9"/><circle cx="50" cy="30" r="4"/>`, "1 parts, 1 holes, area 5950, marks 57, slits 0 counterbore"},
		"a washer":                            {`<circle cx="50" cy="30" r="9"/><circle cx="50" cy="30" r="4"/>`, "1 parts, 1 holes, area 204"},
		"a pocket":                            {lines(plate) + `<g id="Pocket 3mm">` + lines(window) + `</g>`, "1 parts, 0 holes, area 6000, marks 40, slits 0 skipped"},

		"a frame with a title block":  {lines(a4 + "M187 200V165H287M187 180H287M230 165V200M240 185h4v6h-4z" + "M30 30h80v50h-80z"), "1 parts, 0 holes, area 4000 frame"},
		"a bare frame of paper size":  {lines("M0 0H297V210H0Z" + a4 + drilled), "1 parts, 2 holes, area 3950 frame"},
		"a rectangle round a part":    {lines("M0 0H150V100H0Z" + drilled), "rejected: frame"},
		"a plate of paper size":       {lines(a4 + "M30 30h80v50h-80zM200 40h5v5h-5z"), "1 parts, 2 holes, area 48605"},
		"a tray with four bend lines": {lines(a4 + "M30 10V200M267 10V200M10 30H287M10 180H287M100 100h5v5h-5z"), "1 parts, 1 holes, area 52605 open-line"},
		"a white page":                {`<rect width="500" height="500" fill="white" stroke="none"/>` + lines(plate), "1 parts, 0 holes, area 6000 frame"},

		"marks stop at the edge": {lines(plate+window) + `<g id="Etch 1">` + lines("M-20 15H50M60 20h5v5h-5z") + `</g>`, "1 parts, 1 holes, area 5900, marks 60, slits 0 skipped"},
		"layers that are not cut": {`<g id="IV_OUTER_PROFILE">` + lines(plate) + `</g><g id="IV_BEND">` + lines(window) + `</g><g id="Dimensions">` + lines("M0 0H200V9Z") + `</g>`,
			"1 parts, 0 holes, area 6000 skipped"},
	} {
		f := Read("a.svg", strings.NewReader(svg(c.body)), drawing.Options{}, Options{})
		if got := summary(f); got != c.want {
			t.Errorf("%s: got %s, want %s\n%v", name, got, c.want, f.Problems)
		}
	}
}

// The files are written for this test, in the manner of each program.
func TestHabitsOfExporters(t *testing.T) {
	for name, want := range map[string]string{
		"coreldraw.svg": "1 parts, 1 holes, area 5900, marks 20, slits 0 skipped",
		"freecad.svg":   fmt.Sprintf("1 parts, 1 holes, area %.0f skipped", 6000-(450+25)*math.Pi),
		"freecad.dxf":   fmt.Sprintf("1 parts, 1 holes, area %.0f", 3200+(200-50)*math.Pi),
		"onshape.dxf":   fmt.Sprintf("1 parts, 1 holes, area %.0f skipped", (8-math.Pi/16)*25.4*25.4),
	} {
		f := Read(name, bytes.NewReader(testenv.Read(t, filepath.Join("testdata", name))), drawing.Options{}, Options{})
		if got := summary(f); got != want {
			t.Errorf("%s: got %s, want %s\n%v", name, got, want, f.Problems)
		}
	}
}

func TestAGapIsToldByPlaceAndWidth(t *testing.T) {
	p := Read("a.svg", strings.NewReader(svg(lines(plate+"M10 10h10v10h-10v-9.4"))), drawing.Options{}, Options{}).Problems[0]
	if want := "a.svg: a contour has a gap of 0.600 mm at (10.00, 489.70)"; !strings.HasPrefix(p.Error(), want) || len(p.Places) != 2 || p.Severity != problem.Error {
		t.Errorf("got %v at %v", p, p.Places)
	}
}

func TestSettingsChangeWhatIsCut(t *testing.T) {
	body := svg(lines(plate+"M30 10V50") + `<g id="Sketch" stroke="blue">` + lines(window) + `</g>`)
	for want, opts := range map[string]Options{
		"1 parts, 1 holes, area 5900, marks 40, slits 0 colors":    {OpenLines: Mark},
		"1 parts, 1 holes, area 5900, marks 0, slits 40 colors":    {OpenLines: Cut},
		"1 parts, 0 holes, area 6000, marks 40, slits 0 open-line": {Roles: Roles{Colors: map[Role][]drawing.Color{Mark: {0x0000ff}}}},
		"1 parts, 0 holes, area 6000 skipped open-line":            {Roles: Roles{Layers: map[Role][]string{Ignore: {"sk*"}}, Colors: map[Role][]drawing.Color{Mark: {0x0000ff}}}},
	} {
		opts.Gap = 0.05
		if got := summary(Read("a.svg", strings.NewReader(body), drawing.Options{}, opts)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got := summary(Read("a.svg", strings.NewReader(svg(lines("M0 0H150V100H0Z"+drilled))), drawing.Options{}, Options{KeepFrames: true})); got != "3 parts, 1 holes, area 11050" {
		t.Errorf("with frames kept: %s", got)
	}
}

func TestUsualLayerNames(t *testing.T) {
	for role, names := range map[Role]string{
		Cut:    "0|Cut|Sketch1|Market stall|Frame|Dimple|IV_INTERIOR_PROFILES|Visible (ISO)|Benders",
		Mark:   "ETCH|engrave_2|LaserMark|Marking|scribe|IV_MARK_SURFACE",
		Ignore: "BEND|Bend Lines|BendUp|BEND_EXTENT|IV_TANGENT|iv_bend_down|DIM|Dimensions|Defpoints|Centerlines|do not cut",
		frame:  "Title Block|TITLEBLOCK|Border (ISO)",
	} {
		for name := range strings.SplitSeq(names, "|") {
			if got := (Roles{}).of(&drawing.Stroke{Layer: name}, "").role; got != role {
				t.Errorf("%q: %s, want %s", name, got, role)
			}
		}
	}
}

// soup returns a DXF of n loose lines and arcs in random order: rounded plates, each with two holes.
func soup(n int) []byte {
	var entities []string
	for k := range n / 10 {
		x, y := float64(k%100)*50, float64(k/100)*40
		for i, c := range (geom.Box{Min: geom.Pt(x, y), Max: geom.Pt(x+30, y+20)}).Ring().Path() {
			out := c.Tangent(0).Left().Mul(-4)
			from, to := c.From.Add(out), c.To.Add(out)
			entities = append(entities, fmt.Sprintf("0\nLINE\n8\n0\n10\n%g\n20\n%g\n11\n%g\n21\n%g\n", from.X, from.Y, to.X, to.Y),
				fmt.Sprintf("0\nARC\n8\n0\n10\n%g\n20\n%g\n40\n4\n50\n%d\n51\n%d\n", c.To.X, c.To.Y, 90*i-90, 90*i))
		}
		for _, dx := range []float64{8, 22} {
			entities = append(entities, fmt.Sprintf("0\nCIRCLE\n8\n0\n10\n%g\n20\n%g\n40\n3\n", x+dx, y+10))
		}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(entities), func(i, j int) { entities[i], entities[j] = entities[j], entities[i] })
	return []byte("0\nSECTION\n2\nENTITIES\n" + strings.Join(entities, "") + "0\nENDSEC\n0\nEOF\n")
}

func TestASoupOfEntities(t *testing.T) {
	f := Read("a.dxf", bytes.NewReader(soup(2000)), drawing.Options{}, Options{})
	if want := fmt.Sprintf("200 parts, 400 holes, area %.0f units-assumed", 200*(1000-2*math.Pi)); summary(f) != want {
		t.Errorf("got %s, want %s", summary(f), want)
	}
}

// BenchmarkSoup leaves its files in the folder that NFPD_KEEP names, for other readers to be timed on.
func BenchmarkSoup(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			data := soup(n)
			if dir := os.Getenv("NFPD_KEEP"); dir != "" {
				if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("soup-%d.dxf", n)), data, 0o644); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportAllocs()
			for b.Loop() {
				if f := Read("a.dxf", bytes.NewReader(data), drawing.Options{}, Options{}); len(f.Parts) != n/10 {
					b.Fatal(f.Problems)
				}
			}
		})
	}
}

// fuzzReader checks that any input gives either sound parts or a reason.
func fuzzReader(f *testing.F, name string, seeds ...string) {
	for _, s := range seeds {
		f.Add([]byte(s))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file := Read(name, bytes.NewReader(data), drawing.Options{}, Options{})
		if len(file.Parts) == 0 && file.Problems[0].Severity != problem.Error {
			t.Fatalf("%d parts and %v", len(file.Parts), file.Problems)
		}
		for _, p := range file.Parts {
			if !(p.Area() > 0) || slices.ContainsFunc(p.Contours(), func(c geom.Path) bool { return !c.Closed() }) {
				t.Fatalf("an unsound part: %v", p)
			}
		}
	})
}

func FuzzDXF(f *testing.F) {
	rich := "0 SECTION 2 HEADER 9 $INSUNITS 70 4 9 $DWGCODEPAGE 3 ANSI_936 0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 etch 62 1 70 0 0 ENDSEC " +
		"0 SECTION 2 BLOCKS 0 BLOCK 2 B 10 0 20 0 0 ELLIPSE 10 9 20 9 11 3 21 0 40 0.5 41 0 42 6.283185 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES " +
		"0 LWPOLYLINE 70 1 10 0 20 0 42 0.2 10 90 20 0 10 90 20 60 10 0 20 60 0 INSERT 2 B 41 1 42 2 50 5 70 2 44 20 " +
		"0 SPLINE 70 1 71 2 10 50 20 20 10 58 20 20 10 58 20 28 0 SPLINE 8 etch 11 5 21 40 11 9 21 50 11 20 21 40 " +
		"0 POLYLINE 70 1 0 VERTEX 10 70 20 9 42 1 0 VERTEX 10 80 20 9 0 SEQEND 0 ENDSEC 0 EOF"
	fuzzReader(f, "a.dxf", string(soup(10)), strings.ReplaceAll(rich, " ", "\n"),
		"AutoCAD Binary DXF\r\n\x1a\x00\x00SECTION\x00\x02ENTITIES\x00\x00CIRCLE\x00\x28\x00\x00\x00\x00\x00\x00\x24\x40\x00ENDSEC\x00\x00EOF\x00")
}

func FuzzSVG(f *testing.F) {
	fuzzReader(f, "a.svg", svg(lines("M0 0H50M50 0H100V60H50M50 60H0V0M50 0V60"+window)), svg(lines(a4+"M187 200V165H287M187 180H287M230 165V200"+drilled)),
		svg(`<style>g>.a{display:none}</style><symbol id="s" viewBox="0 0 9 9"><rect width="9" height="9" rx="2"/></symbol><use href="#s" width="50" height="50"/>`+
			`<g id="etch" transform="rotate(9)skewX(3)">`+lines("M9 9c0-8 8-8 8 0s8 8 8 0q3 4 5 6t1 1a5 3 9 1 0 4 4z")+`<ellipse cx="20" cy="20" rx="4" ry="2"/></g>`))
}
