package nest

import (
	"cmp"
	"math"
	"slices"
)

// enricher is one thread's search for a fuller arrangement of one sheet.
type enricher struct {
	*worker
	on  *stock
	all []int // by kind: on the sheet or to be had

	best    []item
	area    float64 // of best
	current []item  // valid too, but it may hold a little less, so that the search can wander
	gain    float64 // the area to try for next
	busy    bool
}

// enrich adds parts from a pool to a sheet, or swaps them for smaller ones, until the given progress.
func (s *search) enrich(from sheet, pool []int, until float64) []item {
	m, on := s.m, &s.m.stocks[from.stock]
	all, most := m.count(from.items), 0.0
	for k, n := range pool {
		if slices.ContainsFunc(m.kinds[k].poses, func(id int32) bool { return m.poses[id].fits(on.room) }) {
			all[k] += n
		}
		most += float64(all[k]) * m.kinds[k].area * (1 - 1e-9)
	}
	team := make([]*enricher, len(s.workers))
	for n, w := range s.workers {
		team[n] = &enricher{worker: w, on: on, all: all, best: from.items, current: from.items, area: m.area(from.items), gain: 0.02 * on.area}
	}
	lead := team[0]
	patience, gainedAt := patienceFor(len(from.items)+1), s.work
	for area := lead.area; s.progress() < until && s.work-gainedAt < patience && area < most; {
		s.together(func(n int, _ *worker) { team[n].advance(min(slice/2, patience/16), most) })
		if lead = slices.MaxFunc(team, func(a, b *enricher) int { return cmp.Compare(a.area, b.area) }); lead.area > area {
			area, gainedAt = lead.area, s.work
		}
		for _, e := range team {
			if e.area < area {
				e.best, e.current, e.area, e.busy = lead.best, lead.best, area, false
			}
		}
	}
	return lead.best
}

func (e *enricher) advance(work int64, most float64) {
	for end := e.cache.work + work; e.cache.work < end && e.area < most; {
		if !e.busy {
			e.attempt(e.propose())
			continue
		}
		switch e.step() {
		case separated:
			e.current, e.busy = slices.Clone(e.parts()), false
			if area := e.m.area(e.current); area > e.area*(1+1e-9) && e.keepsPriorities() {
				e.best, e.area, e.gain = e.current, area, min(2*e.gain, 0.03*e.on.area)
			}
		case stuck:
			e.busy, e.gain = false, max(e.gain*0.7, leastGain*e.on.area)
			if items := e.eject(); e.m.area(items) >= e.area*(1-fillSlack) {
				e.attempt(items)
			}
		case running:
		}
	}
}

// keepsPriorities reports whether the current arrangement holds no less than the best of what must go first.
func (e *enricher) keepsPriorities() bool {
	now, before := e.m.count(e.current), e.m.count(e.best)
	return !e.m.limited || e.m.compareMissing(before, now) <= 0
}

func (e *enricher) attempt(items []item) {
	if e.cache.work += int64(len(items) + len(e.all)); e.m.area(items) > e.on.area*(1+1e-9) {
		e.gain = max(e.gain/2, leastGain*e.on.area)
		return
	}
	e.busy, e.attempts = true, mostStrikes
	e.begin(e.on, e.on.room.X, items)
}

// eject returns the least overlapping state without the item that overlaps most for its area.
func (e *enricher) eject() []item {
	e.restore()
	worst, most := e.fixed, 0.0
	for i := e.fixed; i < len(e.items); i++ {
		loss := 0.0
		for _, k := range e.linksOf[i] {
			loss += e.links[k].loss
		}
		if loss /= e.m.area(e.items[i : i+1]); loss > most {
			worst, most = i, loss
		}
	}
	return slices.Concat(e.items[e.fixed:worst], e.items[worst+1:])
}

// propose returns the current arrangement with changes that give it about e.gain more area than the best, and overlaps.
func (e *enricher) propose() []item {
	m, items := e.m, slices.Clone(e.current)
	spare := m.count(items)
	var kinds []int
	for k := range spare {
		if spare[k] = e.all[k] - spare[k]; spare[k] > 0 {
			kinds = append(kinds, k)
		}
	}
	for wanted := e.area - m.area(items) + e.gain; wanted > 0.7*e.gain && len(kinds) > 0; {
		pick, out, gain := e.pickChange(items, kinds, wanted)
		k := kinds[pick]
		if out < 0 {
			out, items = len(items), append(items, item{at: e.on.room})
			items[out].at.X *= e.rng.float()
			items[out].at.Y *= e.rng.float()
		}
		poses := slices.DeleteFunc(slices.Clone(m.kinds[k].draws), func(id int32) bool { return !m.poses[id].fits(e.on.room) })
		items[out].pose = poses[e.rng.below(len(poses))]
		if wanted, spare[k] = wanted-gain, spare[k]-1; spare[k] == 0 {
			kinds = slices.Delete(kinds, pick, pick+1)
		}
	}
	return items
}

// pickChange returns, of a few random changes, the one whose gain is nearest to what is wanted:
// which of the kinds comes in, and which item goes out, or -1.
func (e *enricher) pickChange(items []item, kinds []int, wanted float64) (pick, out int, gain float64) {
	miss := math.Inf(1)
	for n := range changesWeighed {
		k, o := e.rng.below(len(kinds)), -1
		g := e.m.kinds[kinds[k]].area
		if n%4 != 0 && len(items) > 0 {
			o = e.rng.below(len(items))
			g -= e.m.area(items[o : o+1])
		}
		if d := math.Abs(math.Log(g / wanted)); g > 1e-6*e.on.area && d < miss || n == 0 {
			pick, out, gain, miss = k, o, g, d
		}
	}
	return pick, out, gain
}
