package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/arrange"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// relation is how a contour lies to a larger one that it meets.
type relation int

const (
	beside relation = iota
	across
	within
	same
)

// meeting is a contour that another shares some area with.
type meeting struct {
	with *contour // the larger
	how  relation
	at   geom.Point
}

// cluster is contours that cross or touch, directly or through each other.
type cluster struct{ contours []*contour }

// clusters returns the groups of contours that have nodes in common, each largest first.
func (t *tracer) clusters() (clusters []*cluster) {
	sets := spatial.NewSets(len(t.contours))
	for _, pair := range t.touching {
		sets.Join(int(pair[0]), int(pair[1]))
	}
	for i, c := range t.contours {
		if root := t.contours[sets.Find(i)]; root != c {
			if root.cluster == nil {
				root.cluster = &cluster{[]*contour{root}}
				clusters = append(clusters, root.cluster)
			}
			c.cluster, root.cluster.contours = root.cluster, append(root.cluster.contours, c)
		}
	}
	return clusters
}

func largestFirst(contours []*contour) {
	slices.SortStableFunc(contours, func(p, q *contour) int { return cmp.Compare(q.area, p.area) })
}

func (r *reading) facesOf(contours []*contour) (*arrange.Graph, []arrange.Face) {
	paths := make([]geom.Path, len(contours))
	for i, c := range contours {
		paths[i] = c.path
	}
	g, err := arrange.New(paths, sameLine, &r.work)
	if err != nil {
		return new(arrange.Graph), nil // the caller's caller sees that the work has run out
	}
	return g, g.Faces()
}

// relate finds how the contours of a cluster lie to each other.
func (r *reading) relate(k *cluster) {
	const (
		grazing = 0.25 // mm: outlines that allow for a kerf overlap by as much when they are laid side by side
		nearly  = 0.99
	)
	type overlap struct {
		area, length float64
		at           geom.Point
	}
	k.contours = slices.DeleteFunc(k.contours, func(c *contour) bool { return c.gone })
	largestFirst(k.contours)
	g, faces := r.facesOf(k.contours)
	overlaps := map[[2]int32]overlap{}
	var order [][2]int32
	for _, f := range faces {
		if len(f.Windings) < 2 || !r.work.Spend(4*len(f.Windings)*len(f.Windings)) {
			continue
		}
		area, length := g.Area(f.Cycle), g.Len(f.Cycle)
		for i, a := range f.Windings {
			for _, b := range f.Windings[i+1:] {
				key := [2]int32{a.Path, b.Path}
				o, known := overlaps[key]
				if !known {
					order = append(order, key)
				}
				overlaps[key] = overlap{o.area + area, o.length + length, g.Path(f.Cycle).Bounds().Center()}
			}
		}
	}
	for _, key := range order {
		a, b, o, how := k.contours[key[0]], k.contours[key[1]], overlaps[key], across
		switch {
		case a.area+b.area-2*o.area < min(2*sameLine*b.path.Len(), (1-nearly)*b.area):
			how = same
		case o.area > nearly*b.area:
			how = within
		case 2*o.area/o.length < grazing && o.area < b.area/10:
			continue
		}
		b.meets = append(b.meets, meeting{a, how, o.at})
	}
}

func (c *contour) relationTo(larger *contour) relation {
	if i := slices.IndexFunc(c.meets, func(m meeting) bool { return m.with == larger }); i >= 0 {
		return c.meets[i].how
	}
	return beside
}

// sortOut relates all contours that meet. It returns the contours without copies, and with filled shapes that overlap made one.
func (r *reading) sortOut(contours []*contour, clusters []*cluster) []*contour {
	byFill := map[*drawing.Fill][]*contour{}
	for _, c := range contours {
		if f := c.paint(); f != nil && len(clusters) > 0 {
			byFill[f] = append(byFill[f], c)
		}
	}
	for _, k := range clusters {
		if r.relate(k); k.isOneOverlappingPaint() {
			contours = append(contours, r.unite(k, byFill)...)
			r.relate(k)
		}
		for _, c := range k.contours {
			if i := slices.IndexFunc(c.meets, func(m meeting) bool { return m.how == same && !m.with.gone }); i >= 0 {
				c.gone = true
				r.slip(c.path.Start())
			}
		}
	}
	contours = slices.DeleteFunc(contours, func(c *contour) bool { return c.gone })
	largestFirst(contours)
	return contours
}

// paint returns the fill of a contour that has no line, or nil.
func (c *contour) paint() *drawing.Fill {
	if f := fillOf(c.stroke); f != nil && f.NoLine && !c.loose {
		return f
	}
	return nil
}

