package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
)

func TestRealPartsDroppedLooseBecomeOneJob(t *testing.T) {
	d := startDaemon(t, t.TempDir(), nil, sets("watch.settle=0.2s", "watch.batch=1s", "http.listen=", "nest.time=2s")...)
	copyCorpus(t, d.path("in"), "dxf/solidworks-lid.dxf:6", "dxf/fusion-key-plate-bulges.dxf:2", "dxf/inventor-wrench.dxf:8",
		"dxf/oak-leaf-small-gaps.dxf:6", "dxf/librecad-bulge-slots.dxf:2", "svg/finger-joint-panel-px.svg:6")
	job := d.results("out", 1)[0]
	l := readLayout(t, job)
	if ordered, placed, sheets := l.Totals(); l.Status != layout.Complete || ordered != 30 || placed != 30 || sheets != 1 {
		t.Errorf("%s: %d of %d pieces on %d sheets", l.Status, placed, ordered, sheets)
	}
	originals, _ := filepath.Glob(filepath.Join(job, "source", "[^.]*"))
	if left, _ := os.ReadDir(d.path("in")); len(originals) != 6 || len(left) != 0 {
		t.Errorf("%d originals in the result and %d left in the inbox", len(originals), len(left))
	}
	wantText(t, string(testenv.Read(t, filepath.Join(job, "sheet-01.nc"))), "\nG2 ", "\nG3 ")
	nfpd(t, 0, "verify", job)
	judge(t, job)
	d.stop()
}

func TestExamplesNestWithoutAWarning(t *testing.T) {
	dir := nestInto(t, 0, examples(t, "trailer-kit"))
	if l := readLayout(t, dir); len(l.Problems) != 0 || len(l.Parts) != 8 {
		t.Errorf("%d parts, problems %v", len(l.Parts), l.Problems)
	}
	judge(t, dir)
}

func TestTheSameBudgetGivesTheSameFiles(t *testing.T) {
	a, b := nestInto(t, 0, examples(t, "trailer-kit")), nestInto(t, 0, examples(t, "trailer-kit"))
	for _, name := range []string{"layout.json", "sheet-01.nc"} {
		if string(testenv.Read(t, filepath.Join(a, name))) != string(testenv.Read(t, filepath.Join(b, name))) {
			t.Errorf("%s differs between two runs", name)
		}
	}
}

const openSquare = `<svg xmlns="http://www.w3.org/2000/svg" width="50mm" height="50mm" viewBox="0 0 50 50">` +
	`<path fill="none" stroke="red" d="M4 1H40V40H1V1h0.46"/></svg>`

func TestBadInputIsNamedAndKeptAndTheRestIsNested(t *testing.T) {
	d := startDaemon(t, t.TempDir(), nil, quick...)
	files := map[string]string{
		"good_x2.dxf": plate(60, 40), "beam.dxf": plate(4000, 40), "open.svg": openSquare, "noise.dxf": "\x01\x02 noise", "model.dwg": "AC1027",
	}
	staged := filepath.Join(t.TempDir(), "mixed")
	for name, content := range files {
		testenv.Write(t, filepath.Join(staged, name), content)
	}
	must(t, os.Rename(staged, d.path("in", "mixed")))
	job := d.results("out", 1)[0]
	if l := readLayout(t, job); l.Status != layout.Partial || l.Placed()["good"] != 2 || len(l.Unplaced) != 1 {
		t.Errorf("status %s, placed %v, unplaced %v", l.Status, l.Placed(), l.Unplaced)
	}
	for name, content := range files {
		if string(testenv.Read(t, filepath.Join(job, "source", name))) != content {
			t.Errorf("the original of %s has changed", name)
		}
	}
	wantText(t, string(testenv.Read(t, filepath.Join(job, "error.txt"))),
		"[too-large] beam.dxf", "use a larger sheet", "[open-contour] open.svg", "gap of 2.540 mm", "circled in problem-01.svg",
		"[unreadable] noise.dxf", "model.dwg: DWG files are not read")

	d.drop("only-bad.svg", openSquare)
	failed := d.results("failed", 1)[0]
	wantText(t, string(testenv.Read(t, filepath.Join(failed, "error.txt"))), "only-bad.svg", "close it in the drawing")
	wantText(t, string(testenv.Read(t, filepath.Join(failed, "source", "only-bad.svg"))), openSquare)
	d.drop("after.dxf", plate(30, 30))
	d.results("out", 2)
	if page := strings.TrimSpace(pdfText(t, job)); !strings.HasPrefix(page, "INCOMPLETE") {
		t.Errorf("the PDF starts with %.80q", page)
	}
}

