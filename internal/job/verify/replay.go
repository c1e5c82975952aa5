package verify

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
)

// run is what the tool cuts between one label and the next.
type run struct {
	kind  gcode.Kind
	moves []move
}

type move struct {
	geom.Seg
	z    float64 // the higher of its ends
	line int
}

// controller is the state that a program builds up.
type controller struct {
	layout.Settings
	runs []run
	line int

	unit      float64 // 0 until the program states it
	absolute  bool
	motion    float64
	at        geom.Point
	z         float64
	on, ended bool
	hasFeed   bool
}

// replay runs a program in any dialect and returns where it cuts. It refuses any word that it does not know.
func replay(program []byte, s layout.Settings) ([]run, error) {
	if i := bytes.IndexFunc(program, func(r rune) bool {
		return r > '}' || r < ' ' && r != '\n' && r != '\r' && r != '\t' || r == '!' || r == '?'
	}); i >= 0 {
		return nil, fmt.Errorf("byte %d is one that some controllers take as a command", i)
	}
	c := &controller{Settings: s, z: math.Inf(1), motion: -1}
	lines := strings.Split(strings.ReplaceAll(string(program), "\r", ""), "\n")
	for c.line = 0; c.line < len(lines); {
		if n := c.template(lines[c.line:]); n > 0 {
			c.line += n
			continue
		}
		c.line++
		if err := c.execute(strings.TrimSpace(lines[c.line-1])); err != nil {
			return nil, fmt.Errorf("line %d, %s: %w", c.line, text.Quote(lines[c.line-1]), err)
		}
	}
	switch {
	case c.on:
		return nil, errors.New("the program ends with the tool on")
	case !c.ended:
		return nil, errors.New("the program has no end")
	}
	return c.runs, nil
}

// template skips the machine's own block, if one is next, and takes it to do what its name says.
func (c *controller) template(lines []string) int {
	order := []gcode.Block{gcode.ToolOn, gcode.MarkOn, gcode.Header, gcode.Footer, gcode.THCOn, gcode.THCOff}
	switch {
	case c.on:
		order = []gcode.Block{gcode.ToolOff, gcode.MarkOff, gcode.THCOff, gcode.THCOn}
	case len(c.runs) == 0:
		order = []gcode.Block{gcode.Header}
	}
	var found gcode.Block
	for _, b := range order {
		if block := c.Templates[b]; len(block) > len(c.Templates[found]) && slices.Equal(block, lines[:min(len(block), len(lines))]) {
			found = b
		}
	}
	switch found {
	case gcode.ToolOn, gcode.MarkOn:
		c.on = true
	case gcode.ToolOff, gcode.MarkOff:
		c.on = false
	case gcode.Footer:
		c.ended = true
	case gcode.Header, gcode.THCOff, gcode.THCOn:
	}
	return len(c.Templates[found])
}

func (c *controller) comment(body string) error {
	word, _, _ := strings.Cut(body, " ")
	switch kind := gcode.Kind(word); {
	case strings.ContainsAny(body, "()"):
		return errors.New("a comment holds a bracket")
	case kind == gcode.Contour || kind == gcode.Mark || kind == gcode.Slit || kind == gcode.Crop:
		c.runs = append(c.runs, run{kind: kind})
	case word != "NFPD" && (word != "o=0," || c.Dialect != gcode.QtPlasmaC):
		return errors.New("the comment could be a command")
	}
	return nil
}

// words holds the value of each letter on a line.
type words struct {
	has   [26]bool
	value [26]float64
}

func (w *words) get(letter byte, otherwise float64) float64 {
	if w.has[letter-'A'] {
		return w.value[letter-'A']
	}
	return otherwise
}

func (w *words) any(letters string) bool {
	return strings.ContainsFunc(letters, func(r rune) bool { return w.has[r-'A'] })
}

