package order

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"nfpd/internal/job/config"
	"nfpd/problem"
)

func folder(files map[string]string) fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, content := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return fsys
}

func shop(t testing.TB) *config.Config {
	t.Helper()
	cfg, err := config.Load("", []string{"materials.Steel.thickness=3", "materials.ply.thickness=6"})
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

// describe sums up an order as "name×quantity" for each line, and then its problems.
func describe(t *testing.T, fsys fs.FS) string {
	t.Helper()
	o, err := Read(fsys, shop(t), Sender{})
	if err != nil {
		return fmt.Sprintf("failed [%s] %v", problem.From(err, "none").Code, err)
	}
	var out []string
	for _, l := range o.Lines {
		out = append(out, strings.TrimSpace(fmt.Sprintf("%s×%d %s", l.Name, l.Quantity, l.Material)))
	}
	for _, p := range o.Problems {
		if !strings.Contains(p.Cause, "no material") { // habits_test.go is about that
			out = append(out, fmt.Sprintf("%s [%s] %v", p.Severity, p.Code, p))
		}
	}
	return strings.Join(out, ", ")
}

func TestQuantitiesInNames(t *testing.T) {
	for name, want := range map[string]string{
		"bracket_x4.dxf": "bracket×4", "bracket - X4.DXF": "bracket×4", "bracket qty4.svg": "bracket×4", "a QTY 12.dxf": "a×12", "a (x3).dxf": "a×3",
		"a_x4 (1).dxf": "a×4", "10452 x4.dxf": "10452×4", "plate_300x200_x2.dxf": "plate_300x200×2", "dir_x5/a.dxf": "a×1",
		"plate_300x200.dxf": "plate_300x200×1", "plate 300 x 200.dxf": "plate 300 x 200×1", "plate 300 x200.dxf": "plate 300 x200×1", "box4.dxf": "box4×1", "x4.dxf": "x4×1",
	} {
		if id, n := splitName(name); fmt.Sprintf("%s×%d", id, n) != want {
			t.Errorf("%s: %s×%d, want %s", name, id, n, want)
		}
	}
}

func TestListsAsSpreadsheetsSaveThem(t *testing.T) {
	const plain = "file,quantity,material\nlid.dxf,3,steel\nдиск.svg,1200,\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	legacy, _ := charmap.Windows1251.NewEncoder().String(plain)
	for _, list := range []string{
		plain, utf16, legacy, "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"), strings.ReplaceAll(plain, "\n", "\r"),
		"sep=;\nOrder 117, urgent;;\n;;\n Qty. ;Note;FILE NAME;Material\n3,00;a, b;LID;STEEL\n\n;;;\n1 200 pcs;;C:\\parts\\Диск.SVG;\n1203;;Total;\n",
	} {
		if got := describe(t, folder(map[string]string{"Parts.CSV": list, "lid_x9.dxf": "", "sub/диск.svg": ""})); got != "lid×3 Steel, диск×1200" {
			t.Errorf("%q: %s", list, got)
		}
	}
}

func TestWhatIsWrongWithAnOrderIsReported(t *testing.T) {
	for _, c := range []struct {
		files map[string]string
		want  string
	}{
		{map[string]string{"parts.csv": "file,qty\na,2\nb,1\n"}, `a×2, error [order] parts.csv: line 3, "b": the job has no such`},
		{map[string]string{"parts.csv": "file,qty\n"}, "a×1, warning [order] a.dxf: it has no row"},
		{map[string]string{"parts.csv": "file,qty\na,2.5\n"}, `error [order] parts.csv: line 2, "a": the quantity "2.5" cannot be read`},
		{map[string]string{"parts.csv": "file;qty\na;1.000\n"}, `error [order] parts.csv: line 2, "a": the quantity "1.000"`},
		{map[string]string{"parts.csv": "file,qty\n,pcs\na,1.2E+01\n"}, "a×12"},
		{map[string]string{"parts.csv": "file,qty\na,１２\n"}, "a×12"},
		{map[string]string{"parts.csv": "file,qty\na,1.23E+03\n"}, `error [order] parts.csv: line 2, "a": the quantity "1.23E+03"`},
		{map[string]string{"parts.csv": "file,qty\na,1\n,5\n"}, `a×1, error [order] parts.csv: line 3, "": the row names no file`},
		{map[string]string{"parts.csv": "file,qty\na,\n"}, `error [order] parts.csv: line 2, "a": the quantity ""`},
		{map[string]string{"parts.csv": "file,qty\na,1,000\n"}, "failed [order] parts.csv: line 2 has more cells"},
		{map[string]string{"parts.csv": "file,qty\na,0\n"}, "warning [order] a.dxf: its quantity is 0"},
		{map[string]string{"parts.csv": "file,qty\na,99999999999999999999\n"}, "error [limit] a.dxf: the quantity"},
		{map[string]string{"parts.csv": "file,qty\na,1\n", "a.svg": ""}, `error [order] parts.csv: line 2, "a": it could mean a.dxf or a.svg`},
		{map[string]string{"parts.csv": "file,qty,material\na,1,oak\n"}, `error [order] parts.csv: line 2, "a": the material "oak" is not known; the known ones are Steel, ply`},
		{map[string]string{"parts.csv": "a,2\n"}, "failed [order] parts.csv: no row of headings"},
		{map[string]string{"job.toml": "\ufeffmaterial = 'PLY'\r\n"}, "a×1 ply"},
		{map[string]string{"job.toml": "[machine.templates]\nheader = 'M3'"}, "failed [settings] job.toml: machine.templates.header cannot be set here"},
		{map[string]string{"job.toml": "[nest]\ntime = '5h'"}, "failed [settings] job.toml: nest.time is over"},
		{map[string]string{"b.dwg": "", "a.dwg": ""}, "a×1, warning [skipped] a.dwg: it is not a DXF or SVG file, and is passed over, error [unreadable] b.dwg"},
	} {
		c.files["a.dxf"] = ""
		if got := describe(t, folder(c.files)); !strings.HasPrefix(got, c.want) {
			t.Errorf("%v:\n got %s\nwant %s", c.files, got, c.want)
		}
	}
}

