// Package testenv finds the outside data and programs that some tests need.
// Start at [Data].
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// missing skips the test, unless NFPD_TEST_ALL is set: then a skip would hide a broken set-up.
func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("NFPD_TEST_ALL") != "" {
		t.Fatalf("%s is missing", what)
	}
	t.Skipf("%s is missing", what)
}

// Data returns a path in the folder of reference data that NFPD_TEST_DATA names.
func Data(t testing.TB, elem ...string) string {
	t.Helper()
	root := os.Getenv("NFPD_TEST_DATA")
	if root == "" {
		missing(t, "NFPD_TEST_DATA")
	}
	return filepath.Join(append([]string{root}, elem...)...)
}

// Program returns the path of a program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name)
	}
	return path
}

// Read returns a file's contents.
func Read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Write makes a file and the folders above it, and returns its path.
func Write(t testing.TB, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// Judge has finished jobs checked by GEOS, LinuxCNC's interpreter, ezdxf and poppler, with all that is physical.
// A warning about tabs excuses a loose part only if the layout lists one as unheld.
func Judge(t testing.TB, dirs ...string) {
	t.Helper()
	const script = `import json, sys
sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
import check_job
holding_faults = check_job.holding_faults
for folder in sys.argv[2:]:
    unheld = any(s.get("unheld") for s in json.load(open(folder + "/layout.json"))["sheets"])
    check_job.holding_faults = lambda runs, placed, settings, warned: holding_faults(runs, placed, settings, warned and unheld)
    for fault in list(check_job.job_faults(folder, physical=True))[:5]:
        print(folder, fault)
`
	tools := Data(t, "tools")
	Program(t, "rs274")
	if out, err := exec.Command(Program(t, "/usr/bin/python3"), append([]string{"-c", script, tools}, dirs...)...).CombinedOutput(); err != nil || len(out) > 0 {
		t.Errorf("check_job.py: %v\n%s", err, out)
	}
}
