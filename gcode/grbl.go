package gcode

// grbl refuses G64, M6 and a % line.
var grbl = dialect{
	extension: ".nc",
	modes:     "G17 G90 G94",
	footer:    []string{"M2"},
	probe:     probeWith("G38.2"),
	dynamic:   true,
}
