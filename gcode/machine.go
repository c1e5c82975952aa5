package gcode

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"nfpd/geom"
)

// Dialect is a controller's way of writing G-code.
type Dialect string

// The dialects.
const (
	LinuxCNC    Dialect = "linuxcnc"
	QtPlasmaC   Dialect = "qtplasmac"
	Grbl        Dialect = "grbl" // also grblHAL and FluidNC
	Mach3       Dialect = "mach3"
	Fanuc       Dialect = "fanuc"
	FireControl Dialect = "firecontrol" // Langmuir's plasma tables
)

// dialect is what differs between controllers. Each has a file of its own.
type dialect struct {
	extension    string
	only         Process         // the one process that it is for, if any
	opening      func(w *writer) // before the first comment
	modes        string          // after the units; geometry depends on these, so no template replaces them
	cancels      bool            // it has the codes that end compensation and cycles, which a header template replaces
	setup        func(w *writer) // after the header, whatever that was
	footer       []string
	closing      func(w *writer)      // after the end
	milliseconds func(m Machine) bool // whether a dwell's P is in those
	probe        func(w *writer)
	widestArc    float64                // radius; 0 for the usual
	upperCase    bool                   // of comments
	cut          func(w *writer, c Cut) // if set, replaces the process's own way to cut
	scribes      bool                   // a plasma table of this kind can mark
	coasts       bool                   // its torch can go out while it moves
	dynamic      bool                   // M4 scales a laser's power with its speed
	changesTools bool
	thcOff       string
	thcOn        string
}

var dialects = map[Dialect]*dialect{LinuxCNC: &linuxCNC, QtPlasmaC: &qtPlasmaC, Grbl: &grbl, Mach3: &mach3, Fanuc: &fanuc, FireControl: &fireControl}

// Dialects returns the names of all dialects.
func Dialects() []Dialect { return slices.Sorted(maps.Keys(dialects)) }

// Block names a part of a program that a template can replace.
type Block string

// The blocks.
const (
	Header  Block = "header"
	Footer  Block = "footer"
	ToolOn  Block = "tool_on"
	ToolOff Block = "tool_off"
	MarkOn  Block = "mark_on"
	MarkOff Block = "mark_off"
	THCOff  Block = "thc_off" // before a small hole
	THCOn   Block = "thc_on"
)

// Machine is the controller that a program is written for.
type Machine struct {
	Dialect     Dialect
	Inches      bool
	MaxPower    float64     // the S word for a laser's full power; 1000 if 0
	RapidFeed   float64     // mm/min, for the estimate of time; 10000 if 0
	DwellMillis bool        // Mach3's "G04 Dwell in ms"
	WorkOffset  int         // 54 to 59 for G54 to G59; 0 leaves it as it is
	Park        *geom.Point // where the head goes at the end
	// ProgramNumber is Fanuc's O word for a job's first sheet; 1001 if 0.
	ProgramNumber int
	// Templates replace blocks. They may use {power}, {feed}, {pierce_delay},
	// {pierce_height}, {cut_height} and {safe_height}, in the program's units.
	// The delay is as the dialect's G4 P takes it, but in seconds after an X or U.
	Templates map[Block]string
}

// Extension returns the usual ending of a program's file name, such as ".nc".
func (m Machine) Extension() string {
	if d := dialects[m.Dialect]; d != nil {
		return d.extension
	}
	return ""
}

// CanMark reports whether marks can be made without cutting through.
func (m Machine) CanMark(p Process) bool {
	d := dialects[m.Dialect]
	switch {
	case m.Templates[MarkOn] != "" || p == Router:
		return true
	case p == Laser: // a machine's own beam code can mark only if it takes a power
		return m.Templates[ToolOn] == "" || strings.Contains(m.Templates[ToolOn], "{power}")
	}
	return d != nil && d.scribes
}

// CanSpot reports whether a torch can mark a centre. A machine's own codes for starting it would pierce right through.
func (m Machine) CanSpot() bool { return m.Dialect == QtPlasmaC || m.Templates[ToolOn] == "" }

