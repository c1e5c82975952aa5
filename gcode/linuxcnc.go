package gcode

var linuxCNC = dialect{
	extension: ".nc",
	modes:     "G17 G90 G91.1 G94",
	cancels:   true,
	// Without P the planner rounds corners to keep its speed.
	setup:        func(w *writer) { w.line("G64 P" + w.length(0.02)) },
	footer:       []string{"M2"},
	probe:        probeWith("G38.2"),
	changesTools: true,
}
