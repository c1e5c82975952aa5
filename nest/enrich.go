package nest

import (
	"cmp"
	"math"
	"slices"
)

// knapsack is one thread's search for a fuller arrangement of one sheet: the knapsack problem.
type knapsack struct {
	m   *model
	w   *worker
	on  *stock
	all []int // by kind: on the sheet or to be had

	best    []item
	area    float64 // of best
	current []item  // valid too, but it may hold a little less, so that the search can wander
	gain    float64 // the area to try for next
	busy    bool
}

// fillUp adds parts from a pool to a sheet, or swaps them for smaller ones, until the given progress.
func (s *search) fillUp(from sheet, pool []int, until float64) []item {
	m, on := s.m, &s.m.stocks[from.stock]
	all, most := m.count(from.items), 0.0
	for kind, n := range pool {
		if slices.ContainsFunc(m.kinds[kind].poses, func(id int32) bool { return m.poses[id].fits(on.room) }) {
			all[kind] += n
		}
		most += float64(all[kind]) * m.kinds[kind].area * (1 - 1e-9)
	}
	team := make([]*knapsack, len(s.workers))
	for n, w := range s.workers {
		team[n] = &knapsack{m: m, w: w, on: on, all: all, best: from.items, current: from.items, area: m.area(from.items), gain: 0.02 * on.area}
	}
	lead := team[0]
	patience, gainedAt := patienceFor(len(from.items)+1), s.work
	for area := lead.area; s.progress() < until && s.work-gainedAt < patience && area < most; {
		s.together(func(n int, _ *worker) { team[n].advance(min(slice/2, patience/16), most) })
		if lead = slices.MaxFunc(team, func(a, b *knapsack) int { return cmp.Compare(a.area, b.area) }); lead.area > area {
			area, gainedAt = lead.area, s.work
		}
		for _, k := range team {
			if k.area < area {
				k.best, k.current, k.area, k.busy = lead.best, lead.best, area, false
			}
		}
	}
	return lead.best
}

func (k *knapsack) advance(work int64, most float64) {
	for end := k.w.board.work() + work; k.w.board.work() < end && k.area < most; {
		if !k.busy {
			k.attempt(k.propose())
			continue
		}
		switch k.w.separator.step() {
		case separated:
			k.current, k.busy = k.w.separator.parts(), false
			if area := k.m.area(k.current); area > k.area*(1+1e-9) && k.keepsPriorities() {
				k.best, k.area, k.gain = k.current, area, min(2*k.gain, 0.03*k.on.area)
			}
		case stuck:
			k.busy, k.gain = false, max(k.gain*0.7, leastGain*k.on.area)
			if items := k.w.separator.withoutWorst(); k.m.area(items) >= k.area*(1-fillSlack) {
				k.attempt(items)
			}
		case running:
		}
	}
}

// keepsPriorities reports whether the current arrangement holds no less than the best of what must go first.
func (k *knapsack) keepsPriorities() bool {
	now, before := k.m.count(k.current), k.m.count(k.best)
	return !k.m.limited || k.m.compareMissing(before, now) <= 0
}

func (k *knapsack) attempt(items []item) {
	if k.w.board.charge(len(items) + len(k.all)); k.m.area(items) > k.on.area*(1+1e-9) {
		k.gain = max(k.gain/2, leastGain*k.on.area)
		return
	}
	k.busy = true
	k.w.separator.begin(k.on, k.on.room.X, items, mostStrikes)
}

// propose returns the current arrangement with changes that give it about k.gain more area than the best, and overlaps.
func (k *knapsack) propose() []item {
	m, items := k.m, slices.Clone(k.current)
	spare := m.count(items)
	var kinds []int
	for kind := range spare {
		if spare[kind] = k.all[kind] - spare[kind]; spare[kind] > 0 {
			kinds = append(kinds, kind)
		}
	}
	for wanted := k.area - m.area(items) + k.gain; wanted > 0.7*k.gain && len(kinds) > 0; {
		pick, out, gain := k.pickChange(items, kinds, wanted)
		kind := kinds[pick]
		if out < 0 {
			out, items = len(items), append(items, item{at: k.on.room})
			items[out].at.X *= k.w.rng.float()
			items[out].at.Y *= k.w.rng.float()
		}
		poses := slices.DeleteFunc(slices.Clone(m.kinds[kind].draws), func(id int32) bool { return !m.poses[id].fits(k.on.room) })
		items[out].pose = poses[k.w.rng.below(len(poses))]
		if wanted, spare[kind] = wanted-gain, spare[kind]-1; spare[kind] == 0 {
			kinds = slices.Delete(kinds, pick, pick+1)
		}
	}
	return items
}

// pickChange returns, of a few random changes, the one whose gain is nearest to what is wanted:
// which of the kinds comes in, and which item goes out, or -1.
func (k *knapsack) pickChange(items []item, kinds []int, wanted float64) (pick, out int, gain float64) {
	miss := math.Inf(1)
	for n := range changesWeighed {
		kind, o := k.w.rng.below(len(kinds)), -1
		g := k.m.kinds[kinds[kind]].area
		if n%4 != 0 && len(items) > 0 {
			o = k.w.rng.below(len(items))
			g -= k.m.area(items[o : o+1])
		}
		if d := math.Abs(math.Log(g / wanted)); g > 1e-6*k.on.area && d < miss || n == 0 {
			pick, out, gain, miss = kind, o, g, d
		}
	}
	return pick, out, gain
}
