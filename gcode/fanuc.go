package gcode

var fanuc = dialect{
	extension: ".nc",
	opening:   []string{"%", "O0001"},
	modes:     "G17 G90 G94",
	header:    func(w *writer) { w.line("G40 G49 G80") },
	footer:    []string{"M30", "%"},
	dwell:     func(_ *writer, seconds float64) string { return "G4 P" + whole(seconds*1000) },
	probe:     "G31",
	upperCase: true,
}
