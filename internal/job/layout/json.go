package layout

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"

	"nfpd/geom"
)

// List is a slice that is written as [] when it is nil.
type List[T any] []T

// MarshalJSON implements json.Marshaler.
func (l List[T]) MarshalJSON() ([]byte, error) {
	if l == nil {
		return []byte("[]"), nil
	}
	return json.Marshal([]T(l))
}

// Line is a list of points, each written as [x, y].
type Line geom.Ring

// MarshalJSON implements json.Marshaler.
func (l Line) MarshalJSON() ([]byte, error) { return l.appendJSON(make([]byte, 0, 2+26*len(l))), nil }

func (l Line) appendJSON(out []byte) []byte {
	out = append(out, '[')
	for i, p := range l {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(appendNumber(append(appendNumber(append(out, '['), p.X), ','), p.Y), ']')
	}
	return append(out, ']')
}

// AppendJSON writes what json.Marshal would, without its second pass over every digit.
func (o Outline) AppendJSON(out []byte) []byte {
	out = appendNumber(append(out, `{"area":`...), o.Area)
	out = appendNumber(append(out, `,"cut_length":`...), o.CutLength)
	out = o.Outer.appendJSON(append(out, `,"outer":`...))
	list := func(opening string, lines []Line) {
		out = append(out, opening...)
		for i, l := range lines {
			if i > 0 {
				out = append(out, ',')
			}
			out = l.appendJSON(out)
		}
		out = append(out, ']')
	}
	list(`,"holes":[`, o.Holes)
	list(`,"marks":[`, o.Marks)
	if list(`,"slits":[`, o.Slits); len(o.Points) > 0 {
		out = o.Points.appendJSON(append(out, `,"points":`...))
	}
	return append(out, '}')
}

// appendNumber writes up to seven decimals, several times as fast as strconv finds the shortest.
func appendNumber(out []byte, v float64) []byte {
	const unit = 10_000_000
	if !(math.Abs(v) < 1e11) {
		return strconv.AppendFloat(out, v, 'f', -1, 64)
	}
	n := int64(math.Round(v * unit))
	if n < 0 {
		out, n = append(out, '-'), -n
	}
	out = strconv.AppendInt(out, n/unit, 10)
	point := len(out)
	out = strconv.AppendInt(out, unit+n%unit, 10)
	out[point] = '.'
	for len(out) > point && (out[len(out)-1] == '0' || len(out) == point+1) {
		out = out[:len(out)-1]
	}
	return out
}

// UnmarshalJSON implements json.Unmarshaler.
func (l *Line) UnmarshalJSON(data []byte) error {
	if plain, ok := parsePlain(data); ok {
		*l = plain
		return nil
	}
	var pairs [][2]float64
	err := json.Unmarshal(data, &pairs)
	*l = make(Line, len(pairs))
	for i, p := range pairs {
		(*l)[i] = geom.Pt(p[0], p[1])
	}
	return err
}

// parsePlain reads valid JSON that is a list of pairs with no spaces, as it is written, several times as fast as reflection does.
func parsePlain(data []byte) (l Line, ok bool) {
	rest, opens := bytes.CutPrefix(data, []byte("[["))
	rest, closes := bytes.CutSuffix(rest, []byte("]]"))
	if !opens || !closes {
		return nil, false
	}
	l = make(Line, 0, bytes.Count(rest, []byte("["))+1)
	for pair := range bytes.SplitSeq(rest, []byte("],[")) {
		first, second, _ := bytes.Cut(pair, []byte(","))
		x, errX := strconv.ParseFloat(string(first), 64)
		y, errY := strconv.ParseFloat(string(second), 64)
		if errX != nil || errY != nil {
			return nil, false
		}
		l = append(l, geom.Pt(x, y))
	}
	return l, true
}

// Round rounds to a number of decimals, and never gives −0.
func Round(v float64, decimals int) float64 {
	if v = math.Round(v*math.Pow10(decimals)) / math.Pow10(decimals); v == 0 {
		return 0
	}
	return v
}
