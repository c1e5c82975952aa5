package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.uber.org/zap"

	"nfpd/internal/base/testenv"
)

var rules = Options{
	Settle: 2 * time.Second, Batch: 5 * time.Second, Poll: 2 * time.Second, Stall: time.Minute, Inboxes: []string{"steel"},
	Clutter:   func(name string) bool { return name[0] == '.' || strings.HasSuffix(name, ".part") },
	Notable:   func(name string) bool { return name != ".DS_Store" },
	Main:      func(name string) bool { return strings.HasSuffix(name, ".dxf") },
	Common:    func(name string) bool { return name == "offcut.dxf" },
	Temporary: func(name string) bool { return strings.HasSuffix(name, ".part") },
	Alone:     func(name string) bool { return strings.HasSuffix(name, ".zip") },
	Whole: func(_ string, r io.ReaderAt, size int64) bool {
		last := []byte{0}
		_, _ = r.ReadAt(last, size-1)
		return last[0] == '.'
	},
}

// rig drives a folder step by step, on a clock of its own.
type rig struct {
	*scanner
	t      *testing.T
	dir    string
	now    time.Time
	during func(job Job) // runs in the middle of a job
	runs   int
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, dir: t.TempDir(), now: time.Unix(1e9, 0)}
	r.restart()
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func (r *rig) restart() {
	r.t.Helper()
	if r.scanner != nil {
		_ = r.Close()
	}
	f, err := Open(r.dir, rules, zap.NewNop())
	if err != nil {
		r.t.Fatal(err)
	}
	r.scanner = &scanner{Folder: f}
}

func (r *rig) put(name, content string) { testenv.Write(r.t, filepath.Join(r.dir, name), content) }

// wait lets seconds pass with a scan in each, and returns the queue.
func (r *rig) wait(seconds int) string {
	for range seconds {
		_ = r.makeFolders(r.options())
		r.shelve(r.options())
		_, _ = r.scan(r.now, r.options())
		r.claimAll(r.t.Context())
		r.now = r.now.Add(time.Second)
	}
	return strings.Join(r.State().Queued, " ")
}

// drain works until the queue is empty or a job meets a fault.
func (r *rig) drain() error {
	for t := r.next(); t != nil; t = r.next() {
		if err := r.process(r.t.Context(), t, r); err != nil {
			return err
		}
	}
	return nil
}

// Do joins a job's files, fails those named "bad", and takes the remnant if there is one.
func (r *rig) Do(_ context.Context, job Job) (Result, error) {
	var joined []byte
	r.runs++
	entries, _ := fs.ReadDir(job.Source, ".")
	for _, e := range entries {
		data, _ := fs.ReadFile(job.Source, e.Name())
		joined = append(joined, data...)
	}
	result := Result{Failed: job.Name == "bad", Files: []File{{"result", append([]byte(job.Inbox), joined...)}}}
	if data, err := fs.ReadFile(job.Stock, "m/remnant"); err == nil && !result.Failed {
		result.Taken = []File{{"m/remnant", data}}
	}
	if r.during != nil {
		r.during(job)
	}
	return result, nil
}

func (r *rig) Published(string, string) {}

// tree returns every file of the root with its contents.
func (r *rig) tree() string {
	files := map[string]bool{}
	_ = r.walk(".", func(name string, info fs.FileInfo) error {
		if data, _ := r.root.ReadFile(name); !info.IsDir() && path.Dir(name) != workDir {
			files[name+"="+string(data)] = true
		}
		return nil
	})
	return strings.Join(slices.Sorted(maps.Keys(files)), " ")
}

func (r *rig) want(what, got, want string) {
	r.t.Helper()
	if got != want {
		r.t.Fatalf("%s:\n got %s\nwant %s", what, got, want)
	}
}

func TestLooseFilesAreBatchedAndJobsKeepTheirOrder(t *testing.T) {
	r := newRig(t)
	r.put("in/z/a", "1.")
	r.wait(1)
	r.put("in/y.zip", "2.")
	r.put("in/b.dxf", "3.")
	r.wait(3)
	r.put("in/a.dxf", "4.")
	r.put("in/steel/c.dxf", "5.")
	r.put("in/.hidden", "")
	r.want("while files still come", r.wait(5), "z y")
	r.want("after the quiet", r.wait(1), "z y b+1 c")
	r.want("error", fmt.Sprint(r.drain()), "<nil>")
	r.want("files", r.tree(), "in/.hidden= out/b+1/result=4.3. out/b+1/source/a.dxf=4. out/b+1/source/b.dxf=3. "+
		"out/c/result=steel5. out/c/source/c.dxf=5. out/y/result=2. out/y/source/y.zip=2. out/z/result=1. out/z/source/a=1.")
}

