package gcode

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Process is a way of cutting.
type Process string

// The processes.
const (
	Laser  Process = "laser"
	Plasma Process = "plasma"
	Router Process = "router"
)

// LeadStyle is the shape of the way into and out of a contour.
type LeadStyle string

// The styles.
const (
	LeadArc  LeadStyle = "arc"  // a tangent quarter circle
	LeadLine LeadStyle = "line" // along an edge at a corner, or else square to the edge
)

// Settings say how to cut one material. Lengths are millimetres, feeds mm/min
// and times seconds. Start from [Defaults]; docs/settings.md explains each field.
type Settings struct {
	Process   Process
	Kerf      float64
	Reverse   bool    // outlines anticlockwise and holes clockwise
	Thickness float64 // of the stock; 0 if it is not known

	SmallFirst, SpreadHeat bool
	CommonLine             bool // a line that two parts share is cut once

	Lead            LeadStyle
	LeadIn, LeadOut float64
	Overcut         float64

	TabWidth, TabSpacing, TabHeight float64
	TabsUpTo                        float64 // only parts no longer than this get tabs; 0 means all

	Feed, PlungeFeed, MarkFeed float64
	Power, MarkPower           float64 // per cent
	Passes                     int
	PierceDelay                float64
	DynamicPower, AirAssist    bool

	PierceHeight, CutHeight float64
	SafeHeight              float64 // for a laser, 0 means that Z never moves
	TouchOff                bool
	ProbeOffset             float64
	SmallHole               float64 // diameter
	SmallHoleFeed           float64 // per cent
	MaterialNumber          int     // in QtPlasmaC's table; -1 carries the cut data in the file
	Amps, Volts             float64 // for QtPlasmaC; 0 if not known
	Spots                   bool
	CornerLoop              float64 // radius
	TorchOffOvercut         float64

	Depth, PassDepth, MarkDepth float64
	RampAngle                   float64 // degrees; 90 plunges
	Spindle, SpinUp             float64
	DogBones                    bool
	OnionSkin                   float64
	Tool, MarkTool              int // 0 leaves the tool and its length alone
}

// Defaults returns starting values for thin mild steel, or for a router 6 mm board.
func Defaults(p Process) Settings {
	s := Settings{
		Process: p, Lead: LeadArc, TabSpacing: 300, TabHeight: 2, Passes: 1, Power: 100, MarkPower: 15, MarkFeed: 3000,
		PlungeFeed: 600, SmallHole: 32, SmallHoleFeed: 60, MaterialNumber: -1,
		Depth: 6.3, PassDepth: 3, MarkDepth: 0.3, RampAngle: 10, Spindle: 18000, SpinUp: 3,
	}
	switch p {
	case Laser:
		s.Kerf, s.LeadIn, s.Feed, s.PierceDelay = 0.2, 2, 2000, 0.1
	case Plasma:
		s.Kerf, s.LeadIn, s.LeadOut, s.Feed, s.PierceDelay = 1.5, 4, 2, 3000, 0.4
		s.PierceHeight, s.CutHeight, s.SafeHeight, s.TouchOff, s.Spots = 3.8, 1.5, 20, true, true
	case Router:
		s.Kerf, s.Feed, s.MarkFeed, s.SafeHeight, s.SmallFirst = 6, 2000, 2000, 10, true
	}
	return s
}

