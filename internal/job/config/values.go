package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/image/colornames"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/part"
)

// value is whatever the TOML library decodes: a string, int64, float64, bool, list or table.
type (
	value = any
	table = map[string]value
)

// format reads and writes one type of value. Its errors go on from the key's name.
type format[T any] struct {
	parse func(value) (T, error)
	show  func(T) string
}

func mustBe(what string, v value) error {
	return fmt.Errorf("must be %s, not %s", what, text.Quote(fmt.Sprint(v)))
}

func showNumber(v float64) string { return strconv.FormatFloat(math.Round(v*1e9)/1e9, 'f', -1, 64) }

func quote(s string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`).Replace(s) + `"`
}

var numberAndUnit = regexp.MustCompile(`^\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(.*?)\s*$`)

// measure is a number from lo to hi. If it has units, they are lengths with the given suffix, and it is held in millimetres.
func measure(what string, lo, hi float64, hasUnits bool, suffix string) format[float64] {
	return format[float64]{show: showNumber, parse: func(v value) (float64, error) {
		n := math.NaN()
		switch v := v.(type) {
		case int64:
			n = float64(v)
		case float64:
			n = v
		case string:
			if m := numberAndUnit.FindStringSubmatch(strings.ToLower(v)); m != nil {
				size := unitOf(strings.TrimSuffix(strings.Replace(m[2], "ipm", "in/min", 1), suffix)).Millimetres()
				if n, _ = strconv.ParseFloat(m[1], 64); m[2] != "" { // the pattern admits only numbers
					if n *= size; size == 0 || !hasUnits {
						n = math.NaN()
					}
				}
			}
		}
		if !(lo <= n && n <= hi) {
			return 0, mustBe(fmt.Sprintf("%s from %s to %s", what, showNumber(lo), showNumber(hi)), v)
		}
		return n, nil
	}}
}

func unitOf(name string) drawing.Unit {
	if name == "inch" || name == "inches" || name == `"` {
		return drawing.Inch
	}
	return drawing.Unit(name)
}

func length(lo, hi float64) format[float64] { return measure("a length in mm", lo, hi, true, "") }
func number(lo, hi float64) format[float64] { return measure("a number", lo, hi, false, "") }

var feed = measure("a feed in mm/min", 1, 1e6, true, "/min")

func integer(lo, hi int) format[int] {
	return format[int]{show: strconv.Itoa, parse: func(v value) (int, error) {
		n, err := number(float64(lo), float64(hi)).parse(v)
		if err != nil || n != math.Trunc(n) {
			return 0, mustBe(fmt.Sprintf("a whole number from %d to %d", lo, hi), v)
		}
		return int(n), nil
	}}
}

var boolean = format[bool]{show: strconv.FormatBool, parse: func(v value) (bool, error) {
	if b, ok := v.(bool); ok {
		return b, nil
	}
	return false, mustBe("true or false", v)
}}

var words = format[string]{show: quote, parse: func(v value) (string, error) {
	if s, ok := v.(string); ok {
		return s, nil
	}
	return "", mustBe("text in quotes", v)
}}

// duration takes a bare number for seconds.
func duration(lo, hi time.Duration) format[time.Duration] {
	return format[time.Duration]{
		show: func(d time.Duration) string { return quote(strings.Replace(d.String(), "m0s", "m", 1)) },
		parse: func(v value) (time.Duration, error) {
			d, err := time.ParseDuration(strings.NewReplacer(" ", "", "min", "m").Replace(fmt.Sprint(v)))
			if n, notBare := number(0, 1e6).parse(v); notBare == nil {
				d, err = time.Duration(n*float64(time.Second)), nil
			}
			if err != nil || d < lo || d > hi {
				return 0, mustBe(fmt.Sprintf(`a time such as "20s", from %s to %s`, lo, hi), v)
			}
			return d, nil
		},
	}
}

var seconds = convert(duration(0, time.Minute), time.Duration.Seconds, func(s float64) time.Duration { return time.Duration(s * 1e9) })

// convert holds a format's values as another type.
func convert[T, U any](f format[T], to func(T) U, back func(U) T) format[U] {
	return format[U]{show: func(u U) string { return f.show(back(u)) }, parse: func(v value) (U, error) {
		t, err := f.parse(v)
		return to(t), err
	}}
}

func oneOf[T ~string](choices ...T) format[T] {
	return format[T]{show: func(t T) string { return quote(string(t)) }, parse: func(v value) (T, error) {
		given := T(unitOf(strings.ToLower(strings.TrimSpace(fmt.Sprint(v)))))
		if !slices.Contains(choices, given) {
			return "", mustBe(fmt.Sprintf("one of %q", choices), v)
		}
		return given, nil
	}}
}

// listOf also takes one value alone, or a string with commas.
func listOf[T any](f format[T]) format[[]T] {
	return format[[]T]{
		show: func(list []T) string {
			shown := make([]string, len(list))
			for i, t := range list {
				shown[i] = f.show(t)
			}
			return "[" + strings.Join(shown, ", ") + "]"
		},
		parse: func(v value) (list []T, err error) {
			items, isList := v.([]value)
			if s, isText := v.(string); isText {
				for item := range strings.SplitSeq(strings.Trim(s, "[]"), ",") {
					items = append(items, strings.TrimSpace(item))
				}
			} else if !isList {
				items = []value{v}
			}
			for _, item := range items {
				t, err := f.parse(item)
				if err != nil {
					return nil, err
				}
				list = append(list, t)
			}
			return list, nil
		},
	}
}