func TestUnfinishedCopiesAreWaitedFor(t *testing.T) {
	r := newRig(t)
	r.put("in/half.dxf", "no end")
	r.put("in/never.dxf", "no end")
	r.put("in/whole.dxf", "end.")
	r.put("in/dir/a", "end.")
	r.put("in/dir/b.part", "end.")
	r.put("in/steel/loose.part", "end.")
	r.put("in/New folder/.DS_Store", "")
	r.want("at first", r.wait(30), "whole")
	r.put("in/half.dxf", "now an end.")
	_ = r.root.Rename("in/dir/b.part", "in/dir/b")
	r.want("once they are finished", r.wait(20), "whole dir half")
	r.want("after the long wait", r.wait(200), "whole dir half never")
}

func TestNamesAreMadeSafeAndNeverReplaceAResult(t *testing.T) {
	r := newRig(t)
	for n := range 3 {
		r.put("in/a\n<b>\xff..dxf", fmt.Sprint(n, "."))
		r.wait(7)
	}
	_ = r.drain()
	for n, name := range []string{"a__b__", "a__b__-2", "a__b__-3"} {
		r.want(name, string(testenv.Read(t, filepath.Join(r.dir, "out", name, "result"))), fmt.Sprint(n, "."))
	}
}

func TestAJobIsDoneAgainIfItsFilesOrRemnantChange(t *testing.T) {
	r := newRig(t)
	r.put("in/a", "old.")
	r.put("stock/m/remnant", "large")
	r.wait(7)
	for _, change := range []string{workDir + "/1/job/source/a", "stock/m/remnant"} {
		r.during = func(Job) { r.put(change, "newer.") }
		if err := r.drain(); !errors.Is(err, errChanged) {
			t.Fatalf("%s: %v", change, err)
		}
	}
	r.during = nil
	_ = r.drain()
	r.want("files", r.tree(), "out/a/result=newer. out/a/source/a=newer. out/a/stock/m/remnant=newer.")
}

func TestAJobThatKeepsCrashingIsSetAside(t *testing.T) {
	r := newRig(t)
	r.put("in/poison.zip", "x.")
	r.wait(1)
	r.put("in/good.zip", "y.")
	r.wait(7)
	crashes := 0
	r.during = func(job Job) {
		if job.Name == "poison" {
			crashes++
			r.step = func(string, ...string) error { return errors.New("dead") }
		}
	}
	for r.drain() != nil && crashes < 10 {
		r.restart()
	}
	if tree := r.tree(); crashes != 3 || !strings.Contains(tree, "stopped 3 times") || !strings.HasSuffix(tree, "failed/poison/source/poison.zip=x. out/good/result=y. out/good/source/good.zip=y.") {
		t.Errorf("after %d crashes: %s", crashes, tree)
	}
}

// Every change to the disk fails in turn: once, as on a full disk, or from then on, as in a crash.
func TestAFaultAtAnyStepLosesAndDuplicatesNothing(t *testing.T) {
	const want = "failed/bad/result=3. failed/bad/source/bad.zip=3. out/a+1/result=1.2. out/a+1/source/a=1. out/a+1/source/b=2. " +
		"out/a+1/stock/m/remnant=R out/dir/result=4. out/dir/source/c=4."
	top := func(name string) string { return strings.Split(name, "/")[0] }
	for _, mode := range []string{"crash", "fault", "crash, with in and out on other mounts", "fault, with in and out on other mounts"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			for failAt, reached := 1, true; reached; failAt++ {
				r, steps, dead := newRig(t), 0, false
				step := func(op string, names ...string) error {
					if steps++; steps == failAt || dead {
						dead = strings.HasPrefix(mode, "crash")
						return syscall.ENOSPC
					}
					if op == "rename" && strings.HasSuffix(mode, "mounts") && top(names[0]) != top(names[1]) {
						return syscall.EXDEV
					}
					if op == "sync" {
						return errors.ErrUnsupported // real ones would only slow the test
					}
					return nil
				}
				r.put("stock/m/remnant", "R")
				for _, drop := range [][2]string{{"a", "1."}, {"b", "2."}, {"bad.zip", "3."}, {"dir/c", "4."}} {
					r.put(path.Join("in", drop[0]), drop[1])
				}
				for range 3 {
					r.step = step
					if r.wait(8); !dead {
						_ = r.drain()
					}
					if dead {
						r.restart()
						dead = false
					}
				}
				r.want(fmt.Sprint("step ", failAt), r.tree(), want)
				if reached = steps >= failAt; !reached {
					t.Logf("%d steps", steps)
				}
				_ = r.Close()
			}
		})
	}
}