// Check returns an error if the settings cannot give a sound program.
func (s Settings) Check() error {
	switch {
	case s.Process != Laser && s.Process != Plasma && s.Process != Router:
		return fmt.Errorf("the process %q is not laser, plasma or router", s.Process)
	case !(min(s.Kerf, s.LeadIn, s.LeadOut, s.Overcut, s.TabWidth, s.PierceDelay, s.SafeHeight, s.CornerLoop, s.TorchOffOvercut, s.OnionSkin) >= 0):
		return errors.New("no length, height or delay can be negative")
	case !(min(s.Feed, s.PlungeFeed, s.MarkFeed, s.SmallHoleFeed, s.TabSpacing, s.Power) > 0) || s.Passes < 1:
		return errors.New("feeds, power, passes and tab spacing must be above 0")
	case s.Process == Plasma && !(0 < s.CutHeight && s.CutHeight <= s.PierceHeight && s.PierceHeight <= s.SafeHeight):
		return errors.New("a torch needs 0 < cut_height ≤ pierce_height ≤ safe_height")
	case s.Process == Laser && s.SafeHeight > 0 && s.SafeHeight <= s.CutHeight:
		return errors.New("safe_height must be above cut_height, or 0 for a laser that does not lift")
	case s.Process == Plasma && s.CommonLine:
		return errors.New("common_line is not for plasma: an arc cannot start over a kerf or safely cross one, and leaves its bevel on one of the two parts; " +
			"set cut.common_line = false")
	case s.Process != Router && (s.DogBones || s.OnionSkin > 0 || s.Tool > 0 || s.MarkTool > 0):
		return errors.New("dog_bones, onion_skin, tool and mark_tool are only for a router")
	case s.Process != Plasma && (s.CornerLoop > 0 || s.TorchOffOvercut > 0):
		return errors.New("corner_loop and torch_off_overcut are only for plasma")
	case s.Process != Laser && (s.DynamicPower || s.AirAssist):
		return errors.New("dynamic_power and air_assist are only for a laser")
	case s.Process != Router:
		return nil
	case !(min(s.Kerf, s.Depth, s.PassDepth, s.MarkDepth, s.RampAngle, s.Spindle, s.SafeHeight) > 0):
		return errors.New("a router needs a kerf, depths, a ramp angle, a spindle speed and a safe height above 0")
	case s.Depth/s.PassDepth > 200:
		return errors.New("depth and pass_depth would take more than 200 passes")
	case s.MarkDepth >= s.Depth:
		return errors.New("mark_depth must be less than depth")
	case s.TabWidth > 0 && !(0 < s.TabHeight && s.TabHeight < s.Depth):
		return errors.New("tab_height must be between 0 and depth")
	case s.OnionSkin > 0 && s.OnionSkin >= s.underside():
		return errors.New("onion_skin must be less than the stock's thickness")
	case s.MarkTool > 0 && s.Tool == 0:
		return errors.New("with a mark_tool, set tool too, so that the cutter is put back")
	}
	return nil
}

// pierceRoom is how far a pierce keeps from any part: its crater is about twice as wide as the kerf.
func (s Settings) pierceRoom() float64 {
	if s.Process == Router {
		return s.Kerf / 2
	}
	return max(s.Kerf, 0.05)
}

// web is the thinnest scrap between two kerfs that is trusted to hold anything.
func (s Settings) web() float64 { return max(0.3, s.Kerf/3) }

// reach is how near two toolpaths may come before they leave no web.
func (s Settings) reach() float64 { return s.Kerf + s.web() }

// Room returns the least spacing between parts at which every lead fits, with a web between it and the next kerf.
func (s Settings) Room() float64 {
	return s.Kerf + max(s.LeadIn, s.LeadOut, 2*s.CornerLoop) + s.reach()
}

// breakThrough is how far a router is taken to go below stock whose thickness is not known.
const breakThrough = 0.3

func (s Settings) underside() float64 { return min(cmp.Or(s.Thickness, s.Depth-breakThrough), s.Depth) }

// depthsOf returns from what depth to what depth a router takes a cut.
func (s Settings) depthsOf(kind Kind, l layer) span {
	switch {
	case kind == Mark:
		return span{0, s.MarkDepth}
	case l == aboveSkin:
		return span{0, s.underside() - s.OnionSkin}
	case l == skin:
		return span{s.underside() - s.OnionSkin, s.Depth}
	}
	return span{0, s.Depth}
}

func (s Settings) passesFor(depths span) float64 {
	return math.Ceil((depths.to-depths.from)/s.PassDepth - 1e-9)
}

// ramp returns the length over which a router goes down by one pass, on a path of a given length.
func (s Settings) ramp(depths span, length float64) float64 {
	const shortest = 0.1 // mm; any less is a plunge
	ramp := min((depths.to-depths.from)/s.passesFor(depths)/math.Tan(min(s.RampAngle, 90)*math.Pi/180), length)
	if ramp < shortest {
		return 0
	}
	return ramp
}
