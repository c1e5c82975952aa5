// Package orbital computes no-fit and inner-fit polygons of integer polygons, exactly.
//
// The no-fit polygon of A and B is the set of translations of B at which their
// interiors meet. It is found by orbiting: B slides round A, always in contact,
// as described by Mao and Wang (2019) after Burke et al. (2007). The result has
// every loop, and every position where B fits with no room to spare.
//
// All decisions are made in integers; there is no tolerance to choose.
// Everything here is safe for concurrent use.
// Start at [NoFit]; orbit.go has the walk.
package orbital

import (
	"errors"
	"math"
	"sync"

	"nfpd/geom"
)

// MaxCoordinate bounds the size of every coordinate, so that cross products fit
// in 64 bits. On a grid of 0.1 µm it is 53 m.
const MaxCoordinate = 1<<29 - 1

// maxSlides bounds the memory of one pair to a few hundred megabytes.
const maxSlides = 1 << 22

var (
	// ErrInvalid means that a polygon is not one: see [Prepare].
	ErrInvalid = errors.New("invalid polygon")
	// ErrTooLarge means a coordinate beyond [MaxCoordinate], or a pair of shapes
	// with more than four million ways to slide along each other.
	ErrTooLarge = errors.New("polygon too large")

	errLost = errors.New("orbital: the orbit does not close; this is a bug")
)

// Point is a position on the integer grid.
type Point struct{ X, Y int64 }

// Polygon is a ring of corners with holes. Rings may run either way.
type Polygon struct {
	Outer []Point
	Holes [][]Point
}

// Snap returns a polygon under a transform, with its corners rounded to the grid.
func Snap(p geom.Polygon, t geom.Transform) Polygon {
	whole := func(v float64) int64 {
		if !(math.Abs(v) < 1e18) {
			return math.MaxInt64 // Prepare refuses it
		}
		return int64(math.Round(v))
	}
	var rings [][]Point
	for _, r := range p.Rings() {
		ring := make([]Point, len(r))
		for i, v := range r.Transform(t) {
			ring[i] = Point{whole(v.X), whole(v.Y)}
		}
		rings = append(rings, ring)
	}
	return Polygon{rings[0], rings[1:]}
}

var orbits = sync.Pool{New: func() any { return new(orbit) }}

// NoFit returns the translations of b at which its interior meets that of a.
func NoFit(a, b *Shape) (Region, error) {
	switch {
	case !a.prepared() || !b.prepared():
		return Region{}, errUnprepared
	case a.convex && b.convex:
		return mergeConvex(&a.solid, &b.flipped), nil
	}
	o := orbits.Get().(*orbit)
	defer orbits.Put(o)
	if err := o.begin(&a.solid, &b.flipped); err != nil {
		return Region{}, err
	}
	// Two stars shrink apart from any contact, so they have no exact fits. Two
	// shapes that can both be pulled out along one line never trap each other.
	o.mayFit = !a.star || !b.star
	o.mayTrap = o.mayFit && a.escapes&b.escapes == 0
	o.loop(o.outerStart())
	o.drain()
	if o.mayTrap {
		o.searchPockets()
	}
	return o.result()
}

// InnerFit returns the translations of b at which it lies inside container and
// clear of the container's holes.
func InnerFit(container, b *Shape) (Region, error) {
	if !container.prepared() || !b.prepared() {
		return Region{}, errUnprepared
	}
	o := orbits.Get().(*orbit)
	defer orbits.Put(o)
	if err := o.begin(container.surroundings(), &b.flipped); err != nil {
		return Region{}, err
	}
	o.mayFit, o.mayTrap = true, true
	o.searchPockets()
	o.searchIslands()
	return o.result()
}
