package svgio

import (
	"bytes"
	"strings"

	"github.com/tdewolff/parse/v2/css"
)

// maxReferences is the longest chain of custom properties. A cycle ends there too.
const maxReferences = 16

// variables are the custom properties that one element declares.
type variables struct {
	values map[string]string
	outer  *variables
}

func (s *stylesheet) variablesOf(blocks [][]declaration, outer *variables) *variables {
	own := outer
	s.inOrder(blocks, func(d declaration) {
		if d.variable == "" {
			return
		}
		if own == outer {
			own = &variables{map[string]string{}, outer}
		}
		switch strings.ToLower(d.value) {
		case "inherit", "unset":
			delete(own.values, d.variable)
		case "initial":
			own.values[d.variable] = ""
		default:
			own.values[d.variable] = d.value
		}
	})
	return own
}

func mentionsVar(value string) bool {
	return strings.Contains(value, "--") && strings.Contains(strings.ToLower(value), "var(")
}

// substitute replaces each var() in a value. It returns nothing if one has neither a value nor a fallback.
func (s *stylesheet) substitute(value string, scope *variables, depth int) string {
	if depth > maxReferences || !s.spend(1+len(value)/16) {
		return ""
	}
	if !mentionsVar(value) {
		return value
	}
	var out strings.Builder
	for in := scan(value); ; {
		t, data := in.lexer.Next()
		if t == css.ErrorToken {
			return out.String()
		} else if t != css.FunctionToken || !bytes.EqualFold(data, []byte("var(")) {
			out.Write(data)
			continue
		}
		name, stop := in.until(css.CommaToken, css.RightParenthesisToken)
		found := ""
		for at := scope; at != nil; at = at.outer {
			if declared, ok := at.values[name]; ok {
				found = s.substitute(declared, at, depth+1)
				break
			}
		}
		if stop == css.CommaToken {
			if fallback, _ := in.upTo(css.RightParenthesisToken); found == "" {
				found = s.substitute(fallback, scope, depth+1)
			}
		}
		if found == "" {
			return ""
		}
		out.WriteString(found)
	}
}
