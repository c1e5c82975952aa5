package planning

import (
	"cmp"
	"math"
	"slices"

	"nfpd/nest/internal/greedy"
	"nfpd/nest/internal/model"
)

const (
	movesInASlice = 6 // at least, so that threads seldom wait for each other's last
	// Nesting the pool takes time, so that waits for a gain of this share of a sheet, until near the end.
	settledGain, settleAllAfter = 0.005, 0.8
)

// bin is one sheet while parts move between sheets.
type bin struct {
	Sheet
	on   *model.Stock
	gain float64 // the share of its area to try for next
}

// market is an order with its last sheet dissolved into a pool. Parts go between the pool and the
// other sheets, and those that stay long in the pool rise in value, until they put easier ones out.
type market struct {
	*search
	rule   greedy.Rule
	fixed  []Sheet // repeats that take no part
	bins   []*bin
	pool   []int32   // kinds
	stock  int       // of the dissolved sheet
	eager  []float64 // by kind: what it is worth beyond its area, as a share of that
	mixers []*mixer
}

// exchange moves parts between the sheets of the best plan, until the given progress.
func (s *search) exchange(r greedy.Rule, until float64) {
	k := &market{search: s, rule: r, eager: make([]float64, len(s.m.Kinds))}
	pieces := 0
	for _, sheet := range s.best.Sheets {
		if s.best.isMostlyRepeats() && sheet.Repeat > 1 {
			k.fixed, sheet.Repeat = append(k.fixed, Sheet{sheet.Stock, sheet.Repeat - 1, sheet.Items}), 1
		}
		for range sheet.Repeat {
			k.bins = append(k.bins, &bin{Sheet{sheet.Stock, 1, sheet.Items}, &s.m.Stocks[sheet.Stock], firstGain})
			pieces += len(sheet.Items)
		}
	}
	for _, w := range s.workers {
		k.mixers = append(k.mixers, newMixer(w))
	}
	k.dissolve()
	began, least, offered := s.progress(), k.poolArea(), math.Inf(1)
	patience, gainedAt := patienceFor(min(pieces, pieces/(len(k.bins)+1)+len(s.m.Kinds))), s.work
	for now := began; now < until && len(k.bins) > 0 && !k.isAtBound(); now = s.progress() {
		phase := max((now-began)/(until-began), float64(s.work-gainedAt)/float64(patience))
		if phase >= 1 {
			break
		}
		k.meet(phase, patience)
		if area := k.poolArea(); area < least {
			if least = area; area < offered-settledGain*k.bins[0].on.Area || area == 0 || phase > settleAllAfter {
				offered, gainedAt = area, s.work
				k.settle()
			}
		}
		if len(k.pool) == 0 {
			k.dissolve()
			least, offered = k.poolArea(), math.Inf(1)
		}
	}
}

func (k *market) poolArea() (area float64) {
	for _, kind := range k.pool {
		area += bulk(k.m.Kinds[kind])
	}
	return area
}

// isAtBound reports whether the sheets are so full that nothing more could go on them.
func (k *market) isAtBound() bool {
	return !slices.ContainsFunc(k.bins, func(b *bin) bool { return k.m.Area(b.Items) < b.on.Area*(1-1e-6) })
}

// dissolve empties into the pool the sheet whose parts cost most for their area.
func (k *market) dissolve() {
	dearest := slices.MaxFunc(k.bins, func(a, b *bin) int {
		area, other := k.m.Area(a.Items), k.m.Area(b.Items)
		return cmp.Or(cmp.Compare(a.on.Cost*other, b.on.Cost*area), cmp.Compare(other, area))
	})
	k.bins, k.stock = slices.DeleteFunc(k.bins, func(b *bin) bool { return b == dearest }), dearest.Stock
	for _, it := range dearest.Items {
		k.pool = append(k.pool, k.m.Poses[it.Pose].Kind)
	}
}

// meet deals the sheets and the pool out to the threads, lets them work, and gathers what they have.
func (k *market) meet(phase float64, patience int64) {
	rng, team := k.workers[0].rng, k.mixers[:min(len(k.mixers), len(k.bins))]
	work := min(slice, patience/16)
	for _, x := range team {
		x.bins, x.pool, x.eager, x.phase = x.bins[:0], x.pool[:0], append(x.eager[:0], k.eager...), phase
		work = max(work, int64(movesInASlice*x.longest()))
	}
	dealt := slices.Clone(k.bins)
	for i := range dealt {
		j := i + rng.Below(len(dealt)-i)
		dealt[i], dealt[j] = dealt[j], dealt[i]
		team[i%len(team)].bins = append(team[i%len(team)].bins, dealt[i])
	}
	first := rng.Below(len(team))
	for i := range k.pool {
		j := i + rng.Below(len(k.pool)-i)
		k.pool[i], k.pool[j] = k.pool[j], k.pool[i]
		x := team[(first+i)%len(team)]
		x.pool = append(x.pool, k.pool[i])
	}
	k.together(func(n int, _ *worker) {
		if n < len(team) {
			team[n].advance(work)
		}
	})
	k.pool = k.pool[:0]
	clear(k.eager)
	for _, x := range team {
		k.pool = append(k.pool, x.pool...)
		for kind, e := range x.eager {
			k.eager[kind] += e / float64(len(team))
		}
	}
}

// settle offers the sheets as they are, and the pool on another.
func (k *market) settle() {
	p := emptyPlan(k.m)
	sheets := slices.Clone(k.fixed)
	for _, b := range k.bins {
		if len(b.Items) > 0 {
			sheets = append(sheets, b.Sheet)
		}
	}
	// Remnants are cut first, and the emptiest sheet last.
	rank := func(s Sheet) float64 {
		if k.m.Stocks[s.Stock].Remnant {
			return 1 + k.fullness(s)
		}
		return k.fullness(s)
	}
	slices.SortStableFunc(sheets, func(a, b Sheet) int { return cmp.Compare(rank(b), rank(a)) })
	for _, s := range sheets {
		p.extend(s)
	}
	plans := make([]*Plan, len(k.workers))
	k.together(func(n int, w *worker) { plans[n] = w.complete(k.rule.Variant(n), p.clone(), k.stock) })
	for _, p := range plans {
		k.offer(p)
	}
}
