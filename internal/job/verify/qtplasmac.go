package verify

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"nfpd/gcode"
)

// QtPlasmaC's outputs and spindles.
const (
	heightPin, torchPin, speedPin = 2, 3, 3
	torch, scribe, spotter        = 0, 1, 2
	allSpindles                   = -1
	// materialsFeed stands for whatever the controller's material says.
	materialsFeed = -1
)

// qtPlasmaC is a table whose controller probes and holds the height itself.
type qtPlasmaC struct {
	*rules
	spindle       float64
	speed         float64 // per cent; 0 for full
	heightLocked  bool
	chosen, ready bool // the material has been named, and waited for
}

func (q *qtPlasmaC) code(c code, b *block) error {
	switch p := b.get('P', -1); {
	case c == "M190" && !q.moved && q.MaterialNumber >= 0 && p == float64(q.MaterialNumber):
		q.chosen = true
	case c == "M66" && q.chosen && p == 3 && b.get('L', 0) == 3 && b.get('Q', 0) == 1:
		q.ready = true
	case c == "M52" && p == 1:
		q.stated[c] = true
	case c == "M68" && b.get('E', 0) == speedPin && b.get('Q', -1) == 0, c == "M67" && b.get('E', 0) == speedPin && q.waiting:
		q.speed, q.stated[c] = b.get('Q', -1), true
	case (c == "M62" || c == "M65") && p == heightPin:
		q.heightLocked = c == "M62"
	case (c == "M62" || c == "M65") && p == torchPin && q.TorchOffOvercut > 0:
	case c == "M6" && (q.tool == 0 || q.tool == 1):
	case c == "G43" && b.get('H', -1) == 0:
		q.measured = true
	case c == "M5" && (b.get('$', torch) == allSpindles || q.c.on && b.get('$', torch) == q.spindle) && !q.waiting:
		q.placed = false // the load filter wants a move before the next start
	case c == "M5":
		return errors.New("it stops the wrong tool")
	default:
		return errOutOfPlace
	}
	return nil
}

// material checks the comment that makes a temporary material.
func (r *rules) material(comment string) error {
	q := r.process.(*qtPlasmaC)
	if q.MaterialNumber >= 0 || q.moved || q.c.unit == 0 {
		return errOutOfPlace
	}
	unit := q.c.unit
	want := map[string]float64{"o": 0, "kw": q.c.Kerf / unit, "ph": q.PierceHeight / unit, "pd": q.PierceDelay, "ch": q.CutHeight / unit, "fr": q.Feed / unit}
	if q.Amps > 0 {
		want["ca"] = q.Amps
	}
	if q.Volts > 0 {
		want["cv"], want["th"] = q.Volts, 1
	}
	for item := range strings.SplitSeq(comment, ", ") {
		name, given, _ := strings.Cut(item, "=")
		v, err := strconv.ParseFloat(given, 64)
		if wanted, known := want[name]; err != nil || !known || math.Abs(v-wanted) > 0.001+0.001*wanted {
			return fmt.Errorf("the material's %s is not as it is set", name)
		}
		delete(want, name)
	}
	if q.ready = true; len(want) > 0 {
		return errors.New("the material lacks a value")
	}
	return nil
}

func (q *qtPlasmaC) switchOn(b *block) error {
	kind, name := q.c.current().kind, gcode.ToolOn
	q.spindle = map[gcode.Kind]float64{gcode.Mark: scribe, gcode.Spot: spotter}[kind]
	tool := 0
	switch {
	case kind == gcode.Mark && q.c.Templates[gcode.MarkOn] == nil:
		tool, name = 1, gcode.MarkOn
	case kind == gcode.Mark:
		name = gcode.MarkOn
	case kind == gcode.Spot:
		name = ""
	}
	switch {
	case !q.ready:
		return errors.New("the tool comes on with no material")
	case q.tool != tool:
		return errors.New("the tool comes on with the other tool's offset")
	case q.c.coasting || q.heightLocked || q.speed != 0:
		return errors.New("the tool comes on as the last hole left it")
	case b != nil && (b.get('$', -1) != q.spindle || b.get('S', 0) != 1):
		return fmt.Errorf("it should be M3 $%g S1", q.spindle)
	}
	return q.ownCodes(b, name)
}

func (q *qtPlasmaC) move(m *move, b *block) error {
	const longestSpot = 0.01 // mm
	kind := q.c.current().kind
	switch {
	case b.has['Z']:
		return errors.New("the controller moves Z itself")
	case !q.c.on:
		return nil
	case kind == gcode.Mark:
		return errors.Join(q.setOff(0), q.wantFeed(q.MarkFeed))
	case kind == gcode.Spot && m.To.Dist(q.c.current().start) > longestSpot:
		return errors.New("a spot is no cut")
	case q.feed != materialsFeed:
		return errors.New("it does not cut at the material's feed")
	}
	speed := 0.0
	if m.small = q.heightLocked; m.small {
		speed = math.Round(100 * q.SmallHoleFeed / q.Feed)
	}
	if math.Abs(q.speed-speed) > 1 {
		return errors.New("height control and the speed do not agree on whether this is a small hole")
	}
	return q.setOff(0)
}

func (q *qtPlasmaC) template(name gcode.Block) error {
	switch name {
	case gcode.THCOff, gcode.THCOn:
		q.heightLocked = name == gcode.THCOff
	case gcode.ToolOff, gcode.MarkOff:
		q.placed = false
	default:
	}
	return nil
}

func (q *qtPlasmaC) finish() error {
	if q.tool != 0 || q.c.coasting || q.heightLocked || q.speed != 0 {
		return errors.New("the program leaves the scribe's offset on, or the torch, its speed or its height held back")
	}
	return nil
}
