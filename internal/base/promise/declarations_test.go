package promise

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// declarations returns what a package exports, as Go without bodies. Unlike export data it can be read, and outlives the compiler.
func declarations(p *types.Package) string {
	imports := map[string]bool{}
	show := func(t types.Type) string {
		return types.TypeString(t, func(other *types.Package) string {
			if other == p {
				return ""
			}
			imports[other.Path()] = true
			return other.Name()
		})
	}
	var out strings.Builder
	for _, name := range p.Scope().Names() {
		o := p.Scope().Lookup(name)
		if !o.Exported() {
			continue
		}
		switch o := o.(type) {
		case *types.Const:
			kind := " " + show(o.Type())
			if strings.Contains(kind, "untyped") {
				kind = ""
			}
			fmt.Fprintf(&out, "const %s%s = %s\n", name, kind, o.Val().ExactString())
		case *types.Var:
			fmt.Fprintf(&out, "var %s %s\n", name, show(o.Type()))
		case *types.Func:
			fmt.Fprintf(&out, "func %s%s\n", name, strings.TrimPrefix(show(o.Type()), "func"))
		case *types.TypeName:
			fmt.Fprintf(&out, "type %s %s\n", name, exportedPart(o.Type().Underlying(), show))
			for m := range o.Type().(*types.Named).Methods() {
				if m.Exported() {
					fmt.Fprintf(&out, "func (%s) %s%s\n", show(m.Signature().Recv().Type()), m.Name(), strings.TrimPrefix(show(m.Type()), "func"))
				}
			}
		}
	}
	head := "package " + p.Name() + "\n\n"
	for _, path := range slices.Sorted(maps.Keys(imports)) {
		head += fmt.Sprintf("import %q\n", path)
	}
	return head + out.String()
}

// exportedPart keeps of a struct's private fields only what shows: whether it can be compared.
func exportedPart(t types.Type, show func(types.Type) string) string {
	s, ok := t.(*types.Struct)
	if !ok {
		return show(t)
	}
	out := "struct {\n"
	for f := range s.Fields() {
		if f.Exported() {
			out += fmt.Sprintf("\t%s %s\n", f.Name(), show(f.Type()))
		}
	}
	if !types.Comparable(s) {
		out += "\t_ func()\n"
	}
	return out + "}"
}
