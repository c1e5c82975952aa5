package gcode

var mach3 = dialect{
	extension:    ".tap",
	modes:        "G17 G90 G91.1 G94", // how I and J are read is otherwise a machine setting
	cancels:      true,
	footer:       []string{"M30"},
	milliseconds: func(m Machine) bool { return m.DwellMillis },
	probe:        probeWith("G31"),
	changesTools: true,
}
