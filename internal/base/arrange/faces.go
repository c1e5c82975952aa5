package arrange

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// Cycles returns the walks round the faces of the graph that some of the edges make. Each has its face on the left,
// so that round a bounded face is anticlockwise, and that round the outside of a connected piece is not.
func (g *Graph) Cycles(has func(edge int) bool) [][]Dart {
	return g.trace(func(d Dart) bool { return has(d.Edge()) })
}

// trace links the wanted darts into closed walks, turning as far left as it can.
func (g *Graph) trace(wanted func(Dart) bool) (cycles [][]Dart) {
	next := slices.Repeat([]Dart{none}, 2*len(g.edges))
	var round []Dart
	g.work.Spend(len(g.edges))
	for node := range g.Nodes {
		round = slices.DeleteFunc(g.Leaving(round[:0], int32(node)), func(d Dart) bool { return !wanted(d) && !wanted(d^1) })
		g.sortRound(round)
		for i, d := range round {
			if wanted(d ^ 1) {
				next[d^1] = round[(i+len(round)-1)%len(round)]
			}
		}
	}
	for start := range next {
		var cycle []Dart
		for d := Dart(start); next[d] != none; d, next[d] = next[d], none {
			cycle = append(cycle, d)
		}
		if cycle != nil {
			cycles = append(cycles, cycle)
		}
	}
	return cycles
}

// sortRound puts darts that leave one node in anticlockwise order. They are compared where they
// cross one circle, as large as it can be, since at the node an arc cannot be told from its tangent.
func (g *Graph) sortRound(round []Dart) {
	if len(round) < 3 {
		return
	}
	radius := math.Inf(1)
	for _, d := range round {
		radius = min(radius, g.Nodes[g.From(d)].Dist(g.Nodes[g.To(d)])/2)
	}
	heading := func(d Dart) float64 {
		s := g.Seg(d)
		chord, half := s.To.Sub(s.From), s.Sweep()/2
		return math.Mod(math.Atan2(chord.Y, chord.X)-half+math.Asin(radius*math.Sin(half)/chord.Len())+4*math.Pi, 2*math.Pi)
	}
	slices.SortFunc(round, func(a, b Dart) int { return cmp.Compare(heading(a), heading(b)) })
}

// Simple cuts a closed walk into loops that pass no node twice. A step there and back is a loop of two.
func (g *Graph) Simple(walk []Dart) (loops [][]Dart) {
	if g.stamp == nil {
		g.stamp = make([]int32, len(g.Nodes))
	}
	stack := make([]Dart, 0, len(walk))
	for i, d := range walk {
		stack = append(stack, d)
		g.stamp[g.From(d)] = int32(len(stack))
		start := g.stamp[g.To(d)] - 1
		if start < 0 {
			continue
		}
		loop := stack[start:]
		if i < len(walk)-1 {
			loop = slices.Clone(loop)
		}
		for _, k := range loop {
			g.stamp[g.From(k)] = 0
		}
		loops, stack = append(loops, loop), stack[:start]
	}
	for _, k := range stack {
		g.stamp[g.From(k)] = 0
	}
	return loops
}

// Face is what lies left of one cycle.
type Face struct {
	Cycle []Dart
	// Windings are how often each path goes round it anticlockwise, by path. Those of 0 are left out.
	Windings []Winding
}

// Winding is how often a path goes round a face.
type Winding struct{ Path, Turns int32 }

// Faces returns the faces of a graph whose paths are all closed. One that has islands comes once for each of its cycles.
func (g *Graph) Faces() []Face {
	cycles := g.Cycles(func(e int) bool { return !g.edges[e].split })
	faces, left := make([]Face, len(cycles)), make([]int32, 2*len(g.edges))
	pieces := spatial.NewSets(len(g.Nodes))
	for f, cycle := range cycles {
		faces[f].Cycle = cycle
		for _, d := range cycle {
			left[d] = int32(f)
			pieces.Join(int(g.From(d)), int(g.To(d)))
		}
	}
	along := make([][]Winding, 2*len(g.edges))
	rings := make([]geom.Ring, len(g.starts)-1)
	for i := range rings {
		for _, d := range g.Walk(i) {
			along[d], along[d^1] = append(along[d], Winding{int32(i), 1}), append(along[d^1], Winding{int32(i), -1})
		}
		rings[i] = g.Path(g.Walk(i)).Flatten(g.tolerance / 3)
	}
	index := spatial.New(len(rings), func(i int) geom.Box { return geom.BoxOf(rings[i]...) })
	// Going by area, the first face of each piece is the one outside it.
	order, areas := make([]int32, len(faces)), make([]float64, len(faces))
	for f := range faces {
		order[f], areas[f] = int32(f), g.Area(cycles[f])
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(areas[a], areas[b]) })
	seen := make([]bool, len(faces))
	for _, outside := range order {
		if seen[outside] {
			continue
		}
		node := g.From(cycles[outside][0])
		for i := range index.Around(g.Nodes[node], 0) {
			if walk := g.Walk(i); len(walk) > 0 && pieces.Find(int(g.From(walk[0]))) != pieces.Find(int(node)) && g.work.Spend(1+len(rings[i])/16) {
				faces[outside].Windings = sum(faces[outside].Windings, []Winding{{int32(i), turns(rings[i], g.Nodes[node])}})
			}
		}
		seen[outside] = true
		for queue := []int32{outside}; len(queue) > 0; queue = queue[1:] {
			for _, d := range cycles[queue[0]] {
				if f, here := left[d^1], faces[queue[0]].Windings; !seen[f] && g.work.Spend(4*len(here)) {
					seen[f], faces[f].Windings, queue = true, sum(here, along[d^1]), append(queue, f)
				}
			}
		}
	}
	return faces
}

func sum(a, b []Winding) []Winding {
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(p, q Winding) int { return int(p.Path - q.Path) })
	for i := 1; i < len(all); i++ {
		if all[i].Path == all[i-1].Path {
			all[i].Turns, all[i-1].Turns = all[i].Turns+all[i-1].Turns, 0
		}
	}
	return slices.DeleteFunc(all, func(w Winding) bool { return w.Turns == 0 })
}

func turns(ring geom.Ring, p geom.Point) (n int32) {
	for i := range ring {
		switch e := ring.Edge(i); {
		case e.From.Y <= p.Y && e.To.Y > p.Y && e.To.Sub(e.From).Cross(p.Sub(e.From)) > 0:
			n++
		case e.From.Y > p.Y && e.To.Y <= p.Y && e.To.Sub(e.From).Cross(p.Sub(e.From)) < 0:
			n--
		}
	}
	return n
}

// Boundary returns the walks round a region, which lies on their left. Where it narrows to a point, they part it there.
func (g *Graph) Boundary(faces []Face, inside func([]Winding) bool) [][]Dart {
	in := make([]bool, 2*len(g.edges))
	for _, f := range faces {
		if inside(f.Windings) {
			for _, d := range f.Cycle {
				in[d] = true
			}
		}
	}
	return g.trace(func(d Dart) bool { return in[d] && !in[d^1] })
}
