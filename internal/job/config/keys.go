package config

import (
	"time"

	"nfpd/drawing"
	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/part"
)

// scope tells where a key may be set.
type scope int

const (
	inFile scope = 1 << iota
	inMaterial
	inJob
	following // its default follows from other settings

	anywhere = inFile | inMaterial | inJob
	cutting  = anywhere | following
)

func (s scope) home() string {
	if s&inFile == 0 {
		return "it belongs under [materials.NAME] in the machine's settings"
	}
	return "it belongs in the machine's settings"
}

// key is one setting. The table below is all that reading, checking and printing know of it.
type key struct {
	name, help string
	scope      scope
	set        func(*Settings, value) error
	show       func(*Settings) string
}

func newKey[T any](name string, where scope, f format[T], get func(*Settings) T, put func(*Settings, T), help string) key {
	return key{name, help, where, func(s *Settings, v value) error {
		t, err := f.parse(v)
		if err == nil {
			put(s, t)
		}
		return err
	}, func(s *Settings) string { return f.show(get(s)) }}
}

func bind[T any](name string, where scope, f format[T], field func(*Settings) *T, help string) key {
	return newKey(name, where, f, func(s *Settings) T { return *field(s) }, func(s *Settings, t T) { *field(s) = t }, help)
}

func template(b gcode.Block, help string) key {
	return newKey("machine.templates."+string(b), inFile, words,
		func(s *Settings) string { return s.Machine.Templates[b] },
		func(s *Settings, t string) { s.Machine.Templates[b] = t }, help)
}

func layers(role part.Role) key {
	return newKey("import."+string(role)+"_layers", inFile|inJob, listOf(words),
		func(s *Settings) []string { return s.Import.Parts.Roles.Layers[role] },
		func(s *Settings, t []string) { s.Import.Parts.Roles.Layers[role] = t }, "names in any case, with * and ?")
}

func colors(role part.Role) key {
	return newKey("import."+string(role)+"_colors", inFile|inJob, colorList,
		func(s *Settings) []drawing.Color { return s.Import.Parts.Roles.Colors[role] },
		func(s *Settings, t []drawing.Color) { s.Import.Parts.Roles.Colors[role] = t }, `such as "red" or "#0000ff"`)
}

var inches = convert(oneOf(drawing.Millimetre, drawing.Inch),
	func(u drawing.Unit) bool { return u == drawing.Inch },
	func(in bool) drawing.Unit {
		return map[bool]drawing.Unit{false: drawing.Millimetre, true: drawing.Inch}[in]
	})

