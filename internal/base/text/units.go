package text

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Units are those in which people are told of lengths and weights. Files for programs keep millimetres.
type Units string

// The units. The zero value is as Millimetres.
const (
	Millimetres Units = "mm"
	Inches      Units = "in"
)

const inch, foot, pound = 25.4, 304.8, 0.45359237

// number gives an inch two more decimals than a millimetre, so that it says no less.
func (u Units) number(mm float64, decimals int) string {
	if u == Inches {
		mm, decimals = mm/inch, decimals+2
	}
	return strconv.FormatFloat(math.Round(mm*math.Pow10(decimals))/math.Pow10(decimals), 'f', -1, 64)
}

func (u Units) symbol() string {
	if u == Inches {
		return " in"
	}
	return " mm"
}

// Length returns one with at most the given decimals of a millimetre.
func (u Units) Length(mm float64, decimals int) string { return u.number(mm, decimals) + u.symbol() }

// Size returns a width and a height.
func (u Units) Size(x, y float64) string { return u.number(x, 1) + " × " + u.Length(y, 1) }

// Distance returns a long way, such as the length of a cut.
func (u Units) Distance(mm float64) string {
	if u == Inches {
		return fmt.Sprintf("%.1f ft", mm/foot)
	}
	return fmt.Sprintf("%.1f m", mm/1000)
}

// Weight returns one given in kilograms.
func (u Units) Weight(kg float64) string {
	if u == Inches {
		return fmt.Sprintf("%.2f lb", kg/pound)
	}
	return fmt.Sprintf("%.2f kg", kg)
}

var (
	// measure matches a quoted name, which stays as it is; a place; and a size, an area or a length.
	measure = regexp.MustCompile(`"[^"]*"|\(-?\d+\.\d\d, -?\d+\.\d\d\)|\b(?:[\d.]+ × )?\d[\d.]* mm(?:²|/min|\b)`)
	figure  = regexp.MustCompile(`-?\d[\d.]*`)
)

// Retell returns a message, written in millimetres, in these units.
func (u Units) Retell(message string) string {
	if u != Inches {
		return message
	}
	return measure.ReplaceAllStringFunc(message, func(m string) string {
		if m[0] == '"' {
			return m
		}
		return strings.Replace(figure.ReplaceAllStringFunc(m, func(digits string) string {
			mm, _ := strconv.ParseFloat(digits, 64) // it matched
			_, decimals, _ := strings.Cut(digits, ".")
			switch {
			case m[0] == '(':
				return u.Length(mm, 1)
			case strings.HasSuffix(m, "²"):
				return u.number(mm/inch, len(decimals)+3)
			}
			return u.number(mm, max(1, len(decimals)))
		}), " mm", " in", 1)
	})
}
