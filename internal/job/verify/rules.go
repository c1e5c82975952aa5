package verify

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
)

// grammar is what one dialect accepts, and what it must be told before the first move.
type grammar struct{ accepts, needs, cancels string }

const everyDialect = "G0 G1 G2 G3 G17 G20 G21 G54 G55 G56 G57 G58 G59 G90 G94 M3 M5 "

var grammars = map[gcode.Dialect]grammar{
	gcode.LinuxCNC:    {"G4 G38.2 G40 G43 G49 G64 G80 G91.1 G92 M2 M30 M6 M8 M9", "G91.1 G64", "G40 G80"},
	gcode.QtPlasmaC:   {"G40 G43 G49 G64 G80 G91.1 G92.1 G97 M2 M30 M6 M52 M62 M65 M66 M67 M68 M190", "G91.1 G64 M52 M68", "G40 G49 G80 G92.1 G97"},
	gcode.Grbl:        {"G4 G38.2 G92 M2 M30 M4 M8 M9", "", ""},
	gcode.Mach3:       {"G4 G31 G40 G43 G49 G80 G91.1 G92 M2 M30 M6 M8 M9", "G91.1", "G40 G80"},
	gcode.Fanuc:       {"G4 G31 G40 G43 G49 G80 G92 M2 M30 M6 M8 M9", "", "G40 G80"},
	gcode.FireControl: {"G4 G38.2 G38.4 G92 M30 H0 H1", "", ""},
}

// rules follow what a program does to the machine, and hold it against the settings.
// What is alike for all processes is here; each has a file for the rest.
type rules struct {
	c *controller
	layout.Machine
	process  process
	accepted map[code]bool
	stated   map[code]bool // since the header
	used     map[gcode.Block]bool

	moved    bool
	placed   bool    // the head's place is known
	feed     float64 // mm/min
	waiting  bool    // the tool is on, and has not set off
	waited   float64 // seconds
	byHand   bool    // a template switched it on, and has done the waiting
	air      bool
	tool     int
	measured bool // the tool's offsets have been taken up
	stopped  bool // by the program's own end code
}

// process is the rules of one way of cutting.
type process interface {
	// code judges a code that rules does not.
	code(c code, b *block) error
	// switchOn is told before the tool comes on, with no block for a template.
	switchOn(b *block) error
	move(m *move, b *block) error
	template(name gcode.Block) error
	finish() error
}

func newRules(c *controller) *rules {
	r := &rules{c: c, Machine: *c.Machine, accepted: map[code]bool{}, stated: map[code]bool{}, used: map[gcode.Block]bool{}, measured: true}
	for word := range strings.FieldsSeq(everyDialect + grammars[c.Dialect].accepts) {
		r.accepted[code(word)] = true
	}
	switch {
	case c.Dialect == gcode.QtPlasmaC:
		r.process = &qtPlasmaC{rules: r}
	case c.Process == gcode.Plasma:
		r.process = &plasma{rules: r, heightControl: c.Dialect != gcode.FireControl}
	case c.Process == gcode.Router:
		r.process = &router{rules: r}
	default:
		r.process = &laser{rules: r}
	}
	return r
}

// near allows for the decimals of a program in inches.
func near(a, b float64) bool { return math.Abs(a-b) <= 0.001 }

func sameFeed(a, b float64) bool { return math.Abs(a-b) <= 0.2 }

func (r *rules) wantFeed(want float64) error {
	if !sameFeed(r.feed, want) {
		return fmt.Errorf("the feed is %g mm/min, and should be %g", r.feed, want)
	}
	return nil
}

// setOff checks the wait between the tool's coming on and its first move.
func (r *rules) setOff(want float64) error {
	if r.waiting && !r.byHand && !near(r.waited, want) {
		return fmt.Errorf("the tool has waited %g s, and should wait %g", r.waited, want)
	}
	r.waiting = false
	return nil
}

var errOutOfPlace = errors.New("that code has no place here")

func (r *rules) block(b *block) error {
	if r.stopped {
		return errors.New("it comes after the end")
	}
	if b.has['F'] {
		r.feed = b.value['F'] * r.c.unit
	} else if b.materials {
		r.feed = materialsFeed
	}
	if (b.computed || b.materials) != (r.c.Dialect == gcode.QtPlasmaC && (b.has['F'] || b.materials)) {
		return errors.New("the controller does not take a feed in that form")
	}
	for _, c := range b.codes {
		if !r.accepted[c] {
			return fmt.Errorf("the dialect has no %s", c)
		}
		if err := r.code(c, b); err != nil {
			return err
		}
	}
	return nil
}

