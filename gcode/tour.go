package gcode

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// tour is an order of tasks in which each comes before its parent, with an entry for each.
type tour struct {
	from  geom.Point
	order []*task
	index *spatial.Index // of the entries' starts
	all   []*task        // as the index numbers them
	near  map[*task][]*task
}

func (t *task) start() geom.Point { return t.entries[t.entry].start }
func (t *task) end() geom.Point   { return t.entries[t.entry].end }

func (t *task) box() geom.Box {
	box := geom.BoxOf()
	for _, e := range t.entries {
		box = box.Union(geom.BoxOf(e.start))
	}
	return box
}

// newTour goes each time to the nearest entry of any task that need not wait.
func newTour(tasks []*task, from geom.Point) *tour {
	t := &tour{from: from, all: tasks, index: spatial.New(len(tasks), func(i int) geom.Box { return tasks[i].box() })}
	waiting := map[*task]int{}
	for _, k := range tasks {
		waiting[k.parent]++
		k.rank = -1
	}
	for at := from; len(t.order) < len(tasks); {
		var next *task
		least := math.Inf(1)
		for reach := 10.0; least > reach/2; reach *= 2 {
			for i := range t.index.Around(at, reach) {
				if k := tasks[i]; k.rank < 0 && waiting[k] == 0 {
					for n, e := range k.entries {
						if d := at.Dist(e.start); d < least {
							next, least, k.entry = k, d, n
						}
					}
				}
			}
		}
		next.rank, at = len(t.order), next.end()
		t.order = append(t.order, next)
		waiting[next.parent]--
	}
	return t
}

// leave returns where the head is before the task of a given rank.
func (t *tour) leave(rank int) geom.Point {
	if rank == 0 {
		return t.from
	}
	return t.order[rank-1].end()
}

// hop returns the distance to the task of a given rank; nothing follows the last.
func (t *tour) hop(from geom.Point, rank int) float64 {
	if rank == len(t.order) {
		return 0
	}
	return from.Dist(t.order[rank].start())
}

// improve shortens the rapids by local changes until none helps.
func (t *tour) improve() {
	const mostRounds = 12
	t.findNeighbours()
	for round, gained := 0, true; gained && round < mostRounds; round++ {
		t.chooseEntries()
		gained = false
		for _, k := range t.all {
			gained = t.relocate(k) || gained
			gained = t.reverse(k) || gained
			gained = t.exchange(k) || gained
		}
	}
	t.chooseEntries()
}

func (t *tour) findNeighbours() {
	const count = 10
	t.near = make(map[*task][]*task, len(t.all))
	type found struct {
		task *task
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
					list = append(list, found{task: o})
				}
			}
		}
		for i := range list {
			o := list[i].task
			list[i].gap = min(k.nearest(o.start()), o.nearest(k.start()))
		}
		slices.SortStableFunc(list, func(a, b found) int { return cmp.Compare(a.gap, b.gap) })
		for _, f := range list[:min(count, len(list))] {
			t.near[k] = append(t.near[k], f.task)
		}
	}
}

func (t *task) nearest(p geom.Point) float64 {
	least := math.Inf(1)
	for _, e := range t.entries {
		least = min(least, e.start.Dist(p))
	}
	return least
}

// chooseEntries finds the best entries for the order as it stands, by dynamic programming.
func (t *tour) chooseEntries() {
	type way struct {
		length float64
		after  int
	}
	ways := make([][]way, len(t.order))
	ends, before := []entry{{end: t.from}}, []way{{}}
	for r, k := range t.order {
		ways[r] = make([]way, len(k.entries))
		for n, e := range k.entries {
			best := way{length: math.Inf(1)}
			for m, w := range before {
				if d := w.length + ends[m].end.Dist(e.start); d < best.length {
					best = way{d, m}
				}
			}
			ways[r][n] = best
		}
		ends, before = k.entries, ways[r]
	}
	n := slices.Index(before, slices.MinFunc(before, func(a, b way) int { return cmp.Compare(a.length, b.length) }))
	for r, k := range slices.Backward(t.order) {
		k.entry, n = n, ways[r][n].after
	}
}

const (
	worthwhile = 1e-3 // mm
	farthest   = 1000 // ranks that one change may span, which keeps the work in proportion
)

// canSwap reports whether the tasks from a up to b may come after those from b up to c.
func (t *tour) canSwap(a, b, c int) bool {
	return c-a <= farthest && !slices.ContainsFunc(t.order[a:b], func(k *task) bool {
		return k.parent != nil && b <= k.parent.rank && k.parent.rank < c
	})
}

func (t *tour) swap(a, b, c int) {
	slices.Reverse(t.order[a:b])
	slices.Reverse(t.order[b:c])
	t.flip(a, c)
}

func (t *tour) flip(a, b int) {
	slices.Reverse(t.order[a:b])
	for r := a; r < b; r++ {
		t.order[r].rank = r
	}
}

// cut returns the length of the rapid that leads to a rank.
func (t *tour) cut(rank int) float64 { return t.hop(t.leave(rank), rank) }

// relocate moves one task next to a neighbour, by whichever entry suits that place.
func (t *tour) relocate(k *task) bool {
	r := k.rank
	saved := t.cut(r) + t.cut(r+1) - t.hop(t.leave(r), r+1)
	for _, o := range t.near[k] {
		for _, to := range [...]int{o.rank, o.rank + 1} {
			if to == r || to == r+1 {
				continue
			}
			least, entry := saved+t.cut(to)-worthwhile, -1
			for n, e := range k.entries {
				if d := t.leave(to).Dist(e.start) + t.hop(e.end, to); d < least {
					least, entry = d, n
				}
			}
			a, b, c := r, r+1, to
			if to < r {
				a, b, c = to, r, r+1
			}
			if entry >= 0 && t.canSwap(a, b, c) {
				k.entry = entry
				t.swap(a, b, c)
				return true
			}
		}
	}
	return false
}

// reverse runs a stretch of the tour backwards, so that k and a neighbour follow each other.
func (t *tour) reverse(k *task) bool {
	for _, o := range t.near[k] {
		for shift := range 2 {
			a, b := min(k.rank, o.rank)+shift, max(k.rank, o.rank)+shift
			if b-a < 2 || b-a > farthest {
				continue
			}
			gain := t.cut(a) + t.cut(b) - t.hop(t.leave(a), b-1) - t.hop(t.order[a].end(), b)
			if gain < worthwhile {
				continue
			}
			for r := a; r < b && gain >= worthwhile; r++ {
				if p := t.order[r].parent; p != nil && p.rank < b {
					gain = 0
				} else if r > a {
					gain += t.cut(r) - t.hop(t.order[r].end(), r-1)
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
func (t *tour) exchange(k *task) bool {
	a := k.rank + 1
	for _, o := range t.near[k] {
		b := o.rank
		first := t.cut(a) - t.hop(k.end(), b)
		if first < worthwhile || b == a {
			continue
		}
		// k now leads to o. What led to o needs a new follower, and what led to that takes k's old one.
		candidates := []int{len(t.order)}
		if b > 0 {
			for _, n := range t.near[t.order[b-1]] {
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
