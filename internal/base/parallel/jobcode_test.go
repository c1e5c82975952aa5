package parallel

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"strings"
	"testing"
)

// jobFiles lists the sources of the job and of all that it imports from this module, other than this package.
func jobFiles(t *testing.T) []string {
	t.Helper()
	const format = `{{if and .Module .Module.Main (ne .Name "parallel")}}{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`
	out, err := exec.Command("go", "list", "-deps", "-f", format, "nfpd/internal/job").Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
}

func startsGoroutine(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.GoStmt:
		return true
	case *ast.SelectorExpr:
		return n.Sel.Name == "Go" || n.Sel.Name == "AfterFunc"
	}
	return false
}

func TestJobCodeStartsNoBareGoroutine(t *testing.T) {
	paths, positions := jobFiles(t), token.NewFileSet()
	if len(paths) == 0 {
		t.Fatal("found no job code")
	}
	for _, path := range paths {
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if startsGoroutine(node) {
				t.Errorf("%s: a panic on this goroutine would end the daemon; use parallel.Run", positions.Position(node.Pos()))
			}
		}
	}
}