func (r *rules) code(c code, b *block) error {
	const widestBlend = 0.1 // mm that the controller may cut off a corner
	switch c {
	case "G0", "G1":
	case "G2", "G3":
		if !b.any("XY") {
			return errors.New("the arc has no end")
		}
	case "G17", "G20", "G21", "G40", "G49", "G54", "G55", "G56", "G57", "G58", "G59", "G64", "G80", "G90", "G91.1", "G92.1", "G94", "G97":
		switch units := c == "G20" || c == "G21"; {
		case r.moved:
			return errOutOfPlace
		case units && (len(b.codes) > 1 || (c == "G20") != r.Inches), !units && r.c.unit == 0:
			return errors.New("the program must first state the machine's units, on a line of their own")
		case c == "G49" && r.c.Process == gcode.Router:
			return errors.New("it cancels the length of the tool")
		case c == "G64" && !(b.get('P', 0) > 0 && b.get('P', 0)*r.c.unit <= widestBlend+0.001):
			return errors.New("it lets the controller round the corners")
		case c >= "G54" && c <= "G59" && string(c) != r.WorkOffset:
			return errors.New("it is not the machine's work offset")
		}
		r.stated[c] = true
	case "G4":
		if !r.waiting {
			return errors.New("it dwells, but not at a start")
		}
		r.waited += b.get('P', 0) / map[bool]float64{false: 1, true: 1000}[r.DwellMillis]
		return r.process.code(c, b)
	case "M3", "M4":
		return r.switchOn(b)
	case "M6":
		if r.c.on {
			return errors.New("it changes the tool while that is on")
		}
		r.tool, r.measured, r.placed = int(b.get('T', -1)), false, false
		return r.process.code(c, b)
	case "M8", "M9":
		if r.air = c == "M8"; !r.AirAssist {
			return errOutOfPlace
		}
	case "M2", "M30":
		r.stopped = true
	default:
		return r.process.code(c, b)
	}
	return nil
}

func (r *rules) switchOn(b *block) error {
	if r.c.Process != gcode.Router && !r.waiting {
		if run := r.c.current(); run.kind == "" || run.begun || r.c.on || !r.placed {
			return errors.New("the tool comes on with no label and move of its own")
		}
	}
	if err := r.process.switchOn(b); err != nil {
		return err
	}
	if !r.waiting {
		r.waiting, r.waited, r.byHand = true, 0, b == nil
	}
	return nil
}

func (r *rules) template(name gcode.Block) (err error) {
	switch r.used[name] = true; name {
	case gcode.Header:
		clear(r.stated) // it may have changed any mode
	case gcode.ToolOn, gcode.MarkOn:
		err = r.switchOn(nil)
	case gcode.Footer:
		err = r.atRest()
	default:
	}
	return errors.Join(err, r.process.template(name))
}

// ownCodes refuses our codes where the machine has a template.
func (r *rules) ownCodes(b *block, name gcode.Block) error {
	if b != nil && r.c.Templates[name] != nil {
		return fmt.Errorf("the machine has its own codes for %s", name)
	}
	return nil
}

func (r *rules) move(m *move, b *block) error {
	if !r.moved {
		if err := r.isSetUp(); err != nil {
			return err
		}
	}
	sideways := b.any("XY")
	if b.has['X'] != b.has['Y'] || r.c.motion >= 2 && (!b.has['I'] || !b.has['J']) {
		return errors.New("a coordinate is missing")
	}
	if !r.measured {
		return errors.New("it moves with the offsets of another tool")
	}
	if !r.placed && sideways && r.c.motion != 0 || sideways && r.c.motion != 0 && !r.c.on {
		return errors.New("it feeds with the tool off")
	}
	err := r.process.move(m, b)
	r.moved, r.placed = true, r.placed || sideways
	return err
}

func (r *rules) isSetUp() error {
	g := grammars[r.c.Dialect]
	needs := strings.Fields("G17 G90 G94 " + g.needs + " " + r.WorkOffset + map[bool]string{false: " G21", true: " G20"}[r.Inches])
	if r.c.Templates[gcode.Header] == nil {
		needs = append(needs, strings.Fields(g.cancels)...)
	} else if !r.used[gcode.Header] {
		return errors.New("it moves before the machine's header")
	}
	for _, c := range needs {
		if !r.stated[code(c)] {
			return fmt.Errorf("it moves before %s is set", c)
		}
	}
	return nil
}

// atRest checks the state that the machine is left in.
func (r *rules) atRest() error {
	switch {
	case r.air:
		return errors.New("the program leaves the air on")
	case r.SafeHeight > 0 && r.c.Dialect != gcode.QtPlasmaC && !near(r.c.z, r.SafeHeight):
		return errors.New("the program ends with the tool down")
	case len(r.Park) == 1 && r.c.at.Dist(r.Park[0]) > pathTolerance:
		return errors.New("the program does not end at the park position")
	}
	return r.process.finish()
}

var endCode = regexp.MustCompile(`(?i)^[^(;]*M0*(2|30)\b`)

func (r *rules) finish(lines []string) error {
	footer := r.c.Templates[gcode.Footer]
	if footer != nil && !r.used[gcode.Footer] || !r.stopped && !slices.ContainsFunc(footer, endCode.MatchString) {
		return errors.New("the program lacks its footer or its end")
	}
	first, last := lines[0], lines[len(lines)-1]
	switch r.c.Dialect {
	case gcode.Fanuc:
		if len(lines) < 2 || first != "%" || lines[1] != fmt.Sprintf("O%04d", r.ProgramNumber) || last != "%" {
			return fmt.Errorf("the program must lie between two lines of %%, and be number %d", r.ProgramNumber)
		}
	case gcode.FireControl:
		if speed := fmt.Sprintf("(PS%.0f)", math.Floor(r.Feed/r.c.unit+1e-6)); first != "(v1.6-af)" || last != speed {
			return fmt.Errorf("the program must begin with the post's version, and end with %s", speed)
		}
	default:
	}
	for _, run := range r.c.runs {
		if !run.begun || run.moves == 0 && run.kind != gcode.Spot {
			return fmt.Errorf("line %d: nothing is cut after this label", run.line)
		}
	}
	if footer != nil {
		return nil // it was at rest before that
	}
	return r.atRest()
}

// isParking reports whether a rapid goes to the park position, which may lie off the sheet.
func isParking(m *layout.Machine, to geom.Point) bool {
	return len(m.Park) == 1 && to.Dist(m.Park[0]) <= pathTolerance
}
