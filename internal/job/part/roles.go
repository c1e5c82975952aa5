package part

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// Role is what the machine does with a stroke.
type Role string

// The roles.
const (
	Cut    Role = "cut"
	Mark   Role = "mark"
	Ignore Role = "ignore"
	frame  Role = "frame" // ignored, and reported as a frame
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
	{Mark, regexp.MustCompile(`\b(etch(ed|ing)?|engrav(e|ed|ing)|mark(s|ed|ing)?|scrib(e|ed|ing))\b`)},
}

var (
	notLetters = regexp.MustCompile(`\PL+`)
	camelCase  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

func (r Roles) of(layer string, color drawing.Color) Role {
	order := [...]Role{Ignore, Mark, Cut}
	plain := strings.NewReplacer("/", " ", "[", " ", "]", " ", `\`, " ")
	for _, role := range order {
		if slices.ContainsFunc(r.Layers[role], func(pattern string) bool {
			ok, _ := path.Match(plain.Replace(strings.ToLower(pattern)), plain.Replace(strings.ToLower(layer))) // no pattern is malformed without brackets
			return ok
		}) {
			return role
		}
	}
	for _, role := range order {
		if slices.Contains(r.Colors[role], color) {
			return role
		}
	}
	words := strings.TrimSpace(strings.ToLower(notLetters.ReplaceAllString(camelCase.ReplaceAllString(layer, "$1 $2"), " ")))
	for _, u := range usualNames {
		if u.pattern.MatchString(words) {
			return u.role
		}
	}
	return Cut
}

// sortStrokes returns what is to be cut and marked, and reports the rest.
func (b *builder) sortStrokes(strokes []drawing.Stroke) (cut, marks []geom.Path) {
	type pen struct {
		layer string
		color drawing.Color
	}
	known := map[pen]Role{}
	left := map[Role][]string{}
	cut = make([]geom.Path, 0, len(strokes))
	backdrop := false
	for _, s := range strokes {
		role, ok := known[pen{s.Layer, s.Color}]
		if !ok {
			role = b.Roles.of(s.Layer, s.Color)
			known[pen{s.Layer, s.Color}] = role
			name := "layer " + text.Quote(s.Layer)
			if slices.Contains(b.Roles.Colors[Ignore], s.Color) {
				name = "colour " + s.Color.String()
			}
			if len(left[role]) < 12 && !slices.Contains(left[role], name) {
				left[role] = append(left[role], name)
			}
		}
		switch {
		case s.Backdrop && !b.KeepFrames && len(strokes) > 1:
			backdrop = true
		case role == Cut:
			cut = append(cut, s.Path)
		case role == Mark:
			marks = append(marks, s.Path)
		}
	}
	const cure = "to cut a layer, list it in import.cut_layers"
	if len(left[Ignore]) > 0 {
		b.warn(problem.Warn(problem.Skipped, "not cut: %s", strings.Join(left[Ignore], ", ")).Fix(cure))
	}
	if len(left[frame]) > 0 {
		b.warn(problem.Warn(problem.Frame, "the drawing frame on %s is not cut", strings.Join(left[frame], ", ")).Fix(cure))
	}
	if backdrop {
		b.warn(problem.Warn(problem.Frame, "the page's background is not cut").Fix(keepFrames))
	}
	return cut, marks
}