var keys = []key{
	bind("sheet.width", anywhere, sheetSide, func(s *Settings) *float64 { return &s.Sheet.Width },
		"along X"),
	bind("sheet.height", anywhere, sheetSide, func(s *Settings) *float64 { return &s.Sheet.Height },
		"along Y"),
	bind("sheet.margin", anywhere, length(0, 1000), func(s *Settings) *float64 { return &s.Sheet.Margin },
		"from the sheet's edge to any part"),

	bind("nest.spacing", anywhere|following, length(0, 1000), func(s *Settings) *float64 { return &s.Nest.Spacing },
		"least distance between finished edges; at least the kerf"),
	bind("nest.rotations", anywhere, rotations, func(s *Settings) *Rotations { return &s.Nest.Rotations },
		`"auto", "free" for any angle, or a list of degrees such as [0, 180] for grain`),
	bind("nest.mirror", anywhere, boolean, func(s *Settings) *bool { return &s.Nest.Mirror },
		"parts may be turned over"),
	bind("nest.time", inFile|inJob, duration(time.Millisecond, 24*time.Hour), func(s *Settings) *time.Duration { return &s.Nest.Time },
		"an upper limit: a job that cannot improve ends sooner"),
	bind("nest.max_time", inFile, duration(time.Millisecond, 24*time.Hour), func(s *Settings) *time.Duration { return &s.Nest.MaxTime },
		"the most that a job.toml may ask for"),
	bind("nest.seed", inFile|inJob, integer(0, 1<<52), func(s *Settings) *int { return &s.Nest.Seed },
		"of the random search"),
	bind("nest.threads", inFile, integer(0, 256), func(s *Settings) *int { return &s.Nest.Threads },
		"0: all cores"),
	bind("nest.budget", inFile|inJob, integer(0, 1<<52), func(s *Settings) *int { return &s.Nest.Budget },
		"positions tried per thread, for a repeatable result; 0: go by the clock"),

	bind("machine.dialect", inFile, oneOf(gcode.Dialects()...), func(s *Settings) *gcode.Dialect { return &s.Machine.Dialect },
		"linuxcnc, qtplasmac, grbl, mach3, fanuc or firecontrol"),
	bind("machine.process", inFile, oneOf(gcode.Laser, gcode.Plasma, gcode.Router), func(s *Settings) *gcode.Process { return &s.Cut.Process },
		"laser, plasma or router; it sets the defaults of [cut] and of the spacing"),
	bind("machine.units", inFile, inches, func(s *Settings) *bool { return &s.Machine.Inches },
		"of the G-code: mm or in"),
	bind("machine.max_power", inFile, number(1, 1e6), func(s *Settings) *float64 { return &s.Machine.MaxPower },
		"the S word for full power"),
	bind("machine.rapid_feed", inFile, feed, func(s *Settings) *float64 { return &s.Machine.RapidFeed },
		"mm/min, for the estimate of time"),
	bind("machine.dwell_in_ms", inFile, boolean, func(s *Settings) *bool { return &s.Machine.DwellMillis },
		"as Mach3's option of that name is set"),
	bind("machine.work_offset", inFile, workOffset, func(s *Settings) *int { return &s.Machine.WorkOffset },
		"G54 to G59; \"\" leaves it as it is"),
	bind("machine.park", inFile, position, func(s *Settings) **geom.Point { return &s.Machine.Park },
		"[x, y] to go to at the end; []: stay"),
	bind("machine.program_number", inFile, integer(1, 7999), func(s *Settings) *int { return &s.Machine.ProgramNumber },
		"Fanuc: of a job's first sheet"),

	template(gcode.Header, "replaces the lines at the start, but not units and absolute mode"),
	template(gcode.Footer, "replaces the lines at the end"),
	template(gcode.ToolOn, "starts a cut, with any touch-off and dwell"),
	template(gcode.ToolOff, "ends a cut"),
	template(gcode.MarkOn, "starts a mark"),
	template(gcode.MarkOff, "ends a mark"),
	template(gcode.THCOff, "plasma: height control off, for a small hole"),
	template(gcode.THCOn, "plasma: height control on again"),

	bind("cut.kerf", cutting, length(0, 100), func(s *Settings) *float64 { return &s.Cut.Kerf },
		"for a router, the tool's diameter"),
	bind("cut.feed", cutting, feed, func(s *Settings) *float64 { return &s.Cut.Feed },
		"mm/min"),
	bind("cut.reverse", cutting, boolean, func(s *Settings) *bool { return &s.Cut.Reverse },
		"outlines anticlockwise and holes clockwise"),
	bind("cut.label", cutting, boolean, func(s *Settings) *bool { return &s.Label },
		"mark each part with its name or number, where it fits"),
	bind("cut.small_first", cutting, boolean, func(s *Settings) *bool { return &s.Cut.SmallFirst },
		"small parts before large ones"),
	bind("cut.spread_heat", cutting, boolean, func(s *Settings) *bool { return &s.Cut.SpreadHeat },
		"cut neighbours in separate rounds"),
	bind("cut.lead", cutting, oneOf(gcode.LeadArc, gcode.LeadLine), func(s *Settings) *gcode.LeadStyle { return &s.Cut.Lead },
		"arc or line"),
	bind("cut.lead_in", cutting, length(0, 200), func(s *Settings) *float64 { return &s.Cut.LeadIn },
		"how far into the scrap a cut starts"),
	bind("cut.lead_out", cutting, length(0, 200), func(s *Settings) *float64 { return &s.Cut.LeadOut },
		"how far into the scrap an outline ends"),
	bind("cut.overcut", cutting, length(0, 200), func(s *Settings) *float64 { return &s.Cut.Overcut },
		"laser, plasma: how far a contour runs past its start"),
	bind("cut.tab_width", cutting, length(0, 200), func(s *Settings) *float64 { return &s.Cut.TabWidth },
		"0: no tabs"),
	bind("cut.tab_spacing", cutting, length(1, 1e5), func(s *Settings) *float64 { return &s.Cut.TabSpacing },
		"along the outline"),
	bind("cut.tabs_up_to", cutting, length(0, 1e5), func(s *Settings) *float64 { return &s.Cut.TabsUpTo },
		"only parts no longer than this get tabs; 0: all"),
	bind("cut.tab_height", cutting, length(0, 200), func(s *Settings) *float64 { return &s.Cut.TabHeight },
		"router: from the bottom of the cut"),
	bind("cut.power", cutting, number(0.1, 100), func(s *Settings) *float64 { return &s.Cut.Power },
		"laser: per cent"),
	bind("cut.passes", cutting, integer(1, 100), func(s *Settings) *int { return &s.Cut.Passes },
		"laser"),
	bind("cut.dynamic_power", cutting, boolean, func(s *Settings) *bool { return &s.Cut.DynamicPower },
		"grbl laser: less power where the head slows (M4)"),
	bind("cut.air_assist", cutting, boolean, func(s *Settings) *bool { return &s.Cut.AirAssist },
		"laser: M8 at the start and M9 at the end"),
	bind("cut.mark_power", cutting, number(0, 100), func(s *Settings) *float64 { return &s.Cut.MarkPower },
		"laser: per cent"),
	bind("cut.mark_feed", cutting, feed, func(s *Settings) *float64 { return &s.Cut.MarkFeed },
		"mm/min"),
	bind("cut.pierce_delay", cutting, seconds, func(s *Settings) *float64 { return &s.Cut.PierceDelay },
		"laser, plasma"),
	bind("cut.pierce_height", cutting, length(0, 200), func(s *Settings) *float64 { return &s.Cut.PierceHeight },
		"plasma"),
	bind("cut.cut_height", cutting, length(0, 200), func(s *Settings) *float64 { return &s.Cut.CutHeight },
		"plasma, and a laser that lifts"),
	bind("cut.safe_height", cutting, length(0, 1000), func(s *Settings) *float64 { return &s.Cut.SafeHeight },
		"for rapids; at 0 a laser has no Z and goes round loose pieces"),
	bind("cut.plunge_feed", cutting, feed, func(s *Settings) *float64 { return &s.Cut.PlungeFeed },
		"mm/min, for probing, going down and ramps"),
	bind("cut.touch_off", cutting, boolean, func(s *Settings) *bool { return &s.Cut.TouchOff },
		"plasma: probe before each pierce"),
	bind("cut.probe_offset", cutting, length(0, 50), func(s *Settings) *float64 { return &s.Cut.ProbeOffset },
		"plasma: how far the torch floats before its switch trips"),
	bind("cut.small_hole", cutting, length(0, 1000), func(s *Settings) *float64 { return &s.Cut.SmallHole },
		"plasma: narrower holes are cut slowly, with height control off"),
	bind("cut.small_hole_feed", cutting, number(10, 100), func(s *Settings) *float64 { return &s.Cut.SmallHoleFeed },
		"plasma: per cent"),
	bind("cut.material_number", cutting, integer(-1, 999_999), func(s *Settings) *int { return &s.Cut.MaterialNumber },
		"in QtPlasmaC's table; -1: the program carries these settings"),
	bind("cut.amps", cutting, number(0, 1000), func(s *Settings) *float64 { return &s.Cut.Amps },
		"QtPlasmaC: the current of the program's own material"),
	bind("cut.volts", cutting, number(0, 400), func(s *Settings) *float64 { return &s.Cut.Volts },
		"QtPlasmaC: its arc voltage, for height control"),
	bind("cut.spots", cutting, boolean, func(s *Settings) *bool { return &s.Cut.Spots },
		"plasma: mark the centres of holes too small to cut, and points"),
	bind("cut.corner_loop", cutting, length(0, 50), func(s *Settings) *float64 { return &s.Cut.CornerLoop },
		"plasma: the radius of a loop in the scrap at sharp corners; 0: none"),
	bind("cut.torch_off_overcut", cutting, length(0, 50), func(s *Settings) *float64 { return &s.Cut.TorchOffOvercut },
		"QtPlasmaC: how far a small hole is followed with the torch off"),
	bind("cut.depth", cutting, length(0.01, 500), func(s *Settings) *float64 { return &s.Cut.Depth },
		"router: the material's thickness and 0.3 more"),
	bind("cut.pass_depth", cutting, length(0.01, 500), func(s *Settings) *float64 { return &s.Cut.PassDepth },
		"router: the most in one pass"),
	bind("cut.mark_depth", cutting, length(0.01, 500), func(s *Settings) *float64 { return &s.Cut.MarkDepth },
		"router"),
	bind("cut.ramp_angle", cutting, number(0.5, 90), func(s *Settings) *float64 { return &s.Cut.RampAngle },
		"router: degrees; 90 plunges"),
	bind("cut.spindle", cutting, number(1, 1e6), func(s *Settings) *float64 { return &s.Cut.Spindle },
		"router: revolutions a minute"),
	bind("cut.spin_up", cutting, seconds, func(s *Settings) *float64 { return &s.Cut.SpinUp },
		"router"),
	bind("cut.common_line", cutting, boolean, func(s *Settings) *bool { return &s.Cut.CommonLine },
		"laser, router: straight edges lie one kerf apart, and are cut once"),
	bind("cut.dog_bones", cutting, boolean, func(s *Settings) *bool { return &s.Cut.DogBones },
		"router: clear inner corners, which notches the part"),
	bind("cut.onion_skin", cutting, length(0, 100), func(s *Settings) *float64 { return &s.Cut.OnionSkin },
		"router: left under every outline until a last round; 0: none"),
	bind("cut.tool", cutting, integer(0, 999), func(s *Settings) *int { return &s.Cut.Tool },
		"router: for T, M6 and G43; 0 leaves the tool and its length alone"),
	bind("cut.mark_tool", cutting, integer(0, 999), func(s *Settings) *int { return &s.Cut.MarkTool },
		"router: another for marks; 0: the same"),

	bind("import.units", inFile|inJob, oneOf(drawing.Millimetre, drawing.Centimetre, drawing.Metre, drawing.Inch, drawing.Foot), func(s *Settings) *drawing.Unit { return &s.Import.Scale.Assume },
		"assumed when a DXF declares none"),
	bind("import.force_units", inFile|inJob, oneOf("", drawing.Millimetre, drawing.Centimetre, drawing.Metre, drawing.Inch, drawing.Foot), func(s *Settings) *drawing.Unit { return &s.Import.Scale.Force },
		"overrides what a file declares; best set in a job.toml"),
	bind("import.dpi", inFile|inJob, number(0, 1e5), func(s *Settings) *float64 { return &s.Import.Scale.DPI },
		"SVG px per inch; 0: as the program that wrote the file"),
	bind("import.gap", inFile|inJob, gap, func(s *Settings) *float64 { return &s.Import.Parts.Gap },
		"gaps up to this are closed; auto: up to 0.05, and lone ones up to 0.5"),
	bind("import.open_lines", inFile|inJob, openLines, func(s *Settings) *part.Role { return &s.Import.Parts.OpenLines },
		"inside a part: ignore, mark or cut; auto cuts only living hinges"),
	bind("import.counterbores", inFile|inJob, convert(boolean, not, not), func(s *Settings) *bool { return &s.Import.Parts.CutPlugs },
		"of two circles with one centre in a part, cut the inner and mark the outer"),
	bind("import.keep_frames", inFile|inJob, boolean, func(s *Settings) *bool { return &s.Import.Parts.KeepFrames },
		"take a rectangle for a part even if it looks like a drawing frame"),
	bind("import.drop_frames", inFile|inJob, boolean, func(s *Settings) *bool { return &s.Import.Parts.DropFrames },
		"take a rectangle that may be a frame for one, and cut only what is in it"),
	layers(part.Cut), layers(part.Mark), layers(part.Ignore),
	colors(part.Cut), colors(part.Mark), colors(part.Ignore),

	bind("remnants.min_width", anywhere, length(0, 1e5), func(s *Settings) *float64 { return &s.Remnants.MinWidth },
		"an offcut at least this wide gets a remnant file; 0: none"),
	bind("remnants.crop", anywhere, boolean, func(s *Settings) *bool { return &s.Remnants.Crop },
		"cut the offcuts from the skeleton"),

	bind("report.paper", inFile, oneOf(A4, Letter), func(s *Settings) *Paper { return &s.Report.Paper },
		"a4 or letter"),
	bind("report.units", inFile|following, oneOf(text.Millimetres, text.Inches), func(s *Settings) *text.Units { return &s.Report.Units },
		"of the PDF, the page and messages: mm, or in with pounds"),
	bind("report.currency", inFile, words, func(s *Settings) *string { return &s.Report.Currency },
		"printed after each cost"),
	bind("report.hourly_rate", inFile, number(0, 1e9), func(s *Settings) *float64 { return &s.Report.HourlyRate },
		"the machine's cost"),
	bind("report.font", inFile, words, func(s *Settings) *string { return &s.Report.Font },
		`a font file for Chinese and other scripts; "": look for one`),

	bind("watch.settle", inFile, duration(0, time.Hour), func(s *Settings) *time.Duration { return &s.Watch.Settle },
		"a file is whole once it has not changed for this long"),
	bind("watch.batch", inFile, duration(0, time.Hour), func(s *Settings) *time.Duration { return &s.Watch.Batch },
		"loose files, or a folder, become a job after this much quiet"),
	bind("watch.poll", inFile, duration(10*time.Millisecond, time.Hour), func(s *Settings) *time.Duration { return &s.Watch.Poll },
		"the scan that also sees changes made from other machines"),
	bind("watch.stall", inFile, duration(0, 24*time.Hour), func(s *Settings) *time.Duration { return &s.Watch.Stall },
		"how long a copy that stopped half-way is waited for"),

	bind("http.listen", inFile, words, func(s *Settings) *string { return &s.HTTP.Listen },
		`of the page and the API; "" turns them off`),
	bind("http.token_file", inFile, words, func(s *Settings) *string { return &s.HTTP.TokenFile },
		`holds the API's token; "": .nfpd-token in the root`),
	bind("http.tls_cert", inFile, words, func(s *Settings) *string { return &s.HTTP.Cert },
		"a certificate in PEM, for HTTPS"),
	bind("http.tls_key", inFile, words, func(s *Settings) *string { return &s.HTTP.Key },
		"its key"),

	bind("thickness", inMaterial, length(0.001, 1000), func(s *Settings) *float64 { return &s.Material.Thickness },
		"mm"),
	bind("density", inMaterial, number(0, 25), func(s *Settings) *float64 { return &s.Material.Density },
		"g/cm³"),
	bind("price", inMaterial, number(0, 1e9), func(s *Settings) *float64 { return &s.Material.Price },
		"per kg"),
	bind("grain", inMaterial, boolean, func(s *Settings) *bool { return &s.Material.Grain },
		"parts turn only by 0 and 180 degrees"),
	bind("stock", inMaterial, listOf(stock), func(s *Settings) *[]Stock { return &s.Material.Stock },
		"the sizes, each with an optional count and price per sheet"),
}
