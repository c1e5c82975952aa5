package api

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/problem"
)

// Problem is as in layout.json, with its cures.
type Problem struct {
	Severity problem.Severity `json:"severity" enum:"error,warning"`
	Code     problem.Code     `json:"code"`
	File     string           `json:"file"`
	Message  string           `json:"message"`
	Places   [][2]float64     `json:"places,omitempty" doc:"In the drawing"`
	Picture  string           `json:"picture,omitempty" doc:"The name of a file of the result"`
	Cures    []Cure           `json:"cures" nullable:"false" doc:"The choices that could mend it"`
}

// Cure is one choice. It touches no other file.
type Cure struct {
	Label   string        `json:"label"`
	Changes order.Changes `json:"changes" doc:"The body of a retry"`
}

func cure(file, label string, settings config.Table) Cure {
	return Cure{label, order.Changes{Files: map[string]config.Table{file: settings}}}
}

func problemsOf(problems []layout.Problem, units text.Units) []Problem {
	out := make([]Problem, len(problems))
	for i, p := range problems {
		out[i] = Problem{p.Severity, p.Code, p.File, p.Message, pointsOf(p.Places), p.Picture, []Cure{}}
		if part.IsDrawing(p.File) {
			out[i].Cures = append(out[i].Cures, curesOf(p, units)...)
		}
	}
	slices.SortStableFunc(out, func(p, q Problem) int { return cmp.Compare(p.Severity, q.Severity) })
	return out
}

func pointsOf(line layout.Line) [][2]float64 {
	points := make([][2]float64, len(line))
	for i, p := range line {
		points[i] = [2]float64{layout.Round(p.X, 4), layout.Round(p.Y, 4)}
	}
	return points
}

func curesOf(p layout.Problem, units text.Units) (cures []Cure) {
	add := func(label string, settings config.Table) { cures = append(cures, cure(p.File, label, settings)) }
	switch p.Code {
	case problem.OddSize, problem.UnitsAssumed, problem.TooLarge:
		for _, unit := range [...][2]string{{"mm", "millimetres"}, {"in", "inches"}, {"cm", "centimetres"}} {
			add("It is drawn in "+unit[1], config.Table{"import.force_units": unit[0]})
		}
	case problem.OpenContour, problem.OpenLine:
		// A set gap replaces the automatic rule, so it must close all that did. Past the widest, a side is missing.
		const leastGap, widestGap = 1, 4.98 // mm
		if len(p.Places) == 2 && p.Code == problem.OpenContour && p.Places[0].Dist(p.Places[1]) < widestGap {
			gap := max(leastGap, math.Ceil(p.Places[0].Dist(p.Places[1])*100+1)/100)
			add("Close gaps of up to "+units.Length(gap, 2), config.Table{"import.gap": gap})
		}
		for _, role := range roles {
			add(role.verb+" open lines inside parts", config.Table{"import.open_lines": string(role.Role)})
		}
	case problem.Frame:
		add("The rectangle is a part", config.Table{"import.keep_frames": true})
		if p.Severity == problem.Error {
			add("The rectangle is a frame: cut only what is in it", config.Table{"import.drop_frames": true})
		}
	case problem.Counterbore:
		add("Cut both circles", config.Table{"import.counterbores": false})
	default:
	}
	return cures
}

var roles = [...]struct {
	part.Role
	verb string
}{{part.Cut, "Cut"}, {part.Mark, "Mark"}, {part.Ignore, "Ignore"}}

// Pen is a layer or a colour of a drawing, with a cure for each role that it could be given.
type Pen struct {
	Name  string `json:"name"`
	Color string `json:"color,omitempty" doc:"As #rrggbb; empty for a layer"`
	Lines int    `json:"lines"`
	Cures []Cure `json:"cures" nullable:"false"`
}

// pensOf returns a drawing's layers and colours, those with most lines first.
func pensOf(file string, d *drawing.Drawing, now part.Roles) []Pen {
	const most = 24 // of each
	layers, colors := map[string]int{}, map[string]int{}
	for _, s := range d.Strokes {
		layers[s.Layer]++
		colors[s.Color.String()]++
	}
	delete(layers, "")
	listedColors := map[part.Role][]string{}
	for role, list := range now.Colors {
		for _, c := range list {
			listedColors[role] = append(listedColors[role], c.String())
		}
	}
	pens := []Pen{}
	for _, kind := range []struct {
		key    string
		counts map[string]int
		listed map[part.Role][]string
	}{{"layers", layers, now.Layers}, {"colors", colors, listedColors}} {
		names := slices.SortedFunc(maps.Keys(kind.counts), func(a, b string) int { return cmp.Or(kind.counts[b]-kind.counts[a], strings.Compare(a, b)) })
		for _, name := range names[:min(len(names), most)] {
			pen := Pen{Name: "layer " + text.Quote(name), Lines: kind.counts[name]}
			if kind.key == "colors" {
				pen.Name, pen.Color = "colour "+name, name
			}
			for _, role := range roles {
				pen.Cures = append(pen.Cures, cure(file, role.verb, withRole(kind.listed, kind.key, name, role.Role)))
			}
			pens = append(pens, pen)
		}
	}
	return pens
}

// withRole returns the three lists of layers or colours, with a name in only one of them.
func withRole(listed map[part.Role][]string, kind, name string, wanted part.Role) config.Table {
	settings := config.Table{}
	for _, role := range roles {
		list := config.List{}
		for _, other := range listed[role.Role] {
			if !strings.EqualFold(other, name) {
				list = append(list, other)
			}
		}
		if role.Role == wanted {
			list = append(list, name)
		}
		settings[fmt.Sprintf("import.%s_%s", role.Role, kind)] = list
	}
	return settings
}