func TestCommandsAndExitStatus(t *testing.T) {
	dir := t.TempDir()
	good, bad := testenv.Write(t, filepath.Join(dir, "a.dxf"), plate(60, 40)), testenv.Write(t, filepath.Join(dir, "b.svg"), openSquare)
	out, _ := nfpd(t, 1, "inspect", good, bad, "--json")
	wantText(t, out, `"units":"mm"`, `"area":2349.7345`, `"problems":[]`, `"parts":[]`, `"code":"open-contour"`)
	out, _ = nfpd(t, 0, "inspect", good)
	wantText(t, out, "60.0 × 40.0 mm, 1 hole")

	_, errs := nfpd(t, 2, "config", "--set", "sheet.widht=3")
	wantText(t, errs, "did you mean sheet.width")
	nfpd(t, 2, "nest", good)
	nfpd(t, 2, "nest", filepath.Join(dir, "none.dxf"), "--out", t.TempDir())
	nestInto(t, 1, bad)
	nestInto(t, 3, dir)

	saved, _ := nfpd(t, 0, "config", "--set", "sheet.width=48in")
	again, _ := nfpd(t, 0, "config", "--config", testenv.Write(t, filepath.Join(t.TempDir(), "nfpd.toml"), saved))
	if wantText(t, saved, "width = 1219.2"); again != saved {
		t.Errorf("saved settings load as:\n%s", again)
	}

	result := nestInto(t, 0, good)
	program := filepath.Join(result, "sheet-01.nc")
	testenv.Write(t, program, strings.Replace(string(testenv.Read(t, program)), "M5\n", "", 1))
	out, _ = nfpd(t, 1, "verify", result)
	wantText(t, out, "rapid with the tool cutting")
}

func TestAUsersFileInTheWayIsARefusal(t *testing.T) {
	out := t.TempDir()
	mine := testenv.Write(t, filepath.Join(out, "sheet-07.nc"), "mine")
	_, errs := nfpd(t, 2, "nest", testenv.Write(t, filepath.Join(t.TempDir(), "a.dxf"), plate(60, 40)), "--out", out)
	wantText(t, errs, "sheet-07.nc", "give --out another folder")
	wantText(t, string(testenv.Read(t, mine)), "mine")
}

func TestThePDFListsWhatAJobsOwnSettingsChange(t *testing.T) {
	order := t.TempDir()
	testenv.Write(t, filepath.Join(order, "old", "job.toml"), "import.force_units = 'in'\nsheet.margin = 10")
	testenv.Write(t, filepath.Join(order, "a.dxf"), plate(20, 20))
	for n := range 30 {
		testenv.Write(t, filepath.Join(order, fmt.Sprint("open", n, ".svg")), openSquare)
	}
	first, _, _ := strings.Cut(pdfText(t, nestInto(t, 3, order)), "\f")
	if wantText(t, first, "Settings changed by old/job.toml", `import.force_units = "in"`); strings.Contains(first, "sheet.margin") {
		t.Error("a setting that stays as it was is listed")
	}
}

func TestDrawingsOfAResultAreNoParts(t *testing.T) {
	earlier := nestInto(t, 0, testenv.Write(t, filepath.Join(t.TempDir(), "a.dxf"), plate(60, 40)))
	for name, want := range map[string]string{"sheet-01.dxf": "earlier result", "sheet-01.svg": "earlier result", "remnant-01.dxf": "an offcut, not a part"} {
		wantText(t, string(testenv.Read(t, filepath.Join(nestInto(t, 1, filepath.Join(earlier, name)), "error.txt"))), want)
	}
}
