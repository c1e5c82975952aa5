package gcode

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"nfpd/geom"
)

// Stats are the totals of one program. The time allows nothing for acceleration.
type Stats struct {
	CutLength   float64 // mm with the tool on, over all passes
	RapidLength float64
	Pierces     int
	Seconds     float64
}

// Write writes a plan as a program. The title goes into a comment.
func (m Machine) Write(out io.Writer, plan *Plan, title string) (Stats, error) {
	if err := m.Check(plan.settings); err != nil {
		return Stats{}, err
	}
	w := &writer{
		Machine: m, Settings: plan.settings, dialect: dialects[m.Dialect], blocks: m.Blocks(plan.settings),
		plan: plan, out: bufio.NewWriter(out), z: math.NaN(),
	}
	w.begin(title)
	cut := w.dialect.cut
	if cut == nil {
		cut = map[Process]func(*writer, Cut){Laser: (*writer).laser, Plasma: (*writer).plasma, Router: (*writer).router}[w.Process]
	}
	for _, c := range plan.Cuts {
		if (c.Kind != Mark || m.CanMark(w.Process)) && (c.Kind != Spot || m.CanSpot()) {
			w.comment(string(c.Kind), c.name)
			cut(w, c)
		}
	}
	w.end()
	return w.stats, w.out.Flush()
}

// writer keeps what the controller will remember, so as to write only what changes.
type writer struct {
	Machine
	Settings
	dialect *dialect
	plan    *Plan
	blocks  map[Block][]string
	out     *bufio.Writer // keeps the first error for Flush
	stats   Stats

	at       geom.Point // as rounded
	placed   bool       // at is known
	z, feed  float64
	scribing bool
	spinning bool
	tool     int
}

func (w *writer) line(s string) {
	_, _ = w.out.Write(append(append(w.out.AvailableBuffer(), s...), '\n'))
}

// block writes the machine's template, and reports so, or else the usual lines.
func (w *writer) block(b Block, usual ...string) bool {
	lines, custom := w.blocks[b]
	if custom {
		w.z, w.feed = math.NaN(), 0 // it may have changed either
	} else {
		lines = usual
	}
	for _, line := range lines {
		if line != "" {
			w.line(line)
		}
	}
	return custom
}

var (
	unsafeInComment = regexp.MustCompile(`[^A-Za-z0-9 ._-]+`)
	message         = regexp.MustCompile(`(?i)(m)(sg)`)
)

// comment starts with a word of ours, which disarms the controllers that look
// for commands at a comment's start. FluidNC looks for MSG anywhere.
func (w *writer) comment(word, name string) {
	const longest = 48
	name = message.ReplaceAllString(unsafeInComment.ReplaceAllString(name, "_"), "${1}_$2")
	if w.dialect.upperCase {
		name = strings.ToUpper(name)
	}
	w.line("(" + strings.TrimSpace(word+" "+name[:min(len(name), longest)]) + ")")
}

// decimal always has a point: without one, some controllers count in their least steps.
func decimal(v float64, places int) string {
	s := strings.TrimRight(strconv.FormatFloat(v, 'f', places, 64), "0")
	if s == "-0." {
		return "0.0"
	}
	if strings.HasSuffix(s, ".") {
		return s + "0"
	}
	return s
}

func whole(v float64) string { return strconv.FormatFloat(v, 'f', 0, 64) }

// unit returns the program's unit in millimetres, and the decimals that keep an arc's two radii within 0.002 mm.
func (w *writer) unit() (mm float64, places int) {
	if w.Inches {
		return 25.4, 5
	}
	return 1, 4
}

func (w *writer) length(v float64) string {
	mm, places := w.unit()
	return decimal(v/mm, places)
}

func (w *writer) rate(v float64) string {
	mm, _ := w.unit()
	return decimal(v/mm, 2)
}

func (w *writer) sWord(percent float64) string {
	if w.Process == Router {
		return whole(w.Spindle)
	}
	return strings.TrimSuffix(decimal(percent/100*cmp.Or(w.MaxPower, 1000), 3), ".0")
}

