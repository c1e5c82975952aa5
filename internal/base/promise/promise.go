// Package promise lets a test hold today's names against those that each release had,
// which are kept in the folder "releases". Start at [Keep]; the Go API is in this package's own test.
package promise

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
)

// recordVariable names a new release. With it set, the tests write that release's lists.
const recordVariable = "NFPD_RECORD_RELEASE"

// Keep fails the test if any release's list of a kind has a line that today's names lack.
func Keep(t testing.TB, kind string, names []string) {
	t.Helper()
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	record(t, kind+".txt", strings.Join(names, "\n")+"\n")
	lists, _ := filepath.Glob(filepath.Join(releases(t), "*", kind+".txt")) // the pattern is sound
	if len(lists) == 0 {
		t.Fatalf("no release has a list of %s", kind)
	}
	for _, list := range lists {
		for line := range strings.Lines(string(testenv.Read(t, list))) {
			if name := strings.TrimSpace(line); !slices.Contains(names, name) {
				t.Errorf("%s of release %s: %q is gone, or has changed", kind, filepath.Base(filepath.Dir(list)), name)
			}
		}
	}
}

// record writes a file of a new release, if one is being made. It never rewrites one.
func record(t testing.TB, name, content string) {
	t.Helper()
	if release := os.Getenv(recordVariable); release != "" {
		path := filepath.Join(releases(t), release, name)
		if _, err := os.Stat(path); err != nil {
			testenv.Write(t, path, content)
		}
	}
}

func releases(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, "releases")
		}
	}
	t.Fatal("the test does not run inside the module")
	return ""
}

// Fields returns each field that T has in JSON, by its path and with its type.
func Fields[T any](top string) []string { return fields(top, reflect.TypeFor[T]()) }

func fields(path string, t reflect.Type) (found []string) {
	switch t.Kind() {
	case reflect.Pointer:
		return fields(path, t.Elem())
	case reflect.Slice, reflect.Array:
		return fields(path+"[]", t.Elem())
	case reflect.Map:
		return fields(path+".*", t.Elem())
	case reflect.String, reflect.Bool:
		return []string{path + " " + t.Kind().String()}
	case reflect.Float32, reflect.Float64:
		return []string{path + " number"}
	case reflect.Struct:
	default:
		return []string{path + " integer"}
	}
	for f := range t.Fields() {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		switch {
		case f.Anonymous && name == "":
			found = append(found, fields(path, f.Type)...)
		case name != "" && name != "-":
			if found = append(found, fields(path+"."+name, f.Type)...); options == "" {
				found = append(found, path+"."+name+" is always there")
			}
		}
	}
	if len(found) == 0 { // it writes itself, as a point or a time does
		return []string{path + " " + t.Name()}
	}
	return found
}
