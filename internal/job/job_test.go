package job

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"nfpd/internal/base/promise"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
)

func svg(d string) string {
	return `<svg width="900mm" height="900mm" viewBox="0 0 900 900"><path fill="none" stroke="red" d="` + d + `"/></svg>`
}

func plate(width, height float64) string { return svg(fmt.Sprintf("M1 1h%gv%gH1z", width, height)) }

func input(t *testing.T, files map[string]string, settings ...string) Input {
	t.Helper()
	cfg, err := config.Load("", append([]string{"nest.budget=20000", "nest.threads=2"}, settings...))
	if err != nil {
		t.Fatal(err)
	}
	source := fstest.MapFS{}
	for name, content := range files {
		source[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return Input{Sender: order.Sender{Name: "job"}, Source: source, Config: cfg}
}

func do(t *testing.T, in Input) *Result {
	t.Helper()
	r, err := Run(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *Result) names() (names []string) {
	for _, f := range r.Files {
		names = append(names, f.Name)
	}
	return names
}

func (r *Result) file(name string) string { return string(r.Files[slices.Index(r.names(), name)].Data) }

func TestFilesAndColumnsOfReleasesStay(t *testing.T) {
	r := do(t, input(t, map[string]string{"a.svg": plate(60, 40), "open.svg": svg("M9 1H40V40H1V1h4")}))
	headings, _, _ := strings.Cut(strings.TrimPrefix(r.file("report.csv"), "\ufeff"), "\r")
	names := r.names()
	for n, heading := range strings.Split(headings, ",") {
		names = append(names, fmt.Sprintf("report.csv column %d: %s", n+1, heading))
	}
	promise.Keep(t, "result-files", names)
}

func TestAPanicFailsTheJobAndReleasesNoProgram(t *testing.T) {
	in := input(t, map[string]string{"a.svg": plate(60, 40)})
	in.Progress = func(Progress) { panic("out of order") }
	r := do(t, in)
	if r.Layout.Status != layout.Failed || !strings.Contains(r.file("error.txt"), "[internal]") || slices.Contains(r.names(), "sheet-01.nc") {
		t.Errorf("%s, with %v", r.Layout.Status, r.names())
	}
}
