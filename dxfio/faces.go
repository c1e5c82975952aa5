package dxfio

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/pen"
)

// faces are filled triangles and quadrilaterals. The expander merges those that adjoin.
type faces []geom.Ring

func (f faces) weight() int { return 4 * len(f) }

func (faces) draw(*pen.Pen, geom.Transform) {}

func asFaces(rings []geom.Ring) figure { return faces(rings) }

// corners returns the points 10 to 13. A triangle repeats its third.
func corners(f *fields) []vec {
	if len(f.points[3]) == 0 {
		return []vec{f.vec(0), f.vec(1), f.vec(2), f.vec(2)}
	}
	return []vec{f.vec(0), f.vec(1), f.vec(2), f.vec(3)}
}

func new3DFace(f *fields) figure { return inSpace(f, [][]vec{corners(f)}, asFaces) }

// newSolid takes the corners in their zigzag order.
func newSolid(f *fields) figure {
	c := corners(f)
	return faces{{c[0].xy(), c[1].xy(), c[3].xy(), c[2].xy()}}
}

// newPolyface returns nil if a face names a vertex that is not there.
func newPolyface(f *fields) figure {
	var all [][]vec
	vertices := f.vecs(0)
	for _, indices := range f.faces {
		var face []vec
		for _, i := range indices {
			if i = max(i, -i); i > len(vertices) { // a negative index hides an edge
				return nil
			} else if i > 0 {
				face = append(face, vertices[i-1])
			}
		}
		all = append(all, face)
	}
	if len(all) == 0 {
		return nil
	}
	return inSpace(f, all, asFaces)
}

// weld is the grid, in mm, on which the corners of faces are taken to be the same.
const weld = 1e-4

// patchwork is the faces of one look at one height, in millimetres.
type patchwork struct {
	look  look
	faces []geom.Ring
	seen  map[[4]geom.Point]bool
	solid bool // it stands for faces that are not level, and holds none
}

// quilt sorts faces into patchworks, in the order first seen.
type quilt struct {
	patches []*patchwork
	index   map[patchKey]*patchwork
}

type patchKey struct {
	look  look
	level float64
}

func (q *quilt) patch(l look, height float64) *patchwork {
	key := patchKey{l, levelOf(height)}
	if q.index == nil {
		q.index = map[patchKey]*patchwork{}
	}
	w := q.index[key]
	if w == nil {
		w = &patchwork{look: l, seen: map[[4]geom.Point]bool{}}
		q.index[key], q.patches = w, append(q.patches, w)
	}
	return w
}

func leftToRight(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }

// add turns a face anticlockwise, and drops it if it has no area or is there already.
func (w *patchwork) add(face geom.Ring) {
	for i, p := range face {
		face[i] = geom.Pt(math.Round(p.X/weld)*weld, math.Round(p.Y/weld)*weld)
	}
	if face = slices.Compact(face); len(face) > 1 && face[0] == face[len(face)-1] {
		face = face[1:]
	}
	if len(face) == 4 {
		for i := range 2 { // a bow tie is two triangles
			if at := face.Edge(i).Crossings(nil, face.Edge(i+2)); len(at) > 0 {
				w.add(geom.Ring{at[0], face[i+1], face[i+2]})
				w.add(geom.Ring{at[0], face[(i+3)%4], face[i]})
				return
			}
		}
	}
	if len(face) < 3 || math.Abs(face.Area()) < weld*weld {
		return
	}
	if face.Area() < 0 {
		slices.Reverse(face)
	}
	var key [4]geom.Point
	slices.SortFunc(key[:copy(key[:], face)], leftToRight)
	if !w.seen[key] {
		w.seen[key], w.faces = true, append(w.faces, face)
	}
}

// side is an edge of a face, which lies on its left.
type side struct {
	from, to geom.Point
	face     int
}

// groups joins faces into connected areas, as a disjoint-set forest.
type groups []int

func (g groups) root(i int) int {
	for g[i] != i {
		g[i] = g[g[i]]
		i = g[i]
	}
	return i
}

// cancel removes the sides that two faces share, and joins those faces.
func (g groups) cancel(sides []side) []side {
	waiting := map[[2]geom.Point][]int{}
	for i, s := range sides {
		back := [2]geom.Point{s.to, s.from}
		if twins := waiting[back]; len(twins) > 0 {
			twin := &sides[twins[0]]
			g[g.root(s.face)] = g.root(twin.face)
			waiting[back], twin.face, sides[i].face = twins[1:], -1, -1
		} else {
			waiting[[2]geom.Point{s.from, s.to}] = append(waiting[[2]geom.Point{s.from, s.to}], i)
		}
	}
	return slices.DeleteFunc(sides, func(s side) bool { return s.face < 0 })
}

// splitAtCorners divides each side where another's corner lies on it, so that faces of unlike size cancel too.
func splitAtCorners(sides []side) (split []side) {
	budget := 20_000_000 // tests of a corner, some 0.2 s; past it, faces stay separate areas that touch
	var points []geom.Point
	for _, s := range sides {
		points = append(points, s.from)
	}
	slices.SortFunc(points, leftToRight)
	points = slices.Compact(points)
	for _, s := range sides {
		line := geom.Line(s.from, s.to)
		box := line.Bounds().Grow(2 * weld)
		var on []geom.Point
		i, _ := slices.BinarySearchFunc(points, box.Min, leftToRight)
		for ; i < len(points) && points[i].X <= box.Max.X && budget > 0; i, budget = i+1, budget-1 {
			if p := points[i]; box.Min.Y <= p.Y && p.Y <= box.Max.Y && p != s.from && p != s.to && line.Dist(p) < 2*weld {
				on, budget = append(on, p), budget-100
			}
		}
		slices.SortFunc(on, func(a, b geom.Point) int { return cmp.Compare(a.Dist(s.from), b.Dist(s.from)) })
		from := s.from
		for _, to := range append(on, s.to) {
			split, from = append(split, side{from, to, s.face}), to
		}
	}
	return split
}

// areas returns the loops round each connected area.
func (w *patchwork) areas() (areas [][]geom.Path) {
	var sides []side
	g := make(groups, len(w.faces))
	for i, face := range w.faces {
		g[i] = i
		for k, p := range face {
			sides = append(sides, side{p, face[(k+1)%len(face)], i})
		}
	}
	sides = g.cancel(splitAtCorners(g.cancel(sides)))
	type corner struct {
		at    geom.Point
		group int
	}
	onward := map[corner][]geom.Point{}
	for _, s := range sides {
		c := corner{s.from, g.root(s.face)}
		onward[c] = append(onward[c], s.to)
	}
	index := map[int]int{}
	for _, s := range sides {
		// As many sides leave a corner as reach it, so a walk can only end where it began.
		var loop geom.Ring
		c := corner{s.from, g.root(s.face)}
		for len(onward[c]) > 0 && (len(loop) == 0 || c.at != s.from) {
			next := onward[c]
			loop, onward[c] = append(loop, c.at), next[1:]
			c.at = next[0]
		}
		if len(loop) < 3 {
			continue
		}
		if _, ok := index[c.group]; !ok {
			index[c.group], areas = len(areas), append(areas, nil)
		}
		areas[index[c.group]] = append(areas[index[c.group]], loop.Path())
	}
	return areas
}
