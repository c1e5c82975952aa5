package planning

import (
	"cmp"
	"math"
	"slices"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/separate"
)

// knapsack is one thread's search for a fuller arrangement of one sheet: the knapsack problem.
type knapsack struct {
	m   *model.Model
	w   *worker
	on  *model.Stock
	all []int // by kind: on the sheet or to be had

	best    []model.Item
	area    float64      // of best
	current []model.Item // valid too, but it may hold a little less, so that the search can wander
	gain    float64      // the area to try for next
	busy    bool
}

// fillUp adds parts from a pool to a sheet, or swaps them for smaller ones, until the given progress.
func (s *search) fillUp(from Sheet, pool []int, until float64) []model.Item {
	m, on := s.m, &s.m.Stocks[from.Stock]
	all, most := m.Count(from.Items), 0.0
	for kind, n := range pool {
		if slices.ContainsFunc(m.Kinds[kind].Poses, func(id int32) bool { return m.Poses[id].Fits(on.Room) }) {
			all[kind] += n
		}
		most += float64(all[kind]) * m.Kinds[kind].Area * (1 - 1e-9)
	}
	team := make([]*knapsack, len(s.workers))
	for n, w := range s.workers {
		team[n] = &knapsack{m: m, w: w, on: on, all: all, best: from.Items, current: from.Items, area: m.Area(from.Items), gain: 0.02 * on.Area}
	}
	lead := team[0]
	patience, gainedAt := patienceFor(len(from.Items)+1), s.work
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
	for end := k.w.board.Work() + work; k.w.board.Work() < end && k.area < most; {
		if !k.busy {
			k.attempt(k.propose())
			continue
		}
		switch k.w.separator.Step() {
		case separate.Separated:
			k.current, k.busy = k.w.separator.Parts(), false
			if area := k.m.Area(k.current); area > k.area*(1+1e-9) && k.keepsPriorities() {
				k.best, k.area, k.gain = k.current, area, min(2*k.gain, 0.03*k.on.Area)
			}
		case separate.Stuck:
			k.busy, k.gain = false, max(k.gain*0.7, leastGain*k.on.Area)
			if items := k.w.separator.WithoutWorst(); k.m.Area(items) >= k.area*(1-fillSlack) {
				k.attempt(items)
			}
		case separate.Running:
		}
	}
}

// keepsPriorities reports whether the current arrangement holds no less than the best of what must go first.
func (k *knapsack) keepsPriorities() bool {
	now, before := k.m.Count(k.current), k.m.Count(k.best)
	return !k.m.Limited || k.m.CompareMissing(before, now) <= 0
}

func (k *knapsack) attempt(items []model.Item) {
	if k.w.board.Charge(len(items) + len(k.all)); k.m.Area(items) > k.on.Area*(1+1e-9) {
		k.gain = max(k.gain/2, leastGain*k.on.Area)
		return
	}
	k.busy = true
	k.w.separator.Begin(k.on, k.on.Room.X, items, separate.Effort{Stalls: mostStalls, Strikes: mostStrikes})
}

// propose returns the current arrangement with changes that give it about k.gain more area than the best, and overlaps.
func (k *knapsack) propose() []model.Item {
	m, items := k.m, slices.Clone(k.current)
	spare := m.Count(items)
	var kinds []int
	for kind := range spare {
		if spare[kind] = k.all[kind] - spare[kind]; spare[kind] > 0 {
			kinds = append(kinds, kind)
		}
	}
	for wanted := k.area - m.Area(items) + k.gain; wanted > 0.7*k.gain && len(kinds) > 0; {
		pick, out, gain := k.pickChange(items, kinds, wanted)
		kind := kinds[pick]
		if out < 0 {
			out, items = len(items), append(items, model.Item{At: k.on.Room})
			items[out].At.X *= k.w.rng.Float()
			items[out].At.Y *= k.w.rng.Float()
		}
		poses := slices.DeleteFunc(slices.Clone(m.Kinds[kind].Samples), func(id int32) bool { return !m.Poses[id].Fits(k.on.Room) })
		items[out].Pose = poses[k.w.rng.Below(len(poses))]
		if wanted, spare[kind] = wanted-gain, spare[kind]-1; spare[kind] == 0 {
			kinds = slices.Delete(kinds, pick, pick+1)
		}
	}
	return items
}

// pickChange returns, of a few random changes, the one whose gain is nearest to what is wanted:
// which of the kinds comes in, and which item goes out, or -1.
func (k *knapsack) pickChange(items []model.Item, kinds []int, wanted float64) (pick, out int, gain float64) {
	miss := math.Inf(1)
	for n := range changesWeighed {
		kind, o := k.w.rng.Below(len(kinds)), -1
		g := k.m.Kinds[kinds[kind]].Area
		if n%4 != 0 && len(items) > 0 {
			o = k.w.rng.Below(len(items))
			g -= k.m.Area(items[o : o+1])
		}
		if d := math.Abs(math.Log(g / wanted)); g > 1e-6*k.on.Area && d < miss || n == 0 {
			pick, out, gain, miss = kind, o, g, d
		}
	}
	return pick, out, gain
}