func TestFreeIsARotation(t *testing.T) {
	if r, err := parseRotations("Free"); err != nil || !r.Free || r.Only != nil {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestRotationsAndPriorityOfARow(t *testing.T) {
	o, err := Read(folder(map[string]string{"a.dxf": "", "parts.csv": "file,qty,rotations,priority\na,1,0; 180°,2\na,1,auto,\na,1,,\n"}), shop(t), Sender{Material: "ply"})
	if err != nil || !slices.Equal(o.Lines[0].Rotations.Only, []float64{0, 180}) || o.Lines[0].Priority != 2 || o.Lines[0].Material != "ply" ||
		o.Lines[1].Rotations == nil || o.Lines[2].Rotations != nil {
		t.Errorf("%v, %+v", err, o)
	}
}

func zipOf(t *testing.T, entries ...*zip.FileHeader) string {
	t.Helper()
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	for _, e := range entries {
		if _, err := w.CreateRaw(e); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

func TestZipsClutterAndLinks(t *testing.T) {
	link := &zip.FileHeader{Name: "link.dxf"}
	link.SetMode(fs.ModeSymlink)
	var clutter, many, large []*zip.FileHeader
	for name := range strings.FieldsSeq(`order/ order\a_x2.dxf __MACOSX/order/._a.dxf order/.DS_Store order/Thumbs.db order/~$a.dxf order/a.bak order/a.dxf~ order/a.dwl2`) {
		clutter = append(clutter, &zip.FileHeader{Name: name})
	}
	for n := range 5001 {
		many = append(many, &zip.FileHeader{Name: fmt.Sprint(n, ".dxf")})
		large = append(large[:min(n, 9)], &zip.FileHeader{Name: fmt.Sprint(n, ".dxf"), UncompressedSize64: 1 << 40})
	}
	for want, archive := range map[string]string{
		"a×2": zipOf(t, clutter...),
		`error [limit] o.zip: the entry "../a.dxf" leads out`: zipOf(t, &zip.FileHeader{Name: "../a.dxf"}),
		`error [limit] o.zip: the entry "/a.dxf" leads out`:   zipOf(t, &zip.FileHeader{Name: "/a.dxf"}),
		"error [limit] o.zip/link.dxf: it is a link":          zipOf(t, link),
		"error [limit] o.zip/in.zip: a zip inside":            zipOf(t, &zip.FileHeader{Name: "in.zip"}),
		"error [unreadable] o.zip/a.dxf: it is locked":        zipOf(t, &zip.FileHeader{Name: "a.dxf", Flags: 1}),
		"error [unreadable] o.zip: the zip is damaged":        "PK\x03\x04",
		"failed [limit] o.zip: the number of files":           zipOf(t, many...),
		"failed [limit] o.zip: the job's unpacked size":       zipOf(t, large...),
	} {
		if got := describe(t, folder(map[string]string{"o.zip": archive})); !strings.HasPrefix(got, want) || want == "a×2" && got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
	if got := describe(t, fstest.MapFS{"a.dxf": {Mode: fs.ModeSymlink, Data: []byte("elsewhere")}}); !strings.HasPrefix(got, "error [limit] a.dxf: it is a link") {
		t.Error(got)
	}
}

func TestAStalledCopyDoesNotLookWhole(t *testing.T) {
	for name, content := range map[string]string{
		"a.dxf": "  0\r\nSECTION\r\n  2\r\nENTITIES\r\n  0\r\nENDSEC\r\n  0\r\nEOF", "a.svg": "<?xml version='1.0'?><svg><g/></svg>", "a.zip": zipOf(t, &zip.FileHeader{Name: "a"}),
	} {
		looksWhole := func(s string) bool { return LooksWhole(name, strings.NewReader(s), int64(len(s))) }
		for n := range len(content) - 22*strings.Count(name, "zip") {
			// Windows sets a file's size first, so the rest may be zeros.
			if looksWhole(content[:n]) || looksWhole(content[:n]+strings.Repeat("\x00", 5000)) {
				t.Errorf("%s looks whole after %d bytes", name, n)
			}
		}
		if !looksWhole(content+"\r\n") || !looksWhole("AC1032 something else") {
			t.Errorf("%s would be waited for in vain", name)
		}
	}
}

func FuzzPartsList(f *testing.F) {
	f.Add([]byte("Order;;\nFile Name;Qty;material;rotations;priority\n\"a\";3,00;steel;0 90;1\nb.svg;1 200;;auto;\n"))
	f.Add([]byte("\xff\xfef\x00i\x00l\x00e\x00\t\x00q\x00t\x00y\x00\n\x00a\x00\t\x002\x00"))
	cfg := shop(f)
	f.Fuzz(func(t *testing.T, list []byte) {
		o, err := Read(folder(map[string]string{"parts.csv": string(list), "a.dxf": "", "b.svg": ""}), cfg, Sender{})
		if err == nil && (len(o.Lines)+len(o.Problems) < 2 || slices.ContainsFunc(o.Lines, func(l Line) bool { return l.Quantity < 1 || l.Quantity > 100_000 })) {
			t.Fatalf("a file is lost, or has a wild quantity: %+v", o)
		}
	})
}
