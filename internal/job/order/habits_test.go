package order

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"strings"
	"testing"

	"nfpd/internal/job/config"
)

// sent sums up a job that is dropped as a folder: its name, its lines with their materials, and its problems' codes and files.
func sent(t *testing.T, cfg *config.Config, s Sender, files map[string]string) string {
	t.Helper()
	s.Dropped = true
	o, err := Read(folder(files), cfg, s)
	if err != nil {
		return "failed: " + err.Error()
	}
	out := []string{o.Job + ":"}
	for _, l := range o.Lines {
		out = append(out, fmt.Sprintf("%s×%d/%s", l.Name, l.Quantity, l.Material))
	}
	for _, p := range o.Problems {
		out = append(out, fmt.Sprintf("%s(%s %s)", p.Severity, p.Code, p.File))
	}
	return strings.Join(out, " ")
}

func under(dir string, files map[string]string, more ...string) map[string]string {
	moved := map[string]string{}
	for name, content := range files {
		moved[strings.TrimPrefix(dir+"/"+name, "./")] = content
	}
	for _, name := range more {
		moved[name] = ""
	}
	return moved
}

func with(files map[string]string, name, content string) map[string]string {
	files[name] = content
	return files
}

func zipped(t *testing.T, files map[string]string) map[string]string {
	t.Helper()
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	if err := w.AddFS(folder(files)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return map[string]string{"r.zip": buf.String()}
}

func TestAResultThatComesBack(t *testing.T) {
	source := map[string]string{"a_x3.svg": "", ".nfpd-job.json": `{"job":"J","material":"ply"}`}
	unlabelled := under(".", map[string]string{"layout.json": `{"format":1,"job":"J","status":"complete","parts":[{"source":"a_x3.svg","material":"ply"}]}`},
		"sheet-01.dxf", "sheet-01.svg", "sheet-01.nc", "remnant-01.dxf", "report.csv", "preview.pdf", "stock/ply/off.svg", "source/a_x3.svg")
	whole := under("source", source)
	maps.Copy(whole, unlabelled)
	failed := under("source", source, "problem-01.svg")
	failed["error.txt"] = "Job \"J\" FAILED: nothing is to be cut."
	twice := under("source", whole, "sheet-01.dxf")
	twice["layout.json"], twice["source/.nfpd-job.json"] = whole["layout.json"], `{"job":"J","material":"Steel"}`
	for name, c := range map[string]struct {
		sender Sender
		files  map[string]string
		want   string
	}{
		"whole":            {Sender{Name: "J-2"}, whole, "J: a×3/ply"},
		"format 1":         {Sender{Name: "J-2"}, unlabelled, "J: a×3/ply"},
		"failed":           {Sender{Name: "J"}, failed, "J: a×3/ply"},
		"a second time":    {Sender{Name: "J-2"}, twice, "J: a×3/Steel"},
		"zipped":           {Sender{Name: "r"}, zipped(t, under("J", whole)), "J: a×3/ply"},
		"its source":       {Sender{Name: "source - Copy"}, source, "J: a×3/ply"},
		"a zip's source":   {Sender{Name: "source"}, with(zipped(t, under(".", nil, "a_x3.svg")), ".nfpd-job.json", source[".nfpd-job.json"]), "J: a×3/ply"},
		"source, renamed":  {Sender{Name: "K"}, source, "K: a×3/ply warning(order )"},
		"in another inbox": {Sender{Name: "J", Material: "Steel"}, whole, "J: a×3/Steel warning(order )"},
		"mended":           {Sender{Name: "J"}, under(".", failed, "A_x3.svg", "b.dxf"), "J: A×3/ply b×1/ply warning(skipped source/a_x3.svg)"},
		"inside a job":     {Sender{Name: "K", Material: "ply"}, under("old/J", whole, "b.dxf"), "K: b×1/ply warning(skipped old/J)"},
		"zipped inside":    {Sender{Name: "K", Material: "ply"}, under(".", zipped(t, failed), "b.dxf"), "K: b×1/ply warning(skipped r.zip)"},
		"source in a job":  {Sender{Name: "K", Material: "Steel"}, under("source", source, "b.dxf"), "K: b×1/Steel a×3/Steel warning(order source)"},
		"its stock":        {Sender{Name: "stock"}, under(".", nil, "ply/off.svg"), "failed: the folder holds remnants, not parts; move them back to the hot folder's own stock"},
		"a user's own":     {Sender{Name: "K", Material: "ply"}, under(".", map[string]string{"layout.json": "{}"}, "sheet-01.dxf"), "K: sheet-01×1/ply warning(skipped layout.json)"},
	} {
		if got := sent(t, shop(t), c.sender, c.files); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestAFolderThatLooksLikeAnInboxIsRefused(t *testing.T) {
	cfg, err := config.Load("", []string{"materials.steel-3mm.thickness=3", "materials.oak.thickness=18"})
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"a.dxf": ""}
	for _, name := range []string{"Steel-3mm", "steel 3mm", "stele-3mm", "steel-4mm", "steel-3", "steel", "OAK", "oka", "oak-18", "oak 3/4"} {
		if got := sent(t, cfg, Sender{Name: name}, files); !strings.Contains(got, "the materials are oak, steel-3mm") {
			t.Errorf("%s: %s", name, got)
		}
	}
	for _, name := range []string{"oak table", "steel 1042", "cloak", "order-117"} {
		if got := sent(t, cfg, Sender{Name: name}, files); got != name+": a×1/ warning(settings )" {
			t.Errorf("%s: %s", name, got)
		}
	}
	for want, got := range map[string]string{
		"Oak: a×1/oak":                      sent(t, cfg, Sender{Name: "Oak"}, under(".", map[string]string{"job.toml": "material='oak'"}, "a.dxf")),
		"failed: the folder \"oak\" looks":  sent(t, cfg, Sender{Name: "oak", Material: "steel-3mm"}, files),
		"the known ones are oak, steel-3mm": sent(t, cfg, Sender{Name: "a", Material: "teak"}, files),
		"a×1/oak warning(settings job.toml)": sent(t, cfg, Sender{Name: "a", Material: "steel-3mm"},
			under(".", map[string]string{"job.toml": "material='oak'"}, "a.dxf")),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestConflictCopiesAndHiddenFiles(t *testing.T) {
	const twin, lone, cut, silent = "a×2/ply warning(skipped %s)", "a×2/ply error(%s %s)", "cut", "a×2/ply"
	for name, want := range map[string]string{
		"a_x2.sync-conflict-20260102-030405-ABCDEF1.dxf": twin, "a_x2 (Ann's conflicted copy 2026-01-02).dxf": twin,
		"a_x2 (conflicted copy 2026-01-02 030405).dxf": twin, "a_x2-DESKTOP-4F7K2QA.dxf": twin, "a_x2-SHOP-PC.dxf": twin, "a_x2-Ann’s MacBook Pro.dxf": twin,
		"b-LAPTOP-4F7K2QA1.dxf": "order", "b.dxf.filepart": "unreadable", ".b.svg.Xy12Ab": "unreadable", "~syncthing~b.dxf.tmp": "unreadable",
		".hidden.dxf": twin, "~rush.dxf": twin, "b.dxf.old": twin, "b.bak": twin, "x.tmp": twin,
		"a_x2-LEFT.dxf": cut, "a_x2-PC.dxf": cut, "b-LAPTOP-STAND.dxf": cut, ".125 shim_x4.svg": cut,
		"a_x2.bak": silent, "a_x2.dxf~": silent, "._a_x2.dxf": silent, "~$a_x2.dxf": silent, ".git/x.dxf": silent,
	} {
		got := strings.TrimPrefix(sent(t, shop(t), Sender{Name: "J", Material: "ply"}, under(".", nil, "a_x2.dxf", name)), "J: ")
		switch want {
		case twin:
			want = fmt.Sprintf(twin, name)
		case "order", "unreadable":
			want = fmt.Sprintf(lone, want, name)
		}
		if want != cut && got != want || want == cut && (strings.Count(got, "/ply") != 2 || strings.Contains(got, "(")) {
			t.Errorf("%s: %s, want %s", name, got, want)
		}
	}
	// Without these, every quantity or size could be wrong.
	for _, name := range []string{"parts.csv.filepart", ".job.toml.aB3dE9", "parts (Ann's conflicted copy 2026-01-02).csv"} {
		if got := sent(t, shop(t), Sender{Name: "J"}, under(".", nil, "a.dxf", name)); !strings.HasPrefix(got, "failed: "+name) {
			t.Errorf("%s: %s", name, got)
		}
	}
	if got := sent(t, shop(t), Sender{Name: "J", Material: "ply"}, under(".", nil, "a.dxf", "Job.old/b.dxf")); got != "J: a×1/ply warning(skipped Job.old)" {
		t.Error(got)
	}
}

func TestWhatALooseListNames(t *testing.T) {
	files := under(".", zipped(t, map[string]string{"z.dxf": ""}), "a_x2.dxf", "other.dxf", "sub/b.dxf", "own/c.dxf", "own/parts.csv")
	files["Parts.csv"] = "file,qty\nunwanted,0\na,1\nb,1\nz,1\nc,1\n"
	lists, named, lacking := Lists(folder(files), []string{"Parts.csv", "a_x2.dxf", "other.dxf", "own", "r.zip", "sub"})
	if got := fmt.Sprint(lists, named, " ", lacking); got != "[Parts.csv] [a_x2.dxf r.zip sub] c" {
		t.Error(got)
	}
}

func TestAFileThatReadsAsWholeIsWhole(t *testing.T) {
	const disc = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n30\n"
	for content, want := range map[string]bool{disc + "0\nENDSEC\n": true, disc: false, "0\nSECTION\n2\nHEADER\n0\nENDSEC\n": false} {
		if LooksWhole("a.dxf", strings.NewReader(content), int64(len(content))) != want {
			t.Errorf("%q: want %v", content, want)
		}
	}
	for content, want := range map[string]bool{"file,qty\na,1": true, "f\x00,\x00q\x00": true, "": false, "file,q\x00\x00\x00\x00": false} {
		if LooksWhole("parts.csv", strings.NewReader(content), int64(len(content))) != want {
			t.Errorf("%q: want %v", content, want)
		}
	}
}
