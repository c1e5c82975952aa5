package gcode

import (
	"cmp"
	"fmt"
)

var fanuc = dialect{
	extension:    ".nc",
	opening:      fanucOpening,
	modes:        "G17 G90 G94",
	cancels:      true,
	footer:       []string{"M30", "%"},
	milliseconds: func(Machine) bool { return true },
	probe:        probeWith("G31"),
	upperCase:    true,
	changesTools: true,
}

// fanucOpening numbers each sheet's program, since a control holds only one of each number.
func fanucOpening(w *writer) {
	const usualFirst, highest = 1001, 7999 // those above are kept for macros
	w.line("%")
	w.line(fmt.Sprintf("O%04d", (cmp.Or(w.ProgramNumber, usualFirst)+w.plan.index-1)%highest+1))
}
