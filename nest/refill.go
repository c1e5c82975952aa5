package nest

import (
	"cmp"
	"math"
	"slices"
)

// refill builds the plan again, sheet by sheet, and forces more onto each sheet
// before going on. One greedy plan takes the given share of the time.
func (s *search) refill(r recipe, cost float64) {
	const lastSheetShare = 0.12
	m, p := s.m, s.m.emptyPlan()
	total := m.areaOf(p.left)
	for left := total; left > 0; left = m.areaOf(p.left) {
		var next sheet
		s.together(func(n int, w *worker) {
			if n == 0 {
				next = w.nextSheet(r, p)
			}
		})
		if s.workers[0].abandoned() {
			return
		}
		if len(next.items) == 0 {
			break
		}
		repeat := m.repeats(p, next)
		now := s.progress()
		spare := 1 - lastSheetShare - now - 1.5*cost*left/total
		if share := float64(repeat) * m.area(next.items) / left; spare > 0 && (share < 1-1e-9 || repeat > 1) {
			pool := m.count(next.items)
			for k := range pool {
				pool[k] = p.left[k]/max(1, repeat-1) - pool[k]
			}
			next.items = s.enrich(next, pool, now+spare*share)
		}
		m.extend(p, next)
	}
	s.offer(p)
}

// enricher is one thread's search for a fuller arrangement of one sheet.
type enricher struct {
	*worker
	on   *stock
	all  []int // by kind: on the sheet or to be had
	best []item
	area float64
	gain float64 // the area to try for next
	busy bool
}

// enrich adds parts from a pool to a sheet, or swaps them for smaller ones, until the given progress.
func (s *search) enrich(from sheet, pool []int, until float64) []item {
	m, on := s.m, &s.m.stocks[from.stock]
	all := m.count(from.items)
	for k, n := range pool {
		if slices.ContainsFunc(m.kinds[k].poses, func(id int32) bool { return m.poses[id].fits(on.room) }) {
			all[k] += n
		}
	}
	team := make([]*enricher, len(s.workers))
	for n, w := range s.workers {
		team[n] = &enricher{worker: w, on: on, all: all, best: from.items, area: m.area(from.items), gain: 0.02 * on.area}
	}
	lead, most := team[0], m.areaOf(all)*(1-1e-9)
	patience, gainedAt := patienceFor(len(from.items)+1), s.work
	for area := lead.area; s.progress() < until && s.work-gainedAt < patience && area < most; {
		s.together(func(n int, _ *worker) { team[n].advance(min(slice/2, patience/16), most) })
		if lead = slices.MaxFunc(team, func(a, b *enricher) int { return cmp.Compare(a.area, b.area) }); lead.area > area {
			area, gainedAt = lead.area, s.work
		}
		for _, e := range team {
			if e.area < area {
				e.best, e.area, e.busy = lead.best, area, false
			}
		}
	}
	return lead.best
}

func (e *enricher) advance(work int64, most float64) {
	for end := e.cache.work + work; e.cache.work < end && e.area < most; {
		if !e.busy {
			items := e.propose()
			if e.cache.work += int64(len(e.best) + len(e.all)); e.m.area(items) > e.on.area {
				e.gain /= 2
				continue
			}
			e.busy, e.patience, e.attempts = true, int(tune.fillPatience), int(tune.fillStrikes)
			e.begin(e.on, e.on.room.X, items)
		}
		switch e.step() {
		case separated:
			e.best, e.busy, e.gain = slices.Clone(e.parts()), false, min(1.3*e.gain, 0.03*e.on.area)
			e.area = e.m.area(e.best)
		case stuck:
			e.busy, e.gain = false, max(e.gain/2, tune.fillLo*e.on.area)
		case running:
		}
	}
}

// propose returns the best arrangement with about e.gain more area, and overlaps.
func (e *enricher) propose() []item {
	m, items := e.m, slices.Clone(e.best)
	areaOf := func(it item) float64 { return m.kinds[m.poses[it.pose].kind].area }
	spare := m.count(items)
	var kinds []int
	for k := range spare {
		if spare[k] = e.all[k] - spare[k]; spare[k] > 0 {
			kinds = append(kinds, k)
		}
	}
	for wanted := e.gain; wanted > e.gain/2 && len(kinds) > 0; {
		// Of a few random changes, take the one whose gain is nearest to what is wanted.
		pick, out, gain, miss := 0, -1, 0.0, math.Inf(1)
		for n := range int(tune.fillTries) {
			k, o := e.rng.below(len(kinds)), -1
			g := m.kinds[kinds[k]].area
			if n%4 != 0 {
				o = e.rng.below(len(items))
				if m.order.Parts[kinds[k]].Priority < m.order.Parts[m.poses[items[o].pose].kind].Priority {
					continue
				}
				g -= areaOf(items[o])
			}
			if d := math.Abs(math.Log(g / wanted)); g > 1e-6*e.on.area && d < miss || n == 0 {
				pick, out, gain, miss = k, o, g, d
			}
		}
		k := kinds[pick]
		if out < 0 {
			out, items = len(items), append(items, item{at: e.on.room})
			items[out].at.X *= e.rng.float()
			items[out].at.Y *= e.rng.float()
		}
		poses := slices.DeleteFunc(slices.Clone(m.kinds[k].poses), func(id int32) bool { return !m.poses[id].fits(e.on.room) })
		items[out].pose = poses[e.rng.below(len(poses))]
		if wanted, spare[k] = wanted-gain, spare[k]-1; spare[k] == 0 {
			kinds = slices.Delete(kinds, pick, pick+1)
		}
	}
	return items
}