func TestEverythingIsSyncedBeforeItIsPublished(t *testing.T) {
	r := newRig(t)
	r.put("in/a", "1.")
	var log []string
	r.step = func(op string, names ...string) error {
		log = append(log, op+" "+strings.Join(names, " "))
		return nil
	}
	r.wait(7)
	_ = r.drain()
	at := slices.Index(log, "rename .work/1/job out/a")
	written := slices.Index(log, "create .work/1/job/result")
	for _, name := range []string{"job", "job/result", "job/source", "job/source/a"} {
		if !slices.Contains(log[written:at], "sync .work/1/"+name) || log[at+1] != "sync out" {
			t.Fatalf("%s, or out, is not synced in:\n%s", name, strings.Join(log, "\n"))
		}
	}
}

func TestLinksLeadNowhereAndInputWaitsForAFaultToClear(t *testing.T) {
	r, outside := newRig(t), t.TempDir()
	testenv.Write(t, filepath.Join(outside, "private"), "private.")
	if err := errors.Join(os.Symlink(filepath.Join(outside, "private"), filepath.Join(r.dir, "in", "link")), r.root.Remove("out"), os.Symlink(outside, filepath.Join(r.dir, "out"))); err != nil {
		t.Fatal(err)
	}
	r.wait(7)
	if err := r.drain(); err == nil || r.makeFolders(rules) == nil {
		t.Fatal("a result went through a link")
	}
	_ = r.root.Remove("out")
	r.wait(1)
	_ = r.drain()
	entries, _ := os.ReadDir(outside)
	r.want("files", fmt.Sprint(len(entries), " ", r.tree()), "1 out/link/result= out/link/source/link=")
}

// That is what "cp -r" by another user leaves.
func TestAFolderThatMayOnlyBeReadIsCopiedOnce(t *testing.T) {
	r := newRig(t)
	r.put("in/theirs/a", "1.")
	r.step = func(op string, names ...string) error {
		if path.Dir(names[0]) == inDir && (op == "remove" || op == "rename" && path.Dir(names[1]) != inDir) {
			return syscall.EACCES
		}
		return nil
	}
	r.want("the queue", r.wait(30), "theirs")
	_ = r.drain()
	left, results, _ := strings.Cut(r.tree(), " ")
	if hidden, _ := path.Match("in/.nfpd-*.copied/a=1.", left); !hidden || len(r.State().Faults) > 0 {
		t.Errorf("left in the inbox: %s; faults %v", left, r.State().Faults)
	}
	r.want("files", results, "out/theirs/result=1. out/theirs/source/a=1.")
}

func TestASecondWatcherIsRefused(t *testing.T) {
	if _, err := Open(newRig(t).dir, rules, zap.NewNop()); !errors.Is(err, ErrBusy) {
		t.Error(err)
	}
}

func TestAQueueInFormat1Opens(t *testing.T) {
	r := newRig(t)
	r.put(".work/7/ticket.json", `{"format":1,"id":"X","name":"old","inbox":"steel","entries":[{"name":"YQ==","dir":false,"stamp":1}],"stage":"queued","tries":1,"failed":false,"target":""}`)
	r.put(".work/7/job/source/a", "1.")
	r.put(".work/7/job/result", "half")
	r.put(".work/8/job/source/b", "2.")
	r.restart()
	_ = r.drain()
	r.want("files", r.tree(), "out/old/result=steel1. out/old/source/a=1. out/recovered/result=2. out/recovered/source/b=2.")
}
