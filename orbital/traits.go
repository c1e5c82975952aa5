package orbital

import "nfpd/geom"

// isStar reports whether some point lies strictly left of every edge. Floats
// propose the point and integers confirm it, so a wrong guess only costs time.
func (o *outline) isStar() bool {
	kernel := geom.Box{Min: o.min.float(), Max: o.max.float()}.Ring()
	var clipped geom.Ring
	for _, c := range o.corners {
		clipped = clipped[:0]
		for i := range kernel {
			e := kernel.Edge(i)
			from, to := c.out.float().Cross(e.From.Sub(c.p.float())), c.out.float().Cross(e.To.Sub(c.p.float()))
			if from > 0 {
				clipped = append(clipped, e.From)
			}
			if (from > 0) != (to > 0) {
				clipped = append(clipped, e.From.Lerp(e.To, from/(from-to)))
			}
		}
		if kernel, clipped = clipped, kernel; len(kernel) < 3 || len(kernel) > 256 {
			return false
		}
	}
	var middle geom.Point
	for _, p := range kernel {
		middle = middle.Add(p.Mul(1 / float64(len(kernel))))
	}
	eye := vec{int32(middle.X), int32(middle.Y)}
	for _, c := range o.corners {
		if cross(c.out, eye.sub(c.p)) <= 0 {
			return false
		}
	}
	return true
}

// escapes returns a bit for each of 32 directions in which every line meets the
// interior of a single ring at most once.
func (o *outline) escapes() uint32 {
	var mask uint32
	for bit := range int32(32) {
		way := vec{8, bit - 8}
		if bit >= 16 {
			way = vec{24 - bit, 8}
		}
		turns, last := 0, int64(0)
		for _, c := range o.corners {
			if side := cross(way, c.out); side != 0 {
				if last != 0 && (side > 0) != (last > 0) {
					turns++
				}
				last = side
			}
		}
		if turns <= 2 {
			mask |= 1 << bit
		}
	}
	return mask
}
