package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"nfpd/gcode"
)

type laser struct {
	*rules
	dynamic bool
}

func (l *laser) marking() bool { return l.c.current().kind == gcode.Mark }

func (l *laser) code(c code, _ *block) error {
	switch {
	case c == "M5" && !l.waiting:
	case c != "G4":
		return errOutOfPlace
	case l.dynamic || l.c.Dialect == gcode.Grbl && l.c.motion == 0:
		return errors.New("the beam is dark during the dwell")
	}
	return nil
}

func (l *laser) switchOn(b *block) error {
	power, name := l.Power, gcode.ToolOn
	if l.marking() {
		power, name = l.MarkPower, gcode.MarkOn
	}
	switch {
	case l.SafeHeight > 0 && !near(l.c.z, l.CutHeight):
		return errors.New("the beam comes on with the head at the wrong height")
	case l.air != l.AirAssist:
		return errors.New("the beam comes on with no air")
	case b == nil:
		return nil
	case math.Abs(b.get('S', -1)-power) > 0.001:
		return fmt.Errorf("the power should be S%g", power)
	}
	l.dynamic = slices.Contains(b.codes, "M4")
	return errors.Join(l.ownCodes(b, name), l.ownCodes(b, gcode.ToolOn))
}

func (l *laser) move(m *move, b *block) error {
	switch {
	case b.has['Z'] && l.SafeHeight == 0:
		return errors.New("the machine has no Z")
	case b.has['Z'] && (l.c.on || b.any("XY") || l.c.motion != 0 || !near(m.zTo, l.SafeHeight) && !near(m.zTo, l.CutHeight)):
		return errors.New("the head may only go straight to its safe height or its cutting height, with the beam off")
	case l.SafeHeight > 0 && !l.moved && !near(m.zTo, l.SafeHeight):
		return errors.New("the head moves before it is lifted")
	case !l.c.on:
		return nil
	case l.dynamic != l.DynamicPower:
		return errors.New("the power is not dynamic, or constant, as it is set")
	case l.marking():
		return errors.Join(l.setOff(0), l.wantFeed(l.MarkFeed))
	}
	return errors.Join(l.setOff(l.PierceDelay), l.wantFeed(l.Feed))
}

func (l *laser) template(gcode.Block) error { return nil }
func (l *laser) finish() error              { return nil }
