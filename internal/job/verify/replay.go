package verify

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
)

// trace is what a program does on the sheet. Its times are the length that has been cut so far.
type trace struct {
	runs   []run
	moves  []move // with the tool cutting
	rapids []move
}

// run is what the tool does between one label and the next.
type run struct {
	kind    gcode.Kind
	line    int
	begun   bool // the tool has come on, or a cutter has entered the stock
	start   geom.Point
	time    float64
	moves   int
	inHole  bool // it forms a hole
	coasted float64
}

type move struct {
	geom.Seg
	zFrom, zTo float64
	time       float64
	line, run  int32
	small      bool // it is cut as a small hole is
}

// controller is the state that a program builds up.
type controller struct {
	layout.Settings
	trace
	// rules judge all that is not geometry. A job in format 1 does not say enough for them, and has none.
	rules *rules
	line  int
	block block

	unit      float64 // 0 until the program states it
	absolute  bool
	motion    int
	at        geom.Point
	z         float64 // infinite while it is not known
	time      float64
	on, ended bool
	coasting  bool
	hasFeed   bool
}

// replay runs a program in any dialect and returns where it cuts.
func replay(program []byte, s layout.Settings) (*trace, error) {
	if i := bytes.IndexFunc(program, func(r rune) bool {
		return r > '}' || r < ' ' && r != '\n' && r != '\r' && r != '\t' || r == '!' || r == '?'
	}); i >= 0 {
		return nil, fmt.Errorf("byte %d is one that some controllers take as a command", i)
	}
	c := &controller{Settings: s, z: math.Inf(1), motion: -1}
	lines := strings.Split(strings.TrimRight(strings.ReplaceAll(string(program), "\r", ""), "\n"), "\n")
	if c.moves = make([]move, 0, len(lines)); s.Machine != nil {
		c.rules = newRules(c)
	}
	for c.line < len(lines) {
		first := c.line
		n, err := c.template(lines[first:])
		if c.line += max(n, 1); n == 0 {
			err = c.execute(strings.TrimSpace(lines[first]))
		}
		if err != nil {
			return nil, fmt.Errorf("line %d, %s: %w", first+1, text.Quote(lines[first]), err)
		}
	}
	switch {
	case c.on:
		return nil, errors.New("the program ends with the tool on")
	case !c.ended:
		return nil, errors.New("the program has no end")
	case c.rules != nil:
		return &c.trace, c.rules.finish(lines)
	}
	return &c.trace, nil
}

// current returns the run in hand, or one of no kind before the first label.
func (c *controller) current() *run {
	if len(c.runs) == 0 {
		return &run{}
	}
	return &c.runs[len(c.runs)-1]
}

// template skips the machine's own block, if one is next, and takes it to do what its name says.
func (c *controller) template(lines []string) (n int, err error) {
	if len(c.Templates) == 0 {
		return 0, nil
	}
	on, off := gcode.ToolOn, gcode.ToolOff
	if c.current().kind == gcode.Mark && c.Process != gcode.Router {
		on, off = gcode.MarkOn, gcode.MarkOff
	}
	order := []gcode.Block{on, gcode.Footer, gcode.THCOn, gcode.THCOff}
	switch {
	case c.on:
		order = []gcode.Block{off, gcode.THCOff, gcode.THCOn}
	case len(c.runs) == 0:
		order = []gcode.Block{gcode.Header, gcode.THCOff}
	}
	var found gcode.Block
	for _, b := range order {
		if block := c.Templates[b]; len(block) > len(c.Templates[found]) && slices.Equal(block, lines[:min(len(block), len(lines))]) {
			found = b
		}
	}
	if found != "" && c.rules != nil {
		err = c.rules.template(found)
	}
	switch found {
	case on:
		c.switchOn()
	case off:
		c.on = false
	case gcode.Footer:
		c.ended = true
	default:
	}
	return len(c.Templates[found]), err
}

func (c *controller) switchOn() {
	if c.on = true; c.Process != gcode.Router {
		c.begin()
	}
}

func (c *controller) begin() {
	if r := c.current(); !r.begun {
		r.begun, r.start, r.time = true, c.at, c.time
	}
}

var kinds = []gcode.Kind{gcode.Contour, gcode.Mark, gcode.Slit, gcode.Crop, gcode.Drill, gcode.Spot}

