// Package tour orders stops so that the travel between them is short. Each stop can be
// entered in several ways, and may have to come before one other. Start at [New].
package tour

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// Way is one way through a stop.
type Way struct{ Start, End geom.Point }

// Stop is something to visit.
type Stop struct {
	ID     int // the caller's
	Ways   []Way
	Way    int   // the one chosen
	Before *Stop // a stop of the same tour that has to wait for this one
	rank   int   // its place in the tour
}

// Tour is an order of stops, with a way for each.
type Tour struct {
	Stops []*Stop
	// To, if set, is where the travel goes on to.
	To    *geom.Point
	from  geom.Point
	index *spatial.Index // of the ways' starts
	all   []*Stop        // as the index numbers them
	near  map[*Stop][]*Stop
}

// Fixed returns a tour in the order given, of which only the ways can be chosen.
func Fixed(stops []*Stop, from geom.Point) *Tour { return &Tour{Stops: stops, from: from} }

// End returns where the tour ends.
func (t *Tour) End() geom.Point { return t.leave(len(t.Stops)) }

func (s *Stop) start() geom.Point { return s.Ways[s.Way].Start }
func (s *Stop) end() geom.Point   { return s.Ways[s.Way].End }

func (s *Stop) box() geom.Box {
	box := geom.BoxOf()
	for _, e := range s.Ways {
		box = box.Union(geom.BoxOf(e.Start))
	}
	return box
}

// New goes each time to the nearest way of any stop that need not wait.
func New(stops []*Stop, from geom.Point) *Tour {
	t := &Tour{from: from, all: stops, index: spatial.New(len(stops), func(i int) geom.Box { return stops[i].box() })}
	waiting := map[*Stop]int{}
	for _, k := range stops {
		waiting[k.Before]++
		k.rank = -1
	}
	for at := from; len(t.Stops) < len(stops); {
		var next *Stop
		least := math.Inf(1)
		for reach := 10.0; least > reach/2; reach *= 2 {
			for i := range t.index.Around(at, reach) {
				if k := stops[i]; k.rank < 0 && waiting[k] == 0 {
					for n, e := range k.Ways {
						if d := at.Dist(e.Start); d < least {
							next, least, k.Way = k, d, n
						}
					}
				}
			}
		}
		next.rank, at = len(t.Stops), next.end()
		t.Stops = append(t.Stops, next)
		waiting[next.Before]--
	}
	return t
}

// leave returns where the head is before the stop of a given rank.
func (t *Tour) leave(rank int) geom.Point {
	if rank == 0 {
		return t.from
	}
	return t.Stops[rank-1].end()
}

// hop returns the distance to the stop of a given rank, or past the last to the tour's goal.
func (t *Tour) hop(from geom.Point, rank int) float64 {
	switch {
	case rank < len(t.Stops):
		return from.Dist(t.Stops[rank].start())
	case t.To != nil:
		return from.Dist(*t.To)
	}
	return 0
}

// Improve shortens the rapids by local changes until none helps.
func (t *Tour) Improve() {
	const mostRounds = 12
	t.findNeighbours()
	for round, gained := 0, true; gained && round < mostRounds; round++ {
		t.ChooseWays()
		gained = false
		for _, k := range t.all {
			gained = t.relocate(k) || gained
			gained = t.reverse(k) || gained
			gained = t.exchange(k) || gained
		}
	}
	t.ChooseWays()
}

func (t *Tour) findNeighbours() {
	const count = 10
	t.near = make(map[*Stop][]*Stop, len(t.all))
	type found struct {
		stop *Stop
		gap  float64
	}
	var list []found
	for _, k := range t.all {
		box := k.box()
		list = list[:0]
		for reach := 5.0; len(list) < min(count, len(t.all)-1); reach *= 2 {
			list = list[:0]
			for i := range t.index.Near(box.Grow(reach)) {
				if o := t.all[i]; o != k {
					list = append(list, found{stop: o})
				}
			}
		}
		for i := range list {
			o := list[i].stop
			list[i].gap = min(k.nearest(o.start()), o.nearest(k.start()))
		}
		slices.SortStableFunc(list, func(a, b found) int { return cmp.Compare(a.gap, b.gap) })
		for _, f := range list[:min(count, len(list))] {
			t.near[k] = append(t.near[k], f.stop)
		}
	}
}

func (s *Stop) nearest(p geom.Point) float64 {
	least := math.Inf(1)
	for _, e := range s.Ways {
		least = min(least, e.Start.Dist(p))
	}
	return least
}

