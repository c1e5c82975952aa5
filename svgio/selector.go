package svgio

import (
	"strings"

	"github.com/andybalholm/cascadia"
	"github.com/tdewolff/parse/v2/css"
	"golang.org/x/net/html"
)

// step is a compound selector such as rect.a#b. Cascadia matches it; the combinators between
// steps are followed here, because its backtracking over them has no bound.
type step struct {
	cascadia.Sel
	combinator byte   // that joins it to the step before: a space, >, + or ~
	key        string // one of its ids, classes or its tag, or else *
	cost       int
	counts     bool // it looks through an element's siblings
}

// maxSelector is far above any real selector's length in bytes, and bounds the recursion on one.
const maxSelector = 2048

// parseSelector returns the steps, with the subject last, or none if the selector is not understood.
func parseSelector(source string) []step {
	if len(source) > maxSelector {
		return nil
	}
	var steps []step
	compound, next, depth, inNot := "", step{key: "*"}, 0, false
	for in := scan(source); ; {
		t, data := in.lexer.Next()
		word := string(data)
		joins := t == css.WhitespaceToken || t == css.DelimToken && strings.Contains(">+~", word)
		if t == css.ErrorToken || joins && depth == 0 {
			if compound != "" {
				sel, err := cascadia.ParseWithPseudoElement(compound)
				if err != nil {
					return nil
				}
				lower := strings.ToLower(compound)
				next.Sel, next.cost = sel, 1+len(compound)/32
				next.counts = strings.Contains(lower, ":nth-") || strings.Contains(lower, ":only-") || strings.Contains(lower, "-of-type")
				steps = append(steps, next)
				compound, next, inNot = "", step{key: "*", combinator: ' '}, false
			}
			if t == css.ErrorToken {
				return steps
			}
			if t == css.DelimToken {
				next.combinator = word[0]
			}
			continue
		}
		switch lower := strings.ToLower(word); {
		case t == css.WhitespaceToken && inNot && (strings.HasSuffix(compound, ",") || strings.HasSuffix(compound, "(")):
			continue
		case joins && inNot:
			return nil
		case t == css.FunctionToken && lower == "not(":
			inNot = true
		case t == css.FunctionToken && !strings.HasPrefix(lower, "nth-"):
			return nil // the others search whole subtrees, or are cascadia's own
		case depth > 0 || strings.Contains(word, `\`):
		case t == css.HashToken:
			next.key = word
		case t == css.IdentToken && strings.HasSuffix(compound, "."):
			next.key = "." + word
		case t == css.IdentToken && compound == "":
			next.key = lower
		}
		compound, depth = compound+word, depth+nesting(t)
	}
}

// keys returns those under which a rule for e may be held.
func (e *element) keys() []string {
	keys := append(make([]string, 0, 4), "*", e.node.Data)
	if id := e.get("id"); id != "" {
		keys = append(keys, "#"+id)
	}
	for class := range strings.FieldsSeq(e.get("class")) {
		keys = append(keys, "."+class)
	}
	return keys
}

// mirror builds the tree that cascadia matches on, with only ids and classes unless all attributes are wanted.
func (e *element) mirror(parent *html.Node, all bool) {
	e.node = &html.Node{Type: html.ElementNode, Data: strings.ToLower(e.name)}
	for _, a := range e.attrs {
		if a.Name.Space == "" && (all || a.Name.Local == "id" || a.Name.Local == "class") {
			e.node.Attr = append(e.node.Attr, html.Attribute{Key: strings.ToLower(a.Name.Local), Val: a.Value})
		}
	}
	parent.AppendChild(e.node)
	for _, c := range e.children {
		c.mirror(e.node, all)
	}
}

func (s *stylesheet) matches(steps []step, e *element) bool {
	last, before := &steps[len(steps)-1], steps[:len(steps)-1]
	size := 0
	for _, a := range e.node.Attr {
		size += 8 + len(a.Val)
	}
	cost := 1 + size/512
	if last.counts && e.parent != nil {
		cost += len(e.parent.children) / 64
	}
	if !s.spend(cost*last.cost) || last.PseudoElement() != "" || !last.Match(e.node) {
		return false
	}
	if len(before) == 0 {
		return true
	}
	for s.spend(0) {
		if last.combinator == '+' || last.combinator == '~' {
			e = e.previous
		} else {
			e = e.parent
		}
		if e == nil {
			break
		}
		if found := s.matches(before, e); found || last.combinator == '>' || last.combinator == '+' {
			return found
		}
	}
	return false
}
