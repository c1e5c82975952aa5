package part

import (
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/arrange"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

const (
	noMate       arrange.Dart = -1
	severalMates arrange.Dart = -2
)

// living appends the darts of loose lines that leave a node.
func (t *tracer) living(dst []arrange.Dart, node int32) []arrange.Dart {
	return slices.DeleteFunc(t.Leaving(dst, node), func(d arrange.Dart) bool { return !t.edge(d).alive() })
}

// pair finds how loose lines go on at each node: along their own stroke, or else with the only other that ends there.
func (t *tracer) pair() {
	t.mates = append(t.mates[:0], slices.Repeat([]arrange.Dart{noMate}, 2*len(t.edges))...)
	for i := range t.strokes {
		walk := t.Walk(i)
		for k := 1; k < len(walk); k++ {
			if a, b := walk[k-1]^1, walk[k]; a != b && t.edge(a).alive() && t.edge(b).alive() {
				for _, p := range [...][2]arrange.Dart{{a, b}, {b, a}} {
					if t.mates[p[0]] == noMate {
						t.mates[p[0]] = p[1]
					} else if t.mates[p[0]] != p[1] {
						t.mates[p[0]] = severalMates
					}
				}
			}
		}
	}
	for d, mate := range t.mates {
		if mate < 0 || t.mates[mate] != arrange.Dart(d) {
			t.mates[d] = noMate
		}
	}
	var ends []arrange.Dart
	for node := range t.Nodes {
		ends = slices.DeleteFunc(t.living(ends[:0], int32(node)), func(d arrange.Dart) bool { return t.mates[d] != noMate })
		if len(ends) == 3 {
			ends = t.smoothPair(ends)
		}
		if len(ends) == 2 {
			t.mates[ends[0]], t.mates[ends[1]] = ends[1], ends[0]
		}
	}
}

// smoothPair returns those two of three ends that make a smooth curve, if the third is a line that runs into it, as a bend line does.
func (t *tracer) smoothPair(ends []arrange.Dart) []arrange.Dart {
	const smooth, clearTurn = -0.9998, 0.98 // cosines: within a degree, and over ten
	for i := range ends {
		a, b, third := t.Seg(ends[i]), t.Seg(ends[(i+1)%3]), t.Seg(ends[(i+2)%3])
		if across := third.Tangent(0).Dot(a.Tangent(0)); (a.IsArc() || b.IsArc()) && !third.IsArc() && a.Tangent(0).Dot(b.Tangent(0)) < smooth && max(across, -across) < clearTurn &&
			t.edge(ends[(i+2)%3]).count() <= t.edge(ends[i]).count() {
			return []arrange.Dart{ends[i], ends[(i+1)%3]}
		}
	}
	return nil
}

// chains returns the loose lines, each as far as it plainly goes on. Those that have no ends come last.
func (t *tracer) chains() (chains [][]arrange.Dart) {
	if !slices.ContainsFunc(t.edges, func(e edge) bool { return e.alive() }) {
		return nil
	}
	t.work.Spend(2 * len(t.edges))
	t.pair()
	seen := make([]bool, len(t.edges))
	for _, ring := range [...]bool{false, true} {
		for first, mate := range t.mates {
			var chain []arrange.Dart
			for d := arrange.Dart(first); (ring || mate == noMate) && d != noMate && !seen[d.Edge()] && t.edge(d).alive(); d = t.mates[d^1] {
				chain, seen[d.Edge()] = append(chain, d), true
			}
			if chain != nil {
				chains = append(chains, chain)
			}
		}
	}
	return chains
}

// closeLooseLines makes contours of open strokes: first of those that plainly close, and then by the outermost way
// round, so that a bend line does not split a part. What hangs inside one shows once that is taken.
func (t *tracer) closeLooseLines() {
	for t.work.Spend(0) {
		chains := t.chains()
		if len(chains) == 0 || !t.dropSpurs(chains) && !t.takeRings(chains) && !t.takeOutsides(t.core(chains), false) && !t.takeOutsides(t.onCycles((*edge).alive), true) {
			return
		}
	}
}

// dropSpurs sets aside the short lines that hang from others, and reports whether there were any.
func (t *tracer) dropSpurs(chains [][]arrange.Dart) (dropped bool) {
	var round []arrange.Dart
	for _, chain := range chains {
		for _, walk := range [...][]arrange.Dart{chain[:1], {chain[len(chain)-1] ^ 1}} {
			length := 0.0
			for d := walk[0]; len(t.living(round[:0], t.From(walk[0]))) == 1 && t.edge(d).alive(); walk = append(slices.Clip(walk), d) {
				round, length = t.living(round[:0], t.To(d)), length+t.Seg(d).Len()
				if length >= speck || len(round) < 2 {
					break
				} else if len(round) > 2 {
					for _, k := range walk {
						t.edge(k).left, dropped = true, true
					}
					break
				}
				d = round[0] ^ round[1] ^ d ^ 1
			}
		}
	}
	return dropped
}

func (t *tracer) takeRings(chains [][]arrange.Dart) (took bool) {
	for _, chain := range chains {
		if t.mates[chain[0]] != noMate {
			t.takeWalk(chain, int(t.edge(chain[0]).stroke), true)
			took = true
		}
	}
	return took
}

// core returns the edges of those walks that are left when each with an end of its own is taken away, in turn.
func (t *tracer) core(walks [][]arrange.Dart) []bool {
	ends, degree := map[int32][]int{}, make([]int32, len(t.Nodes))
	nodes := func(i int) [2]int32 { return [2]int32{t.From(walks[i][0]), t.To(walks[i][len(walks[i])-1])} }
	queue, gone := make([]int, len(walks)), make([]bool, len(walks))
	for i := range walks {
		for _, n := range nodes(i) {
			ends[n], degree[n], queue[i] = append(ends[n], i), degree[n]+1, i
		}
	}
	t.work.Spend(4 * len(walks))
	for ; len(queue) > 0; queue = queue[1:] {
		if i, both := queue[0], nodes(queue[0]); !gone[i] && min(degree[both[0]], degree[both[1]]) == 1 {
			gone[i] = true
			for _, n := range both {
				if degree[n]--; degree[n] == 1 {
					queue = append(queue, ends[n]...)
				}
			}
		}
	}
	kept := make([]bool, len(t.edges))
	for i, walk := range walks {
		for _, d := range walk {
			kept[d.Edge()] = !gone[i]
		}
	}
	return kept
}

// onCycles returns those of some edges that do not dangle.
func (t *tracer) onCycles(among func(*edge) bool) []bool {
	var singly [][]arrange.Dart
	for i := range t.edges {
		if among(&t.edges[i]) {
			singly = append(singly, []arrange.Dart{arrange.Dart(2 * i)})
		}
	}
	return t.core(singly)
}

// takeOutsides takes the way round each connected piece of some edges. With strict set, lines that only cross each other make none.
func (t *tracer) takeOutsides(edges []bool, strict bool) (took bool) {
	const mostOverruns = 1 // an outline may run past its own start, or have a lead
	if !slices.Contains(edges, true) {
		return false
	}
	pieces, longest := spatial.NewSets(len(t.Nodes)), map[int]arrange.Dart{}
	outside := make([]bool, len(edges))
	cycles := t.Cycles(func(e int) bool { return edges[e] })
	for _, d := range slices.Concat(cycles...) {
		pieces.Join(int(t.From(d)), int(t.To(d)))
	}
	for _, cycle := range cycles {
		if t.Area(cycle) >= 0 {
			continue
		}
		for _, loop := range t.Simple(cycle) {
			if len(loop) == 2 && loop[0] == loop[1]^1 || strict && t.program == "" && t.overruns(loop) > mostOverruns {
				continue
			}
			for _, d := range loop {
				piece := pieces.Find(int(t.From(d)))
				outside[d.Edge()], took = true, true
				if most, known := longest[piece]; !known || t.Seg(d).Len() > t.Seg(most).Len() {
					longest[piece] = d
				}
			}
		}
	}
	// A line inside that is drawn twice as often as the outside is the side of two outlines.
	isSide := func(e int) bool {
		d, known := longest[pieces.Find(int(t.From(arrange.Dart(2*e))))]
		return edges[e] && !outside[e] && known && t.edges[e].count() >= 2*t.edge(d).count()
	}
	var loops [][]arrange.Dart
	var unsure []*geom.Seg
	for _, cycle := range t.Cycles(func(e int) bool { return outside[e] || isSide(e) }) {
		if t.Area(cycle) > 0 {
			loops = append(loops, cycle)
			// Two outlines run along their common side in opposite ways. One way twice may be a bend line that was copied.
			i := slices.IndexFunc(cycle, func(d arrange.Dart) bool {
				return isSide(d.Edge()) && min(t.edge(d).loose[0], t.edge(d).loose[1]) == 0 && !slices.Contains(cycle, d^1)
			})
			if unsure = append(unsure, nil); i >= 0 && t.Seg(cycle[i]).Len() >= speck {
				unsure[len(unsure)-1] = new(t.Seg(cycle[i]))
			}
		}
	}
	for i, loop := range loops {
		before := len(t.contours)
		t.takeWalk(loop, int(t.edge(loop[0]).stroke), true)
		for _, c := range t.contours[before:] {
			if side := unsure[i]; side != nil {
				middle := side.At(0.5)
				c.doubt = new(problem.Reject(problem.Crossing, "a line at %s is drawn twice, and may be the side of two parts or a bend in one", place(middle)).
					Fix("move the parts apart, or delete the line's copy").At(middle))
			}
		}
	}
	return took
}

// overruns counts the corners of a loop at which a line goes on past it.
func (t *tracer) overruns(loop []arrange.Dart) (n int) {
	for i, d := range loop {
		back := loop[(i+len(loop)-1)%len(loop)] ^ 1
		if t.mates[d] != back && (t.mates[d] != noMate || t.mates[back] != noMate) {
			n++
		}
	}
	return n
}
