package part

import (
	"cmp"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// sets is a union-find over small integers.
type sets []int32

func newSets(n int) sets {
	s := make(sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func (s sets) find(i int) int {
	for int(s[i]) != i {
		s[i] = s[s[i]]
		i = int(s[i])
	}
	return i
}

// union makes the root of i's set the root of both.
func (s sets) union(i, j int) { s[s.find(j)] = int32(s.find(i)) }

// endOf numbers the ends of segments: 2i is the start of segment i, and 2i+1 its end.
func endOf(segs []geom.Seg, end int) *geom.Point {
	if end%2 == 0 {
		return &segs[end/2].From
	}
	return &segs[end/2].To
}

type link struct {
	a, b int
	gap  float64
}

func sortLinks(links []link) {
	slices.SortFunc(links, func(p, q link) int { return cmp.Or(cmp.Compare(p.gap, q.gap), p.a-q.a, p.b-q.b) })
}

// weld moves ends that belong together onto one point, and returns for each end the end that names that point.
// Nearest pairs go first, so that segments shorter than the tolerance keep their order.
func (b *builder) weld(segs []geom.Seg) sets {
	const exact = 1e-6
	n := 2 * len(segs)
	index := spatial.New(n, func(i int) geom.Box { return geom.BoxOf(*endOf(segs, i)).Grow(exact / 2) })
	nodes, chains := newSets(n), newSets(len(segs))
	length, joined := make([]float64, len(segs)), make([]bool, n)
	for i, s := range segs {
		length[i] = s.Len()
	}
	connect := func(i, j int) {
		nodes.union(i, j)
		if p, q := chains.find(i/2), chains.find(j/2); p != q {
			length[p] += length[q]
			chains.union(p, q)
		}
		joined[i], joined[j] = true, true
	}
	for i, j := range index.Pairs() {
		if connect(i, j); !b.spend(1) {
			return nodes
		}
	}
	var links []link
	for i := range n {
		if joined[i] {
			continue
		}
		for j := range index.Around(*endOf(segs, i), b.Gap) {
			if gap := endOf(segs, i).Dist(*endOf(segs, j)); gap <= b.Gap && j != i && b.spend(10) {
				links = append(links, link{i, j, gap})
			}
		}
	}
	sortLinks(links)
	var widest link
	for _, onlyPairs := range [...]bool{true, false} {
		for _, l := range links {
			chain := chains.find(l.a / 2)
			if joined[l.a] || onlyPairs && joined[l.b] || chain == chains.find(l.b/2) && length[chain] < 4*b.Gap {
				continue
			}
			if onlyPairs {
				*endOf(segs, l.b) = endOf(segs, l.b).Lerp(*endOf(segs, l.a), 0.5)
			}
			if connect(l.b, l.a); l.gap > widest.gap {
				widest = l
			}
		}
	}
	for i := range n {
		*endOf(segs, i) = *endOf(segs, nodes.find(i))
	}
	if widest.gap > 2*Flatness {
		b.warn(problem.Warn(problem.Healed, "small gaps were closed; the widest was %.3f mm, at %s", widest.gap, place(*endOf(segs, widest.a))))
	}
	return nodes
}
