package dxfio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"nfpd/internal/base/text"
	"nfpd/problem"
)

const binarySentinel = "AutoCAD Binary DXF\r\n\x1a\x00"

// scanner yields the group codes and values of a text or binary DXF.
type scanner struct {
	data      []byte
	pos, line int
	binary    bool
	wideCodes bool // binary codes take two bytes from R13 on
	err       error

	code   int
	value  []byte  // for text, and for every value of a text file
	number float64 // for numbers in a binary file
}

func newScanner(data []byte) *scanner {
	if rest, ok := bytes.CutPrefix(data, []byte(binarySentinel)); ok {
		return &scanner{data: data, pos: len(binarySentinel), binary: true, wideCodes: len(rest) > 1 && rest[1] == 0}
	}
	data = text.Narrow(data)
	if !bytes.ContainsRune(data[:min(len(data), 4096)], '\n') {
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return &scanner{data: data}
}

// next moves to the next tag. It returns false at the end of the data or after an error.
func (s *scanner) next() bool {
	if s.err != nil {
		return false
	}
	if s.binary {
		return s.nextBinary()
	}
	code := s.readLine()
	for len(code) == 0 && s.pos < len(s.data) { // a blank line where a code belongs is harmless
		code = s.readLine()
	}
	if s.pos >= len(s.data) {
		return false
	}
	var err error
	if s.code, err = strconv.Atoi(string(code)); err != nil {
		s.fail("expected a group code, found " + text.Quote(string(code)))
		return false
	}
	s.value = s.readLine()
	return true
}

func (s *scanner) readLine() []byte {
	rest := s.data[s.pos:]
	end := bytes.IndexByte(rest, '\n') + 1
	if end == 0 {
		end = len(rest)
	}
	s.pos += end
	s.line++
	return bytes.TrimSpace(rest[:end])
}

// take returns the next n bytes, or zeros at the end of the data.
func (s *scanner) take(n int) []byte {
	if s.pos += n; s.pos > len(s.data) {
		return make([]byte, n)
	}
	return s.data[s.pos-n : s.pos]
}

func (s *scanner) nextBinary() bool {
	le := binary.LittleEndian
	if s.wideCodes {
		s.code = int(le.Uint16(s.take(2)))
	} else if s.code = int(s.take(1)[0]); s.code == 255 {
		s.code = int(le.Uint16(s.take(2)))
	}
	in := func(lo, hi int) bool { return lo <= s.code && s.code <= hi }
	s.value, s.number = nil, 0
	switch {
	case s.pos >= len(s.data):
		return false
	case in(10, 59), in(110, 149), in(210, 239), in(460, 469), in(1010, 1059):
		s.number = math.Float64frombits(le.Uint64(s.take(8)))
	case in(60, 79), in(170, 179), in(270, 289), in(370, 389), in(400, 409), in(1060, 1070):
		s.number = float64(int16(le.Uint16(s.take(2))))
	case in(90, 99), in(420, 429), in(440, 459), in(1071, 1071):
		s.number = float64(int32(le.Uint32(s.take(4))))
	case in(160, 169):
		s.take(8)
	case in(290, 299):
		s.take(1)
	case in(310, 319), in(1004, 1004):
		s.take(int(s.take(1)[0]))
	default:
		s.value, _, _ = bytes.Cut(s.data[s.pos:], []byte{0})
		s.pos = min(s.pos+len(s.value)+1, len(s.data))
	}
	return s.pos <= len(s.data)
}

// float returns the current value as a finite number.
func (s *scanner) float() float64 {
	if string(s.value) == "0.0" || string(s.value) == "0" { // nearly every Z
		return 0
	}
	v := s.number
	if !s.binary {
		var err error
		if v, err = strconv.ParseFloat(string(s.value), 64); err != nil && !math.IsInf(v, 0) {
			// Some exporters follow the locale.
			if v, err = strconv.ParseFloat(string(bytes.Replace(s.value, []byte(","), []byte("."), 1)), 64); err != nil {
				s.fail("expected a number, found " + text.Quote(string(s.value)))
			}
		}
	}
	if (math.IsNaN(v) || math.IsInf(v, 0)) && s.err == nil {
		s.err = problem.Reject(problem.Limit, "%s: %v is not a usable number", s.place(), v).Fix("delete the damaged object and export again")
	}
	if s.err != nil {
		return 0
	}
	return v
}

// tryFloat returns the current value, for where a bad one need not fail the file.
func (s *scanner) tryFloat() (v float64, ok bool) {
	before := s.err
	v = s.float()
	ok, s.err = s.err == nil, before
	return v, ok
}

func (s *scanner) int32() int32 { return int32(min(max(s.float(), math.MinInt32), math.MaxInt32)) }

func (s *scanner) int() int { return int(s.int32()) }

func (s *scanner) place() string {
	if s.binary {
		return fmt.Sprintf("byte %d", s.pos)
	}
	return fmt.Sprintf("line %d", s.line)
}

func (s *scanner) fail(cause string) {
	if s.err == nil {
		s.err = problem.Reject(problem.Unreadable, "the DXF is damaged at %s: %s", s.place(), cause).Fix("export it again")
	}
}
