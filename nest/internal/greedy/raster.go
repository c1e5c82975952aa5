package greedy

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

const rasterRows = 256

// column has a bit for each row of a raster.
type column [rasterRows / 64]uint64

func rows(from, to int) (c column) {
	for w := range c {
		if lo, hi := max(from-64*w, 0), min(to-64*w, 64); lo < hi {
			c[w] = math.MaxUint64 >> (64 - hi + lo) << lo
		}
	}
	return c
}

// raster marks the cells of a sheet that parts cover whole. It rules out most
// of a crowded sheet before any no-fit polygon has to be built; it never decides that a place is free.
type raster struct {
	cell    float64
	covered []column
}

// spans returns where a vertical line enters and leaves rings, in order.
func spans(buf []float64, rings []geom.Ring, x float64) []float64 {
	buf = buf[:0]
	for _, ring := range rings {
		p := ring[len(ring)-1]
		for _, q := range ring {
			if (p.X > x) != (q.X > x) {
				buf = append(buf, p.Y+(q.Y-p.Y)*(x-p.X)/(q.X-p.X))
			}
			p = q
		}
	}
	slices.Sort(buf)
	return buf
}

func (r *raster) cover(p *model.Pose, rings []geom.Ring, at geom.Point) {
	var ys []float64
	var before column
	for x := int((at.X + p.Lo.X) / r.cell); float64(x)*r.cell < at.X+p.Hi.X; x++ {
		var here column
		ys = spans(ys, rings, float64(x)*r.cell-at.X)
		for pair := range slices.Chunk(ys, 2) {
			for w, bits := range rows(int(math.Ceil((pair[0]+at.Y)/r.cell)), int((pair[1]+at.Y)/r.cell)) {
				here[w] |= bits
			}
		}
		for len(r.covered) < x {
			r.covered = append(r.covered, column{})
		}
		for w := 0; x > 0 && w < len(here); w++ {
			r.covered[x-1][w] |= here[w] & before[w]
		}
		before = here
	}
}

// mark is a point inside a pose, in cells from its box's lower left corner.
type mark struct{ x, y int }

// marks returns a few dozen points spread over a pose.
func (r *raster) marks(p *model.Pose, rings []geom.Ring) []mark {
	var marks []mark
	var ys []float64
	columns := int(p.Size().X / r.cell)
	for k := 0; k <= 7 && columns > 0; k++ {
		x := 1 + k*(columns-1)/7
		ys = spans(ys, rings, p.Lo.X+float64(x)*r.cell)
		for pair := range slices.Chunk(ys[:min(len(ys), 6)], 2) {
			lo, hi := int((pair[0]-p.Lo.Y)/r.cell)+1, int(math.Ceil((pair[1]-p.Lo.Y)/r.cell))-1
			for _, m := range [...]mark{{x, lo}, {x, (lo + hi) / 2}, {x, hi}} {
				if lo <= hi && !slices.Contains(marks, m) {
					marks = append(marks, m)
				}
			}
		}
	}
	return marks
}

// open returns the rows at which a box's corner, in some column from first to last, puts no mark on a covered cell.
func (r *raster) open(marks []mark, first, last int) (open column) {
	for x := first; x <= last; x++ {
		var shut column
		for _, m := range marks {
			if x+m.x >= len(r.covered) {
				break
			}
			c, words, shift := &r.covered[x+m.x], m.y/64, m.y%64
			for w := 0; w+words < len(c); w++ {
				if shut[w] |= c[w+words] >> shift; w+words+1 < len(c) {
					shut[w] |= c[w+words+1] << (64 - shift)
				}
			}
		}
		for w := range open {
			open[w] |= ^shut[w]
		}
	}
	return open
}
