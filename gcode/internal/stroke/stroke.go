// Package stroke covers the edges of a planar graph with few, long strokes, in an order that the caller's rules allow. Start at [Plan].
//
// It works backwards in time, from the finished sheet, and mends one edge after another. What holds
// a part is then only ever added to, so whether an edge may come next is a local question.
package stroke

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/arrange"
	"nfpd/internal/base/spatial"
)

// Rules say what may be mended. A dart is given as it is mended, which is against the way that it is cut.
type Rules interface {
	// MayMend reports whether the cut along a dart may be the last of all that are not mended yet.
	// In need it has to allow some dart.
	MayMend(d arrange.Dart, inNeed bool) bool
	Mend(d arrange.Dart)
}

// Job is a graph to cut.
type Job struct {
	Graph *arrange.Graph
	Cut   []bool // by edge
	Rules Rules
	// Last, if set, is the dart with which the cutting ends.
	Last *arrange.Dart
	// End is near where the cutting had best end.
	End geom.Point
	// Entries says by node where a stroke may start in whole metal. Other strokes start in the kerf
	// of an earlier one, if they can. With nil, a stroke may start anywhere.
	Entries []bool
}

// Stroke is a walk to cut without stopping.
type Stroke struct {
	Darts []arrange.Dart
	Fresh bool // no earlier stroke has come to its start
}

// mender is a job's state, part of the way back.
type mender struct {
	Job
	degree []int32 // by node: its edges that are still to mend
	nodes  *spatial.Index
	box    geom.Box
	faceOf []int // by dart
	faces  spatial.Sets
	// By connected piece: its edges to mend, and its entries that have some.
	pieces       spatial.Sets
	left, starts []int32
}

// Plan returns the strokes in the order of cutting. It uses up job.Cut.
func Plan(job Job) (strokes []Stroke) {
	m, at := newMender(job), job.End
	for {
		d, found := m.nextStart(at)
		if job.Last != nil && strokes == nil {
			d = *job.Last ^ 1
		}
		if !found && (job.Last == nil || strokes != nil) {
			break
		}
		var walk []arrange.Dart
		for found = true; found; d, found = m.bestFrom(m.Graph.To(d), m.Graph.Seg(d).Tangent(1), tidy) {
			walk = append(walk, d)
			m.mend(d)
		}
		start := m.Graph.To(walk[len(walk)-1])
		strokes, at = append(strokes, Stroke{arrange.Reversed(walk), m.degree[start] == 0}), m.Graph.Nodes[start]
	}
	slices.Reverse(strokes)
	return strokes
}

func newMender(job Job) *mender {
	g, n := job.Graph, len(job.Graph.Nodes)
	m := &mender{Job: job, degree: make([]int32, n), faceOf: make([]int, 2*g.Edges()), pieces: spatial.NewSets(n), left: make([]int32, n), starts: make([]int32, n)}
	m.nodes, m.box = spatial.New(n, func(i int) geom.Box { return geom.BoxOf(g.Nodes[i]) }), geom.BoxOf(g.Nodes...)
	cycles := g.Cycles(func(edge int) bool { return job.Cut[edge] })
	m.faces = spatial.NewSets(len(cycles))
	for face, cycle := range cycles {
		for _, d := range cycle {
			m.faceOf[d] = face
			m.degree[g.From(d)]++
			m.pieces.Join(int(g.From(d)), int(g.To(d)))
		}
	}
	for node, degree := range m.degree {
		if piece := m.pieces.Find(node); degree > 0 {
			m.left[piece] += degree
			if m.isEntry(int32(node)) {
				m.starts[piece]++
			}
		}
	}
	for piece := range m.left {
		m.left[piece] /= 2
	}
	return m
}

func (m *mender) isEntry(node int32) bool { return m.Entries != nil && m.Entries[node] }

func (m *mender) mend(d arrange.Dart) {
	piece := m.pieces.Find(int(m.Graph.From(d)))
	m.Cut[d.Edge()] = false
	m.left[piece]--
	for _, node := range [...]int32{m.Graph.From(d), m.Graph.To(d)} {
		if m.degree[node]--; m.degree[node] == 0 && m.isEntry(node) {
			m.starts[piece]--
		}
	}
	m.faces.Join(m.faceOf[d], m.faceOf[d^1])
	m.Rules.Mend(d)
}

// care is how much is asked of the next dart.
type care int

const (
	tidy care = iota // it strands no edge
	allowed
	inNeed
)

// nextStart returns a dart from the nearest node at which a stroke has to end anyway, or else from any.
func (m *mender) nextStart(at geom.Point) (best arrange.Dart, found bool) {
	const firstReach = 64 // mm, which mostly finds one
	for _, want := range [...]struct {
		care care
		odd  bool
	}{{tidy, true}, {tidy, false}, {allowed, false}, {inNeed, false}} {
		for reach := float64(firstReach); !found; reach *= 4 {
			least := reach * reach
			for node := range m.nodes.Around(at, reach) {
				if way := m.Graph.Nodes[node].Sub(at); m.degree[node] > 0 && way.Dot(way) < least && (!want.odd || m.degree[node]%2 == 1) {
					if d, ok := m.bestFrom(int32(node), way, want.care); ok {
						best, found, least = d, true, way.Dot(way)
					}
				}
			}
			if reach > at.Dist(m.box.Min)+m.box.Size().Len() {
				break
			}
		}
	}
	return best, found
}

// bestFrom returns the dart from a node that turns least from a heading.
func (m *mender) bestFrom(node int32, heading geom.Point, c care) (best arrange.Dart, found bool) {
	var buf [8]arrange.Dart
	most := math.Inf(-1)
	for _, d := range m.Graph.Leaving(buf[:0], node) {
		if !m.Cut[d.Edge()] {
			continue
		}
		if straight := m.Graph.Seg(d).Tangent(0).Dot(heading); straight > most && (c != tidy || !m.strands(d)) && m.Rules.MayMend(d, c == inNeed) {
			best, found, most = d, true, straight
		}
	}
	return best, found
}

// strands reports whether mending a dart leaves edges, or the dart itself, that no stroke from an entry can reach.
func (m *mender) strands(d arrange.Dart) bool {
	if m.Entries == nil {
		return false
	}
	from, to := m.Graph.From(d), m.Graph.To(d)
	piece := m.pieces.Find(int(from))
	switch {
	case m.left[piece] == 1:
		return m.isEntry(from) && !m.isEntry(to)
	case m.faces.Find(m.faceOf[d]) != m.faces.Find(m.faceOf[d^1]): // it is on a ring
		return false
	case m.degree[from] == 1:
		return m.isEntry(from) && m.starts[piece] == 1 || m.degree[to] == 1 && !m.isEntry(to)
	}
	return m.starts[piece] < 2 || !m.leadsToEntry(d)
}

// leadsToEntry reports whether a dart begins a plain chain that ends at an entry.
func (m *mender) leadsToEntry(d arrange.Dart) bool {
	var buf [8]arrange.Dart
	for m.degree[m.Graph.To(d)] == 2 && !m.isEntry(m.Graph.To(d)) {
		leaving := m.Graph.Leaving(buf[:0], m.Graph.To(d))
		d = leaving[slices.IndexFunc(leaving, func(next arrange.Dart) bool { return next != d^1 && m.Cut[next.Edge()] })]
	}
	return m.degree[m.Graph.To(d)] == 1 && m.isEntry(m.Graph.To(d))
}
