package svgio

import (
	"cmp"
	"slices"
	"strings"

	"github.com/andybalholm/cascadia"
	"github.com/tdewolff/parse/v2/css"
	"golang.org/x/net/html"
)

const (
	// maxMatching bounds the work of styling, which can grow with rules × elements.
	maxMatching = 3_000_000
	// stepCost is the work charged for keeping a step of a selector, so that the bound holds memory too.
	stepCost = 12
	// maxRemembered bounds the style attributes that are kept parsed. Real files repeat a few.
	maxRemembered = 4096
)

// rule is one selector with its declarations.
type rule struct {
	steps        []step
	specificity  cascadia.Specificity
	place        int
	declarations []declaration
	under        verdict
}

// stylesheet holds rules by the key of their subject.
type stylesheet struct {
	rules       map[string][]*rule
	count       int
	byAttribute bool // some selector tests an attribute
	inline      map[string][]declaration
	doubts      *doubts
	work        int
}

func (d *document) stylesheet() *stylesheet {
	s := &stylesheet{rules: map[string][]*rule{}, inline: map[string][]declaration{}, doubts: &d.doubts}
	for _, sheet := range d.sheets {
		if kind := sheet.element.get("type"); kind == "" || hasPrefixFold(kind, "text/css") {
			s.read(string(sheet.source), onScreen(sheet.element.get("media")), 0)
		}
	}
	if s.count > 0 {
		d.root.mirror(&html.Node{Type: html.DocumentNode}, s.byAttribute)
	}
	return s
}

// spend counts work, and reports whether it is still within bounds.
func (s *stylesheet) spend(work int) bool {
	s.work += work
	return s.work <= maxMatching
}

func (s *stylesheet) addRules(selectors string, declarations []declaration, under verdict) {
	for in, more := scan(selectors), len(declarations) > 0; more && s.spend(1); {
		var selector string
		selector, more = in.upTo(css.CommaToken)
		r := &rule{steps: parseSelector(selector), place: s.count, declarations: declarations, under: under}
		if s.work += len(selector)/4 + stepCost*len(r.steps); len(r.steps) == 0 {
			s.doubts.add(oddRules)
			continue
		}
		for _, one := range r.steps {
			r.specificity = r.specificity.Add(one.Specificity())
		}
		key := r.steps[len(r.steps)-1].key
		s.rules[key], s.count = append(s.rules[key], r), s.count+1
		s.byAttribute = s.byAttribute || strings.Contains(selector, "[")
	}
}

// blocks returns the declarations for e, weakest first: rules by specificity, then the style attribute.
func (s *stylesheet) blocks(e *element) [][]declaration {
	if e.styled {
		return e.blocks
	}
	e.styled = true
	if s.count > 0 {
		var matching []*rule
		for _, key := range e.keys() {
			for _, r := range s.rules[key] {
				switch {
				case !s.spend(0):
					return nil
				case !s.matches(r.steps, e):
				case r.under == holds:
					matching = append(matching, r)
				default:
					s.doubts.add(oddRules)
				}
			}
		}
		slices.SortFunc(matching, func(a, b *rule) int {
			return cmp.Or(slices.Compare(a.specificity[:], b.specificity[:]), a.place-b.place)
		})
		for _, r := range matching {
			e.blocks = append(e.blocks, r.declarations)
		}
	}
	if source := e.get("style"); source != "" {
		block, known := s.inline[source]
		if !known {
			if block = s.declarations(source); len(s.inline) < maxRemembered {
				s.inline[source] = block
			}
		}
		e.blocks = append(e.blocks, block)
	}
	return e.blocks
}

// style is what the cascade gives an element.
type style struct {
	values
	variables    *variables
	cssTransform bool // its transform is not the attribute's
}

// styleOf returns the style of e, as the child of one with the style above.
func (s *stylesheet) styleOf(e *element, above *style) style {
	blocks := s.blocks(e)
	own := style{variables: s.variablesOf(blocks, above.variables)}
	copy(own.values[:inherited], above.values[:])
	for _, a := range e.attrs {
		if p, known := propertyNamed[a.Name.Local]; known && p < translate && a.Name.Space == "" {
			s.apply(&own, above, p, strings.TrimSpace(a.Value), true)
		}
	}
	s.inOrder(blocks, func(d declaration) {
		if d.variable == "" {
			s.apply(&own, above, d.property, d.value, false)
		}
	})
	return own
}

// inOrder visits declarations so that the one that wins comes last.
func (s *stylesheet) inOrder(blocks [][]declaration, visit func(declaration)) {
	for _, important := range [...]bool{false, true} {
		for _, block := range blocks {
			if !s.spend(len(block) / int(properties)) {
				return
			}
			for _, d := range block {
				if d.important == important {
					visit(d)
				}
			}
		}
	}
}

func (s *stylesheet) apply(own, above *style, p property, value string, attribute bool) {
	if value == "" {
		return
	}
	if !attribute || p != pathShape {
		if !s.spend(len(value) / 128) {
			return
		}
		if mentionsVar(value) {
			value = cmp.Or(s.substitute(value, own.variables, 0), "unset")
		}
	}
	unset := strings.EqualFold(value, "unset") || hasPrefixFold(value, "revert")
	switch {
	case strings.EqualFold(value, "inherit"), unset && p < inherited, p == currentColor && strings.EqualFold(value, "currentcolor"):
		own.values[p] = above.values[p]
	case unset, strings.EqualFold(value, "initial"):
		own.values[p] = ""
	default:
		if value, ok := s.accept(p, value, attribute); ok {
			own.values[p] = value
			own.cssTransform = own.cssTransform || p == transform && !attribute
		}
	}
}
