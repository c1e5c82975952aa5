package gcode

var mach3 = dialect{
	extension: ".tap",
	modes:     "G17 G90 G91.1 G94", // how I and J are read is otherwise a machine setting
	header:    func(w *writer) { w.line("G40 G49 G80") },
	footer:    []string{"M30"},
	dwell: func(w *writer, seconds float64) string {
		if w.DwellMillis {
			return "G4 P" + whole(seconds*1000)
		}
		return dwellInSeconds(w, seconds)
	},
	probe: "G31",
}
