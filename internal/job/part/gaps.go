package part

import (
	"cmp"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/arrange"
	"nfpd/internal/base/spatial"
)

const (
	// usualGap is always closed, in millimetres: no one draws so narrow a one on purpose.
	usualGap = 0.05
	// widestGap is closed if its ends have no other partner, and it is a small share of a contour that it completes.
	widestGap = 0.5
	// widestTab is closed in the same way where a line stops and goes on in line: it was left to hold the part in a sheet.
	widestTab = 1.0
	// widestShare is the most of its contour that either may be.
	widestShare = 0.01
)

func (o Options) gap() float64 { return cmp.Or(o.Gap, usualGap) }

type link struct {
	a, b int
	gap  float64
}

func sortLinks(links []link) {
	slices.SortFunc(links, func(p, q link) int { return cmp.Or(cmp.Compare(p.gap, q.gap), p.a-q.a, p.b-q.b) })
}

// end is a node at which an open stroke stops.
type end struct {
	node int32
	free bool       // no other line goes on from it
	into geom.Point // the direction of its line
}

func (t *tracer) ends() (ends []end) {
	seen := make([]bool, len(t.Nodes))
	var round []arrange.Dart
	for i := range t.strokes {
		if walk := t.Walk(i); len(walk) > 0 && !t.isClosed(i) && !t.isSpur(walk) {
			for _, n := range [...]int32{t.From(walk[0]), t.To(walk[len(walk)-1])} {
				if !seen[n] {
					round = t.Leaving(round[:0], n)
					seen[n], ends = true, append(ends, end{n, len(round) == 1, t.Seg(round[0]).Tangent(0)})
				}
			}
		}
	}
	return ends
}

// isSpur reports whether a short stroke hangs from a line that goes on both ways.
func (t *tracer) isSpur(walk []arrange.Dart) bool {
	first, last := walk[0], walk[len(walk)-1]^1
	isFree := func(d arrange.Dart) bool { return len(t.Leaving(nil, t.From(d))) == 1 }
	return t.Len(walk) < speck && (t.leavesAFork(first) && isFree(last) || t.leavesAFork(last) && isFree(first))
}

// closeGaps returns the paths with near ends moved together, and after them a bridge for each wider gap; or nil if there is no gap.
// Nearest pairs go first, so that lines shorter than the tolerance keep their order.
func (t *tracer) closeGaps(paths []geom.Path) []geom.Path {
	if !t.hasNode(func(darts int) bool { return darts == 1 }) {
		return nil
	}
	t.dropSpurs(t.chains())
	ends := slices.DeleteFunc(t.ends(), func(e end) bool { return len(t.living(nil, e.node)) == 0 })
	at := func(i int) geom.Point { return t.Nodes[ends[i].node] }
	links := t.linksOf(ends)
	pieces, length := t.pieces()
	moved := map[int32]geom.Point{}
	for _, onlyPairs := range [...]bool{true, false} {
		for _, l := range links {
			a, b := &ends[l.a], &ends[l.b]
			p, q := pieces.Find(int(a.node)), pieces.Find(int(b.node))
			if l.gap > t.gap() || !a.free || onlyPairs && !b.free || p == q && length[p] < 4*t.gap() {
				continue
			}
			to, known := moved[b.node]
			if !known {
				to = at(l.b)
			}
			if onlyPairs {
				to = to.Lerp(at(l.a), 0.5)
			}
			moved[a.node], moved[b.node], a.free, b.free = to, to, false, false
			if t.closed(geom.Line(at(l.a), at(l.b))); pieces.Join(p, q) {
				length[min(p, q)] = length[p] + length[q]
			}
		}
	}
	out := slices.Clone(paths)
	for i, path := range out {
		if walk := t.Walk(i); len(walk) > 0 && !t.isClosed(i) {
			out[i] = withEnds(path, moved, t.From(walk[0]), t.To(walk[len(walk)-1]))
		}
	}
	links = slices.DeleteFunc(links, func(l link) bool {
		p := pieces.Find(int(ends[l.a].node))
		return !ends[l.a].free || !ends[l.b].free || p == pieces.Find(int(ends[l.b].node)) && length[p] < 2*l.gap
	})
	partners := make([]int, len(ends))
	for _, l := range links {
		partners[l.a]++
	}
	for _, l := range links {
		if l.a < l.b && partners[l.a] == 1 && partners[l.b] == 1 {
			out = append(out, geom.Path{geom.Line(at(l.a), at(l.b))})
		}
	}
	if len(moved) == 0 && len(out) == len(paths) {
		return nil
	}
	return out
}

// linksOf returns the ways from each free end to the ends near it, shortest first.
func (t *tracer) linksOf(ends []end) (links []link) {
	reach := cmp.Or(t.Gap, widestTab)
	index := spatial.New(len(ends), func(i int) geom.Box { return geom.BoxOf(t.Nodes[ends[i].node]) })
	for i, e := range ends {
		if !e.free {
			continue
		}
		for j := range index.Around(t.Nodes[e.node], reach) {
			if !t.work.Spend(10) {
				return nil
			}
			if gap := t.Nodes[e.node].Dist(t.Nodes[ends[j].node]); gap <= reach && j != i && (t.Gap > 0 || gap <= widestGap || t.inLine(e, ends[j])) {
				links = append(links, link{i, j, gap})
			}
		}
	}
	sortLinks(links)
	return links
}

func (t *tracer) inLine(a, b end) bool {
	const aligned = 0.95 // a cosine, which allows for a curve
	across := t.Nodes[a.node].Sub(t.Nodes[b.node]).Unit()
	return across.Dot(a.into) > aligned && across.Dot(b.into) < -aligned
}

// pieces returns which nodes loose lines connect, and the length of each piece by its lowest node.
func (t *tracer) pieces() (spatial.Sets, []float64) {
	pieces, length := spatial.NewSets(len(t.Nodes)), make([]float64, len(t.Nodes))
	for i := range t.edges {
		if d := arrange.Dart(2 * i); t.edges[i].alive() {
			p, q := pieces.Find(int(t.From(d))), pieces.Find(int(t.To(d)))
			if pieces.Join(p, q) {
				length[min(p, q)] = length[p] + length[q]
			}
			length[min(p, q)] += t.Seg(d).Len()
		}
	}
	return pieces, length
}

func withEnds(path geom.Path, moved map[int32]geom.Point, first, last int32) geom.Path {
	if to, ok := moved[first]; ok {
		path = slices.Clone(path)
		path[0].From = to
	}
	if to, ok := moved[last]; ok {
		path = slices.Clone(path)
		path[len(path)-1].To = to
	}
	return path
}
