package overlap

import (
	"math"

	"nfpd/geom"
	"nfpd/orbital"
)

const (
	fieldCells  = 24 // along each axis
	blockCells  = 4
	fieldBlocks = fieldCells / blockCells
)

// field answers, for one no-fit polygon, how deep a position lies in it and which way is out.
// A grid over it is filled in as it is asked.
type field struct {
	origin  geom.Point
	perCell geom.Point // cells per unit of length
	unit    float64    // the length of 1 in a cell's depth
	edges   []edge
	lists   []uint16 // for each cell that needs one, a count and then that many edges
	cells   [fieldCells * fieldCells]cell
	blocks  [fieldBlocks * fieldBlocks]cell // a cell looks only at the edges that its block has listed
}

type cell struct {
	depth uint16 // at its centre, rounded up; 0 outside
	list  uint16 // where its edges are in lists, or one of the values below
}

const (
	unfilled = iota
	outside
	allEdges
	firstList
)

// edge is a piece of the boundary, with overlap on its left.
type edge struct {
	from, along geom.Point // along has length 1
	length      float64
	prev, next  int32 // -1 for an exact fit, which has overlap all round
}

// offset returns the way from the nearest point of e to p, along and across e.
func (e *edge) offset(p geom.Point) (over, side float64) {
	w := p.Sub(e.from)
	t := w.Dot(e.along)
	// This is t clamped to the edge, less t, without a branch.
	return t - (math.Abs(t)-math.Abs(t-e.length)+e.length)/2, e.along.Cross(w)
}

func (e *edge) away(p geom.Point) geom.Point {
	over, side := e.offset(p)
	return e.along.Mul(over).Add(e.along.Left().Mul(side))
}

func newField(loops []geom.Ring, fits []geom.Seg, box geom.Box) *field {
	size := box.Size()
	f := &field{origin: box.Min, perCell: geom.Pt(fieldCells/size.X, fieldCells/size.Y), unit: size.Len() / 65000}
	count := len(fits)
	for _, loop := range loops {
		count += len(loop)
	}
	f.edges = make([]edge, 0, count)
	for _, loop := range loops {
		first := int32(len(f.edges))
		for i := range loop {
			d := loop.Edge(i).To.Sub(loop[i])
			if length, k := d.Len(), int32(len(f.edges)); length > 1e-4 { // shorter ones have no direction to trust
				f.edges = append(f.edges, edge{loop[i], d.Mul(1 / length), length, k - 1, k + 1})
			}
		}
		if last := int32(len(f.edges)) - 1; last >= first {
			f.edges[first].prev, f.edges[last].next = last, first
		}
	}
	for _, s := range fits {
		along := s.Tangent(0)
		if s.From == s.To {
			along = geom.Pt(1, 0)
		}
		f.edges = append(f.edges, edge{s.From, along, s.Len(), -1, -1})
	}
	return f
}

func fieldOf(r orbital.Region, box geom.Box) *field {
	fits := r.Segments()
	for _, p := range r.Points() {
		fits = append(fits, geom.Line(p, p))
	}
	return newField(r.Loops(), fits, box)
}

// bytes estimates the memory that f will come to use.
func (f *field) bytes() int { return 4*len(f.cells) + 64*len(f.edges) + 2500 }

// cellAt returns the number of the cell that holds p, or -1.
func (f *field) cellAt(p geom.Point) int {
	x, y := uint((p.X-f.origin.X)*f.perCell.X+1)-1, uint((p.Y-f.origin.Y)*f.perCell.Y+1)-1
	if x >= fieldCells || y >= fieldCells {
		return -1
	}
	return int(y*fieldCells + x)
}

// listed returns how many edges a list has, and the edges unless that is all of them.
func (f *field) listed(list uint16) (int, []uint16) {
	if list == allEdges {
		return len(f.edges), nil
	}
	edges := f.lists[list-firstList:]
	return int(edges[0]), edges[1 : 1+edges[0]]
}

