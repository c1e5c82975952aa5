package gcode

import (
	"fmt"
	"math"
	"strings"

	"nfpd/geom"
)

// QtPlasmaC probes, pierces and holds the height itself, so its programs have no Z and no dwell.
var qtPlasmaC = dialect{
	extension: ".ngc",
	only:      Plasma,
	modes:     "G17 G90 G91.1 G94",
	setup:     qtPlasmaCSetup,
	footer:    []string{"M68 E3 Q0", "M65 P2", "M5 $-1", "M2"},
	cut:       qtPlasmaCCut,
	scribes:   true,
	coasts:    true,
	thcOff:    "M62 P2",
	thcOn:     "M65 P2", // at once: the synchronised M63 would wait for a move
}

func qtPlasmaCSetup(w *writer) {
	if w.blocks[Header] == nil {
		w.line("G40 G49 G80 G92.1 G97")
	}
	w.line("G64 P" + w.length(0.1))
	w.line("M52 P1")
	w.line("M68 E3 Q0")
	if w.MaterialNumber >= 0 {
		w.line(fmt.Sprintf("M190 P%d", w.MaterialNumber))
		w.line("M66 P3 L3 Q1")
		return
	}
	// With o=0 the material lasts only as long as the program.
	short := func(s string) string { return strings.TrimSuffix(s, ".0") }
	material := fmt.Sprintf("(o=0, kw=%s, ph=%s, pd=%s, ch=%s, fr=%s",
		w.length(w.Kerf), w.length(w.PierceHeight), decimal(w.PierceDelay, 3), w.length(w.CutHeight), short(w.rate(w.Feed)))
	if w.Amps > 0 {
		material += ", ca=" + short(decimal(w.Amps, 1))
	}
	if w.Volts > 0 { // the load filter leaves height control off unless it is asked for
		material += ", cv=" + short(decimal(w.Volts, 1)) + ", th=1"
	}
	w.line(material + ")")
}

func qtPlasmaCCut(w *writer, c Cut) {
	scribing := c.Kind == Mark && w.blocks[MarkOn] == nil
	if scribing != w.scribing {
		w.line(map[bool]string{true: "T1 M6", false: "T0 M6"}[scribing])
		w.line("G43 H0")
		w.scribing = scribing
	}
	w.placed = false // the load filter wants a move before every start
	w.travel(c)
	if c.Kind == Mark {
		w.pierce(MarkOn, 0, "M3 $1 S1")
		w.line("F[" + w.rate(w.MarkFeed) + "]") // the load filter warns of a bare number that is not the material's
		w.feed = w.MarkFeed
		w.trace(c.Path, w.MarkFeed)
		w.block(MarkOff, "M5 $1")
		return
	}
	w.line("F#<_hal[plasmac.cut-feed-rate]>")
	if c.Kind == Spot {
		const nudge = 0.001 // mm; the torch lights only for a move
		w.line("M3 $2 S1")
		w.feed = w.Feed
		w.move(geom.Line(w.at, w.at.Add(geom.Pt(nudge, 0))), math.NaN(), w.Feed)
		w.line("M5 $2")
		return
	}
	w.pierce(ToolOn, w.PierceDelay, "M3 $0 S1")
	before := w.stats.Seconds
	if c.small {
		w.block(THCOff, w.dialect.thcOff)
		w.line("M67 E3 Q" + whole(w.SmallHoleFeed))
	}
	w.feed = w.Feed // the material's feed stands for ours
	w.trace(c.Path, w.Feed)
	if len(c.coast) > 0 {
		w.line("M62 P3")
		w.trace(c.coast, w.Feed)
	}
	if w.block(ToolOff, "M5 $0"); len(c.coast) > 0 {
		w.line("M65 P3")
	}
	if c.small {
		w.line("M68 E3 Q0")
		w.block(THCOn, w.dialect.thcOn)
		w.stats.Seconds += (w.stats.Seconds - before) * (100/w.SmallHoleFeed - 1)
	}
}