// ChooseWays finds the best ways for the order as it stands, by dynamic programming.
func (t *Tour) ChooseWays() {
	type step struct {
		length float64
		after  int
	}
	ways := make([][]step, len(t.Stops))
	ends, before := []Way{{End: t.from}}, []step{{}}
	for r, k := range t.Stops {
		ways[r] = make([]step, len(k.Ways))
		for n, e := range k.Ways {
			best := step{length: math.Inf(1)}
			for m, w := range before {
				if d := w.length + ends[m].End.Dist(e.Start); d < best.length {
					best = step{d, m}
				}
			}
			ways[r][n] = best
		}
		ends, before = k.Ways, ways[r]
	}
	for n := range before {
		before[n].length += t.hop(ends[n].End, len(t.Stops))
	}
	n := slices.Index(before, slices.MinFunc(before, func(a, b step) int { return cmp.Compare(a.length, b.length) }))
	for r, k := range slices.Backward(t.Stops) {
		k.Way, n = n, ways[r][n].after
	}
}

const (
	worthwhile = 1e-3 // mm
	farthest   = 1000 // ranks that one change may span, which keeps the work in proportion
)

// canSwap reports whether the stops from a up to b may come after those from b up to c.
func (t *Tour) canSwap(a, b, c int) bool {
	return c-a <= farthest && !slices.ContainsFunc(t.Stops[a:b], func(k *Stop) bool {
		return k.Before != nil && b <= k.Before.rank && k.Before.rank < c
	})
}

func (t *Tour) swap(a, b, c int) {
	slices.Reverse(t.Stops[a:b])
	slices.Reverse(t.Stops[b:c])
	t.flip(a, c)
}

func (t *Tour) flip(a, b int) {
	slices.Reverse(t.Stops[a:b])
	for r := a; r < b; r++ {
		t.Stops[r].rank = r
	}
}

// cut returns the length of the rapid that leads to a rank.
func (t *Tour) cut(rank int) float64 { return t.hop(t.leave(rank), rank) }

// relocate moves one stop next to a neighbour, by whichever way suits that place.
func (t *Tour) relocate(k *Stop) bool {
	r := k.rank
	saved := t.cut(r) + t.cut(r+1) - t.hop(t.leave(r), r+1)
	for _, o := range t.near[k] {
		for _, to := range [...]int{o.rank, o.rank + 1} {
			if to == r || to == r+1 {
				continue
			}
			least, way := saved+t.cut(to)-worthwhile, -1
			for n, e := range k.Ways {
				if d := t.leave(to).Dist(e.Start) + t.hop(e.End, to); d < least {
					least, way = d, n
				}
			}
			a, b, c := r, r+1, to
			if to < r {
				a, b, c = to, r, r+1
			}
			if way >= 0 && t.canSwap(a, b, c) {
				k.Way = way
				t.swap(a, b, c)
				return true
			}
		}
	}
	return false
}

// reverse runs a stretch of the tour backwards, so that k and a neighbour follow each other.
func (t *Tour) reverse(k *Stop) bool {
	for _, o := range t.near[k] {
		for shift := range 2 {
			a, b := min(k.rank, o.rank)+shift, max(k.rank, o.rank)+shift
			if b-a < 2 || b-a > farthest {
				continue
			}
			gain := t.cut(a) + t.cut(b) - t.hop(t.leave(a), b-1) - t.hop(t.Stops[a].end(), b)
			if gain < worthwhile {
				continue
			}
			for r := a; r < b && gain >= worthwhile; r++ {
				if p := t.Stops[r].Before; p != nil && p.rank < b {
					gain = 0
				} else if r > a {
					gain += t.cut(r) - t.hop(t.Stops[r].end(), r-1)
				}
			}
			if gain >= worthwhile {
				t.flip(a, b)
				return true
			}
		}
	}
	return false
}

// exchange swaps two stretches that follow each other, each in its own order. That moves whole parts.
func (t *Tour) exchange(k *Stop) bool {
	a := k.rank + 1
	for _, o := range t.near[k] {
		b := o.rank
		first := t.cut(a) - t.hop(k.end(), b)
		if first < worthwhile || b == a {
			continue
		}
		// k now leads to o. What led to o needs a new follower, and what led to that takes k's old one.
		candidates := []int{len(t.Stops)}
		if b > 0 {
			for _, n := range t.near[t.Stops[b-1]] {
				candidates = append(candidates, n.rank)
			}
		}
		for _, c := range candidates {
			cuts := []int{a, b, c}
			if cyclic := a < b && b < c || b < c && c < a || c < a && a < b; !cyclic ||
				first+t.cut(b)-t.hop(t.leave(b), c)+t.cut(c)-t.hop(t.leave(c), a) < worthwhile {
				continue
			}
			if slices.Sort(cuts); t.canSwap(cuts[0], cuts[1], cuts[2]) {
				t.swap(cuts[0], cuts[1], cuts[2])
				return true
			}
		}
	}
	return false
}
