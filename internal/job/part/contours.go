package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// contour is a closed path, anticlockwise, and its place among the others.
type contour struct {
	path     geom.Path
	flat     geom.Ring // made when first needed
	box      geom.Box
	area     float64
	depth    int // how many contours are round it: a part's outline has an even number
	children []*contour
}

func (c *contour) ring() geom.Ring {
	if c.flat == nil {
		c.flat = c.path.Flatten(Flatness)
	}
	return c.flat
}

// contains reports whether p is inside the flattened contour. Away from its arcs, their chords give the same answer.
func (c *contour) contains(p geom.Point) bool {
	nearArc := func(s geom.Seg) bool {
		d, chord := p.Sub(s.From.Lerp(s.To, 0.5)), s.To.Sub(s.From)
		return s.IsArc() && 3.9*d.Dot(d) <= chord.Dot(chord)*max(1, s.Bulge*s.Bulge)
	}
	const few = 32
	if c.flat != nil || len(c.path) > few || slices.ContainsFunc(c.path, nearArc) {
		return c.ring().Contains(p)
	}
	corners := make(geom.Ring, 0, few)
	for _, s := range c.path {
		corners = append(corners, s.From)
	}
	return corners.Contains(p)
}

// flatSize estimates how many more corners the strokes have when flattened.
func flatSize(strokes []drawing.Stroke) int {
	sum := 0.0
	for _, stroke := range strokes {
		for _, s := range stroke.Path {
			if s.IsArc() {
				sum += math.Sqrt(s.Len() * math.Abs(s.Sweep()) / (8 * Flatness))
			}
		}
	}
	return int(sum)
}

// newContours returns the paths as contours, largest first, without specks and tiny kinks.
func (b *builder) newContours(paths []geom.Path) []*contour {
	var contours []*contour
	var specks []geom.Point
	for _, path := range paths {
		path = untwist(dropCrumbs(path), max(4*b.Gap, 0.1))
		c := &contour{path: path, box: path.Bounds(), area: path.Area()}
		if c.area < 0 {
			c.path, c.area = path.Reverse(), -c.area
		}
		if (len(path) >= 3 || c.area > 2*Flatness*c.path.Len()/3) && c.box.Size().Len() > 2*sameLine {
			contours = append(contours, c)
		} else if len(path) > 0 {
			specks = append(specks, path.Start())
		}
	}
	if len(specks) > 0 {
		b.warn(problem.Warn(problem.Sliver, "specks too small to cut are skipped, as at %s", place(specks[0])))
	}
	slices.SortStableFunc(contours, func(p, q *contour) int { return cmp.Compare(q.area, p.area) })
	return contours
}

// dropCrumbs removes, in place, segments too short to have a direction that can be trusted.
func dropCrumbs(path geom.Path) geom.Path {
	const crumb = 0.002
	out, from := path[:0], path.Start()
	for _, s := range path {
		if s.From = from; from.Dist(s.To) >= crumb {
			out, from = append(out, s), s.To
		}
	}
	if len(out) > 0 {
		out[len(out)-1].To = out.Start()
	}
	return out
}

// untwist cuts off the tiny loops left where the ends of strokes overshoot.
func untwist(path geom.Path, longest float64) geom.Path {
	const ahead = 8
	var points []geom.Point
	for i := 0; i < len(path) && len(path) > 3; i++ {
		between := 0.0
		for step := 1; step < min(ahead, len(path)-1) && between < longest; step++ {
			j := (i + step) % len(path)
			s, o := path[i], path[j]
			if points = points[:0]; step > 1 || mayRecross(s, o) {
				points = s.Crossings(points, o)
			}
			k := slices.IndexFunc(points, func(p geom.Point) bool {
				loop := p.Dist(s.To) + between + p.Dist(o.From)
				return 1e-3 < loop && loop < longest && min(p.Dist(s.From), p.Dist(o.To)) > 1e-3
			})
			if k < 0 {
				between += o.Len()
				continue
			}
			path[i], path[j] = s.Slice(0, s.Nearest(points[k])), o.Slice(o.Nearest(points[k]), 1)
			path[j].From = path[i].To
			if j > i {
				path = slices.Delete(path, i+1, j)
			} else {
				path = path[j : i+1]
			}
			break
		}
	}
	return path
}

// forest is contours that do not cross, largest first.
type forest struct {
	contours []*contour
	index    *spatial.Index
}

func newForest(contours []*contour) forest {
	return forest{contours, spatial.New(len(contours), func(i int) geom.Box { return contours[i].box })}
}

// innermost returns the smallest of the first n contours that is round p, or nil.
func (b *builder) innermost(f forest, n int, p geom.Point) *contour {
	around := make([]int, 0, 8)
	for i := range f.index.Around(p, 0) {
		if b.spend(1); i < n {
			around = append(around, i)
		}
	}
	slices.Sort(around)
	for _, i := range slices.Backward(around) {
		if c := f.contours[i]; b.spend(len(c.flat)/64) && c.contains(p) {
			return c
		}
	}
	return nil
}

func (b *builder) nestContours(contours []*contour) forest {
	f := newForest(contours)
	for i, c := range contours {
		if b.exhausted() {
			break
		}
		if parent := b.innermost(f, i, c.path.Start()); parent != nil {
			c.depth, parent.children = parent.depth+1, append(parent.children, c)
		}
	}
	return f
}

// assemble makes a part of each contour at an even depth, and reports slivers.
func (b *builder) assemble(f forest) ([]Part, error) {
	const thinnest = 0.2
	var parts []Part
	var slivers []problem.Problem
	for _, c := range f.contours {
		if c.depth%2 == 1 {
			continue
		}
		p := Part{Shape: geom.Shape{Outer: c.path}}
		doubled := false
		for _, h := range c.children {
			p.Holes = append(p.Holes, h.path.Reverse())
			doubled = doubled || (c.area-h.area)/h.path.Len() < min(thinnest, 0.02*math.Sqrt(c.area))
		}
		width, at := 2*p.Area()/p.CutLength(), c.path.Start()
		switch {
		case doubled:
			return nil, problem.Reject(problem.Sliver, "the outline at %s is doubled, which leaves only a sliver %.2f mm wide", place(at), width).
				Fix("export the centre of the line, not both edges of its stroke").At(at)
		case width < thinnest && width < 0.02*c.box.Size().Len():
			slivers = append(slivers, problem.Warn(problem.Sliver, "a sliver %.2f mm wide at %s is not cut", width, place(at)).
				Fix("delete it, or check the drawing's units").At(at))
		default:
			parts = append(parts, p)
		}
	}
	if len(slivers) > 0 && len(parts) == 0 {
		slivers[0].Severity = problem.Error
		return nil, slivers[0]
	}
	b.warnings = append(b.warnings, slivers[:min(len(slivers), 10)]...)
	return parts, nil
}