// rounded returns a point as the controller will read it, in millimetres.
func (w *writer) rounded(p geom.Point) geom.Point {
	mm, places := w.unit()
	k := math.Pow10(places) / mm
	return geom.Pt(math.Round(p.X*k)/k, math.Round(p.Y*k)/k)
}

func (w *writer) xy(p geom.Point) string { return " X" + w.length(p.X) + " Y" + w.length(p.Y) }

func (w *writer) rapid(to geom.Point) {
	if to = w.rounded(to); to != w.at || !w.placed {
		w.line("G0" + w.xy(to))
		w.stats.RapidLength += w.at.Dist(to)
		w.stats.Seconds += 60 * w.at.Dist(to) / cmp.Or(w.RapidFeed, 10000)
		w.at, w.placed = to, true
	}
}

func (w *writer) travel(c Cut) {
	for _, p := range c.Via {
		w.rapid(p)
	}
	w.rapid(c.Path.Start())
}

func (w *writer) rapidZ(z float64) {
	if z != w.z {
		w.line("G0 Z" + w.length(z))
		w.spendOnZ(z, cmp.Or(w.RapidFeed, 10000)/3)
	}
}

func (w *writer) feedZ(z, feed float64) {
	if z != w.z {
		w.line("G1 Z" + w.length(z) + w.fWord(feed))
		w.spendOnZ(z, feed)
	}
}

func (w *writer) spendOnZ(z, feed float64) {
	if !math.IsNaN(w.z) {
		w.stats.Seconds += 60 * math.Abs(z-w.z) / feed
	}
	w.z = z
}

func (w *writer) fWord(feed float64) string {
	if feed == w.feed {
		return ""
	}
	w.feed = feed
	return " F" + w.rate(feed)
}

// pierce starts the tool and counts the wait.
func (w *writer) pierce(b Block, delay float64, usual ...string) {
	if b == ToolOn {
		w.stats.Pierces++
	}
	w.stats.Seconds += delay
	w.block(b, usual...)
}

// dwell returns the line for a wait, or none.
func (w *writer) dwell(seconds float64) string {
	if seconds <= 0 {
		return ""
	}
	return "G4 P" + w.delay(seconds)
}

// delay returns a time as the dialect's dwell takes it.
func (w *writer) delay(seconds float64) string {
	if w.dialect.milliseconds != nil && w.dialect.milliseconds(w.Machine) {
		return whole(seconds * 1000)
	}
	return decimal(seconds, 3)
}

func (w *writer) trace(path geom.Path, feed float64) {
	for _, s := range path {
		w.move(s, math.NaN(), feed)
	}
}

// move cuts along a segment, and evenly to a height unless that is NaN.
func (w *writer) move(s geom.Seg, z, feed float64) {
	const shortest, flattest, widest = 0.05, 0.002, 20_000
	chord := s.From.Dist(s.To)
	_, radius := s.Circle()
	switch {
	case !s.IsArc() || math.Abs(s.Bulge)*chord/2 < flattest:
		s.Bulge = 0
	case chord < shortest || radius > cmp.Or(w.dialect.widestArc, widest) || math.Abs(s.Bulge) > 1.01:
		// Rounding could turn a tiny arc into a full circle, and a vast one loses its centre.
		w.move(s.Slice(0, 0.5), (w.z+z)/2, feed)
		w.move(s.Slice(0.5, 1), z, feed)
		return
	}
	s.From, s.To = w.at, w.rounded(s.To)
	if s.From == s.To {
		return
	}
	line := "G1" + w.xy(s.To)
	if s.IsArc() {
		// The centre comes from the rounded ends, so that both are equally far from it.
		center, _ := s.Circle()
		line = map[bool]string{false: "G2", true: "G3"}[s.Bulge > 0] + w.xy(s.To) +
			" I" + w.length(center.X-s.From.X) + " J" + w.length(center.Y-s.From.Y)
	}
	if !math.IsNaN(z) && z != w.z {
		line, w.z = line+" Z"+w.length(z), z
	}
	w.line(line + w.fWord(feed))
	w.at = s.To
	w.stats.CutLength += s.Len()
	w.stats.Seconds += 60 * s.Len() / feed
}
