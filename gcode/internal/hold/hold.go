// Package hold tells which scrap stays in one piece once closed toolpaths have been cut. Start at [New].
//
// Where two kerfs leave no web between them, their paths are joined by a tie. Paths and ties
// make a graph, and a piece of scrap is a face of it. No face is traced, which kerfs that
// coincide would make fragile. Instead the graph's cycles get random labels, and a point's
// face is named by the sum of the labels of the cycles round it.
package hold

import (
	"iter"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// Face names a piece of scrap. It is 0 for what no kerf surrounds, and the faces of separate maps add up by XOR.
type Face uint64

// Of returns f as it is in the nth copy of a map.
func (f Face) Of(n int) Face {
	if f == 0 {
		return 0
	}
	return Face(scramble(uint64(f) + uint64(n)))
}

// scramble is the finaliser of SplitMix64.
func scramble(z uint64) uint64 {
	z = (z + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Map is a set of closed toolpaths.
type Map struct {
	sides  []side // of the paths, by the number of their first corner
	near   *spatial.Index
	fences []fence // the sides and the ties that any cycle runs along
	index  *spatial.Index
	box    geom.Box
}

type side struct {
	geom.Seg
	ring, next int32
}

type fence struct {
	from, to geom.Point
	label    Face
}

// tie joins the first corners of two sides, by way of the sides' nearest points.
type tie struct {
	a, b   int32
	pa, pb geom.Point
}

// New maps rings whose kerfs meet wherever they come within reach, unless apart says that material lies between two.
func New(rings []geom.Ring, reach float64, apart func(i, j int) bool) *Map {
	m := &Map{box: geom.BoxOf()}
	for r, ring := range rings {
		first := int32(len(m.sides))
		for i := range ring {
			m.sides = append(m.sides, side{ring.Edge(i), int32(r), first + int32((i+1)%len(ring))})
		}
		m.box = m.box.Union(geom.BoxOf(ring...))
	}
	m.near = spatial.New(len(m.sides), func(i int) geom.Box { return m.sides[i].Bounds().Grow(reach / 2) })
	ties := make([]tie, 0, len(m.sides))
	for i, j := range m.near.Pairs() {
		a, b := &m.sides[i], &m.sides[j]
		if int(a.next) == j || int(b.next) == i || a.ring != b.ring && apart(int(a.ring), int(b.ring)) {
			continue
		}
		if pa, pb := nearestPoints(a.Seg, b.Seg); pa.Dist(pb) < reach {
			ties = append(ties, tie{int32(i), int32(j), pa, pb})
		}
	}
	m.label(ties)
	m.index = spatial.New(len(m.fences), func(i int) geom.Box { return geom.BoxOf(m.fences[i].from, m.fences[i].to) })
	return m
}

func nearestPoints(a, b geom.Seg) (pa, pb geom.Point) {
	var buf [2]geom.Point
	if crossings := a.Crossings(buf[:0], b); len(crossings) > 0 {
		return crossings[0], crossings[0]
	}
	foot := func(s geom.Seg, p geom.Point) geom.Point { return s.At(s.Nearest(p)) }
	pa, pb = a.From, foot(b, a.From)
	for _, pair := range [...][2]geom.Point{{a.To, foot(b, a.To)}, {foot(a, b.From), b.From}, {foot(a, b.To), b.To}} {
		if pair[0].Dist(pair[1]) < pa.Dist(pb) {
			pa, pb = pair[0], pair[1]
		}
	}
	return pa, pb
}

// label gives each edge outside a spanning forest a random label, and each edge of the
// forest the label that makes all at every corner cancel. Then the labels are a sum of cycles.
func (m *Map) label(ties []tie) {
	n := len(m.sides)
	ends := func(edge int) (int32, int32) {
		if edge < n {
			return int32(edge), m.sides[edge].next
		}
		return ties[edge-n].a, ties[edge-n].b
	}
	labels, excess := make([]Face, n+len(ties)), make([]Face, n)
	// Of a corner's edges in the forest, only their number and the XOR of their numbers are kept: a leaf has one.
	degree, edges, sets := make([]int32, n), make([]int, n), spatial.NewSets(n)
	for edge := range labels {
		if a, b := ends(edge); sets.Join(int(a), int(b)) {
			degree[a], degree[b], edges[a], edges[b] = degree[a]+1, degree[b]+1, edges[a]^edge, edges[b]^edge
		} else {
			labels[edge] = Face(scramble(uint64(edge)))
			excess[a] ^= labels[edge]
			excess[b] ^= labels[edge]
		}
	}
	for corner := range n {
		for leaf := int32(corner); degree[leaf] == 1; {
			edge := edges[leaf]
			a, b := ends(edge)
			other := a + b - leaf
			labels[edge] = excess[leaf]
			degree[leaf], degree[other], edges[other], excess[other] = 0, degree[other]-1, edges[other]^edge, excess[other]^excess[leaf]
			leaf = other
		}
	}
	m.fences = make([]fence, 0, n+3*len(ties))
	for edge, label := range labels {
		switch {
		case label == 0:
		case edge < n:
			m.fences = append(m.fences, fence{m.sides[edge].From, m.sides[edge].To, label})
		default:
			t := ties[edge-n]
			m.fences = append(m.fences, fence{m.sides[t.a].From, t.pa, label}, fence{t.pa, t.pb, label}, fence{t.pb, m.sides[t.b].From, label})
		}
	}
}

// FaceAt returns the face of a point that is on no path.
func (m *Map) FaceAt(p geom.Point) Face {
	if !m.box.Contains(geom.BoxOf(p)) {
		return 0
	}
	return m.Between(p, geom.Pt(p.X, m.box.Max.Y+1))
}

// Between returns what has to be added to the face of one point to get that of another. It is quick for near points.
func (m *Map) Between(p, q geom.Point) (change Face) {
	way := q.Sub(p)
	for i := range m.index.Near(geom.BoxOf(p, q).Grow(1e-6)) {
		f := &m.fences[i]
		along := f.to.Sub(f.from)
		// A corner on the line counts as right of it, for both of its fences alike.
		if (way.Cross(f.from.Sub(p)) > 0) != (way.Cross(f.to.Sub(p)) > 0) && (along.Cross(p.Sub(f.from)) > 0) != (along.Cross(q.Sub(f.from)) > 0) {
			change ^= f.label
		}
	}
	return change
}

// Near yields the ring and the distance of each side within a radius of a point.
func (m *Map) Near(p geom.Point, radius float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for i := range m.near.Around(p, radius) {
			if d := m.sides[i].Dist(p); d < radius && !yield(int(m.sides[i].ring), d) {
				return
			}
		}
	}
}
