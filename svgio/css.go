package svgio

import (
	"strings"

	tokens "github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/css"
)

// scanner splits CSS at the tokens that are outside all brackets and strings.
type scanner struct{ lexer *css.Lexer }

func scan(source string) scanner { return scanner{css.NewLexer(tokens.NewInputString(source))} }

// nesting returns how a token changes the depth of brackets.
func nesting(t css.TokenType) int {
	switch t {
	case css.FunctionToken, css.LeftParenthesisToken, css.LeftBracketToken, css.LeftBraceToken:
		return 1
	case css.RightParenthesisToken, css.RightBracketToken, css.RightBraceToken:
		return -1
	default:
		return 0
	}
}

// until returns the text before the next a or b, less comments, and which it was: ErrorToken at the end.
func (s scanner) until(a, b css.TokenType) (string, css.TokenType) {
	var out strings.Builder
	for depth := 0; ; {
		t, data := s.lexer.Next()
		if t == css.ErrorToken || depth == 0 && (t == a || t == b) {
			return strings.TrimSpace(out.String()), t
		}
		if depth = max(0, depth+nesting(t)); t != css.CommentToken && t != css.CDOToken && t != css.CDCToken {
			out.Write(data)
		}
	}
}

// upTo returns the text before the next stop, and whether there was one.
func (s scanner) upTo(stop css.TokenType) (string, bool) {
	before, t := s.until(stop, stop)
	return before, t == stop
}

// declaration is one property's value.
type declaration struct {
	property  property
	variable  string // the name, if the property is custom
	value     string
	important bool
}

// declarations returns those in a block that bear on what is cut.
func (s *stylesheet) declarations(block string) []declaration {
	var all []declaration
	for in := scan(block); s.spend(0); {
		one, stop := in.until(css.SemicolonToken, css.LeftBraceToken)
		name, value, _ := strings.Cut(one, ":")
		d := declaration{value: strings.TrimSpace(value)}
		if i := strings.LastIndexByte(value, '!'); i >= 0 && strings.EqualFold(strings.TrimSpace(value[i+1:]), "important") {
			d.value, d.important = strings.TrimSpace(value[:i]), true
		}
		name = strings.TrimSpace(name)
		p, known := propertyNamed[strings.ToLower(name)]
		switch d.property = p; {
		case stop == css.LeftBraceToken:
			in.upTo(css.RightBraceToken)
			s.doubts.add(oddRules)
		case strings.HasPrefix(name, "--"):
			d.variable = name
			all = append(all, d)
			s.work++
		case strings.EqualFold(name, "marker"):
			for d.property = markerStart; d.property <= markerEnd; d.property++ {
				all = append(all, d)
				s.work++
			}
		case known && d.value != "":
			if all = append(all, d); len(all) > int(properties) {
				s.work++ // only repeats make a block so long
			}
		}
		if stop == css.ErrorToken {
			break
		}
	}
	return all
}

// verdict is whether a condition holds. A greater one is further from holding.
type verdict int

const (
	holds verdict = iota
	mayHold
	fails
)

// onScreen judges a list of media queries for a light screen of unknown size.
func onScreen(queries string) verdict {
	best := fails
	for query := range strings.SplitSeq(strings.ToLower(queries), ",") {
		query, negated := strings.CutPrefix(strings.TrimSpace(query), "not ")
		v := holds
		for term := range strings.SplitSeq(strings.TrimPrefix(query, "only "), " and ") {
			switch strings.Join(strings.Fields(term), "") {
			case "", "all", "screen", "(prefers-color-scheme:light)":
			case "print", "speech", "(prefers-color-scheme:dark)":
				v = fails
			default:
				v = max(v, mayHold)
			}
		}
		if negated {
			v = fails - v
		}
		best = min(best, v)
	}
	return best
}

// maxAtRules bounds the depth of rules such as @media, each of which is scanned again.
const maxAtRules = 4

// read adds the rules of a sheet, or of a block in one, that is under a condition.
func (s *stylesheet) read(source string, under verdict, depth int) {
	for in := scan(source); under != fails && s.spend(1); {
		head, stop := in.until(css.SemicolonToken, css.LeftBraceToken)
		lower := strings.ToLower(head)
		// Sheets of web fonts are the usual import, and they move no shape.
		if strings.HasPrefix(lower, "@import") && !strings.Contains(lower, "font") {
			s.doubts.add(outerSheets)
		}
		if stop == css.ErrorToken {
			return
		} else if stop == css.SemicolonToken {
			if !strings.HasPrefix(head, "@") {
				s.doubts.add(oddRules) // a browser drops the rule after a stray semicolon
			}
			continue
		}
		body, _ := in.upTo(css.RightBraceToken)
		switch queries, media := strings.CutPrefix(lower, "@media"); {
		case !strings.HasPrefix(head, "@"):
			s.addRules(head, s.declarations(body), under)
		case strings.HasPrefix(lower, "@font"), strings.HasPrefix(lower, "@page"), strings.Contains(lower, "keyframes"):
		case depth == maxAtRules, strings.HasPrefix(lower, "@property"):
			s.doubts.add(oddRules)
		case media:
			s.read(body, max(under, onScreen(queries)), depth+1)
		default:
			s.read(body, mayHold, depth+1)
		}
	}
}
