package gcode

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// skimHeight is how near to the stock, in millimetres, a cutter comes at rapid speed.
const skimHeight = 1

func (w *writer) router(c Cut) {
	depths, feed := w.depthsOf(c.Kind, c.layer), w.Feed
	if c.Kind == Mark {
		feed = w.MarkFeed
	}
	passes, length := w.passesFor(depths), c.Path.Len()
	ramp := w.ramp(depths, length)
	if len(c.tabs) > 0 && !c.isRound() {
		ramp = w.ramp(depths, min(length, 2*c.tabs[0].from))
	}
	w.stats.Pierces++
	level := func(pass float64) float64 { return -depths.from - (depths.to-depths.from)*pass/passes }
	for pass := 1.0; pass <= passes; pass++ {
		above, below := level(pass-1), level(pass)
		if pass == 1 || !c.isRound() {
			w.descend(c, max(above, w.floorAt(c, 0)))
		}
		rest := span{0, length}
		switch {
		case ramp == 0:
			if w.feedZ(max(below, w.floorAt(c, 0)), w.PlungeFeed); c.Kind == Drill && pass < passes {
				w.rapidZ(min(w.SafeHeight, skimHeight)) // to clear the chips
			}
		case c.isRound():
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

// floorAt returns the lowest that the cutter may go at a distance along a cut.
func (w *writer) floorAt(c Cut, at float64) float64 {
	if slices.ContainsFunc(c.tabs, func(tab span) bool { return tab.from <= at && at < tab.to }) {
		return w.TabHeight - w.Depth
	}
	return math.Inf(-1)
}

// descend takes the right cutter over a cut's start, and down to a height that is already clear.
func (w *writer) descend(c Cut, z float64) {
	tool := w.Tool
	if c.Kind == Mark {
		tool = cmp.Or(w.MarkTool, tool)
	}
	if tool != w.tool {
		w.changeTool(tool)
	}
	w.rapidZ(w.SafeHeight)
	if !w.spinning {
		w.block(ToolOn, "M3 S"+w.sWord(100), w.dwell(w.SpinUp))
		w.spinning, w.stats.Seconds = true, w.stats.Seconds+w.SpinUp
		w.rapidZ(w.SafeHeight)
	}
	w.travel(c)
	w.rapidZ(min(w.SafeHeight, skimHeight))
	w.feedZ(z, w.PlungeFeed)
}

func (w *writer) changeTool(tool int) {
	if w.spinning {
		w.rapidZ(w.SafeHeight)
		w.block(ToolOff, "M5")
	}
	w.line(fmt.Sprintf("T%d M6", tool))
	// With no Z in its block, some controls move at once by the length.
	w.line(fmt.Sprintf("G0 G43 H%d Z%s", tool, w.length(w.SafeHeight)))
	w.tool, w.z, w.spinning, w.placed = tool, w.SafeHeight, false, false
}

// mill follows a stretch of a cut from one height to another, and rises over its tabs.
func (w *writer) mill(c Cut, sp span, from, to, feed float64) {
	stops := []float64{sp.from, sp.to}
	for _, tab := range c.tabs {
		if to < w.TabHeight-w.Depth {
			stops = append(stops, min(max(tab.from, sp.from), sp.to), min(max(tab.to, sp.from), sp.to))
		}
	}
	slices.Sort(stops)
	for k, end := range stops[1:] {
		at, floor := stops[k], w.floorAt(c, (stops[k]+end)/2)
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
