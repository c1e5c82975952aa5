package part

import (
	"maps"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// ownSheet is the program of a sheet that nfpd has written.
const ownSheet drawing.Program = "nfpd"

func programOf(d *drawing.Drawing) drawing.Program {
	on := func(layer string) bool {
		return slices.ContainsFunc(d.Strokes, func(s drawing.Stroke) bool { return s.Layer == layer })
	}
	if on("SHEET") && on("CUT") {
		return ownSheet
	}
	return d.Program
}

func fillOf(s *drawing.Stroke) *drawing.Fill {
	if s.Style == nil {
		return nil
	}
	return s.Style.Fill
}

// sorted is a drawing's strokes by what they are for. What some are for shows only once the plain lines have made parts.
type sorted struct {
	lines, fills, hatches, guides []*drawing.Stroke
	marks, leftOut                []geom.Path
	colors                        map[drawing.Color]bool // of the lines that no rule speaks of
	problems                      []problem.Problem
}

// interpret reads a drawing.
func interpret(d *drawing.Drawing, opts Options) File {
	program := programOf(d)
	s := sortStrokes(d, opts, program)
	r := &reading{Options: opts, program: program, work: allowanceFor(d)}
	err := r.makeParts(s.lines)
	if more := s.settle(r); len(more) > 0 {
		r = &reading{Options: opts, program: program, work: r.work}
		err = r.makeParts(append(s.lines, more...))
	}
	for _, unread := range d.Unread {
		if v := opts.Roles.of(&unread, program); v.role == Cut {
			err = problem.Reject(problem.NoOutline, "a region, solid or external reference on layer %s cannot be read, and may be an outline or a hole", text.Quote(unread.Layer)).
				Fix("bind it, and explode it into lines and arcs; or, if it is not to be cut, list its layer in import.ignore_layers")
		}
	}
	r.marks, r.LeftOut, r.Problems = append(r.marks, s.marks...), append(r.LeftOut, s.leftOut...), append(s.problems, r.Problems...)
	if len(s.colors) > 1 && len(r.Parts) > 0 {
		var names []string
		for _, c := range slices.Sorted(maps.Keys(s.colors))[:min(len(s.colors), 8)] {
			names = append(names, c.String())
		}
		r.warn(problem.Warn(problem.Colors, "lines of several colours are all cut: %s", strings.Join(names, ", ")).Fix("if some are to be marked, list them in import.mark_colors"))
	}
	return r.finish(d, err)
}

func sortStrokes(d *drawing.Drawing, opts Options, program drawing.Program) *sorted {
	type pen struct {
		layers string
		color  drawing.Color
	}
	out := &sorted{lines: make([]*drawing.Stroke, 0, len(d.Strokes)), colors: map[drawing.Color]bool{}}
	known, names, backdrop := map[pen]verdict{}, map[Role][]string{}, false
	for i := range d.Strokes {
		s := &d.Strokes[i]
		key := pen{s.Layer, s.Color}
		if s.Style != nil && len(s.Style.Within) > 0 {
			key.layers += "\x00" + strings.Join(s.Style.Within, "\x00")
		}
		v, ok := known[key]
		if !ok {
			v = opts.Roles.of(s, program)
			if known[key] = v; v.name != "" && len(names[v.role]) < 12 && !slices.Contains(names[v.role], v.name) {
				names[v.role] = append(names[v.role], v.name)
			}
		}
		switch fill := fillOf(s); {
		case s.Backdrop && !opts.KeepFrames && len(d.Strokes) > 1:
			backdrop, out.leftOut = true, append(out.leftOut, s.Path)
		case v.role == Mark, v.role == pocket:
			out.marks = append(out.marks, s.Path)
		case v.role != Cut:
			out.leftOut = append(out.leftOut, s.Path)
		case fill != nil && fill.Hatch:
			out.hatches = append(out.hatches, s)
		case v.why >= byProgram:
			out.lines = append(out.lines, s)
		case s.Dashed || s.Style != nil && s.Style.Faint && (fill == nil || !fill.NoLine):
			out.guides = append(out.guides, s)
		case fill != nil && fill.NoLine:
			out.fills = append(out.fills, s)
		default:
			if out.lines = append(out.lines, s); !strings.HasPrefix(s.Layer, "IV_") { // Inventor colours its layers
				out.colors[s.Color] = true
			}
		}
	}
	const cure = "to cut a layer, list it in import.cut_layers"
	tell := func(role Role, code problem.Code, format string) {
		if len(names[role]) > 0 {
			out.problems = append(out.problems, problem.Warn(code, format, strings.Join(names[role], ", ")).Fix(cure))
		}
	}
	tell(Ignore, problem.Skipped, "not cut: %s")
	tell(pocket, problem.Skipped, "pockets are only marked: %s")
	tell(frame, problem.Frame, "the drawing frame on %s is not cut")
	if backdrop {
		out.problems = append(out.problems, problem.Warn(problem.Frame, "the page's background is not cut").Fix(keepFrames))
	}
	return out
}

// settle decides on fills, hatches and guides, by the parts that the plain lines make. It returns those that are cut too.
func (s *sorted) settle(r *reading) (more []*drawing.Stroke) {
	if len(s.fills)+len(s.hatches)+len(s.guides) == 0 {
		return nil
	}
	outlines := slices.Clone(r.outlines)
	largestFirst(outlines)
	f := newForest(outlines)
	more = append(s.settleFills(r, f), s.settleHatches(r, f)...)
	switch {
	case len(s.guides) == 0:
	case len(more)+len(outlines)+len(r.errors) == 0:
		more, s.problems = s.guides, append(s.problems, problem.Warn(problem.NoOutline, "dashed or faint lines are cut, since nothing else makes a part"))
	default:
		for _, g := range s.guides {
			s.leftOut = append(s.leftOut, g.Path)
		}
		s.problems = append(s.problems, problem.Warn(problem.Skipped, "not cut: %s, as at %s", text.Count(len(s.guides), "dashed or faint line"), place(s.guides[0].Path.Start())).
			Fix("to cut them, draw them solid, or list their layer in import.cut_layers"))
	}
	return more
}

// settleFills marks the artwork that lies on a part of another colour, and returns the other filled shapes.
func (s *sorted) settleFills(r *reading, f forest) (cut []*drawing.Stroke) {
	const white = 0xffffff
	var artwork []geom.Path
	for _, fill := range s.fills {
		box := fill.Path.Bounds()
		on := r.innermost(f, box.Center(), func(i int) bool {
			c := f.contours[i]
			// One that is as large as the outline is the part's own body.
			return !box.Grow(thinnest).Contains(c.box) && (c.contains(fill.Path.Start()) || c.box.Contains(box) && c.contains(box.Center()))
		})
		// On a filled part, white looks like a hole.
		if on != nil && on.stroke.Color != fill.Color && (fill.Color != white || fillOf(on.stroke) == nil) {
			artwork = append(artwork, fill.Path)
		} else {
			cut = append(cut, fill)
		}
	}
	if s.marks = append(s.marks, artwork...); len(artwork) > 0 {
		s.problems = append(s.problems, problem.Warn(problem.Colors, "filled artwork is marked and not cut, as at %s", place(artwork[0].Start())).
			Fix("to cut it, list its colour in import.cut_colors"))
	}
	return cut
}

// settleHatches returns the boundaries of the hatches and faces that are all there is of an outline.
func (s *sorted) settleHatches(r *reading, f forest) (cut []*drawing.Stroke) {
	isOutline := map[*drawing.Fill]bool{}
	drawn := spatial.New(len(s.lines), func(i int) geom.Box { return s.lines[i].Path.Bounds() })
	isDrawn := func(p geom.Point) bool {
		for i := range drawn.Around(p, thinnest) {
			if r.work.Spend(len(s.lines[i].Path)) && s.lines[i].Path.Dist(p) < thinnest {
				return true
			}
		}
		return false
	}
	for _, h := range s.hatches {
		// An arrowhead is far smaller than a part.
		c := newContour(h.Path)
		if (len(f.contours) == 0 || c.area > smallShare*f.contours[0].area) && r.around(f, c.inside()) == nil && !isDrawn(middleOf(h.Path)) {
			isOutline[fillOf(h)] = true
		}
	}
	var shading []geom.Path
	for _, h := range s.hatches {
		if isOutline[fillOf(h)] {
			cut = append(cut, h)
		} else if !isDrawn(middleOf(h.Path)) {
			shading = append(shading, h.Path)
		}
	}
	if len(cut) > 0 {
		s.problems = append(s.problems, problem.Warn(problem.NoOutline, "an outline is given only as a hatch or as faces, whose edge is cut, as at %s", place(cut[0].Path.Start())))
	}
	if s.leftOut = append(s.leftOut, shading...); len(shading) > 0 {
		s.problems = append(s.problems, problem.Warn(problem.Skipped, "not cut: hatches, as at %s", place(shading[0].Start())).Fix("to cut one, draw its outline"))
	}
	return cut
}
