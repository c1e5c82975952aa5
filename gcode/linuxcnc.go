package gcode

var linuxCNC = dialect{
	extension: ".nc",
	modes:     "G17 G90 G91.1 G94",
	header: func(w *writer) {
		w.line("G40 G49 G80")
		w.line("G64 P" + w.length(0.02)) // without P the planner rounds corners to keep its speed
	},
	footer: []string{"M2"},
	dwell:  dwellInSeconds,
	probe:  "G38.2",
}

func dwellInSeconds(_ *writer, seconds float64) string { return "G4 P" + decimal(seconds, 3) }
