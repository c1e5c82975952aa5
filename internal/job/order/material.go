package order

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"nfpd/internal/base/text"
	"nfpd/internal/job/result"
	"nfpd/problem"
)

// checkMaterial looks after the lines that name no material in a shop that has some.
// An error means that the job's folder was probably meant as an inbox.
func (o *Order) checkMaterial(s Sender, named bool) error {
	known := o.Config.Materials()
	list := strings.Join(known, ", ")
	bare := slices.ContainsFunc(o.Lines, func(l Line) bool { return l.Material == "" })
	if s.Dropped && s.Name == result.StockFolder && len(o.Lines) > 0 && !slices.ContainsFunc(o.Lines, func(l Line) bool {
		shelf := path.Dir(l.File.Name)
		return shelf != result.DefaultShelf && !slices.Contains(known, shelf)
	}) {
		return problem.Reject(problem.Order, "the folder holds remnants, not parts").Fix("move them back to the hot folder's own " + result.StockFolder)
	}
	for _, m := range known {
		// In an inbox, a folder with the very name of another has been dragged there.
		dragged := !named && s.Material != "" && m != s.Material && strings.EqualFold(m, s.Name)
		if s.Dropped && (dragged || bare && resembles(s.Name, m)) {
			return problem.Reject(problem.Settings, "the folder %s looks like the inbox of %s, but it is not; the materials are %s", text.Quote(s.Name), m, list).
				Fix("drop the files in the inbox of one of those, or, if this is a job, give it another name")
		}
	}
	if bare && len(known) > 0 {
		what := "the job names no material, so it is"
		if slices.ContainsFunc(o.Lines, func(l Line) bool { return l.Material != "" }) {
			what = "some parts name no material, so they are"
		}
		o.Problems = append(o.Problems, problem.Warn(problem.Settings, "%s cut with the default sheet, feed and kerf", what).
			Fix("if that is wrong, send it again in one of "+list))
	}
	return nil
}

var (
	thickness    = regexp.MustCompile(`\d+([.,/]\d+)?\s*(mm|inch|in|gauge|ga)?`)
	serialNumber = regexp.MustCompile(`\d{3}`)
)

// resembles reports whether a name is a material's with a slip of the hand, or with another thickness or none.
func resembles(name, material string) bool {
	plain := func(s string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return r
			}
			return -1
		}, s)
	}
	name, material = fold(name), fold(material)
	kind := plain(thickness.ReplaceAllString(material, ""))
	// "steel 1042" is an order, unless the materials too have long numbers, as alloys do.
	if kind != "" && kind == plain(thickness.ReplaceAllString(name, "")) && (!serialNumber.MatchString(name) || serialNumber.MatchString(material)) {
		return true
	}
	// One slip in a short word, and two in a long one. Under three letters, any word is a slip away.
	const short, long = 3, 8
	slips, length := 0, len([]rune(plain(material)))
	if length >= long {
		slips = 2
	} else if length >= short {
		slips = 1
	}
	return length > 0 && text.Slips(plain(name), plain(material)) <= slips
}
