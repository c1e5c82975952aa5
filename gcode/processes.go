package gcode

import "math"

func (w *writer) laser(c Cut) {
	on, off, power, feed, delay := ToolOn, ToolOff, w.Power, w.Feed, w.PierceDelay
	if c.Kind == Mark {
		on, off, power, feed, delay = MarkOn, MarkOff, w.MarkPower, w.MarkFeed, 0
	}
	if w.SafeHeight > 0 && (c.lift || math.IsNaN(w.z)) {
		w.rapidZ(w.SafeHeight)
	}
	w.travel(c)
	if w.SafeHeight > 0 {
		w.rapidZ(w.CutHeight)
	}
	if w.Dialect == Grbl && delay > 0 {
		w.line("G1" + w.fWord(feed)) // in laser mode the beam stays dark until a feed is the active motion
	}
	constant, dynamic := "M3 S"+w.sWord(power), "M4 S"+w.sWord(power)
	switch {
	case !w.DynamicPower:
		w.pierce(on, delay, constant, w.dwell(delay))
	case delay > 0: // M4 is dark at a standstill
		w.pierce(on, delay, constant, w.dwell(delay), dynamic)
	default:
		w.pierce(on, 0, dynamic)
	}
	w.trace(c.Path, feed)
	w.block(off, "M5")
}

func (w *writer) plasma(c Cut) {
	w.rapidZ(w.SafeHeight)
	w.travel(c)
	if c.Kind == Mark {
		w.scribe(c)
		return
	}
	w.light(c, w.dialect.probe, "M3 S"+w.sWord(100))
	if c.small {
		w.block(THCOff, w.dialect.thcOff)
	}
	w.trace(c.Path, w.plasmaFeed(c))
	w.block(ToolOff, "M5")
	if c.small {
		w.block(THCOn, w.dialect.thcOn)
	}
}

// scribe marks with whatever the machine's templates lower.
func (w *writer) scribe(c Cut) {
	w.pierce(MarkOn, 0)
	w.trace(c.Path, w.MarkFeed)
	w.block(MarkOff)
}

func (w *writer) plasmaFeed(c Cut) float64 {
	if c.small {
		return w.Feed * w.SmallHoleFeed / 100
	}
	return w.Feed
}

// light takes the torch from safe height to cutting. A spot is a pierce with no delay. A template does all of it, in the machine's own way.
func (w *writer) light(c Cut, probe func(*writer), on string) {
	const probeSeconds = 2
	if w.blocks[ToolOn] != nil {
		w.pierce(ToolOn, w.PierceDelay)
		return
	}
	if w.TouchOff {
		probe(w)
		w.stats.Seconds += probeSeconds
	}
	if w.rapidZ(w.PierceHeight); c.Kind == Spot {
		w.line(on)
		return
	}
	w.pierce(ToolOn, w.PierceDelay, on, w.dwell(w.PierceDelay))
	w.feedZ(w.CutHeight, w.PlungeFeed)
}

// probeWith returns a touch-off on a floating torch, by a dialect's probing code.
func probeWith(code string) func(*writer) {
	const deepest = 50 // mm below Z0, far more than a sheet sags
	return func(w *writer) {
		w.line(code + " Z" + w.length(-deepest) + w.fWord(w.PlungeFeed))
		w.line("G92 Z" + w.length(-w.ProbeOffset))
		w.z = -w.ProbeOffset
	}
}
