package oneshot

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job"
)

// write stands in for a job whose files all hold one mark.
func write(inputs []string, out, mark string, names ...string) error {
	j, err := New(inputs, out)
	if err != nil {
		return err
	}
	r := &job.Result{}
	for _, name := range names {
		r.Files = append(r.Files, job.File{Name: name, Data: []byte(mark)})
	}
	return errors.Join(j.Write(r), j.Close())
}

func tree(t *testing.T, dir string) string {
	t.Helper()
	var files []string
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, _ error) error {
		if data, _ := os.ReadFile(filepath.Join(dir, name)); !e.IsDir() && name != recordName {
			files = append(files, name+"="+string(data))
		}
		return nil
	})
	return strings.Join(files, " ")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func inputs(t *testing.T, names ...string) (paths []string) {
	for _, name := range names {
		paths = append(paths, testenv.Write(t, filepath.Join(t.TempDir(), name), name[:1]))
	}
	return paths
}

func TestANewResultReplacesAllOfTheOldAndNothingElse(t *testing.T) {
	out := t.TempDir()
	testenv.Write(t, filepath.Join(out, "notes.txt"), "mine")
	testenv.Write(t, filepath.Join(out, "stock", "mine.dxf"), "mine")
	must(t, write(inputs(t, "a.svg", "c\xff.svg"), out, "1", "layout.json", "sheet-01.nc", "sheet-02.nc", "stock/m/r.dxf"))
	must(t, write(inputs(t, "b.svg"), out, "2", "error.txt"))
	if got := tree(t, out); got != "error.txt=2 notes.txt=mine source/b.svg=b stock/mine.dxf=mine" {
		t.Error(got)
	}
}

func TestWhatIsInTheWayIsRefusedAndKept(t *testing.T) {
	for _, name := range []string{"report.csv", "sheet-10.nc", "source/a.svg", "source/other.dxf", "source", "preview.pdf/x", "stock/m/r.dxf", "stock"} {
		out := t.TempDir()
		testenv.Write(t, filepath.Join(out, name), "mine")
		err := write(inputs(t, "a.svg"), out, "1", "layout.json", "report.csv", "preview.pdf", "stock/m/r.dxf")
		if got := tree(t, out); !errors.Is(err, ErrInTheWay) || !strings.Contains(err.Error(), strings.TrimSuffix(name, "/x")) || got != name+"=mine" {
			t.Errorf("%s: %v, leaving %s", name, err, got)
		}
	}
}

func TestAnEditedProgramIsTheUsers(t *testing.T) {
	out := t.TempDir()
	must(t, write(inputs(t, "a.svg"), out, "1", "layout.json", "sheet-01.nc"))
	testenv.Write(t, filepath.Join(out, "sheet-01.nc"), "edited")
	if err := write(inputs(t, "a.svg"), out, "2", "layout.json"); !errors.Is(err, ErrInTheWay) || tree(t, out) != "layout.json=1 sheet-01.nc=edited source/a.svg=a" {
		t.Errorf("%v, leaving %s", err, tree(t, out))
	}
}

func TestAJobCanBeRunAgainFromItsMendedOriginals(t *testing.T) {
	out := t.TempDir()
	must(t, write(inputs(t, "a.svg"), out, "1", "error.txt"))
	testenv.Write(t, filepath.Join(out, "source", "a.svg"), "mended")
	testenv.Write(t, filepath.Join(out, "source", "job.toml"), "new")
	for range 2 {
		must(t, write([]string{filepath.Join(out, "source")}, out, "2", "layout.json"))
	}
	if got := tree(t, out); got != "layout.json=2 source/a.svg=mended source/job.toml=new" {
		t.Error(got)
	}
}

func TestLinksDoNotLeadToTheInput(t *testing.T) {
	dir := t.TempDir()
	input := testenv.Write(t, filepath.Join(dir, "parts", "sheet-01.dxf"), "mine")
	must(t, errors.Join(os.Symlink("parts", filepath.Join(dir, "link")), os.Mkdir(filepath.Join(dir, "out"), 0o755), os.Symlink("../parts", filepath.Join(dir, "out", "source"))))
	for _, c := range [][2]string{{"parts", "link"}, {"link", "parts"}, {"parts/sheet-01.dxf", "link"}, {"parts", "out"}} {
		if err := write([]string{filepath.Join(dir, c[0])}, filepath.Join(dir, c[1]), "1", "sheet-01.dxf"); err == nil || string(testenv.Read(t, input)) != "mine" {
			t.Errorf("%s into %s: %v", c[0], c[1], err)
		}
	}
}

func TestARecordCannotClaimOtherFiles(t *testing.T) {
	out := t.TempDir()
	testenv.Write(t, filepath.Join(out, "notes.txt"), "mine")
	testenv.Write(t, filepath.Join(out, recordName), `{"notes.txt": ["*"], "source/../notes.txt": ["*"]}`)
	must(t, write(inputs(t, "a.svg"), out, "1", "layout.json"))
	if got := tree(t, out); got != "layout.json=1 notes.txt=mine source/a.svg=a" {
		t.Error(got)
	}
}

func TestAResultInFormat1IsReplaced(t *testing.T) {
	out := t.TempDir()
	must(t, os.CopyFS(out, os.DirFS("../../../e2e/testdata/format-1/out/done")))
	must(t, write(inputs(t, "a.svg"), out, "1", "layout.json"))
	if got := tree(t, out); got != "layout.json=1 source/a.svg=a" {
		t.Error(got)
	}
}

func TestTheOldResultStaysUntilTheNewIsWhole(t *testing.T) {
	out := t.TempDir()
	must(t, write(inputs(t, "a.svg"), out, "1", "layout.json"))
	o, err := openOutput(out)
	must(t, err)
	if _, err := openOutput(out); err == nil {
		t.Error("two jobs can write to one folder")
	}
	err = o.replace([]file{{"sheet-01.nc", func() (io.ReadCloser, error) { return nil, fs.ErrPermission }}})
	if must(t, o.close()); err == nil || tree(t, out) != "layout.json=1 source/a.svg=a" {
		t.Errorf("%v, leaving %s", err, tree(t, out))
	}
}
