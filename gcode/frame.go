package gcode

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

func (w *writer) begin(title string) {
	d := w.dialect
	if d.opening != nil {
		d.opening(w)
	}
	w.comment("NFPD", title)
	// Fanuc wants the units alone in their block, and QtPlasmaC's load filter must meet them before it takes G17 for a move.
	setModes := func() {
		w.line(map[bool]string{false: "G21", true: "G20"}[w.Inches])
		w.line(d.modes)
	}
	switch setModes(); {
	case w.block(Header):
		setModes()
	case d.cancels && w.Process == Router:
		w.line("G40 G80") // G49 would cancel the length of the tool that the operator has measured
	case d.cancels:
		w.line("G40 G49 G80")
	}
	if d.setup != nil {
		d.setup(w)
	}
	if w.WorkOffset != 0 {
		w.line(fmt.Sprint("G", w.WorkOffset))
	}
	if w.describe(); w.AirAssist {
		w.line("M8")
	}
}

// describe tells the operator what the program is made for.
func (w *writer) describe() {
	mm, _ := w.unit()
	unit := map[bool]string{false: " mm", true: " in"}[w.Inches]
	size := func(v float64) string { return strings.TrimSuffix(decimal(v/mm, 3), ".0") }
	if w.comment("NFPD", "material "+cmp.Or(w.plan.material, "not named")); w.Thickness > 0 {
		w.comment("NFPD", "thickness "+size(w.Thickness)+unit)
	}
	w.comment("NFPD", "sheet "+size(w.plan.size.X)+" x "+size(w.plan.size.Y)+unit)
	if w.Process != Router {
		w.comment("NFPD", fmt.Sprintf("tool %s - kerf %s%s", w.Process, size(w.Kerf), unit))
	} else {
		number := ""
		if w.Tool > 0 {
			number = fmt.Sprint(" ", w.Tool)
		}
		w.comment("NFPD", fmt.Sprintf("tool%s - cutter of %s%s", number, size(w.Kerf), unit))
		w.comment("NFPD", fmt.Sprintf("depth %s%s in passes of at most %s", size(w.Depth), unit, size(w.PassDepth)))
	}
	w.comment("NFPD", "X0 Y0 lower left - Z0 top of stock")
}

var programEnd = regexp.MustCompile(`(?i)M0*(2|30)\b`)

func (w *writer) end() {
	if w.dialect.cut == nil && w.SafeHeight > 0 {
		w.rapidZ(w.SafeHeight)
	}
	if w.spinning {
		w.block(ToolOff, "M5")
	}
	if w.AirAssist {
		w.line("M9")
	}
	if w.Park != nil {
		w.rapid(*w.Park)
	}
	footer := w.dialect.footer
	if w.block(Footer) {
		// A template need not remember how the controller wants a program to end.
		code := comment.ReplaceAllString(strings.Join(w.blocks[Footer], "\n"), "")
		footer = slices.DeleteFunc(slices.Clone(footer), func(line string) bool {
			if line == "%" {
				return strings.Contains(code, "%")
			}
			return !programEnd.MatchString(line) || programEnd.MatchString(code)
		})
	}
	for _, line := range footer {
		w.line(line)
	}
	if w.dialect.closing != nil {
		w.dialect.closing(w)
	}
}
