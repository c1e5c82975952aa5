package part

import (
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// attach gives each part the stretches of marks and open lines that lie on it. Anything beyond its edge would land on a neighbour.
func (r *reading) attach() {
	parts := r.Parts
	if len(r.marks)+len(r.open)+len(r.slits) == 0 || len(parts) == 0 {
		return
	}
	index := spatial.New(len(parts), func(i int) geom.Box { return parts[i].Outer.Bounds() })
	clippers := make([]*clipper, len(parts))
	// spread returns the paths of which something is left over.
	spread := func(paths []geom.Path, role Role) (strays []geom.Path) {
		for _, path := range paths {
			kept := 0.0
			for i := range index.Near(path.Bounds()) {
				if clippers[i] == nil {
					clippers[i] = newClipper(parts[i].Shape)
				}
				if !r.work.Spend(len(path) * (1 + len(clippers[i].edges)/64)) {
					return nil
				}
				for _, piece := range clippers[i].clip(path) {
					if kept += piece.Len(); role == Cut {
						parts[i].Slits = append(parts[i].Slits, piece)
					} else {
						parts[i].Marks = append(parts[i].Marks, piece)
					}
				}
			}
			if kept < path.Len()-4*r.gap() {
				strays = append(strays, path)
			}
		}
		return strays
	}
	if strays := r.offHeld(spread(chained(r.marks), Mark)); len(strays) > 0 {
		r.LeftOut = append(r.LeftOut, strays...)
		r.note(problem.Warn(problem.Skipped, "what lies outside the parts is left off %s, as at %s", text.Count(len(strays), "mark"), place(strays[0].Start())))
	}
	if spread(r.slits, Cut); len(r.slits) > 0 {
		r.note(problem.Warn(problem.OpenLine, "%s make a living hinge, and are cut, as at %s", text.Count(len(r.slits), "open line"), place(r.slits[0].Start())).
			Fix(`if they are not to be, set import.open_lines = "mark" or "ignore"`))
	}
	open, role, cure := r.open, r.OpenLines, `to mark or cut open lines inside a part, set import.open_lines = "mark" or "cut"`
	if role == "" && r.program == drawing.BoxesPy {
		role = Cut
	}
	if role == Cut || role == Mark {
		open, cure = spread(open, role), "only what lies inside a part is kept"
	}
	if open = r.offHeld(open); len(open) > 0 {
		r.LeftOut = append(r.LeftOut, open...)
		r.warn(problem.Warn(problem.OpenLine, "skipped %s, as at %s", text.Count(len(open), "open line"), place(open[0].Start())).Fix(cure))
	}
}

// offHeld returns the lines that are not on something that is held back, and has its error already.
func (r *reading) offHeld(lines []geom.Path) []geom.Path {
	index := spatial.New(len(r.HeldBack), func(i int) geom.Box { return r.HeldBack[i].Bounds() })
	return slices.DeleteFunc(lines, func(line geom.Path) bool {
		for range index.Around(middleOf(line), 0) {
			return true
		}
		return false
	})
}

// chained returns marks end to end and each once, which saves starts of the tool. A tangle of them stays as it is drawn.
func chained(marks []geom.Path) []geom.Path {
	quiet := &reading{work: allowance / 2, keepsSpurs: true}
	t, err := quiet.newTracer(marks, slices.Repeat([]*drawing.Stroke{{}}, len(marks)))
	if err != nil {
		return marks
	}
	for i := range marks {
		if t.isClosed(i) {
			t.addLoose(t.Walk(i), i)
		}
	}
	var out []geom.Path
	for _, chain := range t.chains() {
		out = append(out, t.Path(chain))
	}
	return out
}

type clipper struct {
	edges geom.Path
	index *spatial.Index
	flat  geom.Polygon
}

func newClipper(s geom.Shape) *clipper {
	edges := slices.Concat(s.Contours()...)
	return &clipper{edges, spatial.OfSegs(edges), s.Flatten(Flatness)}
}

// clip returns the stretches of a path that lie in the material.
func (c *clipper) clip(path geom.Path) (pieces []geom.Path) {
	for _, s := range path {
		cuts := []float64{0, 1}
		for i := range c.index.Near(s.Bounds()) {
			for _, p := range s.Crossings(nil, c.edges[i]) {
				cuts = append(cuts, s.Nearest(p))
			}
		}
		slices.Sort(cuts)
		for k, to := range cuts[1:] {
			piece := s.Slice(cuts[k], to)
			switch last := len(pieces) - 1; {
			case piece.Len() < 1e-6 || !c.flat.Contains(piece.At(0.5)):
			case last >= 0 && pieces[last].End().Dist(piece.From) < 1e-5:
				piece.From = pieces[last].End()
				pieces[last] = append(pieces[last], piece)
			default:
				pieces = append(pieces, geom.Path{piece})
			}
		}
	}
	return slices.DeleteFunc(pieces, func(p geom.Path) bool { return p.Len() < 0.05 })
}

// attachPoints gives each part the points in its material. One at a corner or in a hole is only a drawing aid.
func (r *reading) attachPoints(parts []Part, points []drawing.Stroke) {
	const clearance = 1 // mm from any edge
	if len(points) == 0 {
		return
	}
	index := spatial.New(len(parts), func(i int) geom.Box { return parts[i].Outer.Bounds() })
	clippers, seen, strays := make([]*clipper, len(parts)), map[geom.Point]bool{}, 0
	for _, s := range points {
		at, role := s.Path.Start(), r.Roles.of(&s, r.program).role
		if seen[at] || role != Cut && role != Mark {
			continue
		}
		seen[at], strays = true, strays+1
		for i := range index.Around(at, 0) {
			if clippers[i] == nil {
				clippers[i] = newClipper(parts[i].Shape)
			}
			if r.work.Spend(len(clippers[i].edges)/8) && clippers[i].flat.Contains(at) && clippers[i].edges.Dist(at) > clearance {
				parts[i].Points, strays = append(parts[i].Points, at), strays-1
			}
		}
	}
	if strays > 0 {
		r.warn(problem.Warn(problem.Skipped, "skipped %s outside the parts' material", text.Count(strays, "point")))
	}
}
