package watch

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

func (r *rig) wantNote(name, part string) {
	r.t.Helper()
	if got := r.State().Notes[name]; !strings.Contains(got, part) || part == "" && got != "" {
		r.t.Fatalf("the note on %s is %q, want %q; all: %q", name, got, part, r.State().Notes)
	}
}

func (r *rig) move(from, to string) {
	r.t.Helper()
	if err := r.root.Rename(from, to); err != nil {
		r.t.Fatal(err)
	}
}

// withLists has a file named "list" name other entries, a word each.
func (r *rig) withLists() {
	opts := rules
	opts.Lists = func(inbox fs.FS, entries []string) (lists, named []string, lacking string) {
		data, err := fs.ReadFile(inbox, "list")
		if err != nil {
			return nil, nil, ""
		}
		for name := range strings.FieldsSeq(strings.TrimSuffix(string(data), ".")) {
			if slices.Contains(entries, name) {
				named = append(named, name)
			} else {
				lacking = name
			}
		}
		return []string{"list"}, named, lacking
	}
	r.SetOptions(opts)
}

func TestACopyInProgressHoldsItsBatch(t *testing.T) {
	r := newRig(t)
	r.put("in/a.dxf", "1.")
	for n := range 10 {
		r.put("in/b.dxf.part", strings.Repeat("x", n))
		r.want("while it grows, for longer than a stall", r.wait(10), "")
	}
	r.wantNote("in/a.dxf", `"b.dxf.part" has not finished`)
	r.put("in/b.dxf.part", "2.")
	r.move("in/b.dxf.part", "in/b.dxf")
	r.want("once it has its name", r.wait(7), "a+1")

	r.put("in/c.dxf", "3.")
	r.put("in/d.dxf.part", "half")
	r.want("while it stalls", r.wait(50), "a+1")
	r.want("a copy that was waited for goes along", r.wait(20), "a+1 c+1")

	r.put("in/e.dxf.part", "half")
	r.wait(70)
	r.wantNote("in/e.dxf.part", "never finished")
	r.put("in/f.dxf", "4.")
	r.want("an old one holds nothing", r.wait(7), "a+1 c+1 f")
}

func TestAListStaysWithWhatItNames(t *testing.T) {
	r := newRig(t)
	r.withLists()
	r.put("in/list", "a.dxf b.dxf sub.")
	r.want("alone", r.wait(20), "")
	r.wantNote("in/list", "which has not arrived")
	r.put("in/other.dxf", "0.")
	r.want("what has nothing to do with it goes ahead", r.wait(10), "other")
	r.put("in/a.dxf", "1.")
	r.put("in/b.dxf", "half")
	r.put("in/sub/c.dxf", "3.")
	r.want("while one is half there", r.wait(50), "other")
	r.put("in/b.dxf", "2.")
	r.want("when all are", r.wait(7), "other a+3")
	_ = r.drain()
	if tree := r.tree(); !strings.Contains(tree, "out/a+3/source/list=") || !strings.Contains(tree, "out/a+3/source/sub/c.dxf=3.") {
		t.Error(tree)
	}

	r.put("in/list", "d.dxf never.dxf.")
	r.put("in/d.dxf", "4.")
	r.want("with a name that never comes", r.wait(55), "")
	r.want("after the stall", r.wait(10), "d+1")
}

func TestFoldersThatAreBeingFilledByHandWait(t *testing.T) {
	r := newRig(t)
	for _, dir := range []string{"order.HOLD", "New folder (2)", "Neuer Ordner", "outer/inner.hold"} {
		r.put("in/"+dir+"/a.dxf", "1.")
	}
	r.want("at first", r.wait(30), "")
	r.wantNote("in/order.HOLD", "on hold")
	r.wantNote("in/outer", "outer/inner.hold")
	r.wantNote("in/New folder (2)", "give it a name")
	r.move("in/Neuer Ordner", "in/named")
	r.want("a new folder that is named", r.wait(7), "named")
	r.want("after the stall", r.wait(500), "named New folder (2)")
	r.move("in/order.HOLD", "in/order")
	r.want("off hold", r.wait(7), "named New folder (2) order")
}

func TestWhatIsPassedOverIsNamed(t *testing.T) {
	r := newRig(t)
	r.put("in/.job/a.dxf", "1.")
	r.put("in/.DS_Store", "")
	r.put("in/only-hidden/.a.dxf", "1.")
	r.put("in/empty/.DS_Store", "")
	r.want("a folder of hidden work gets a result that names it", r.wait(7), "only-hidden")
	r.wantNote("in/.job", "hidden file or a backup")
	r.wantNote("in/.DS_Store", "")
	r.wantNote("in/empty", "no files yet")
	r.want("arriving", fmt.Sprint(r.State().Arriving), "[in/empty]")
}

func TestAFileWrittenAfterItsJobWasTakenIsNamed(t *testing.T) {
	r := newRig(t)
	r.put("in/job/a", "1.")
	open, err := os.OpenRoot(filepath.Join(r.dir, "in", "job"))
	if err != nil {
		t.Fatal(err)
	}
	defer open.Close()
	r.wait(7)
	_ = r.drain()
	r.restart()
	time.Sleep(20 * time.Millisecond) // a file system's clock ticks coarsely
	if err := open.WriteFile("b", []byte("2."), 0o644); err != nil {
		t.Fatal(err)
	}
	r.wait(3)
	r.wantNote("out/job/source/b", "after its job was taken")
	r.wantNote("out/job/source/a", "")
	r.move("out/job/source/b", "in/b")
	r.wait(1)
	r.wantNote("out/job/source/b", "")
}

