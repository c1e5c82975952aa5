package svgio

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// property is one of the CSS properties that decide what is cut, and where.
type property int

const (
	display property = iota
	visibility
	opacity
	fill
	stroke
	currentColor
	transform
	transformOrigin
	clipPath
	fillRule
	fillOpacity
	strokeOpacity
	dashArray
	properties
)

var propertyNames = [properties]string{
	"display", "visibility", "opacity", "fill", "stroke", "color", "transform", "transform-origin", "clip-path",
	"fill-rule", "fill-opacity", "stroke-opacity", "stroke-dasharray",
}

// declared holds the winning value of each property on one element.
type declared struct {
	values    [properties]string
	important [properties]bool
}

func (d *declared) apply(declarations string) {
	for one := range strings.SplitSeq(declarations, ";") {
		name, value, _ := strings.Cut(one, ":")
		p := slices.Index(propertyNames[:], strings.ToLower(strings.TrimSpace(name)))
		value, _, important := strings.Cut(value, "!")
		if p >= 0 && (important || !d.important[p]) {
			d.values[p], d.important[p] = strings.TrimSpace(value), important
		}
	}
}

// rule is one selector with its declarations.
type rule struct {
	steps        []step // the subject last
	rank         [2]int // specificity, then place in the sheet
	declarations string
}

// step is a compound selector such as rect.a#b.
type step struct {
	terms []string
	child bool // it must be a direct child of the step before
}

// stylesheet holds rules by the first term of their subject.
type stylesheet struct {
	rules   map[string][]rule
	unknown bool // a rule that may hide something has a selector that is not understood
	work    int
}

var (
	cssComment   = regexp.MustCompile(`(?s)/\*.*?\*/|@(?:import|charset|namespace)[^;]*;`)
	selectorTerm = regexp.MustCompile(`[.#]?[^.#]+`)
)

func parseStylesheet(css string) *stylesheet {
	sheet := &stylesheet{rules: map[string][]rule{}}
	css = cssComment.ReplaceAllString(css, "")
	for place := 0; ; place++ {
		selectors, rest, found := strings.Cut(css, "{")
		if !found {
			return sheet
		}
		end := 0
		for depth := 1; end < len(rest); end++ {
			if depth += strings.Count(rest[end:end+1], "{") - strings.Count(rest[end:end+1], "}"); depth == 0 {
				break
			}
		}
		body := rest[:end]
		css = rest[min(end+1, len(rest)):]
		for selector := range strings.SplitSeq(selectors, ",") {
			if strings.ContainsAny(selector, "@:[+~") {
				sheet.unknown = sheet.unknown || strings.Contains(body, "display") || strings.Contains(body, "visibility")
			} else if r := newRule(selector, body, place); len(r.steps) > 0 {
				key := r.steps[len(r.steps)-1].terms[0]
				sheet.rules[key] = append(sheet.rules[key], r)
			}
		}
	}
}

func newRule(selector, declarations string, place int) rule {
	r := rule{declarations: declarations, rank: [2]int{0, place}}
	child := false
	for _, word := range strings.Fields(strings.ReplaceAll(selector, ">", " > ")) {
		terms := selectorTerm.FindAllString(word, -1)
		if word != ">" && len(terms) > 0 {
			r.steps = append(r.steps, step{terms, child})
		}
		for _, term := range terms {
			r.rank[0] += map[byte]int{'#': 9999, '.': 99, '*': -1, '>': -1}[term[0]] + 1
		}
		child = word == ">"
	}
	return r
}

// terms returns every simple selector that matches e.
func (e *element) terms() []string {
	terms := []string{"*", e.name, "#" + e.get("id")}
	for class := range strings.FieldsSeq(e.get("class")) {
		terms = append(terms, "."+class)
	}
	return terms
}

// maxMatching bounds the work of matching selectors, which can grow with rules × elements.
const maxMatching = 3_000_000

func (s *stylesheet) matches(steps []step, e *element) bool {
	last, terms := steps[len(steps)-1], e.terms()
	if s.work += 1 + len(terms)*len(last.terms)/8; s.work > maxMatching ||
		slices.ContainsFunc(last.terms, func(t string) bool { return !slices.Contains(terms, t) }) {
		return false
	}
	for up := e.parent; up != nil && len(steps) > 1; up = up.parent {
		if s.matches(steps[:len(steps)-1], up) {
			return true
		}
		if last.child {
			break
		}
	}
	return len(steps) == 1
}

// styleOf applies attributes, then rules by specificity, then the style attribute.
func (s *stylesheet) styleOf(e *element) *declared {
	if e.style != nil {
		return e.style
	}
	e.style = &declared{}
	for p, name := range propertyNames {
		e.style.values[p] = e.get(name)
	}
	var matching []rule
	for _, term := range e.terms() {
		for _, r := range s.rules[term] {
			if s.work <= maxMatching && s.matches(r.steps, e) {
				matching, s.work = append(matching, r), s.work+len(r.declarations)/64
			}
		}
	}
	slices.SortFunc(matching, func(a, b rule) int { return cmp.Or(a.rank[0]-b.rank[0], a.rank[1]-b.rank[1]) })
	for _, r := range matching {
		e.style.apply(r.declarations)
	}
	e.style.apply(e.get("style"))
	return e.style
}
