// Package arrange makes a planar graph of lines and arcs: they are split wherever they cross or touch,
// and merged where they run together. It knows nothing of drawings or tools. Start at [New].
package arrange

import (
	"errors"
	"math"

	"nfpd/geom"
)

// Dart is an edge run one way. Its reverse is d^1.
type Dart int32

// Edge returns the number that a dart shares with its reverse.
func (d Dart) Edge() int { return int(d / 2) }

// Graph has nodes that are more than the tolerance apart, and edges that meet only at nodes.
type Graph struct {
	Nodes []geom.Point

	tolerance float64
	work      *Work
	cells     map[[2]int32]int32 // the last node in each, plus 1
	inCell    []int32            // by node: the one before it in its cell, plus 1

	edges []edge
	last  []Dart // by node: the last dart that leaves it, or none

	darts  []Dart  // of all paths
	starts []int32 // of each path, in darts
	stamp  []int32 // by node: room for Simple to work in
}

type edge struct {
	ends   [2]int32
	before [2]Dart // the darts that left the same nodes before
	bulge  float64
	origin int32 // the edge that it is a piece of, or itself
	split  bool  // pieces have replaced it
}

const none Dart = -1

// Work is an allowance of steps. A tangle can take a number that is quadratic in its size.
type Work int

// Spend takes some steps, and reports whether there were as many.
func (w *Work) Spend(n int) bool {
	*w -= Work(n)
	return *w >= 0
}

// ErrTangled says that the allowance ran out.
var ErrTangled = errors.New("too many lines lie over one another")

// New arranges paths. What is nearer than the tolerance is taken to meet.
func New(paths []geom.Path, tolerance float64, work *Work) (*Graph, error) {
	n := 0
	for _, p := range paths {
		n += len(p)
	}
	g := &Graph{
		tolerance: tolerance, work: work, cells: make(map[[2]int32]int32, n),
		Nodes: make([]geom.Point, 0, n), inCell: make([]int32, 0, n), last: make([]Dart, 0, n),
		edges: make([]edge, 0, n), darts: make([]Dart, 0, n), starts: make([]int32, 1, len(paths)+1),
	}
	for _, p := range paths {
		g.addPath(p)
	}
	g.splitAll()
	if g.cells, g.inCell = nil, nil; !work.Spend(0) {
		return nil, ErrTangled
	}
	return g, nil
}

func (g *Graph) addPath(p geom.Path) {
	var from int32
	for i, s := range p {
		if i == 0 {
			from = g.node(s.From)
		}
		to := g.node(s.To)
		if i == len(p)-1 && p.Closed() && len(g.darts) > int(g.starts[len(g.starts)-1]) {
			to = g.From(g.darts[g.starts[len(g.starts)-1]]) // a node made since may be nearer
		}
		if to != from && g.work.Spend(0) {
			g.darts, from = append(g.darts, g.connect(from, to, s.Bulge, -1)), to
		}
	}
	g.starts = append(g.starts, int32(len(g.darts)))
}

// node returns the nearest node within the tolerance of a point, or a new one.
func (g *Graph) node(p geom.Point) int32 {
	const cellSize = 16 // tolerances: most points then need one look
	cell := func(v float64) int64 { return int64(math.Floor(v/(cellSize*g.tolerance) + 0.5)) }
	found, least := int32(-1), g.tolerance*g.tolerance
	for x := cell(p.X - g.tolerance); x <= cell(p.X+g.tolerance); x++ {
		for y := cell(p.Y - g.tolerance); y <= cell(p.Y+g.tolerance); y++ {
			for n := g.cells[[2]int32{int32(x), int32(y)}] - 1; n >= 0; n = g.inCell[n] - 1 {
				if d := g.Nodes[n].Sub(p); d.Dot(d) <= least {
					found, least = n, d.Dot(d)
				}
			}
		}
	}
	if found >= 0 {
		return found
	}
	key := [2]int32{int32(cell(p.X)), int32(cell(p.Y))}
	g.Nodes, g.inCell, g.last = append(g.Nodes, p), append(g.inCell, g.cells[key]), append(g.last, none)
	g.cells[key] = int32(len(g.Nodes))
	return int32(len(g.Nodes) - 1)
}

// connect returns the dart that runs so between two nodes, and makes it if there is none.
func (g *Graph) connect(from, to int32, bulge float64, origin int32) Dart {
	for d := g.last[from]; d != none && g.work.Spend(1); d = g.edges[d/2].before[d&1] {
		if g.To(d) == to && !g.edges[d/2].split && math.Abs(g.Seg(d).Bulge-bulge)*g.Nodes[from].Dist(g.Nodes[to])/2 <= g.tolerance {
			return d
		}
	}
	d := Dart(2 * len(g.edges))
	if origin < 0 {
		origin = int32(d / 2)
	}
	g.edges = append(g.edges, edge{ends: [2]int32{from, to}, before: [2]Dart{g.last[from], g.last[to]}, bulge: bulge, origin: origin})
	g.last[from], g.last[to] = d, d^1
	return d
}

// Edges returns a bound on the edges' numbers. Some of the numbers are in no walk.
func (g *Graph) Edges() int { return len(g.edges) }

// Walk returns the darts that the i-th path has become. A speck has none.
func (g *Graph) Walk(i int) []Dart { return g.darts[g.starts[i]:g.starts[i+1]] }

// From returns the node that a dart leaves.
func (g *Graph) From(d Dart) int32 { return g.edges[d/2].ends[d&1] }

// To returns the node that a dart reaches.
func (g *Graph) To(d Dart) int32 { return g.From(d ^ 1) }

// Seg returns the line or arc of a dart.
func (g *Graph) Seg(d Dart) geom.Seg {
	return geom.Seg{From: g.Nodes[g.From(d)], To: g.Nodes[g.To(d)], Bulge: g.edges[d/2].bulge * float64(1-2*(d&1))}
}

// Leaving appends the darts that leave a node.
func (g *Graph) Leaving(dst []Dart, node int32) []Dart {
	for d := g.last[node]; d != none; d = g.edges[d/2].before[d&1] {
		if !g.edges[d/2].split {
			dst = append(dst, d)
		}
	}
	return dst
}

// Path returns the lines and arcs of a walk. Pieces of one that follow each other are made whole again.
func (g *Graph) Path(walk []Dart) geom.Path {
	path := make(geom.Path, 0, len(walk))
	for i, d := range walk {
		s := g.Seg(d)
		if last := len(path) - 1; i > 0 && d != walk[i-1]^1 && g.edges[d/2].origin == g.edges[walk[i-1]/2].origin && path[last].From != s.To {
			path[last].To, path[last].Bulge = s.To, math.Tan((path[last].Sweep()+s.Sweep())/4)
		} else {
			path = append(path, s)
		}
	}
	return path
}

// Len returns the length of some darts.
func (g *Graph) Len(walk []Dart) (sum float64) {
	for _, d := range walk {
		sum += g.Seg(d).Len()
	}
	return sum
}

// Area returns what a closed walk encloses: more than 0 if it is anticlockwise.
func (g *Graph) Area(walk []Dart) float64 {
	var few [16]geom.Seg
	path := geom.Path(few[:0])
	for _, d := range walk {
		path = append(path, g.Seg(d))
	}
	return path.Area()
}
