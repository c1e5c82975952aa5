package arrange

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// cut is a node that an edge is to pass through.
type cut struct {
	edge, node int32
	at         float64
}

// splitAll splits edges until they meet only at nodes. Passing through a node bends an edge a little, which can make it meet more.
func (g *Graph) splitAll() {
	// Three nodes a tolerance apart can pass an edge round for ever, so after some rounds only crossings count.
	const touchingRounds, rounds = 4, 10
	for round, fresh := 0, 0; round < rounds && fresh < len(g.edges); round++ {
		cuts := g.findCuts(fresh, round < touchingRounds)
		if fresh = len(g.edges); len(cuts) == 0 || !g.work.Spend(0) {
			return
		}
		g.apply(cuts)
	}
}

// findCuts looks at each pair of edges of which one is numbered from fresh on.
func (g *Graph) findCuts(fresh int, touching bool) (cuts []cut) {
	const stepsInACut = 40 // it is a node and an edge to keep, and to walk again
	live := make([]Dart, 0, len(g.edges))
	for e := range g.edges {
		if !g.edges[e].split {
			live = append(live, Dart(2*e))
		}
	}
	add := func(d Dart, node int32) {
		if node != g.From(d) && node != g.To(d) {
			if at := g.Seg(d).Nearest(g.Nodes[node]); at > 0 && at < 1 && g.work.Spend(stepsInACut) {
				cuts = append(cuts, cut{int32(d / 2), node, at})
			}
		}
	}
	var buf [4]geom.Point
	for i, j := range spatial.New(len(live), func(i int) geom.Box { return g.Seg(live[i]).Bounds().Grow(g.tolerance / 2) }).Pairs() {
		a, b := live[i], live[j]
		if !g.work.Spend(2) {
			return nil
		}
		if b.Edge() < fresh || g.onlyFollow(a, b) {
			continue
		}
		s, o, near := g.Seg(a), g.Seg(b), false
		for _, end := range [...][2]Dart{{a, b}, {a, b ^ 1}, {b, a}, {b, a ^ 1}} {
			if node := g.From(end[1]); touching && g.Seg(end[0]).Dist(g.Nodes[node]) <= g.tolerance {
				near = true
				add(end[0], node)
			}
		}
		// Lines that meet at an end run together from there, or part at once.
		if near && (!s.IsArc() && !o.IsArc() || g.runTogether(s, o)) {
			continue
		}
		points := s.Crossings(buf[:0], o)
		if len(points) == 0 && touching && !near {
			points = g.appendTouch(points, s, o)
		}
		for _, p := range points {
			node := g.node(p)
			add(a, node)
			add(b, node)
		}
	}
	return cuts
}

// onlyFollow reports whether two edges leave a common node in directions from which they cannot meet again. Most pairs do.
func (g *Graph) onlyFollow(a, b Dart) bool {
	for _, pair := range [...][2]Dart{{a, b}, {a ^ 1, b}, {a, b ^ 1}, {a ^ 1, b ^ 1}} {
		if g.From(pair[0]) == g.From(pair[1]) {
			s, o := g.Seg(pair[0]), g.Seg(pair[1])
			return math.Abs(s.Bulge)+math.Abs(o.Bulge) < 0.9 && s.To.Sub(s.From).Dot(o.To.Sub(o.From)) <= 0
		}
	}
	return false
}

// runTogether reports whether all of one segment lies along the other, where any crossing of theirs is an accident.
func (g *Graph) runTogether(s, o geom.Seg) bool {
	if s.Len() > o.Len() {
		s, o = o, s
	}
	return max(o.Dist(s.From), o.Dist(s.To)) <= g.tolerance && o.Dist(s.At(0.5)) <= g.tolerance
}

// appendTouch appends the point at which an arc all but touches another segment, away from the ends of both.
func (g *Graph) appendTouch(dst []geom.Point, s, o geom.Seg) []geom.Point {
	if !s.IsArc() {
		s, o = o, s
	}
	if !s.IsArc() {
		return dst
	}
	center, radius := s.Circle()
	normal := o.To.Sub(o.From).Left()
	if o.IsArc() {
		other, _ := o.Circle()
		normal = other.Sub(center)
	}
	for _, side := range [...]float64{radius, -radius} {
		if p := center.Add(normal.Unit().Mul(side)); o.Dist(p) <= g.tolerance && s.Dist(p) <= g.tolerance/2 {
			return append(dst, p)
		}
	}
	return dst
}

// apply replaces each edge that has cuts by its pieces, in the walks too.
func (g *Graph) apply(cuts []cut) {
	slices.SortFunc(cuts, func(a, b cut) int { return cmp.Or(int(a.edge-b.edge), cmp.Compare(a.at, b.at), int(a.node-b.node)) })
	for _, c := range cuts {
		g.edges[c.edge].split = true
	}
	spans := make([][2]int32, len(g.edges))
	var pieces []Dart
	for len(cuts) > 0 {
		n := cuts[0].edge
		e, first := g.edges[n], len(pieces)
		from := cut{node: e.ends[0]}
		reach := func(to cut) {
			if to.node != from.node {
				pieces, from = append(pieces, g.connect(from.node, to.node, math.Tan(math.Atan(e.bulge)*(to.at-from.at)), e.origin)), to
			}
		}
		for ; len(cuts) > 0 && cuts[0].edge == n; cuts = cuts[1:] {
			reach(cuts[0])
		}
		reach(cut{node: e.ends[1], at: 1})
		spans[n] = [2]int32{int32(first), int32(len(pieces))}
	}
	old, from := g.darts, int32(0)
	g.darts = make([]Dart, 0, len(old)+len(pieces))
	for i, to := range g.starts[1:] {
		for _, d := range old[from:to] {
			switch own := pieces[spans[d/2][0]:spans[d/2][1]]; {
			case !g.edges[d/2].split:
				g.darts = append(g.darts, d)
			case !g.work.Spend(len(own)):
			case d&1 == 0:
				g.darts = append(g.darts, own...)
			default:
				g.darts = append(g.darts, Reversed(own)...)
			}
		}
		from, g.starts[i+1] = to, int32(len(g.darts))
	}
}

// Reversed returns a walk run backwards.
func Reversed(walk []Dart) []Dart {
	back := make([]Dart, len(walk))
	for i, d := range walk {
		back[len(walk)-1-i] = d ^ 1
	}
	return back
}
