package verify

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

type router struct{ *rules }

func (r *router) code(c code, b *block) error {
	switch {
	case c == "G4":
	case c == "M5" && near(r.c.z, r.SafeHeight), c == "M6" && r.Tool > 0:
	case c == "G43" && !r.measured && b.get('H', -1) == float64(r.tool) && b.has['Z']:
		r.measured = true
	default:
		return errOutOfPlace
	}
	return nil
}

func (r *router) switchOn(b *block) error {
	switch {
	case !near(r.c.z, r.SafeHeight):
		return errors.New("the spindle starts before the cutter is lifted")
	case b != nil && (b.codes[0] != "M3" || math.Abs(b.get('S', 0)-r.Spindle) > 0.5):
		return fmt.Errorf("the spindle should turn clockwise at S%g", r.Spindle)
	}
	return r.ownCodes(b, gcode.ToolOn)
}

func (r *router) move(m *move, b *block) error {
	const lowestRapid = 1 // mm above the stock
	depth, feed, tool := r.c.Depth, r.Feed, r.Tool
	if r.c.current().kind == gcode.Mark {
		depth, feed, tool = r.MarkDepth, r.MarkFeed, cmp.Or(r.MarkTool, r.Tool)
	}
	switch rapid := r.c.motion == 0; {
	case rapid && b.any("XY") && !(near(m.zFrom, r.SafeHeight) && near(m.zTo, r.SafeHeight)):
		return errors.New("it is a rapid with the cutter below its safe height")
	case rapid && !near(m.zTo, r.SafeHeight) && !(near(m.zTo, min(lowestRapid, r.SafeHeight)) && r.placed):
		return errors.New("it is a rapid to the wrong height")
	case rapid:
		return nil
	case !r.c.on || !r.placed:
		return errors.New("it feeds with the spindle off, or before it has gone to its place")
	case r.tool != tool:
		return fmt.Errorf("it cuts with tool %d, and should with %d", r.tool, tool)
	case m.zTo < -depth-0.001:
		return fmt.Errorf("it goes deeper than %g mm", depth)
	case m.zTo > 0.001 || m.zFrom > lowestRapid+0.001 || m.zFrom > 0.001 && m.From != m.To:
		return errors.New("it feeds through the air")
	case !near(m.zFrom, m.zTo) || sameFeed(r.feed, r.PlungeFeed): // a ramp may be flat for a stretch
		feed = r.PlungeFeed
	}
	return errors.Join(r.setOff(r.SpinUp), r.wantFeed(feed))
}

func (r *router) template(name gcode.Block) error {
	if name == gcode.ToolOff && !near(r.c.z, r.SafeHeight) {
		return errors.New("the spindle stops in the stock")
	}
	return nil
}

func (r *router) finish() error { return nil }

func (m *move) zAt(p geom.Point) float64 {
	if m.From == m.To || m.zFrom == m.zTo {
		return min(m.zFrom, m.zTo)
	}
	return m.zFrom + (m.zTo-m.zFrom)*m.Nearest(p)
}

// checkPasses makes sure that no move takes more than one pass off what was left there, and that no tab is cut too low.
func (c *checker) checkPasses(on *sheet, moves []move) {
	const slack = 0.02 // mm: on a ramp, a point is found only to within the tolerance of the path
	index, pass := spatial.New(len(moves), func(i int) geom.Box { return moves[i].Bounds() }), on.Machine.PassDepth+slack
	for n := range moves {
		m := &moves[n]
		for _, p := range [...]geom.Point{m.At(0.5), m.To} {
			z := m.zAt(p)
			cleared := z >= -pass
			for i := range index.Around(p, pathTolerance) {
				if cleared = cleared || i < n && moves[i].Dist(p) <= pathTolerance && moves[i].zAt(p) <= z+pass; cleared {
					break
				}
			}
			if !cleared {
				c.fault("line %d takes more than %g mm in one pass", m.line, on.Machine.PassDepth)
				break
			}
		}
	}
	for _, tab := range on.tabs {
		top := on.Machine.TabHeight - on.Depth
		lowest := 0.0
		for i := range index.Around(tab[1], pathTolerance) {
			if moves[i].Dist(tab[1]) <= pathTolerance {
				lowest = min(lowest, moves[i].zAt(tab[1]))
			}
		}
		if math.Abs(lowest-top) > slack {
			c.fault("the tab at %s is %.2f mm high, and should be %g", place(tab[1]), lowest+on.Depth, on.Machine.TabHeight)
		}
	}
}