// Rotations says how a part may be turned. The zero value is "auto".
type Rotations struct {
	Only []float64 // degrees
	Free bool      // any angle will do
}

var rotations = format[Rotations]{
	show: func(r Rotations) string {
		switch {
		case r.Free:
			return `"free"`
		case len(r.Only) == 0:
			return `"auto"`
		}
		return listOf(number(0, 0)).show(r.Only)
	},
	parse: func(v value) (Rotations, error) {
		if s, ok := v.(string); ok {
			if free := strings.EqualFold(s, "free"); free || strings.EqualFold(s, "auto") {
				return Rotations{Free: free}, nil
			}
			v = strings.Join(strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune(" ,;/|°[]", r) }), ",")
		}
		list, err := listOf(number(-360, 360)).parse(v)
		if err != nil || len(list) == 0 || len(list) > 360 {
			return Rotations{}, mustBe(`"auto", "free" or a list of 1 to 360 angles in degrees, such as [0, 180]`, v)
		}
		return Rotations{Only: list}, nil
	},
}

// ParseRotations reads "auto", "free" or angles as people type them.
func ParseRotations(s string) (Rotations, error) { return rotations.parse(s) }

// color reads one colour, or the two that "green" means: that of CAD programs, and the darker one of CSS.
var color = format[[]drawing.Color]{
	show: func(c []drawing.Color) string { return quote(c[0].String()) },
	parse: func(v value) ([]drawing.Color, error) {
		s := strings.ToLower(fmt.Sprint(v))
		if s == "green" {
			return []drawing.Color{0x00ff00, 0x008000}, nil
		}
		if c, ok := colornames.Map[s]; ok {
			return []drawing.Color{drawing.Color(c.R)<<16 | drawing.Color(c.G)<<8 | drawing.Color(c.B)}, nil
		}
		if n, err := strconv.ParseUint(strings.TrimPrefix(s, "#"), 16, 24); err == nil && len(s) == 7 {
			return []drawing.Color{drawing.Color(n)}, nil
		}
		return nil, mustBe(`a colour such as "red" or "#ff0000"`, v)
	},
}

var colorList = convert(listOf(color),
	func(lists [][]drawing.Color) []drawing.Color { return slices.Concat(lists...) },
	func(all []drawing.Color) [][]drawing.Color { return slices.Collect(slices.Chunk(all, 1)) })

var sheetSide = length(1, 50_000)

var stock = format[Stock]{
	show: func(s Stock) string {
		out := "{ width = " + showNumber(s.Width) + ", height = " + showNumber(s.Height)
		if s.Count >= 0 {
			out += ", count = " + strconv.Itoa(s.Count)
		}
		if s.Price > 0 {
			out += ", price = " + showNumber(s.Price)
		}
		return out + " }"
	},
	parse: func(v value) (s Stock, err error) {
		fields, _ := v.(table)
		s.Count = -1
		for name, field := range fields {
			switch name {
			case "width":
				s.Width, err = sheetSide.parse(field)
			case "height":
				s.Height, err = sheetSide.parse(field)
			case "count":
				s.Count, err = integer(0, 1e6).parse(field)
			case "price":
				s.Price, err = number(0, 1e9).parse(field)
			default:
				err = errors.New("is not width, height, count or price")
			}
			if err != nil {
				return s, fmt.Errorf("has a %s that %w", text.Quote(name), err)
			}
		}
		if s.Width == 0 || s.Height == 0 {
			return s, mustBe("a list such as [{ width = 2500, height = 1250 }]", v)
		}
		return s, nil
	},
}

var workOffset = convert(oneOf("", "g54", "g55", "g56", "g57", "g58", "g59"),
	func(code string) int { n, _ := strconv.Atoi(strings.TrimPrefix(code, "g")); return n }, // none gives 0
	func(n int) string { return map[bool]string{true: fmt.Sprint("G", n)}[n != 0] })

var position = format[*geom.Point]{
	show: func(p *geom.Point) string {
		if p == nil {
			return "[]"
		}
		return listOf(number(0, 0)).show([]float64{p.X, p.Y})
	},
	parse: func(v value) (*geom.Point, error) {
		switch xy, err := listOf(length(-50_000, 50_000)).parse(v); {
		case err == nil && len(xy) == 0:
			return nil, nil
		case err == nil && len(xy) == 2:
			return &geom.Point{X: xy[0], Y: xy[1]}, nil
		}
		return nil, mustBe("a position such as [0, 1250]", v)
	},
}

func not(b bool) bool { return !b }

var openLines = convert(oneOf[part.Role]("auto", part.Ignore, part.Mark, part.Cut),
	func(r part.Role) part.Role { return map[bool]part.Role{true: r}[r != "auto"] },
	func(r part.Role) part.Role { return cmp.Or(r, "auto") })

// gap is 0 for "auto", so a gap of 0 is held as the least that there is.
var gap = format[float64]{
	show: func(mm float64) string {
		if mm == 0 {
			return `"auto"`
		}
		return length(0, 5).show(math.Round(mm*1e9) / 1e9)
	},
	parse: func(v value) (float64, error) {
		if _, err := oneOf("auto").parse(v); err == nil {
			return 0, nil
		}
		mm, err := length(0, 5).parse(v)
		return max(mm, math.SmallestNonzeroFloat64), err
	},
}
