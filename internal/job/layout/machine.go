package layout

import (
	"cmp"
	"fmt"

	"nfpd/gcode"
	"nfpd/geom"
)

// Extras are what a sheet's program does, or leaves undone, beyond the parts' own lines.
type Extras struct {
	Tabs    []Line `json:"tabs,omitempty"`   // each by the start, middle and end of its gap
	Unheld  []int  `json:"unheld,omitempty"` // the placements that no tab could hold
	Labels  []Line `json:"labels,omitempty"`
	Crops   []Line `json:"crops,omitempty"`
	Spots   Line   `json:"spots,omitempty"` // plunged or centre-marked
	Cramped Line   `json:"cramped_starts,omitempty"`

	Shared []SharedLine `json:"shared_lines,omitempty"`
	// SharedLength is that of the shared lines, which is what they save in each pass.
	SharedLength float64 `json:"shared_length,omitempty"`
}

// SharedLine is a stretch of toolpath that forms the edges of two placements, and is cut once.
type SharedLine struct {
	Line       Line   `json:"line"` // its two ends
	Placements [2]int `json:"placements"`
}

// Len returns the line's length.
func (s SharedLine) Len() float64 { return s.Line[0].Dist(s.Line[len(s.Line)-1]) }

// Machine is all that a program's codes are judged by. Lengths are millimetres, feeds mm/min and times seconds.
type Machine struct {
	Inches        bool   `json:"inches,omitempty"`
	DwellMillis   bool   `json:"dwell_in_ms,omitempty"`
	WorkOffset    string `json:"work_offset,omitempty"`
	Park          Line   `json:"park,omitempty"`
	ProgramNumber int    `json:"program_number,omitempty"`

	Feed       float64 `json:"feed"`
	PlungeFeed float64 `json:"plunge_feed"`
	SafeHeight float64 `json:"safe_height"`
	Lead       float64 `json:"lead"` // the longer of the two
	Marks      bool    `json:"marks"`
	MarkFeed   float64 `json:"mark_feed"`

	Power        float64 `json:"power,omitempty"` // as an S word
	MarkPower    float64 `json:"mark_power,omitempty"`
	Passes       int     `json:"passes,omitempty"`
	DynamicPower bool    `json:"dynamic_power,omitempty"`
	AirAssist    bool    `json:"air_assist,omitempty"`
	PierceDelay  float64 `json:"pierce_delay,omitempty"`
	CutHeight    float64 `json:"cut_height,omitempty"`

	PierceHeight    float64 `json:"pierce_height,omitempty"`
	TouchOff        bool    `json:"touch_off,omitempty"`
	ProbeOffset     float64 `json:"probe_offset,omitempty"`
	SmallHole       float64 `json:"small_hole,omitempty"`
	SmallHoleFeed   float64 `json:"small_hole_feed,omitempty"`
	CornerLoop      float64 `json:"corner_loop,omitempty"`
	TorchOffOvercut float64 `json:"torch_off_overcut,omitempty"`
	MaterialNumber  int     `json:"material_number,omitempty"`
	Amps            float64 `json:"amps,omitempty"`
	Volts           float64 `json:"volts,omitempty"`

	PassDepth float64 `json:"pass_depth,omitempty"`
	MarkDepth float64 `json:"mark_depth,omitempty"`
	TabHeight float64 `json:"tab_height,omitempty"`
	Spindle   float64 `json:"spindle,omitempty"`
	SpinUp    float64 `json:"spin_up,omitempty"`
	Tool      int     `json:"tool,omitempty"`
	MarkTool  int     `json:"mark_tool,omitempty"`
}

