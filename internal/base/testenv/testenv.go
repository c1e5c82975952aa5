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
