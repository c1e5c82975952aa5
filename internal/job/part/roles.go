package part

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/internal/base/text"
)

// Role is what the machine does with a stroke.
type Role string

// The roles.
const (
	Cut    Role = "cut"
	Mark   Role = "mark"
	Ignore Role = "ignore"
	frame  Role = "frame"  // ignored, and reported as a frame
	pocket Role = "pocket" // marked, and reported
)

// Roles are a shop's own rules. Layers come before colours, and both before the usual names.
type Roles struct {
	Layers map[Role][]string // patterns with * and ?, in any case
	Colors map[Role][]drawing.Color
}

// usualNames match whole words, so that "Sketch" is not etched.
var usualNames = []struct {
	role    Role
	pattern *regexp.Regexp
}{
	// Inventor draws a flat pattern's own edges on IV_ layers too.
	{Cut, regexp.MustCompile(`^iv (outer profile|interior profiles?|mark through)$`)},
	{Mark, regexp.MustCompile(`^iv mark surface$`)},
	{Ignore, regexp.MustCompile(`^iv |\b(no ?cut|not cut|bend(s|ing|lines?)?|dims?|dimension(s|ing)?|defpoints|construction|annotations?|cent(er|re) ?(lines?|marks?))\b`)},
	{frame, regexp.MustCompile(`\b(title ?block|(drawing|sheet|page) ?(frame|border|format))\b|^(title|border (iso|ansi|din))$`)},
	{pocket, regexp.MustCompile(`\b(pocket(s|ing)?|blind|recess(es|ed)?|rebates?|dado(s|es)?|counter ?(bore|sink)s?|half depth)\b`)},
	{Cut, regexp.MustCompile(`\b(through|thru|full depth)\b|\b(outside|outline|profile)\b.*\b(depth|deep)\b`)},
	{pocket, regexp.MustCompile(`\b(depth|deep)\b`)},
	{Mark, regexp.MustCompile(`\b(etch(ed|ing)?|engrav(e|ed|ing)|mark(s|ed|ing)?|scrib(e|ed|ing))\b`)},
	{Cut, regexp.MustCompile(`\bcut(s|ting)?\b`)},
}

var (
	notLetters = regexp.MustCompile(`\PL+`)
	camelCase  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// boxesInner is the colour in which boxes.py draws what is cut out of a part.
const boxesInner drawing.Color = 0x0000ff

// boxesRole returns what boxes.py means by a colour.
func boxesRole(c drawing.Color) Role {
	switch red, green := c>>16, c>>8&0xff; {
	case c == 0 || c == boxesInner:
		return Cut
	case red == 0 && green > 0:
		return Mark
	case c == 0xff0000:
		return Ignore
	}
	return ""
}

// reason is what gave a stroke its role, from the weakest on.
type reason int

const (
	byDefault reason = iota
	byName
	byProgram
	bySetting
)

type verdict struct {
	role Role
	why  reason
	name string // of the layer or colour, for a message
}

func (r Roles) of(s *drawing.Stroke, program drawing.Program) verdict {
	order, layers := [...]Role{Ignore, Mark, Cut}, []string{s.Layer}
	if s.Style != nil {
		layers = append(layers, s.Style.Within...)
	}
	plain := strings.NewReplacer("/", " ", "[", " ", "]", " ", `\`, " ")
	for _, layer := range layers {
		for _, role := range order {
			if slices.ContainsFunc(r.Layers[role], func(pattern string) bool {
				ok, _ := path.Match(plain.Replace(strings.ToLower(pattern)), plain.Replace(strings.ToLower(layer))) // no pattern is malformed without brackets
				return ok
			}) {
				return verdict{role, bySetting, "layer " + text.Quote(layer)}
			}
		}
	}
	for _, role := range order {
		if slices.Contains(r.Colors[role], s.Color) {
			return verdict{role, bySetting, "colour " + s.Color.String()}
		}
	}
	switch {
	case program == drawing.BoxesPy && boxesRole(s.Color) != "":
		return verdict{boxesRole(s.Color), byProgram, ""}
	case program == ownSheet && (s.Layer == "SHEET" || s.Layer == "LABEL"):
		return verdict{Ignore, byProgram, ""}
	}
	for _, layer := range layers {
		words := strings.TrimSpace(strings.ToLower(notLetters.ReplaceAllString(camelCase.ReplaceAllString(layer, "$1 $2"), " ")))
		for _, u := range usualNames {
			if u.pattern.MatchString(words) {
				return verdict{u.role, byName, "layer " + text.Quote(layer)}
			}
		}
	}
	return verdict{role: Cut}
}