func TestAFormerInboxStaysOneUntilItIsRemoved(t *testing.T) {
	r := newRig(t)
	r.wait(1)
	r.restart()
	opts := rules
	opts.Inboxes, opts.Shelves = []string{"iron"}, []string{"iron"}
	r.SetOptions(opts)
	r.put("in/steel/a", "1.")
	r.put("stock/oak/r", "") // all that shows an inbox of a root in format 1
	r.put("in/oak/b", "2.")
	r.wait(7)
	r.wantNote("in/steel", "no longer an inbox")
	_ = r.drain()
	_ = r.root.Remove("in/steel")
	r.wait(1)
	r.put("in/steel/c", "3.")
	r.wait(7)
	_ = r.drain()
	r.want("files", r.tree(), "out/a/result=steel1. out/a/source/a=1. out/b/result=oak2. out/b/source/b=2. out/steel/result=3. out/steel/source/c=3. stock/oak/r=")
}

func TestResultNamesSuitWindows(t *testing.T) {
	r := newRig(t)
	for _, name := range []string{"Bracket", "bracket", "BRACKET-2", "aux", "COM1.old stock", "nul ", "auxiliary", "e\u0301", "\u00e9"} {
		r.put("in/"+name+"/a", "1.")
		r.wait(7)
	}
	r.put("in/parts.csv", "1.")
	r.wait(1)
	r.put("in/job.csv", "1.")
	r.put("in/lid.dxf", "1.")
	r.wait(7)
	_ = r.drain()
	entries, _ := os.ReadDir(filepath.Join(r.dir, "out"))
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	r.want("names", strings.Join(names, "|"), "BRACKET-2-2|Bracket|COM1_.old stock|aux_|auxiliary|bracket-2|e\u0301|lid+2|nul_|\u00e9-2")
	r.want("a size in inches", safeName(".125 shim"), "0.125 shim")
}

func TestOffcutsOfOneNameDoNotReplaceEachOther(t *testing.T) {
	r := newRig(t)
	opts := rules
	opts.Shelves = []string{"m"}
	r.SetOptions(opts)
	for _, content := range []string{"first.", "second.", "half"} {
		r.put("stock/m/offcut.dxf", content)
		r.wait(1)
	}
	if tree := r.tree(); strings.Count(tree, "stock/m/offcut-") != 2 || !strings.Contains(tree, "=first.") || !strings.Contains(tree, "=second.") || !strings.Contains(tree, "offcut.dxf=half") {
		t.Error(tree)
	}
}

// rounds lets the worker take some turns, as if each retry were due.
func (r *rig) rounds(n int) {
	for t := r.next(); t != nil && n > 0; t, n = r.next(), n-1 {
		r.attempt(r.t.Context(), t, r)
	}
}

func TestAJobThatCannotBePublishedHoldsUpNoOther(t *testing.T) {
	r := newRig(t)
	r.put("in/stuck.zip", "1.")
	r.wait(1)
	r.put("in/next.zip", "2.")
	r.wait(7)
	r.step = func(op string, names ...string) error {
		if op == "rename" && names[1] == "out/stuck" {
			return syscall.EIO
		}
		return nil
	}
	r.rounds(4)
	r.want("the queue", fmt.Sprint(r.State().Queued, len(r.State().Faults), r.runs), "[stuck] 1 2")
	r.step = nil
	r.rounds(1)
	r.want("once the fault has cleared", fmt.Sprint(r.State().Queued, len(r.State().Faults), r.runs), "[] 0 2")
}

func TestAFullDiskCostsNoSecondNestAndNoRemnantIsPromisedTwice(t *testing.T) {
	r := newRig(t)
	r.put("stock/m/remnant", "R")
	r.put("in/a.zip", "1.")
	r.wait(1)
	r.put("in/b.zip", "2.")
	r.wait(7)
	r.step = func(op string, names ...string) error {
		if op == "create" && strings.HasSuffix(names[0], "result") {
			return syscall.ENOSPC
		}
		return nil
	}
	r.rounds(10)
	r.step = nil
	r.rounds(2)
	r.want("runs and files", fmt.Sprint(r.runs, " ", r.tree()),
		"2 out/a/result=1. out/a/source/a.zip=1. out/a/stock/m/remnant=R out/b/result=2. out/b/source/b.zip=2.")
}

func TestARemnantThatCannotBeTakenIsDoneWithout(t *testing.T) {
	r := newRig(t)
	r.put("stock/m/remnant", "R")
	r.put("in/a", "1.")
	r.wait(7)
	r.step = func(op string, names ...string) error {
		if op == "remove" && names[0] == "stock/m/remnant" {
			return syscall.EPERM
		}
		return nil
	}
	r.rounds(2)
	r.want("files", r.tree(), "out/a/result=1. out/a/source/a=1. stock/m/remnant=R")
}
