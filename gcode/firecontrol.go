package gcode

import (
	"cmp"
	"math"
)

// FireControl reads the version of the post from the first line, and the cutting feed, for its height control, from the last.
var fireControl = dialect{
	extension: ".nc",
	only:      Plasma,
	opening:   func(w *writer) { w.line("(v1.6-af)") },
	modes:     "G17 G90 G94",
	setup:     func(w *writer) { w.block(THCOff, "H0") },
	footer:    []string{"M30"},
	closing: func(w *writer) {
		mm, _ := w.unit()
		w.line("(PS" + whole(math.Floor(w.Feed/mm+1e-6)) + ")")
	},
	widestArc: 1000,
	cut:       fireControlCut,
}

// fireControlProbe goes down fast until the switch opens, and up slowly until it closes. The figures are the post's, in inches.
func fireControlProbe(w *writer) {
	const inch = 25.4
	const down, downFeed, up, upFeed, backlash, usualSpringback = 5 * inch, 100 * inch, 0.5 * inch, 20 * inch, 0.02 * inch, 0.02 * inch
	zero := "G92 Z" + w.length(0)
	w.line(zero)
	w.feed = 0
	w.line("G38.2 Z" + w.length(-down) + w.fWord(downFeed))
	w.line("G38.4 Z" + w.length(up) + w.fWord(upFeed))
	w.line(zero)
	w.line("G0 Z" + w.length(backlash+cmp.Or(w.ProbeOffset, usualSpringback)))
	w.line(zero)
	w.z = 0
}

func fireControlCut(w *writer, c Cut) {
	// Until the first touch-off Z0 can be anywhere, so the torch starts as high as the operator left it.
	if !w.TouchOff {
		w.rapidZ(w.SafeHeight)
	}
	w.travel(c)
	if c.Kind == Mark {
		w.scribe(c)
		return
	}
	w.light(c, fireControlProbe, "M3")
	if c.Kind != Spot {
		if !c.small {
			w.block(THCOn, "H1")
		}
		w.trace(c.Path, w.plasmaFeed(c))
		if !c.small {
			w.block(THCOff, "H0")
		}
	}
	w.block(ToolOff, "M5")
	w.rapidZ(w.SafeHeight)
}
