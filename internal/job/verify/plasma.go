package verify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"nfpd/gcode"
)

// plasma is a table on which the program itself moves the torch up and down.
type plasma struct {
	*rules
	heightControl bool
	told          bool // the program has said whether that is on
	probed        int  // the steps of the touch-off that are done, at this place
}

// step is one line of a touch-off.
type step struct {
	code    code
	z, feed float64 // feed is 0 for a line that has none
}

func (p *plasma) touchOff() []step {
	const inch = 25.4
	switch {
	case !p.TouchOff || p.c.Templates[gcode.ToolOn] != nil:
		return nil
	case p.c.Dialect == gcode.FireControl:
		rise := 0.02*inch + cmp.Or(p.ProbeOffset, 0.02*inch)
		return []step{{"G92", 0, 0}, {"G38.2", -5 * inch, 100 * inch}, {"G38.4", inch / 2, 20 * inch}, {"G92", 0, 0}, {"G0", rise, 0}, {"G92", 0, 0}}
	case p.accepted["G31"]:
		return []step{{"G31", -50, p.PlungeFeed}, {"G92", -p.ProbeOffset, 0}}
	}
	return []step{{"G38.2", -50, p.PlungeFeed}, {"G92", -p.ProbeOffset, 0}}
}

func (p *plasma) probe(c code, b *block) error {
	steps := p.touchOff()
	if p.probed >= len(steps) || !p.placed || p.c.current().begun {
		return errOutOfPlace
	}
	want := steps[p.probed]
	if p.probed++; c != want.code || !b.has['Z'] || !near(b.value['Z']*p.c.unit, want.z) || want.feed > 0 && !sameFeed(p.feed, want.feed) {
		return fmt.Errorf("the touch-off should go on with %s to %g mm", want.code, want.z)
	}
	return nil
}

func (p *plasma) code(c code, b *block) error {
	switch c {
	case "G4":
		if !near(p.c.z, p.PierceHeight) {
			return errors.New("the torch waits at the wrong height")
		}
	case "H0", "H1":
		return errors.Join(p.ownCodes(b, gcode.THCOn), p.setHeightControl(c == "H1"))
	case "M5":
		return errors.Join(p.ownCodes(b, gcode.ToolOff), p.switchOff())
	case "G31", "G38.2", "G38.4", "G92":
		return p.probe(c, b)
	default:
		return errOutOfPlace
	}
	return nil
}

func (p *plasma) setHeightControl(on bool) error {
	if p.heightControl, p.told = on, true; on && p.c.Dialect == gcode.FireControl && !(p.c.on && (p.byHand || near(p.c.z, p.CutHeight))) {
		return errors.New("height control comes on before the torch is cutting")
	}
	return nil
}

func (p *plasma) switchOff() error {
	if p.c.Dialect == gcode.FireControl && p.heightControl {
		return errors.New("the torch goes out with height control on")
	}
	if p.probed = 0; p.waiting && p.c.current().kind != gcode.Spot {
		return errors.New("the torch goes out before it has moved")
	}
	return p.setOff(0)
}

func (p *plasma) switchOn(b *block) error {
	switch marking := p.c.current().kind == gcode.Mark; {
	case p.c.Dialect == gcode.FireControl && !p.told:
		return errors.New("height control may still be on")
	case b == nil:
		return nil
	case marking || !slices.Contains(b.codes, "M3"):
		return errors.New("the torch would cut here")
	case p.probed != len(p.touchOff()):
		return errors.New("the torch fires with no touch-off")
	case !near(p.c.z, p.PierceHeight):
		return fmt.Errorf("the torch should fire %g mm above the sheet", p.PierceHeight)
	case p.c.Dialect != gcode.FireControl && !near(b.get('S', 0), p.Power):
		return fmt.Errorf("the torch should fire with S%g", p.Power)
	}
	return p.ownCodes(b, gcode.ToolOn)
}

func (p *plasma) move(m *move, b *block) error {
	kind := p.c.current().kind
	switch {
	case b.has['Z'] && b.any("XY"):
		return errors.New("the torch moves up or down along with X and Y")
	case b.has['Z'] && p.c.on:
		if p.c.motion != 1 || !p.waiting || !near(m.zTo, p.CutHeight) || kind == gcode.Spot || kind == gcode.Mark {
			return fmt.Errorf("a lit torch may only feed down to %g mm", p.CutHeight)
		}
		return p.wantFeed(p.PlungeFeed)
	case b.has['Z'] && p.probed > 0 && p.probed < len(p.touchOff()):
		return p.probe(code(fmt.Sprint("G", p.c.motion)), b)
	case b.has['Z']:
		if p.c.motion != 0 || !near(m.zTo, p.SafeHeight) && !(near(m.zTo, p.PierceHeight) && p.probed == len(p.touchOff()) && p.placed) {
			return errors.New("the torch goes to the wrong height")
		}
		return nil
	case !p.c.on:
		// FireControl has no Z0 before its first touch-off.
		if p.probed = 0; !near(m.zTo, p.SafeHeight) && (p.c.Dialect != gcode.FireControl || !p.TouchOff || m.zTo < 1e9) {
			return errors.New("it is a rapid with the torch down")
		}
		return nil
	case kind == gcode.Mark:
		return errors.Join(p.setOff(0), p.wantFeed(p.MarkFeed))
	case kind == gcode.Spot || !p.byHand && !near(m.zTo, p.CutHeight):
		return fmt.Errorf("the torch should cut %g mm above the sheet", p.CutHeight)
	}
	if m.small = !sameFeed(p.feed, p.Feed); p.c.Dialect == gcode.FireControl || p.c.Templates[gcode.THCOff] != nil {
		m.small = !p.heightControl
	}
	if m.small {
		return errors.Join(p.setOff(p.PierceDelay), p.wantFeed(p.SmallHoleFeed))
	}
	return errors.Join(p.setOff(p.PierceDelay), p.wantFeed(p.Feed))
}

func (p *plasma) template(name gcode.Block) error {
	switch name {
	case gcode.THCOff, gcode.THCOn:
		return p.setHeightControl(name == gcode.THCOn)
	case gcode.ToolOn:
		p.c.z = p.CutHeight
	case gcode.ToolOff:
		return p.switchOff()
	default:
	}
	return nil
}

func (p *plasma) finish() error {
	if !p.heightControl && p.c.Dialect != gcode.FireControl {
		return errors.New("the program leaves height control off")
	}
	return nil
}
