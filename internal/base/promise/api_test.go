package promise

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"

	"nfpd/internal/base/testenv"
)

const module = "nfpd"

// today returns the public packages, and by path all that they import.
func today(t *testing.T) (public []*types.Package, all map[string]*types.Package) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes | packages.NeedImports | packages.NeedDeps, Dir: filepath.Dir(releases(t))}, "./...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("loading the module: ", err)
	}
	all = map[string]*types.Package{}
	packages.Visit(loaded, nil, func(p *packages.Package) { all[p.PkgPath] = p.Types })
	for _, p := range loaded {
		if p.Name != "main" && p.Types.Scope().Len() > 0 && !strings.Contains(p.PkgPath+"/", "/internal/") {
			public = append(public, p.Types)
		}
	}
	return public, all
}

// release type-checks the declarations that a release exported.
type release struct {
	t       *testing.T
	dir     string
	own     map[string]*types.Package
	foreign map[string]*types.Package
}

func (r release) Import(name string) (*types.Package, error) {
	if !strings.HasPrefix(name, module+"/") {
		if r.foreign[name] == nil {
			return nil, fs.ErrNotExist
		}
		return r.foreign[name], nil
	}
	if r.own[name] == nil {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, name, testenv.Read(r.t, filepath.Join(r.dir, path.Base(name)+".txt")), 0)
		if err != nil {
			return nil, err
		}
		if r.own[name], err = (&types.Config{Importer: r}).Check(name, files, []*ast.File{file}, nil); err != nil {
			return nil, err
		}
	}
	return r.own[name], nil
}

func breaks(t *testing.T, dir string, public []*types.Package, all map[string]*types.Package) (found []string) {
	r, old := release{t, dir, map[string]*types.Package{}, all}, &apidiff.Module{Path: module}
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		p, err := r.Import(module + "/" + strings.TrimSuffix(e.Name(), ".txt"))
		if err != nil {
			t.Fatal(err)
		}
		old.Packages = append(old.Packages, p)
	}
	for _, change := range apidiff.ModuleChanges(old, &apidiff.Module{Path: module, Packages: public}).Changes {
		if !change.Compatible {
			found = append(found, change.Message)
		}
	}
	return found
}

func TestExportedNamesKeepWorking(t *testing.T) {
	public, all := today(t)
	for _, p := range public {
		record(t, filepath.Join("api", p.Name()+".txt"), declarations(p))
	}
	dirs, _ := filepath.Glob(filepath.Join(releases(t), "*", "api"))
	if len(dirs) == 0 {
		t.Fatal("no release has an API")
	}
	for _, dir := range dirs {
		for _, message := range breaks(t, dir, public, all) {
			t.Errorf("release %s: %s", filepath.Base(filepath.Dir(dir)), message)
		}
	}

	planted := t.TempDir()
	testenv.Write(t, filepath.Join(planted, "geom.txt"), "package geom\nfunc Gone()\ntype Point struct{ X, Y int }\n")
	if found := strings.Join(breaks(t, planted, public, all), "\n"); !strings.Contains(found, "Gone: removed") || !strings.Contains(found, "Point.X: changed") {
		t.Errorf("of two planted breaks, it finds:\n%s", found)
	}
}