// nearest returns the edge of a list that is nearest to p, or -1, and the square of its distance.
func (f *field) nearest(list uint16, p geom.Point) (nearest int, squared float64) {
	nearest, squared = -1, math.Inf(1)
	n, edges := f.listed(list)
	for j := range n {
		if edges != nil {
			j = int(edges[j])
		}
		over, side := f.edges[j].offset(p)
		if d := over*over + side*side; d < squared {
			nearest, squared = j, d
		}
	}
	return nearest, squared
}

// within reports whether p overlaps, given its nearest edge.
func (f *field) within(nearest int, p geom.Point) bool {
	e := &f.edges[nearest]
	if e.prev < 0 {
		return true
	}
	// At a corner, the sum of both sides' normals decides.
	switch w := p.Sub(e.from); {
	case w.Dot(e.along) <= 0:
		return e.along.Add(f.edges[e.prev].along).Cross(w) > 0
	case w.Dot(e.along) >= e.length:
		next := &f.edges[e.next]
		return e.along.Add(next.along).Cross(p.Sub(next.from)) > 0
	default:
		return e.along.Cross(w) > 0
	}
}

func (f *field) fill(i int) {
	x, y := i%fieldCells, i/fieldCells
	block := &f.blocks[y/blockCells*fieldBlocks+x/blockCells]
	if block.list == unfilled {
		*block = f.survey(x-x%blockCells, y-y%blockCells, blockCells, allEdges)
	}
	if f.cells[i] = *block; block.list != outside {
		f.cells[i] = f.survey(x, y, 1, block.list)
	}
}

// survey works out a square of cells: the depth at its middle, and which edges of a list can be nearest somewhere in it.
func (f *field) survey(x, y, size int, from uint16) cell {
	half := geom.Pt(float64(size)/2/f.perCell.X, float64(size)/2/f.perCell.Y)
	middle := f.origin.Add(geom.Pt(float64(x)/f.perCell.X, float64(y)/f.perCell.Y)).Add(half)
	nearest, squared := f.nearest(from, middle)
	c, distance, radius := cell{list: from}, math.Sqrt(squared), half.Len()*1.001
	if nearest < 0 || f.within(nearest, middle) {
		c.depth = uint16(min(distance/f.unit+1, 65535))
	} else if distance > radius {
		return cell{list: outside}
	}
	n, edges := f.listed(from)
	if n <= 1 || len(f.lists)+len(f.edges) > 65000 {
		return c
	}
	corners := [4]geom.Point{half, half.Mul(-1), geom.Pt(half.X, -half.Y), geom.Pt(-half.X, half.Y)}
	var reach [4]float64
	for k, corner := range corners {
		reach[k] = f.edges[nearest].away(middle.Add(corner)).Len() + radius*1e-6
	}
	start, bound := len(f.lists), (distance+2*radius)*(distance+2*radius)
	f.lists = append(f.lists, 0)
	for j := range n {
		if edges != nil {
			j = int(edges[j])
		}
		away := f.edges[j].away(middle)
		if away.Dot(away) > bound {
			continue
		}
		// Distance is convex, so it is nowhere below its tangent plane. An edge
		// whose plane is beaten at all four corners is beaten in all of the square.
		d, beaten := away.Len(), j != nearest
		for k, corner := range corners {
			beaten = beaten && reach[k]*d < d*d+away.Dot(corner)
		}
		if !beaten {
			f.lists = append(f.lists, uint16(j))
		}
	}
	f.lists[start], c.list = uint16(len(f.lists)-start-1), uint16(start+firstList)
	return c
}

// depth returns how far p is inside, or 0, and the nearest edge, or -1 if there is no way out.
func (f *field) depth(p geom.Point) (depth float64, nearest int) {
	i := f.cellAt(p)
	if i < 0 {
		return 0, -1
	}
	c := &f.cells[i]
	if c.list == unfilled {
		f.fill(i)
	}
	if c.list == outside {
		return 0, -1
	}
	nearest, squared := f.nearest(c.list, p)
	if nearest < 0 {
		return 65000 * f.unit, -1
	}
	if !f.within(nearest, p) {
		return 0, -1
	}
	return math.Sqrt(squared), nearest
}
