package gcode

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Dialect is a controller's way of writing G-code.
type Dialect string

// The dialects.
const (
	LinuxCNC  Dialect = "linuxcnc"
	QtPlasmaC Dialect = "qtplasmac"
	Grbl      Dialect = "grbl" // also grblHAL and FluidNC
	Mach3     Dialect = "mach3"
	Fanuc     Dialect = "fanuc"
)

// dialect is what differs between controllers. Each has a file of its own.
type dialect struct {
	extension string
	only      Process  // the one process that it is for, if any
	opening   []string // before the first comment
	modes     string   // after the units; geometry depends on these, so no template replaces them
	header    func(w *writer)
	footer    []string
	dwell     func(w *writer, seconds float64) string
	probe     string
	upperCase bool                   // of comments
	cut       func(w *writer, c Cut) // if set, replaces the process's own way to cut
	scribes   bool                   // a plasma table of this kind can mark
	thcOff    string
	thcOn     string
}

var dialects = map[Dialect]*dialect{LinuxCNC: &linuxCNC, QtPlasmaC: &qtPlasmaC, Grbl: &grbl, Mach3: &mach3, Fanuc: &fanuc}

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
	MaxPower    float64 // the S word for a laser's full power; 1000 if 0
	RapidFeed   float64 // mm/min, for the estimate of time; 10000 if 0
	DwellMillis bool    // Mach3's "G04 Dwell in ms"
	// Templates replace blocks. They may use {power}, {feed}, {pierce_delay},
	// {pierce_height}, {cut_height} and {safe_height}, in the program's units.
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
	return p != Plasma || d != nil && d.scribes || m.Templates[MarkOn] != ""
}

var (
	comment    = regexp.MustCompile(`\([^()]*\)|;.*`)
	movesInXY  = regexp.MustCompile(`(?i)[XY]\s*[-+.\d#\[]`)
	dwellWithX = regexp.MustCompile(`(?i)G0?4\s*X`)
	unsafeByte = regexp.MustCompile(`[^\t\r\n\x20-\x7d]|[!?]`)
)

// Check returns an error if the machine cannot cut with the settings.
func (m Machine) Check(s Settings) error {
	d := dialects[m.Dialect]
	switch {
	case d == nil:
		return fmt.Errorf("the dialect %q is not one of %v", m.Dialect, Dialects())
	case d.only != "" && d.only != s.Process:
		return fmt.Errorf("the dialect %s is only for %s, not for a %s; set machine.process = %q or choose another dialect", m.Dialect, d.only, s.Process, d.only)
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
	w := &writer{Machine: m, Settings: s}
	blocks := map[Block][]string{}
	for b, template := range m.Templates {
		power, feed := s.Power, s.Feed
		if b == MarkOn {
			power, feed = s.MarkPower, s.MarkFeed
		}
		filled := strings.NewReplacer(
			"{power}", w.sWord(power), "{feed}", w.rate(feed), "{pierce_delay}", decimal(s.PierceDelay, 3),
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
