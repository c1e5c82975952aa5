package part

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
)

// graph is welded segments. A dart is a segment run from one of its ends, and has that end's number.
type graph struct {
	segs  []geom.Seg
	node  []int // by dart: where it starts
	next  []int // by dart: the next one anticlockwise from the same node
	alive []bool
}

func (g *graph) seg(dart int) geom.Seg {
	if dart%2 == 0 {
		return g.segs[dart/2]
	}
	return g.segs[dart/2].Reverse()
}

func (g *graph) path(darts []int) geom.Path {
	return g.appendPath(make(geom.Path, 0, len(darts)), darts)
}

func (g *graph) appendPath(path geom.Path, darts []int) geom.Path {
	for _, d := range darts {
		path = append(path, g.seg(d))
	}
	return path
}

// join welds loose segments into closed loops and open chains. Where more than
// two meet, the outermost way round is the loop, so a bend line does not split a part.
func (b *builder) join(segs []geom.Seg) (loops, open []geom.Path) {
	nodes := b.weld(segs)
	g := &graph{segs: segs, node: make([]int, len(nodes)), next: make([]int, len(nodes)), alive: make([]bool, len(segs))}
	for d := range g.node {
		g.node[d] = nodes.find(d)
		g.alive[d/2] = segs[d/2].From != segs[d/2].To
	}
	// Loops hung inside others by a line show once the outer ones are gone.
	for found := true; found && b.spend(len(segs)); {
		before := len(loops)
		for _, walk := range g.outerWalks() {
			loops = g.appendLoops(loops, walk)
		}
		found = len(loops) > before
	}
	g.link()
	for d := range g.node {
		if !g.alive[d/2] || g.passesThrough(d) {
			continue
		}
		var chain []int
		for k := d; g.alive[k/2]; k = g.next[k^1] {
			chain, g.alive[k/2] = append(chain, k), false
			if !g.passesThrough(k ^ 1) {
				break
			}
		}
		if path := g.path(chain); path.Len() > 2*b.Gap {
			open = append(open, path)
		}
	}
	return loops, open
}

// passesThrough reports whether exactly one other dart leaves d's node.
func (g *graph) passesThrough(d int) bool { return g.next[d] != d && g.next[g.next[d]] == d }

// link orders the living darts round each node.
func (g *graph) link() {
	first := make([]int, len(g.node))
	var forks []int
	for d, n := range g.node {
		switch f := first[n] - 1; {
		case !g.alive[d/2]:
		case f < 0:
			first[n], g.next[d] = d+1, d
		default:
			if g.passesThrough(f) {
				forks = append(forks, f)
			}
			g.next[d], g.next[f] = g.next[f], d
		}
	}
	// Looking a little way along tells an arc from its tangent.
	heading := func(d int) float64 {
		s := g.seg(d)
		way := s.At(min(1, 0.2/s.Len())).Sub(s.From)
		return math.Atan2(way.Y, way.X)
	}
	for _, f := range forks {
		round := []int{f}
		for d := g.next[f]; d != f; d = g.next[d] {
			round = append(round, d)
		}
		slices.SortFunc(round, func(p, q int) int { return cmp.Compare(heading(p), heading(q)) })
		for i, d := range round {
			g.next[d] = round[(i+1)%len(round)]
		}
	}
}

// outerWalks returns the walk round the outside of each connected piece that encloses anything.
func (g *graph) outerWalks() [][]int {
	g.link()
	var walks [][]int
	seen := make([]bool, len(g.node))
	var walk []int
	var path geom.Path
	for start := range g.node {
		walk = walk[:0]
		// Always turning right goes clockwise round an inner face, and anticlockwise round the outside.
		for d := start; g.alive[d/2] && !seen[d]; d = g.next[d^1] {
			walk, seen[d] = append(walk, d), true
		}
		if path = g.appendPath(path[:0], walk); path.Area() > 1e-7 {
			walks = append(walks, slices.Clone(walk))
		}
	}
	return walks
}

// appendLoops cuts a walk into loops wherever it comes back to a node, and takes them out of the graph.
func (g *graph) appendLoops(loops []geom.Path, walk []int) []geom.Path {
	stack := make([]int, 0, 16)
	at := map[int]int{}
	for _, d := range walk {
		at[g.node[d]], stack = len(stack), append(stack, d)
		start, back := at[g.node[d^1]]
		if !back {
			continue
		}
		loop := stack[start:]
		thereAndBack := len(loop) == 2 && loop[0]^1 == loop[1]
		for _, k := range loop {
			delete(at, g.node[k])
			g.alive[k/2] = thereAndBack
		}
		if stack = stack[:start]; !thereAndBack {
			loops = append(loops, g.path(loop))
		}
	}
	return loops
}
