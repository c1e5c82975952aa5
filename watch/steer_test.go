package watch

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"
)

func (r *rig) next() *ticket { return r.firstOf(false) }

func (r *rig) firstOf(cancelled bool) *ticket {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.first(cancelled)
}

func (r *rig) upload(o Order) (string, error) {
	u, err := r.Receive()
	if err != nil {
		return "", err
	}
	defer func() { _ = u.Close() }()
	if err := u.Add("a.dxf", strings.NewReader(o.Name)); err != nil {
		return "", err
	}
	return u.Queue(o)
}

func (r *rig) send(o Order) string {
	r.t.Helper()
	id, err := r.upload(o)
	if err != nil {
		r.t.Fatal(err)
	}
	return id
}

func (r *rig) results() (names string) {
	for _, parent := range []string{outDir, failedDir} {
		entries, _ := r.list(parent)
		for _, e := range entries {
			names += " " + parent + "/" + e.Name()
		}
	}
	return strings.TrimSpace(names)
}

func TestAKeyMakesOneJobWhereverItsUploadDies(t *testing.T) {
	for n, died := 1, true; died; n++ {
		r, steps := newRig(t), 0
		r.step = func(string, ...string) error {
			if steps++; steps >= n {
				return syscall.EIO
			}
			return nil
		}
		_, _ = r.upload(Order{Name: "a", Key: "k"})
		_ = r.drain()
		died = steps >= n
		r.restart()
		id := r.send(Order{Name: "a", Key: "k"})
		if err := r.drain(); err != nil {
			t.Fatal(err)
		}
		r.want(fmt.Sprint("dying at step ", n), r.results(), "out/a")
		if err := r.remove("out/a"); err != nil || r.send(Order{Name: "a", Key: "k"}) != id || len(r.Queue()) > 0 || strings.Contains(r.tree(), uploadPrefix) {
			t.Fatalf("step %d: the key made a second job, or an upload is left: %v %s", n, err, r.tree())
		}
	}
}

func TestAnUploadsNamesStayInItsFolder(t *testing.T) {
	u, err := newRig(t).Receive()
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"../a", "/a", "a/../../b", "", "."} {
		if u.Add(name, strings.NewReader("")) == nil {
			t.Errorf("%q was taken", name)
		}
	}
}

func TestOrdersOutliveTheProcess(t *testing.T) {
	r := newRig(t)
	first, second, third := r.send(Order{Name: "a"}), r.send(Order{Name: "b"}), r.send(Order{Name: "c"})
	if err := errors.Join(r.Cancel(first), r.Rush(third)); err != nil {
		t.Fatal(err)
	}
	if r.restart(); r.next().ID != third || r.firstOf(true).ID != first {
		t.Fatalf("%s goes next", r.next().Name)
	}
	if err := errors.Join(r.process(t.Context(), r.firstOf(true), r), r.drain()); err != nil || !errors.Is(r.Cancel(second), ErrEnded) {
		t.Fatal(err)
	}
	if tree := r.tree(); r.runs != 2 || !strings.Contains(tree, "failed/a/source/a.dxf=a") || !strings.Contains(tree, "it was cancelled") {
		t.Error(r.runs, tree)
	}
}

func TestACancelDuringTheJobGivesItsRemnantBack(t *testing.T) {
	r := newRig(t)
	r.put("stock/m/remnant", "metal")
	id := r.send(Order{Name: "a"})
	r.during = func(Job) { _ = r.Cancel(id) }
	if r.drain() == nil || r.process(t.Context(), r.firstOf(true), r) != nil || r.results() != "failed/a" || !strings.Contains(r.tree(), " stock/m/remnant=metal") {
		t.Error(r.tree())
	}
}

// endless does a job named "long" until it is stopped, and tells what it begins and publishes.
type endless chan string

func (e endless) Do(ctx context.Context, job Job) (Result, error) {
	if e <- job.Name; job.Name == "long" {
		<-ctx.Done()
	}
	return Result{}, ctx.Err()
}

func (e endless) Published(_, dir string) { e <- dir }

func TestALongJobGivesWayAndIsStoppedByAFile(t *testing.T) {
	r, events := newRig(t), make(endless, 9)
	opts := rules
	opts.Urgent = func(name string) bool { return name == "hurry" }
	opts.Cancel = func(name string) bool { return name == "stop" }
	r.SetOptions(opts)
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- r.Run(ctx, events) }()
	defer func() {
		if stop(); <-ended != nil {
			t.Error("the folder did not stop cleanly")
		}
	}()
	expect := func(want ...string) {
		t.Helper()
		for _, w := range want {
			select {
			case got := <-events:
				r.want("next", got, w)
			case <-time.After(time.Minute):
				t.Fatal("no ", w)
			}
		}
	}
	r.send(Order{Name: "long"})
	expect("long")
	r.send(Order{Name: "plain"})
	if err := r.Cancel(r.send(Order{Name: "unwanted"})); err != nil {
		t.Fatal(err)
	}
	expect("failed/unwanted")
	r.send(Order{Name: "hurry"})
	expect("hurry", "out/hurry", "long")
	r.put("in/steel/stop", "")
	for range 3 {
		<-events // the two workers go on side by side
	}
	if got := r.results(); !strings.Contains(got, "failed/long") || !strings.Contains(got, "out/plain") {
		t.Error(got)
	}
}