// SettingsOf returns the settings of a job's nth program, from 0, less the spacing and the margin.
func SettingsOf(m gcode.Machine, s gcode.Settings, n int) Settings {
	const usualPower, usualProgram, highestProgram = 1000, 1001, 7999
	out := &Machine{
		Inches: m.Inches, DwellMillis: m.Dialect == gcode.Fanuc || m.Dialect == gcode.Mach3 && m.DwellMillis,
		Feed: s.Feed, PlungeFeed: s.PlungeFeed, SafeHeight: s.SafeHeight, Lead: max(s.LeadIn, s.LeadOut), Marks: m.CanMark(s.Process), MarkFeed: s.MarkFeed,
	}
	if m.WorkOffset != 0 {
		out.WorkOffset = fmt.Sprint("G", m.WorkOffset)
	}
	if m.Park != nil {
		out.Park = Line{*m.Park}
	}
	if m.Dialect == gcode.Fanuc {
		out.ProgramNumber = (cmp.Or(m.ProgramNumber, usualProgram)+n-1)%highestProgram + 1
	}
	settings := Settings{
		Kerf: s.Kerf, TabWidth: s.TabWidth, TabsUpTo: s.TabsUpTo, Overcut: s.Overcut,
		Dialect: m.Dialect, Process: s.Process, DogBones: s.DogBones, CommonLine: s.CommonLine, Templates: m.Blocks(s), Machine: out,
	}
	switch full := cmp.Or(m.MaxPower, usualPower); s.Process {
	case gcode.Laser:
		out.Power, out.MarkPower, out.Passes = s.Power/100*full, s.MarkPower/100*full, s.Passes
		out.DynamicPower, out.AirAssist, out.PierceDelay, out.CutHeight = s.DynamicPower, s.AirAssist, s.PierceDelay, s.CutHeight
	case gcode.Plasma:
		out.Power, out.PierceDelay, out.CutHeight, out.PierceHeight = full, s.PierceDelay, s.CutHeight, s.PierceHeight
		out.TouchOff, out.ProbeOffset, out.SmallHole, out.SmallHoleFeed = s.TouchOff, s.ProbeOffset, s.SmallHole, s.Feed*s.SmallHoleFeed/100
		out.CornerLoop, out.TorchOffOvercut, out.MaterialNumber, out.Amps, out.Volts = s.CornerLoop, s.TorchOffOvercut, s.MaterialNumber, s.Amps, s.Volts
	case gcode.Router:
		settings.Depth, out.PassDepth, out.MarkDepth, out.TabHeight = s.Depth, s.PassDepth, s.MarkDepth, s.TabHeight
		out.Spindle, out.SpinUp, out.Tool, out.MarkTool = s.Spindle, s.SpinUp, s.Tool, s.MarkTool
	}
	return settings
}

// flatness is how closely the lines of a layout follow the drawn ones, in millimetres.
const flatness = 0.005

// Flatten returns paths as lines, on which a closed one repeats its first point.
func Flatten(paths []geom.Path) []Line {
	lines := []Line{}
	for _, path := range paths {
		line := Line(path.Flatten(flatness))
		if path.Closed() {
			line = append(line, line[0])
		}
		lines = append(lines, line)
	}
	return lines
}

// ExtrasOf returns those of a sheet that has been planned.
func ExtrasOf(sheet gcode.Sheet, plan *gcode.Plan) Extras {
	e := Extras{Unheld: plan.Unheld, Labels: Flatten(sheet.Marks), Crops: Flatten(sheet.Crops), Cramped: Line(plan.Cramped)}
	for _, tab := range plan.Tabs {
		e.Tabs = append(e.Tabs, tab[:])
	}
	for _, s := range plan.Shared {
		e.Shared, e.SharedLength = append(e.Shared, SharedLine{Line{s.From, s.To}, s.Pieces}), e.SharedLength+s.Len()
	}
	e.SharedLength = Round(e.SharedLength, 1)
	for _, c := range plan.Cuts {
		if c.Kind == gcode.Spot || c.Kind == gcode.Drill {
			e.Spots = append(e.Spots, c.Path.Start())
		}
	}
	return e
}
