package greedy

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
)

// finder finds the leftmost, then lowest, free position of one pose on a board
// that only fills up. It sweeps columns of tiles, and never returns to a tile that is full.
type finder struct {
	m      *model.Model
	b      *overlap.Board
	raster *raster
	pose   *model.Pose
	rings  []geom.Ring
	mass   float64 // the x of its centre of mass
	marks  []mark
	span   geom.Box
	step   [2]int // a tile's size in raster cells
	column int    // the next one to open
	tiles  []tile // those of the current column that had room

	edges  []overlap.Stretch
	pieces []piece
	points []geom.Point
}

type tile struct {
	box  geom.Box
	best geom.Point
}

// piece is the stretch of one neighbour's edge that lies in a tile.
type piece struct {
	from, d geom.Point
	owner   int32
}

func newFinder(m *model.Model, b *overlap.Board, r *raster, p *model.Pose) *finder {
	f := &finder{m: m, b: b, raster: r, pose: p, rings: p.Rings(), span: b.Span(p)}
	side := math.Sqrt(p.Size().X*p.Size().Y) / 2
	f.marks, f.step = r.marks(p, f.rings), [2]int{max(2, int(side/r.cell)), max(2, int(side/r.cell))}
	outline := f.rings[0]
	for i := range outline {
		e := outline.Edge(i)
		f.mass += (e.From.X + e.To.X) * e.From.Cross(e.To)
	}
	f.mass /= 6 * outline.Area()
	return f
}

// before orders positions from the left, and from the bottom where they are level.
func before(p, q geom.Point) int { return cmp.Compare(p.X+p.Y*1e-6, q.X+q.Y*1e-6) }

// next returns the first free position, unless that is right of limit.
func (f *finder) next(limit float64) (geom.Point, bool) {
	for f.pose.Fits(f.b.Size()) {
		if len(f.tiles) == 0 {
			if x := f.span.Min.X + float64(f.column*f.step[0])*f.raster.cell; x > min(limit, f.span.Max.X) {
				break
			}
			f.openColumn()
			continue
		}
		first := 0
		for i, t := range f.tiles {
			if before(t.best, f.tiles[first].best) < 0 {
				first = i
			}
		}
		t := &f.tiles[first]
		if f.b.Free(f.pose, t.best) {
			return t.best, t.best.X <= limit
		}
		var ok bool
		if t.best, ok = f.solve(t.box); !ok {
			f.tiles = slices.Delete(f.tiles, first, first+1)
		}
	}
	return geom.Point{}, false
}

func (f *finder) openColumn() {
	x, cell := f.column*f.step[0], f.raster.cell
	f.column++
	f.b.Charge(f.step[0])
	open := f.raster.open(f.marks, x, x+f.step[0]-1)
	for y := 0; f.span.Min.Y+float64(y)*cell <= f.span.Max.Y; y += f.step[1] {
		shut := true
		for w, bits := range rows(y, y+f.step[1]) {
			shut = shut && bits&open[w] == 0
		}
		if shut {
			continue
		}
		lo := f.span.Min.Add(geom.Pt(float64(x), float64(y)).Mul(cell))
		box := geom.Box{Min: lo, Max: overlap.Clamp(lo.Add(geom.Pt(float64(f.step[0]), float64(f.step[1])).Mul(cell)), f.span)}
		if best, ok := f.solve(box); ok {
			f.tiles = append(f.tiles, tile{box, best})
		}
	}
}

// solve returns the first free position in a box. It is a corner of the box or
// of a no-fit polygon, or a place where their edges cross.
func (f *finder) solve(box geom.Box) (geom.Point, bool) {
	b, p := f.b, f.pose
	if b.Free(p, box.Min) {
		return box.Min, true
	}
	near := f.findCorners(box)
	best, found := geom.Point{}, false
	for _, at := range f.points {
		if at = overlap.Clamp(at, box); found && before(at, best) >= 0 {
			continue
		}
		if f.isFree(near, at) {
			best, found = at, true
		}
	}
	return best, found
}

// findCorners leaves in f.points the places in a box at which a pose could rest, free or not. It returns the items in reach.
func (f *finder) findCorners(box geom.Box) (near []int32) {
	b, p := f.b, f.pose
	near = b.Neighbours(box.Min.Add(p.Lo), box.Max.Add(p.Hi), -1)
	middle, radius := box.Center(), box.Size().Len()/2+f.m.Slack
	f.pieces, f.points = f.pieces[:0], f.points[:0]
	for _, j := range near {
		if b.DepthIn(j, p, middle) > radius {
			return nil
		}
		f.addPieces(j, box.Grow(f.m.Slack/4), middle, radius)
	}
	f.points = append(f.points, geom.Pt(box.Max.X, box.Min.Y), box.Max, geom.Pt(box.Min.X, box.Max.Y), box.Min)
	for i, s := range f.pieces {
		f.points = append(f.points, s.from, s.from.Add(s.d))
		for _, o := range f.pieces[:i] {
			if o.owner == s.owner {
				break
			}
			w, den := o.from.Sub(s.from), s.d.Cross(o.d)
			if t, u := w.Cross(o.d)/den, w.Cross(s.d)/den; t > 0 && t < 1 && u > 0 && u < 1 {
				f.points = append(f.points, s.from.Add(s.d.Mul(t)))
			}
		}
	}
	b.Charge(len(f.points))
	return near
}

// isFree reports whether a position overlaps none of some items. The one that blocks it goes first, as the likeliest to block the next.
func (f *finder) isFree(near []int32, at geom.Point) bool {
	for k, j := range near {
		if f.b.DepthIn(j, f.pose, at) > f.m.Slack {
			near[0], near[k] = j, near[0]
			return false
		}
	}
	return true
}

// addPieces clips the edges of item j's no-fit polygon to a box, which lies in the given circle.
func (f *finder) addPieces(j int32, box geom.Box, middle geom.Point, radius float64) {
	f.edges = f.b.EdgesNear(f.edges[:0], j, f.pose, middle, radius)
	for _, e := range f.edges {
		from, along := e.From, e.Along
		t0, t1 := clip(0, e.Length, from.X, along.X, box.Min.X, box.Max.X)
		if t0, t1 = clip(t0, t1, from.Y, along.Y, box.Min.Y, box.Max.Y); t0 <= t1 {
			f.pieces = append(f.pieces, piece{from.Add(along.Mul(t0)), along.Mul(t1 - t0), j})
		}
	}
}

// clip narrows a range of t to where start + t·rate is from lo to hi.
func clip(t0, t1, start, rate, lo, hi float64) (float64, float64) {
	switch {
	case rate != 0:
		a, b := (lo-start)/rate, (hi-start)/rate
		return max(t0, min(a, b)), min(t1, max(a, b))
	case start < lo || start > hi:
		return 1, 0
	}
	return t0, t1
}
