package gcode

// grbl refuses G64 and a % line. M3 gives constant power, which a pierce needs: M4 is dark at a standstill.
var grbl = dialect{
	extension: ".nc",
	modes:     "G17 G90 G94",
	header:    func(*writer) {},
	footer:    []string{"M2"},
	dwell:     dwellInSeconds,
	probe:     "G38.2",
}