func (k *cluster) isOneOverlappingPaint() (overlaps bool) {
	for _, c := range k.contours {
		if c.paint() == nil || c.paint().Color != k.contours[0].paint().Color {
			return false
		}
		// Faces of a mesh only share sides.
		overlaps = overlaps || c.paint().Hatch || slices.ContainsFunc(c.meets, func(m meeting) bool { return m.how != same })
	}
	return overlaps
}

// unite replaces the contours of a cluster by the edges of what their fills cover, and returns those.
func (r *reading) unite(k *cluster, byFill map[*drawing.Fill][]*contour) []*contour {
	// A shape's other contours decide whether these ones add to it or take from it.
	all, seen, first := slices.Clone(k.contours), map[*drawing.Fill]bool{}, k.contours[0]
	for _, c := range k.contours {
		if f := c.paint(); !seen[f] && r.work.Spend(len(byFill[f])) {
			seen[f] = true
			for _, o := range byFill[f] {
				if o.cluster != k && o.area > c.area && o.contains(c.path.Start()) {
					all = append(all, o)
				}
			}
		}
	}
	g, faces := r.facesOf(all)
	others := map[int]bool{}
	for i := len(k.contours); i < len(all) && faces != nil; i++ {
		for _, d := range g.Walk(i) {
			others[d.Edge()] = true
		}
	}
	for _, c := range k.contours {
		c.gone = true
	}
	k.contours = nil
	for _, walk := range g.Boundary(faces, func(windings []arrange.Winding) bool { return isPainted(all, windings) }) {
		for _, loop := range g.Simple(walk) {
			if c := newContour(g.Path(loop)); !others[loop[0].Edge()] && c.width() > sameLine {
				c.stroke, c.cluster, c.walk, k.contours = first.stroke, k, -1, append(k.contours, c)
			}
		}
	}
	if !first.paint().Hatch {
		r.warn(problem.Warn(problem.Crossing, "filled shapes that overlap are cut as one, as at %s", place(first.path.Start())).Fix("to cut them singly, move them apart"))
		r.Mended = append(r.Mended, first.path.Start())
	}
	return slices.Clone(k.contours)
}

func isPainted(contours []*contour, windings []arrange.Winding) bool {
	turns := map[*drawing.Fill]int32{}
	for _, w := range windings {
		if c := contours[w.Path]; c.clockwise {
			turns[c.paint()] -= w.Turns
		} else {
			turns[c.paint()] += w.Turns
		}
	}
	for fill, n := range turns {
		if n%2 != 0 || n != 0 && !fill.EvenOdd {
			return true
		}
	}
	return false
}

// subtract returns the edges of what is left of an outline without some holes. Pieces are anticlockwise, and holes in them are not.
func (r *reading) subtract(outline *contour, holes []*contour) (edges []*contour) {
	g, faces := r.facesOf(append([]*contour{outline}, holes...))
	walks := g.Boundary(faces, func(w []arrange.Winding) bool { return len(w) == 1 && w[0].Path == 0 })
	visits := map[geom.Point]int{}
	for _, d := range slices.Concat(walks...) {
		visits[g.Seg(d).From]++
	}
	for _, walk := range walks {
		var path geom.Path
		for from := 0; from < len(walk); {
			// Path may join two pieces of a line across a node, but not across one that must be opened.
			to := from + 1
			for to < len(walk) && visits[g.Seg(walk[to]).From] == 1 {
				to++
			}
			path, from = append(path, g.Path(walk[from:to])...), to
		}
		edges = append(edges, newContour(unpinched(path, visits)))
	}
	largestFirst(edges)
	return edges
}

// unpinched blunts the tips of material that meet in a point, so that no contour touches itself.
func unpinched(path geom.Path, visits map[geom.Point]int) geom.Path {
	const blunt = 3 * sameLine
	for i := len(path) - 1; i >= 0; i-- {
		next := (i + 1) % len(path)
		in, out := path[i], path[next]
		if visits[in.To] < 2 || in.Tangent(1).Cross(out.Tangent(0)) < 0 && in.Tangent(1).Dot(out.Tangent(0)) > -0.99 {
			continue
		}
		most := 0.4 * min(in.Len(), out.Len())
		back := min(blunt, most)
		for back < most && in.At(1-back/in.Len()).Dist(out.At(back/out.Len())) < blunt {
			back = math.Min(1.5*back, most)
		}
		path[i], path[next] = in.Slice(0, 1-back/in.Len()), out.Slice(back/out.Len(), 1)
		path = slices.Insert(path, i+1, geom.Line(path[i].To, path[next].From))
	}
	return path
}
