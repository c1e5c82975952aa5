package ledger

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
	"nfpd/watch"
)

const id = "AAAAAAAAAAAAAAAAAAAAAAAAAA"

func withResult(t *testing.T) (*Ledger, string) {
	root := t.TempDir()
	record := Record(watch.Job{ID: id, Name: "a"}, Complete, nil)
	testenv.Write(t, filepath.Join(root, "out", "a", record.Name), string(record.Data))
	return New(root), filepath.Join(root, "out", "a")
}

func TestAJobFollowsItsFolderAndACopyIsAnother(t *testing.T) {
	l, dir := withResult(t)
	for _, step := range []struct {
		change func() error
		dir    string
		all    int
	}{
		{func() error { return os.CopyFS(dir+" - Copy", os.DirFS(dir)) }, "out/a", 2},
		{func() error { return os.Rename(dir, dir+" done") }, "out/a done", 2},
		{func() error { return os.RemoveAll(dir + " done") }, "", 1},
	} {
		if err := step.change(); err != nil {
			t.Fatal(err)
		}
		if e, _ := l.Find(id); e.Dir != step.dir || len(l.Newest(9, func(*Entry) bool { return true })) != step.all {
			t.Errorf("it is in %q, want %q; %v", e.Dir, step.dir, l.byDir)
		}
	}
}

func TestEachRepeatsOffcutsReachTheStockOnce(t *testing.T) {
	l, dir := withResult(t)
	e, _ := l.Find(id)
	testenv.Write(t, filepath.Join(dir, "remnant-01.dxf"), "metal")
	// The second has been moved by hand, and the third is a trick.
	sheet := layout.Sheet{Material: "ply", Repeat: 3, Offcuts: []layout.Offcut{{File: "remnant-01.dxf"}, {File: "remnant-01-2.dxf"}, {File: recordName}}}
	shelf := filepath.Join(string(l.root), "stock", "ply")
	testenv.Write(t, shelf, "in the way")
	if _, err := l.MarkCut(e, 1, sheet); err == nil || l.IsCut(e, 1, sheet) || os.Remove(shelf) != nil {
		t.Fatal("it is cut with no shelf")
	}
	for _, want := range []int{3, 0} {
		if shelved, err := l.MarkCut(e, 1, sheet); err != nil || len(shelved) != want || !l.IsCut(e, 1, sheet) || len(l.root.Names("stock/ply")) != 3 {
			t.Errorf("%v, %v; want %d", shelved, err, want)
		}
	}
	if _, err := l.MarkCut(e, 2, layout.Sheet{Stock: "stock/ply/old.dxf"}); !errors.Is(err, ErrGivenBack) {
		t.Error(err)
	}
	if sheet.Material = "../out"; l.IsCut(e, 2, sheet) {
		t.Error("another sheet is cut too")
	}
	if _, err := l.MarkCut(e, 2, sheet); err == nil {
		t.Error("a material became a path")
	}
}
