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
func (b *builder) attach(parts []Part, marks, open []geom.Path) {
	if len(marks)+len(open) == 0 {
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
				if !b.spend(len(path) * (1 + len(clippers[i].edges)/64)) {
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
			if kept < path.Len()-4*b.Gap {
				strays = append(strays, path)
			}
		}
		return strays
	}
	if len(marks) > 0 {
		// Chained marks save starts of the tool. Their repairs are not worth a warning.
		quiet := &builder{Options: b.Options}
		closed, loose := quiet.removeDoubles(marks)
		loops, chains := quiet.join(loose)
		b.spend(quiet.work)
		if strays := spread(slices.Concat(closed, loops, chains), Mark); len(strays) > 0 {
			b.warn(problem.Warn(problem.Skipped, "what lies outside the parts is left off %s, as at %s", text.Count(len(strays), "mark"), place(strays[0].Start())))
		}
	}
	cure := `to mark or cut open lines inside a part, set import.open_lines = "mark" or "cut"`
	if b.OpenLines == Cut || b.OpenLines == Mark {
		open, cure = spread(open, b.OpenLines), "only what lies inside a part is kept"
	}
	if len(open) > 0 {
		b.warn(problem.Warn(problem.OpenLine, "skipped %s, as at %s", text.Count(len(open), "open line"), place(open[0].Start())).Fix(cure))
	}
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
func (b *builder) attachPoints(parts []Part, points []drawing.Stroke) {
	const clearance = 1 // mm from any edge
	if len(points) == 0 {
		return
	}
	index := spatial.New(len(parts), func(i int) geom.Box { return parts[i].Outer.Bounds() })
	clippers, seen, strays := make([]*clipper, len(parts)), map[geom.Point]bool{}, 0
	for _, s := range points {
		at, role := s.Path.Start(), b.Roles.of(s.Layer, s.Color)
		if seen[at] || role != Cut && role != Mark {
			continue
		}
		seen[at], strays = true, strays+1
		for i := range index.Around(at, 0) {
			if clippers[i] == nil {
				clippers[i] = newClipper(parts[i].Shape)
			}
			if b.spend(len(clippers[i].edges)/8) && clippers[i].flat.Contains(at) && clippers[i].edges.Dist(at) > clearance {
				parts[i].Points, strays = append(parts[i].Points, at), strays-1
			}
		}
	}
	if strays > 0 {
		b.warn(problem.Warn(problem.Skipped, "skipped %s outside the parts' material", text.Count(strays, "point")))
	}
}
