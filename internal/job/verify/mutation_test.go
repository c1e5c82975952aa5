package verify

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
)

// mutation is a program with one line dropped or changed.
type mutation struct {
	lines []string // as they were
	at    int
	now   string // empty if it is dropped
	// differs lists where one program cuts and the other does not, or not as deep.
	differs []geom.Point
	sheet   *sheet
}

func (m mutation) was() string { return m.lines[m.at] }

func (m mutation) precedes(pattern string) bool {
	return regexp.MustCompile(pattern).MatchString(strings.Join(m.lines[m.at+1:min(len(m.lines), m.at+12)], "\n"))
}

func (m mutation) is(pattern string) bool { return regexp.MustCompile(pattern).MatchString(m.was()) }

const far = "9000.0"

var word = regexp.MustCompile(`([A-Za-z$]|[a-z]{2}=|F\[)(-?\d[\d.]*)`)

// mutationsOf changes each number of a line in turn, as a slip or a fault in the writer could.
func mutationsOf(line string, unit float64) (changed []string) {
	if strings.HasPrefix(line, "(") && !strings.HasPrefix(line, "(o=") && !strings.HasPrefix(line, "(PS") {
		return []string{strings.NewReplacer("(CUT", "(MARK", "(MARK", "(CUT", "(SPOT", "(CUT", "(DRILL", "(CUT", "(CROP", "(SLIT", "(NFPD", "(MSG,", "(v", "(w").Replace(line)}
	}
	for _, at := range word.FindAllStringSubmatchIndex(line, -1) {
		v, _ := strconv.ParseFloat(line[at[4]:at[5]], 64)
		var values []string
		switch letter := line[at[2]:at[3]]; letter {
		case "X", "Y", "Z", "I", "J":
			values = []string{fmt.Sprintf("%.5f", v+1.3/unit), fmt.Sprintf("%.5f", v-1.3/unit), far}
		case "G", "M":
			values = []string{fmt.Sprint(v + 1), fmt.Sprint(max(v-1, 0) + 90*max(1-v, 0))}
		default:
			values = []string{fmt.Sprint(2*v + 3), fmt.Sprint(max(1-v, 0))}
		}
		for _, value := range values {
			changed = append(changed, line[:at[4]]+value+line[at[5]:])
		}
	}
	return changed
}

// onlyIn returns points that some moves cut, and others do not cut as deep.
func onlyIn(moves, others []move) (points []geom.Point) {
	for _, m := range moves {
		if slices.ContainsFunc(others, func(o move) bool { return o.Seg == m.Seg && o.zFrom == m.zFrom && o.zTo == m.zTo }) {
			continue
		}
		for k, n := 0.0, 1+math.Floor(m.Len()/0.2); k <= n; k++ {
			p := m.At(k / n)
			if !slices.ContainsFunc(others, func(o move) bool { return o.Dist(p) <= pathTolerance && !(o.zAt(p) > m.zAt(p)+0.02) }) {
				points = append(points, p)
			}
		}
	}
	return points
}

func (m mutation) touchesAPart(at geom.Point) bool {
	return slices.ContainsFunc(m.sheet.pieces, func(p piece) bool {
		local := p.from.Apply(at)
		return p.contains(local) || slices.ContainsFunc(p.edges, func(e geom.Seg) bool { return e.Dist(local) < m.sheet.Kerf/2-pathTolerance })
	})
}

// steers reports whether only where a move goes has changed, and not how.
func (m mutation) steers() bool {
	way := regexp.MustCompile(`^G[0-3]\b| [XYZIJ]-?[\d.]+`)
	feeds := regexp.MustCompile(` F[\d.]+`).FindAllString(strings.Join(m.lines[:m.at], "\n"), -1)
	inForce := len(feeds) > 0 && strings.HasSuffix(m.was(), feeds[len(feeds)-1]) // it is said again after each template
	feedUnused := m.now == "" && (inForce || m.precedes(`^(.* F|\(.*\nG0 Z)`))
	return m.is(`^G[0-3] [XYZ]`) && (feedUnused || way.ReplaceAllString(m.was(), "") == way.ReplaceAllString(m.now, "")) && !strings.Contains(m.now, far)
}

// harmless are the kinds of change that alter no cut and endanger nothing.
var harmless = map[string]func(m mutation) bool{
	"a comment for the operator is dropped": func(m mutation) bool { return m.now == "" && m.is(`^\(NFPD`) },
	"a state that is already so is not set again": func(m mutation) bool {
		afterHeader := m.precedes(`^(G17.*\n)?G5[4-9]\nG2[01]\n`) && m.is(`^G17`)
		atTheEnd := m.is(`^(M68 E3 Q0|M65 P2|M5 \$-1|M5 \$0)$`) && m.precedes(`^((M68 E3 Q0|M65 P2|M5 \$-1|G0 X.*)\n)*M2`)
		return m.now == "" && (afterHeader || atTheEnd) || atTheEnd && m.is("^M65") && m.now == "M65 P3"
	},
	"the offsets that nothing uses are not cleared": func(m mutation) bool {
		return m.is(`G49`) && strings.Count(m.now, "G") == strings.Count(m.was(), "G") && !strings.Contains(m.now, "G49")
	},
	"the controller blends corners less": func(m mutation) bool { return m.is(`^G64`) && m.now < m.was() && m.now > "G64 P0" },
	"a feed that is in force is not set again": func(m mutation) bool {
		feeds := slices.DeleteFunc(slices.Clone(m.lines[:m.at]), func(line string) bool { return line[0] != 'F' })
		return m.now == "" && len(feeds) > 0 && feeds[len(feeds)-1] == m.was()
	},
	"a label repeats the one before":          func(m mutation) bool { return m.now == "" && m.is(`^\((CUT|MARK|CROP)`) && m.precedes(`^G0 Z`) },
	"other moves cut the same lines, as deep": func(m mutation) bool { return m.steers() && len(m.differs) == 0 },
	"a lead or a corner loop takes another way through the scrap": func(m mutation) bool {
		return m.steers() && len(m.differs) > 0 && !slices.ContainsFunc(m.differs, m.touchesAPart)
	},
}

