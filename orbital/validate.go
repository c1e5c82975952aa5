package orbital

import (
	"cmp"
	"fmt"
)

// validate checks that the rings are simple, apart, and nested as outline and holes.
func (o *outline) validate() error {
	var near []int32
	for i, c := range o.corners {
		near = o.edges.near(near, o.edges.boxes[i])
		for _, j := range near {
			if j > int32(i) && j != c.next && j != c.prev && edgesMeet(c, o.corners[j]) {
				return fmt.Errorf("%w: the sides from (%d, %d) and (%d, %d) meet",
					ErrInvalid, c.p.x, c.p.y, o.corners[j].p.x, o.corners[j].p.y)
			}
		}
	}
	for _, low := range o.rings[1:] {
		// The ray to the left of a ring's lowest corner meets only other rings.
		p := o.corners[low].p
		winding := 0
		near = o.edges.near(near, o.edges.frame.boxOf(vec{o.min.x, p.y}, p))
		for _, j := range near {
			winding += o.corners[j].winds(spot{p: p, t: atStart})
		}
		if winding != 1 {
			return fmt.Errorf("%w: the hole at (%d, %d) is not in the material", ErrInvalid, p.x, p.y)
		}
	}
	return nil
}

// edgesMeet reports whether the edges out of two corners share a point.
func edgesMeet(c, k corner) bool {
	from, to := k.p.sub(c.p), k.p.add(k.out).sub(c.p)
	if cross(c.out, from) == 0 && cross(c.out, to) == 0 {
		a, b := dot(c.out, from), dot(c.out, to)
		return max(a, b) >= 0 && min(a, b) <= dot(c.out, c.out)
	}
	straddles := func(e, p, q vec) bool { return cmp.Compare(cross(e, p), 0)*cmp.Compare(cross(e, q), 0) <= 0 }
	return straddles(c.out, from, to) && straddles(k.out, from, from.sub(c.out))
}

// winds returns what the edge out of c adds to the winding number round s,
// counted on the ray to the left of s.
func (c corner) winds(s spot) int {
	up := vec{0, 1}
	return winding(s.ahead(c.p, up) < 0, s.ahead(c.p.add(c.out), up) < 0, s.side(c.p, c.out))
}

// winding counts an edge by whether each end is above a point, and which side of the edge the point is on.
func winding(startsAbove, endsAbove bool, side int) int {
	if startsAbove && !endsAbove && side > 0 || !startsAbove && endsAbove && side < 0 {
		return side
	}
	return 0
}
