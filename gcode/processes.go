package gcode

import (
	"math"
	"slices"
)

func (w *writer) laser(c Cut) {
	on, off, power, feed, delay, passes := ToolOn, ToolOff, w.Power, w.Feed, w.PierceDelay, w.Passes
	if c.Kind == Mark {
		on, off, power, feed, delay, passes = MarkOn, MarkOff, w.MarkPower, w.MarkFeed, 0, 1
	}
	for range passes {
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
		w.pierce(on, delay, "M3 S"+w.sWord(power), w.dwell(delay))
		w.trace(c.Path, feed)
		w.block(off, "M5")
		c.Via, c.lift = nil, false
	}
}

func (w *writer) plasma(c Cut) {
	const probeDepth, probeSeconds = 50, 2
	w.rapidZ(w.SafeHeight)
	w.travel(c)
	if c.Kind == Mark {
		w.pierce(MarkOn, 0)
		w.trace(c.Path, w.MarkFeed)
		w.block(MarkOff)
		return
	}
	// A template takes the torch from safe height to cutting, however the machine does that.
	if w.blocks[ToolOn] == nil {
		if w.TouchOff {
			w.line(w.dialect.probe + " Z" + w.length(-probeDepth) + w.fWord(w.PlungeFeed))
			w.line("G92 Z" + w.length(-w.ProbeOffset))
			w.z = -w.ProbeOffset
			w.stats.Seconds += probeSeconds
		}
		w.rapidZ(w.PierceHeight)
	}
	w.pierce(ToolOn, w.PierceDelay, "M3 S"+w.sWord(100), w.dwell(w.PierceDelay))
	if w.blocks[ToolOn] == nil {
		w.feedZ(w.CutHeight, w.PlungeFeed)
	}
	feed := w.Feed
	if c.small {
		feed *= w.SmallHoleFeed / 100
		w.block(THCOff, w.dialect.thcOff)
	}
	w.trace(c.Path, feed)
	w.block(ToolOff, "M5")
	if c.small {
		w.block(THCOn, w.dialect.thcOn)
	}
}

func (w *writer) router(c Cut) {
	depth, feed := w.Depth, w.Feed
	if c.Kind == Mark {
		depth, feed = w.MarkDepth, w.MarkFeed
	}
	passes := math.Ceil(depth/w.PassDepth - 1e-9)
	length := c.Path.Len()
	ramp := min(depth/passes/math.Tan(min(w.RampAngle, 90)*math.Pi/180), length)
	if len(c.tabs) > 0 {
		ramp = min(ramp, c.tabs[0].from)
	}
	w.stats.Pierces++
	for pass := 1.0; pass <= passes; pass++ {
		above, below := -depth*(pass-1)/passes, -depth*pass/passes
		if pass == 1 || !c.Path.Closed() {
			w.descend(c, above)
		}
		rest := span{0, length}
		switch {
		case ramp < 0.1:
			w.feedZ(below, w.PlungeFeed)
		case c.Path.Closed():
			// Each pass clears the ramp of the one before, and the last goes on to clear its own.
			w.mill(c, span{0, ramp}, above, below, w.PlungeFeed)
			rest.from = ramp
		default:
			out := stretch(c.Path, span{0, ramp / 2})
			w.mill(Cut{Path: append(out, out.Reverse()...)}, span{0, ramp}, above, below, w.PlungeFeed)
		}
		if w.mill(c, rest, below, below, feed); pass == passes {
			w.mill(c, span{0, rest.from}, below, below, feed)
		}
	}
}

// descend takes the cutter over a cut's start and down to a height that is already clear.
func (w *writer) descend(c Cut, z float64) {
	w.rapidZ(w.SafeHeight)
	if !w.spinning {
		w.block(ToolOn, "M3 S"+w.sWord(100), w.dwell(w.SpinUp))
		w.spinning, w.stats.Seconds = true, w.stats.Seconds+w.SpinUp
		w.rapidZ(w.SafeHeight)
	}
	w.travel(c)
	w.rapidZ(min(w.SafeHeight, 1))
	w.feedZ(z, w.PlungeFeed)
}

// mill follows a stretch of a cut from one height to another, and rises over its tabs.
func (w *writer) mill(c Cut, sp span, from, to, feed float64) {
	top := w.TabHeight - w.Depth
	stops := []float64{sp.from, sp.to}
	for _, tab := range c.tabs {
		if to < top {
			stops = append(stops, min(max(tab.from, sp.from), sp.to), min(max(tab.to, sp.from), sp.to))
		}
	}
	slices.Sort(stops)
	for k, end := range stops[1:] {
		at, floor := stops[k], math.Inf(-1)
		if middle := (at + end) / 2; slices.ContainsFunc(c.tabs, func(tab span) bool { return tab.from < middle && middle < tab.to }) {
			floor = top
		}
		height := func() float64 {
			return math.Round(1e4*max(floor, from+(to-from)*min(1, (at-sp.from)/(sp.to-sp.from)))) / 1e4
		}
		for i, s := range stretch(c.Path, span{at, end}) {
			if i == 0 {
				w.feedZ(height(), w.PlungeFeed)
			}
			at += s.Len()
			w.move(s, height(), feed)
		}
	}
}