type variant struct {
	machine gcode.Machine
	cut     gcode.Settings
}

// variants returns every dialect with every process that it has: as it comes, and with all the craft on.
func variants() map[string]variant {
	all := map[string]variant{}
	for _, dialect := range gcode.Dialects() {
		for _, process := range []gcode.Process{gcode.Laser, gcode.Plasma, gcode.Router} {
			m, s := gcode.Machine{Dialect: dialect}, gcode.Defaults(process)
			if m.Check(s) != nil {
				continue
			}
			all[fmt.Sprint(dialect, " ", process)] = variant{m, s}
			m.Inches, m.WorkOffset, m.Park, s.TabWidth = true, 55, &geom.Point{X: -20, Y: 250}, 3
			switch process {
			case gcode.Laser:
				s.Passes, s.AirAssist, s.DynamicPower, s.SafeHeight, s.CutHeight = 2, true, dialect == gcode.Grbl, 8, 1
			case gcode.Plasma:
				if s.ProbeOffset, s.CornerLoop = 1.5, 1; dialect == gcode.QtPlasmaC {
					s.MaterialNumber, s.TorchOffOvercut = 3, 4
				}
			case gcode.Router:
				if s.OnionSkin = 0.5; dialect != gcode.Grbl {
					s.Tool, s.MarkTool = 1, 2
				}
			}
			all[fmt.Sprint(dialect, " ", process, " with craft")] = variant{m, s}
		}
	}
	all["templates"] = variant{gcode.Machine{Dialect: gcode.Fanuc, Templates: map[gcode.Block]string{
		gcode.Header: "G54", gcode.Footer: "G0 X0 Y0", gcode.ToolOn: "M24 S{power}\nG4 P{pierce_delay}", gcode.ToolOff: "M25",
	}}, gcode.Defaults(gcode.Laser)}
	return all
}

// mutate drops and changes each line of a fixture's program, and fails the test for each that passes and is not known to be harmless.
func mutate(t *testing.T, f *fixture) {
	var program strings.Builder
	if _, err := f.machine.Write(&program, f.plan, "test"); err != nil || f.faults(t) != "" {
		t.Fatal(err, f.faults(t))
	}
	c := newChecker(f.layout)
	on := c.place(f.layout.Sheets[0])
	lines, unit := strings.Split(strings.TrimSpace(program.String()), "\n"), map[bool]float64{false: 1, true: 25.4}[f.machine.Inches]
	before, _ := replay([]byte(program.String()), on.Settings)
	named, passed := 0, map[string]int{}
	for at, line := range lines {
		for _, now := range append(mutationsOf(line, unit), "") {
			c.faults = nil
			changed := []byte(strings.Join(slices.Concat(lines[:at], []string{now}[:min(len(now), 1)], lines[at+1:]), "\n"))
			if c.checkText(on, changed); len(c.faults) > 0 {
				named++
				continue
			}
			after, _ := replay(changed, on.Settings)
			m, kind := mutation{lines, at, now, append(onlyIn(before.moves, after.moves), onlyIn(after.moves, before.moves)...), on}, ""
			for name, is := range harmless {
				if is(m) {
					kind = max(kind, name)
				}
			}
			if passed[kind]++; kind == "" {
				t.Errorf("line %d, %q as %q, passes; it lies between %q and %q", at+1, line, now, lines[max(at-1, 0)], lines[min(at+1, len(lines)-1)])
			}
		}
	}
	t.Logf("%d named; harmless: %v", named, passed)
}

func TestEveryHarmfulChangeToALineIsNamed(t *testing.T) {
	for name, v := range variants() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mutate(t, newFixture(t, v.machine, v.cut))
		})
	}
}

func TestAJobInFormat1IsCheckedAsItWas(t *testing.T) {
	if faults, err := Folder("../../../e2e/testdata/format-1/out/done"); err != nil || len(faults) > 0 {
		t.Error(err, faults)
	}
	f := newFixture(t, gcode.Machine{Dialect: gcode.LinuxCNC}, gcode.Defaults(gcode.Laser))
	f.layout.Sheets[0].Settings.Machine, f.layout.Sheets[0].Extras = nil, layout.Extras{}
	i, j := f.hole(), f.outline(0)
	if f.plan.Cuts[i], f.plan.Cuts[j] = f.plan.Cuts[j], f.plan.Cuts[i]; !strings.Contains(f.faults(t), "cut free before its holes") {
		t.Error(f.faults(t))
	}
}