func (c *controller) comment(body string) error {
	word, _, _ := strings.Cut(body, " ")
	switch {
	case strings.ContainsAny(body, "()"):
		return errors.New("a comment holds a bracket")
	case slices.Contains(kinds, gcode.Kind(word)):
		c.runs = append(c.runs, run{kind: gcode.Kind(word), line: c.line})
	case word == "o=0," && c.Dialect == gcode.QtPlasmaC:
		if c.rules != nil {
			return c.rules.material(body)
		}
	case c.Dialect == gcode.FireControl && (c.line == 1 || c.ended): // its rules look at those two
	case word != "NFPD":
		return errors.New("the comment could be a command")
	}
	return nil
}

func (c *controller) execute(line string) error {
	b := &c.block
	switch {
	case line == "" || line == "%":
		return nil
	case line[0] == '(' && line[len(line)-1] == ')':
		return c.comment(line[1 : len(line)-1])
	}
	if err := b.parse(line); err != nil {
		return err
	}
	if c.hasFeed = c.hasFeed || b.materials || b.get('F', 0) > 0; c.rules != nil {
		if err := c.rules.block(b); err != nil {
			return err
		}
	}
	for _, code := range b.codes {
		switch code {
		case "G0", "G1", "G2", "G3":
			c.motion = int(code[1] - '0')
		case "G20":
			c.unit = 25.4
		case "G21":
			c.unit = 1
		case "G90":
			c.absolute = true
		case "G31", "G38.2", "G38.4", "G92": // these move nothing sideways
			if c.on {
				return errors.New("it probes or shifts Z with the tool on")
			} else if code == "G92" {
				c.z = b.get('Z', 0) * c.unit
			}
			return nil
		case "M3", "M4":
			c.switchOn()
		case "M5":
			c.on = false
		case "M62", "M65":
			if b.get('P', 0) == torchPin {
				c.coasting = code == "M62"
			}
		case "M2", "M30":
			c.ended = true
		}
	}
	if !b.any("XYZIJ") {
		return nil
	}
	return c.move(b)
}

func (c *controller) move(b *block) error {
	const mostRadiusError = 0.002 // mm, as Mach3 has it
	switch {
	case c.unit == 0 || !c.absolute || c.motion < 0 || c.ended:
		return errors.New("it moves before units, absolute positions and a motion are set, or after the end")
	case c.motion > 0 && !c.hasFeed:
		return errors.New("it cuts with no feed")
	}
	m := move{Seg: geom.Line(c.at, c.at), zFrom: c.z, zTo: b.get('Z', c.z/c.unit) * c.unit, time: c.time, line: int32(c.line), run: int32(len(c.runs) - 1)}
	if b.any("XY") {
		m.To = geom.Pt(b.get('X', c.at.X/c.unit), b.get('Y', c.at.Y/c.unit)).Mul(c.unit)
	}
	if c.motion >= 2 {
		center := m.From.Add(geom.Pt(b.get('I', 0), b.get('J', 0)).Mul(c.unit))
		if m.From == m.To || math.Abs(center.Dist(m.From)-center.Dist(m.To)) > mostRadiusError {
			return errors.New("the arc is a full circle, or its radii differ")
		}
		turn := float64(2*c.motion - 5) // -1 for G2, 1 for G3
		m.Bulge = turn * math.Tan(math.Mod(turn*m.From.Sub(center).AngleTo(m.To.Sub(center))+2*math.Pi, 2*math.Pi)/4)
	}
	cutting := c.on
	if c.Process == gcode.Router {
		if cutting = min(m.zFrom, m.zTo) < 0; cutting && !c.on {
			return errors.New("the cutter is in the stock with the spindle off")
		}
	}
	if cutting && c.motion == 0 && (m.From != m.To || c.Process == gcode.Router && m.zTo < m.zFrom) {
		return errors.New("it is a rapid with the tool cutting")
	}
	if c.rules != nil {
		if err := c.rules.move(&m, b); err != nil {
			return err
		}
	}
	switch {
	case !cutting:
		c.rapids = append(c.rapids, m)
	case c.motion == 0: // straight up out of the cut
	case len(c.runs) == 0:
		return errors.New("it cuts before any label")
	case c.coasting:
		c.current().coasted += m.Len()
		c.rapids = append(c.rapids, m)
	case m.From != m.To || c.Process == gcode.Router:
		c.begin()
		c.current().moves++
		c.moves, c.time = append(c.moves, m), c.time+m.Len()
	}
	c.at, c.z = m.To, m.zTo
	return nil
}
