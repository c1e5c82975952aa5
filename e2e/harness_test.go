// Package e2e tests the built binary as its users meet it.
package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
)

var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "nfpd-e2e")
	if err == nil {
		build := exec.Command("go", "install", "../cmd/nfpd")
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOBIN="+dir), os.Stderr
		binary, err = filepath.Join(dir, "nfpd"), build.Run()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "building nfpd:", err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// sets turns "key=value" settings into flags.
func sets(settings ...string) (flags []string) {
	for _, s := range settings {
		flags = append(flags, "--set", s)
	}
	return flags
}

// nfpd runs the binary outside the checkout, and fails the test unless it exits as wanted.
func nfpd(t testing.TB, want int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	cmd := exec.Command(binary, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = os.TempDir(), &out, &errs
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != want {
		t.Fatalf("nfpd %s: %v, want exit status %d\n%s%s", strings.Join(args, " "), err, want, &out, &errs)
	}
	return out.String(), errs.String()
}

// nestInto does a job with a small budget, so that it is quick and the same each time.
func nestInto(t *testing.T, want int, path string, flags ...string) (dir string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "out")
	nfpd(t, want, append([]string{"nest", path, "--out", dir, "--threads", "2", "--time", "5m", "--set", "nest.budget=300000"}, flags...)...)
	return dir
}

func readLayout(t testing.TB, dir string) *layout.Layout {
	t.Helper()
	l, err := layout.Decode(testenv.Read(t, filepath.Join(dir, layout.FileName)))
	if err != nil {
		t.Fatal(err)
	}
	return l
}

var judge = testenv.Judge

func pdfText(t *testing.T, dir string) string {
	t.Helper()
	out, err := exec.Command(testenv.Program(t, "pdftotext"), "-layout", filepath.Join(dir, "preview.pdf"), "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func wantText(t testing.TB, got string, wanted ...string) {
	t.Helper()
	for _, w := range wanted {
		if !strings.Contains(got, w) {
			t.Errorf("want %q in:\n%s", w, got)
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// copyCorpus copies real parts into a folder, given as "dxf/name.dxf:quantity".
func copyCorpus(t *testing.T, dir string, parts ...string) string {
	t.Helper()
	for _, p := range parts {
		name, quantity, _ := strings.Cut(p, ":")
		ext := filepath.Ext(name)
		target := strings.TrimSuffix(filepath.Base(name), ext) + "_x" + quantity + ext
		testenv.Write(t, filepath.Join(dir, target), string(testenv.Read(t, testenv.Data(t, "corpus", name))))
	}
	return dir
}

// plate returns a DXF of a rectangle with a hole.
func plate(width, height float64) string {
	return fmt.Sprintf("0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n70\n1\n"+
		"10\n0\n20\n0\n10\n%[1]g\n20\n0\n10\n%[1]g\n20\n%[2]g\n10\n0\n20\n%[2]g\n0\nCIRCLE\n10\n10\n20\n10\n40\n4\n0\nENDSEC\n0\nEOF\n", width, height)
}

func examples(t testing.TB, elem ...string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join(append([]string{"..", "examples"}, elem...)...))
	must(t, err)
	return path
}

type daemon struct {
	*exec.Cmd
	t         testing.TB
	root, log string
}

// quick are settings that keep a daemon's tests short.
var quick = sets("watch.settle=0.1s", "watch.batch=0.3s", "watch.poll=0.2s", "http.listen=", "nest.time=1s")

func startDaemon(t testing.TB, root string, env []string, flags ...string) *daemon {
	t.Helper()
	d := &daemon{exec.Command(binary, append([]string{"run", root}, flags...)...), t, root, filepath.Join(t.TempDir(), "log")}
	log, err := os.Create(d.log)
	must(t, err)
	defer log.Close()
	d.Dir, d.Env, d.Stderr = os.TempDir(), append(os.Environ(), env...), log
	must(t, d.Start())
	t.Cleanup(d.kill)
	d.waitForLog("watching")
	return d
}

func (d *daemon) kill() {
	_ = d.Process.Kill()
	_ = d.Wait()
}

func (d *daemon) stop() {
	d.t.Helper()
	must(d.t, errors.Join(d.Process.Signal(syscall.SIGTERM), d.Wait()))
}

func (d *daemon) path(elem ...string) string {
	return filepath.Join(append([]string{d.root}, elem...)...)
}

func (d *daemon) drop(name, content string) { testenv.Write(d.t, d.path("in", name), content) }

func (d *daemon) logged() string { return string(testenv.Read(d.t, d.log)) }

func (d *daemon) waitFor(what string, done func() bool) {
	d.t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			d.t.Fatalf("gave up waiting for %s; the log:\n%s", what, d.logged())
		}
	}
}

func (d *daemon) waitForLog(text string) {
	d.t.Helper()
	d.waitFor(text, func() bool { return strings.Contains(d.logged(), text) })
}

// results waits until a folder of the root holds n entries, and returns their paths.
func (d *daemon) results(folder string, n int) (paths []string) {
	d.t.Helper()
	d.waitFor(fmt.Sprint(n, " in ", folder), func() bool {
		paths, _ = filepath.Glob(d.path(folder, "*"))
		return len(paths) >= n
	})
	return paths
}
