package order

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"nfpd/drawing"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/problem"
)

var (
	// "4", "4.0", "4,00", "4 pcs", "x4" and "1 200" are plain. "1,000" and "1.000" could be one or a thousand.
	wholeNumber = regexp.MustCompile(`(?i)^'?[x×+]?\s*(\d{1,3}(?:[ '’\x{a0}\x{202f}]\d{3})+|\d+)(?:[.,](?:0{1,2}|0{4,}))?\s*(?:[x×]|pcs?\.?|pieces?|off|ea\.?)?$`)
	// A cell in scientific format, while it is too small to have been rounded, or shows all its digits.
	scientific = regexp.MustCompile(`^\d(?:(?:[.,]\d+)?[Ee]\+?0*[0-2]|[.,]\d{3,}[Ee]\+?0*3|[.,]\d{4,}[Ee]\+?0*4)$`)
)

func parseQuantity(cell string) (n int, ok bool) {
	if cell = width.Narrow.String(cell); scientific.MatchString(cell) {
		v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		return int(v), err == nil && v == math.Trunc(v)
	}
	digits := wholeNumber.FindStringSubmatch(cell)
	if digits == nil {
		return 0, false
	}
	// Too many digits give the largest int, which is over the limit.
	n, _ = strconv.Atoi(strings.Join(strings.FieldsFunc(digits[1], func(r rune) bool { return !unicode.IsDigit(r) }), ""))
	return n, true
}

var unitNames = map[drawing.Unit]*regexp.Regexp{
	drawing.Millimetre: regexp.MustCompile(`^(mm|millimet(re|er)s?)$`),
	drawing.Centimetre: regexp.MustCompile(`^(cm|centimet(re|er)s?)$`),
	drawing.Metre:      regexp.MustCompile(`^(m|met(re|er)s?)$`),
	drawing.Inch:       regexp.MustCompile(`^(in|inch|inches)$`),
	drawing.Foot:       regexp.MustCompile(`^(ft|foot|feet)$`),
	// A bill of materials uses the same heading for what its quantities count.
	"": regexp.MustCompile(`^(|-|auto|pcs?|pieces?|ea|each|nos?|off|stk|stück)$`),
}

// parseUnit refuses a bare ", which is an inch mark or a ditto mark.
func parseUnit(cell string) (drawing.Unit, error) {
	for unit, names := range unitNames {
		if names.MatchString(strings.TrimSuffix(strings.ToLower(cell), ".")) {
			return unit, nil
		}
	}
	return "", problem.Reject(problem.Order, "the unit %s is not known", text.Quote(cell)).Fix("write mm, cm, m, in or ft, or leave the cell empty")
}

// parseAlone reads the column common_line, in which an empty cell leaves it to the setting.
func parseAlone(cell string) (bool, error) {
	switch strings.ToLower(cell) {
	case "", "yes", "y", "true", "on", "1", "1.0", "x":
		return false, nil
	case "no", "n", "false", "off", "0", "0.0":
		return true, nil
	}
	return false, problem.Reject(problem.Order, "%s under common_line cannot be read", text.Quote(cell)).Fix("write yes or no, or leave the cell empty")
}

var commaInNumber = regexp.MustCompile(`^(\d+),(\d+)$`)

// parseRotations refuses "22,5", which could be one angle or two. "0,90" is two.
func parseRotations(cell string) (*config.Rotations, error) {
	const usualStep = 15 // degrees
	isUsual := func(digits string) bool {
		n, err := strconv.Atoi(digits)
		return err == nil && n%usualStep == 0
	}
	if slices.ContainsFunc(strings.FieldsFunc(cell, func(r rune) bool { return r != ',' && !unicode.IsDigit(r) }), func(number string) bool {
		m := commaInNumber.FindStringSubmatch(strings.Trim(number, ","))
		return m != nil && (!isUsual(m[1]) || !isUsual(m[2]) || m[2][0] == '0')
	}) {
		return nil, problem.Reject(problem.Order, "the comma in the rotations %s could be a decimal comma", text.Quote(cell)).
			Fix("write decimals with a point, and put spaces between the angles")
	}
	rotations, err := config.ParseRotations(cell)
	if err != nil {
		return nil, problem.Reject(problem.Order, "the rotations %v", err)
	}
	return &rotations, nil
}