func (c *controller) execute(line string) error {
	switch {
	case line == "" || line == "%":
		return nil
	case line[0] == '(' && line[len(line)-1] == ')':
		return c.comment(line[1 : len(line)-1])
	case line == "F#<_hal[plasmac.cut-feed-rate]>":
		c.hasFeed = true
		return nil
	}
	var w words
	setsZ := false // by probing or by an offset, which move nothing sideways
	for word := range strings.FieldsSeq(line) {
		v, err := strconv.ParseFloat(word[1:], 64)
		switch letter := word[0]; {
		case err != nil || strings.ContainsAny(word[1:], "eEnNxX"):
			return errors.New("it is not plain G-code")
		case letter == 'G' && (v == 92 || v == 38.2 || v == 31):
			setsZ = true
		case letter == 'G':
			err = c.gCode(v)
		case letter == 'M':
			err = c.mCode(v)
		case strings.IndexByte("XYZIJFSPQELTHO", letter) >= 0:
			w.has[letter-'A'], w.value[letter-'A'] = true, v
		case letter != '$':
			err = fmt.Errorf("the word %c is not known", letter)
		}
		if err != nil {
			return err
		}
	}
	c.hasFeed = c.hasFeed || w.get('F', 0) > 0
	switch {
	case setsZ && (w.any("XY") || c.on):
		return errors.New("it probes with the tool on, or shifts the origin")
	case setsZ || !w.any("XYZIJ"):
		return nil
	}
	return c.move(&w)
}

func (c *controller) gCode(v float64) error {
	switch v {
	case 0, 1, 2, 3:
		c.motion = v
	case 20:
		c.unit = 25.4
	case 21:
		c.unit = 1
	case 90:
		c.absolute = true
	case 4, 17, 40, 43, 49, 64, 80, 91.1, 92.1, 94, 97:
	default:
		return fmt.Errorf("the code G%g is not known", v)
	}
	return nil
}

func (c *controller) mCode(v float64) error {
	switch v {
	case 3, 4:
		c.on = true
	case 5:
		c.on = false
	case 2, 30:
		c.ended = true
	case 6, 52, 62, 65, 66, 67, 68, 190:
	default:
		return fmt.Errorf("the code M%g is not known", v)
	}
	return nil
}

func (c *controller) move(w *words) error {
	switch {
	case c.unit == 0 || !c.absolute || c.motion < 0 || c.ended:
		return errors.New("it moves before units, absolute positions and a motion are set, or after the end")
	case c.motion > 0 && !c.hasFeed:
		return errors.New("it cuts with no feed")
	}
	s := geom.Line(c.at, geom.Pt(w.get('X', c.at.X/c.unit), w.get('Y', c.at.Y/c.unit)).Mul(c.unit))
	if !w.any("XY") {
		s.To = s.From
	}
	was, z := c.z, w.get('Z', c.z/c.unit)*c.unit
	c.at, c.z = s.To, z
	if c.motion >= 2 {
		center := s.From.Add(geom.Pt(w.get('I', 0), w.get('J', 0)).Mul(c.unit))
		if s.From == s.To || math.Abs(center.Dist(s.From)-center.Dist(s.To)) > 0.002 {
			return errors.New("the arc is a full circle, or its radii differ")
		}
		turn := 2*c.motion - 5 // -1 for G2, 1 for G3
		s.Bulge = turn * math.Tan(math.Mod(turn*s.From.Sub(center).AngleTo(s.To.Sub(center))+2*math.Pi, 2*math.Pi)/4)
	}
	cutting := c.on
	if c.Process == gcode.Router {
		if cutting = min(was, z) < 0; cutting && !c.on {
			return errors.New("the cutter is in the stock with the spindle off")
		}
	}
	switch {
	case !cutting:
	case c.motion == 0 && (s.From != s.To || c.Process == gcode.Router && z < was):
		return errors.New("it is a rapid with the tool cutting")
	case c.motion == 0: // straight up out of the cut
	case len(c.runs) == 0:
		return errors.New("it cuts before any label")
	default:
		last := &c.runs[len(c.runs)-1]
		last.moves = append(last.moves, move{s, max(was, z), c.line})
	}
	return nil
}