var (
	comment        = regexp.MustCompile(`\([^()]*\)|;.*`)
	movesInXY      = regexp.MustCompile(`(?i)[XY]\s*[-+.\d#\[]`)
	dwellWithX     = regexp.MustCompile(`(?i)G0?4\s*X`)
	delayInSeconds = regexp.MustCompile(`(?i)([XU]\s*)\{pierce_delay\}`)
	unsafeByte     = regexp.MustCompile(`[^\t\r\n\x20-\x7d]|[!?]`)
)

// Check returns an error if the machine cannot cut with the settings.
func (m Machine) Check(s Settings) error {
	d := dialects[m.Dialect]
	switch {
	case d == nil:
		return fmt.Errorf("the dialect %q is not one of %v", m.Dialect, Dialects())
	case d.only != "" && d.only != s.Process:
		return fmt.Errorf("the dialect %s is only for %s, not for a %s; set machine.process = %q or choose another dialect", m.Dialect, d.only, s.Process, d.only)
	case s.DynamicPower && (!d.dynamic || m.Templates[ToolOn] != ""):
		return errors.New("dynamic_power needs the dialect grbl, with no tool_on template; to other controllers M4 means something else")
	case s.TorchOffOvercut > 0 && !d.coasts:
		return errors.New("torch_off_overcut needs the dialect qtplasmac; other controllers stop moving to put the torch out")
	case s.Tool > 0 && !d.changesTools:
		return fmt.Errorf("the dialect %s cannot change tools; set cut.tool and cut.mark_tool to 0", m.Dialect)
	case m.WorkOffset != 0 && (m.WorkOffset < 54 || m.WorkOffset > 59):
		return errors.New("the work offset must be one of G54 to G59")
	}
	for _, pair := range [...][2]Block{{ToolOn, ToolOff}, {MarkOn, MarkOff}, {THCOff, THCOn}} {
		if (m.Templates[pair[0]] == "") != (m.Templates[pair[1]] == "") {
			return fmt.Errorf("the templates %s and %s must be set together", pair[0], pair[1])
		}
	}
	for b, lines := range m.Blocks(s) {
		code := dwellWithX.ReplaceAllString(comment.ReplaceAllString(strings.Join(lines, "\n"), ""), "")
		switch {
		case unsafeByte.MatchString(m.Templates[b]):
			return fmt.Errorf("the template %s may hold only plain ASCII, without ! ? or ~, which some controllers take as commands", b)
		case strings.ContainsAny(code, "{}"):
			return fmt.Errorf("the template %s has a {placeholder} that is not known", b)
		case b != Header && b != Footer && movesInXY.MatchString(code):
			return errors.New("only the header and footer templates may move in X or Y")
		}
	}
	return s.Check()
}

// Blocks returns the lines that the machine's templates come to.
func (m Machine) Blocks(s Settings) map[Block][]string {
	w := &writer{Machine: m, Settings: s, dialect: cmp.Or(dialects[m.Dialect], &dialect{})}
	blocks := map[Block][]string{}
	templates := maps.Clone(m.Templates)
	if s.Process == Laser && m.Templates[ToolOn] != "" && m.Templates[MarkOn] == "" && m.CanMark(Laser) {
		templates[MarkOn], templates[MarkOff] = templates[ToolOn], templates[ToolOff]
	}
	for b, template := range templates {
		power, feed, delay := s.Power, s.Feed, s.PierceDelay
		if b == MarkOn {
			power, feed = s.MarkPower, s.MarkFeed
			if m.Templates[MarkOn] == "" {
				delay = 0 // a mark is not pierced
			}
		}
		template = delayInSeconds.ReplaceAllString(template, "${1}"+decimal(delay, 3))
		filled := strings.NewReplacer(
			"{power}", w.sWord(power), "{feed}", w.rate(feed), "{pierce_delay}", w.delay(delay),
			"{pierce_height}", w.length(s.PierceHeight), "{cut_height}", w.length(s.CutHeight), "{safe_height}", w.length(s.SafeHeight),
		).Replace(template)
		for line := range strings.Lines(filled) {
			if line = strings.TrimSpace(line); line != "" {
				blocks[b] = append(blocks[b], line)
			}
		}
	}
	return blocks
}
