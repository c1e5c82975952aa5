package verify

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// code is a G or M word, such as "G1", or FireControl's "H0" and "H1".
type code string

// takes gives the letters that may go with each code that is known. F goes with any.
var takes = map[code]string{
	"G0": "XYZ", "G1": "XYZ", "G2": "XYZIJ", "G3": "XYZIJ", "G4": "P", "G17": "", "G20": "", "G21": "", "G31": "Z", "G38.2": "Z", "G38.4": "Z",
	"G40": "", "G43": "H", "G49": "", "G54": "", "G55": "", "G56": "", "G57": "", "G58": "", "G59": "", "G64": "P", "G80": "",
	"G90": "", "G91.1": "", "G92": "Z", "G92.1": "", "G94": "", "G97": "",
	"M2": "", "M3": "S$", "M4": "S", "M5": "$", "M6": "T", "M8": "", "M9": "", "M30": "", "M52": "P", "M62": "P", "M65": "P",
	"M66": "PLQ", "M67": "EQ", "M68": "EQ", "M190": "P", "H0": "", "H1": "",
}

// block is one line of words.
type block struct {
	codes []code
	has   [128]bool
	value [128]float64
	// computed says that F is an expression, and materials that it is the material's own feed.
	computed, materials bool
}

func (b *block) get(letter byte, otherwise float64) float64 {
	if b.has[letter] {
		return b.value[letter]
	}
	return otherwise
}

func (b *block) any(letters string) bool {
	return strings.ContainsFunc(letters, func(r rune) bool { return b.has[r] })
}

// parse reads a line. It refuses any word that it does not know, or that has no code to take it.
func (b *block) parse(line string) error {
	b.codes, b.has, b.computed, b.materials = b.codes[:0], [128]bool{}, false, line == "F#<_hal[plasmac.cut-feed-rate]>"
	if b.materials || line == "H0" || line == "H1" {
		if !b.materials {
			b.codes = append(b.codes, code(line))
		}
		return nil
	}
	if inner, ok := strings.CutPrefix(line, "F["); ok && strings.HasSuffix(inner, "]") {
		line, b.computed = "F"+strings.TrimSuffix(inner, "]"), true
	}
	var buf [8]byte
	letters := buf[:0]
	for word := range strings.FieldsSeq(line) {
		v, err := strconv.ParseFloat(word[1:], 64)
		switch letter := word[0]; {
		case err != nil || strings.ContainsAny(word[1:], "eEnNxX_") || b.has[letter]:
			return errors.New("it is not plain G-code")
		case letter != 'G' && letter != 'M':
			b.has[letter], b.value[letter], letters = true, v, append(letters, letter)
		default:
			c := code(word)
			if _, known := takes[c]; !known { // it may be written as G01 or G1.0
				c = code(word[:1] + strconv.FormatFloat(v, 'f', -1, 64))
			}
			if _, known := takes[c]; !known {
				return fmt.Errorf("the code %s is not known", c)
			}
			b.codes = append(b.codes, c)
		}
	}
	for _, letter := range letters {
		taken := letter == 'F' || len(b.codes) == 0 && strings.IndexByte("XYZIJO", letter) >= 0
		for _, c := range b.codes {
			taken = taken || strings.IndexByte(takes[c], letter) >= 0
		}
		if !taken {
			return fmt.Errorf("the word %c is not known here", letter)
		}
	}
	return nil
}
