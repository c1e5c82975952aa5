// Package planning decides which parts go on which sheets, and in how little room to try them.
// It has package greedy fill sheets and package separate force parts onto them. Start at search.run.
package planning

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"nfpd/internal/base/parallel"
	"nfpd/nest/internal/greedy"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
	"nfpd/nest/internal/random"
	"nfpd/nest/internal/separate"
)

// Limits say when a search ends, and make it repeatable. Package nest explains them.
type Limits struct {
	Start   time.Time
	Time    time.Duration
	Budget  int64
	Seed    uint64
	Threads int
}

// Find returns the best plan that it finds, or nil if ctx ends before there is one. It tells report, if set, of better ones on the way.
func Find(ctx context.Context, m *model.Model, l Limits, report func(*Plan)) *Plan {
	s := newSearch(ctx, m, l, report)
	s.run()
	return s.best
}

// search runs the stages. Threads work apart for a set amount of work and then
// meet, so that what they find does not depend on how they were scheduled.
type search struct {
	m       *model.Model
	limits  Limits
	report  func(*Plan)
	stop    <-chan struct{}
	workers []*worker
	work    int64 // done by each thread, counted at the meetings

	best     *Plan
	hasPlan  atomic.Bool
	reported time.Time
}

// worker is one thread's tools. The filler and the separator take turns on one board.
type worker struct {
	m         *model.Model
	search    *search
	rng       *random.Source
	board     *overlap.Board
	filler    *greedy.Filler
	separator *separate.Separator
}

func newSearch(ctx context.Context, m *model.Model, l Limits, report func(*Plan)) *search {
	s := &search{m: m, limits: l, report: report, stop: ctx.Done()}
	seeds := random.New(l.Seed)
	for range l.Threads {
		w := &worker{m: m, search: s, rng: random.New(seeds.Next()), board: overlap.NewBoard(m, l.Threads)}
		w.filler, w.separator = greedy.NewFiller(m, w.board, w), separate.New(m, w.board, w.rng)
		s.workers = append(s.workers, w)
	}
	return s
}

func (s *search) cancelled() bool {
	select {
	case <-s.stop:
		return true
	default:
		return false
	}
}

func (s *search) late() bool { return s.limits.Time > 0 && time.Since(s.limits.Start) >= s.limits.Time }

// progress runs from 0 to 1, by the budget if there is one and else by the clock.
func (s *search) progress() float64 {
	switch {
	case s.cancelled() || s.late():
		return 1
	case s.limits.Budget > 0:
		return float64(s.work) / float64(s.limits.Budget)
	}
	return float64(time.Since(s.limits.Start)) / float64(s.limits.Time)
}

// Abandoned reports whether the plan in hand is no longer wanted.
func (w *worker) Abandoned() bool {
	return w.search.cancelled() || w.search.hasPlan.Load() && w.search.late()
}

// Hurried reports whether the first plan is overdue.
func (w *worker) Hurried() bool { return w.search.late() }

// together runs f on every thread and waits.
func (s *search) together(f func(n int, w *worker)) {
	spent := make([]int64, len(s.workers))
	parallel.Run(len(s.workers), func(n int) {
		w := s.workers[n]
		before := w.board.Work()
		f(n, w)
		spent[n] = w.board.Work() - before
	})
	s.work += max(1, slices.Max(spent))
}

// offer keeps a plan if it is the best so far.
func (s *search) offer(p *Plan) bool {
	if p == nil || s.best != nil && p.compare(s.best) >= 0 {
		return false
	}
	s.best = p
	if s.report != nil && time.Since(s.reported) > 100*time.Millisecond {
		s.report(p)
		s.reported = time.Now()
	}
	return true
}

func (s *search) run() {
	r, cost := s.construct()
	if s.best == nil || len(s.best.Sheets) == 0 {
		return
	}
	s.economise(r, 0.25)
	if s.best.count() > 1 || s.m.AreaOf(s.best.Left) > 0 {
		s.fillSheets(r, cost)
	}
	s.downsize(r, (s.progress()+1)/2)
	s.press((s.progress() + 1) / 2)
	s.finishLast(s.shorten())
}

// fillSheets gets as much as it can onto the sheets before the last. One greedy plan takes the given share of the time.
func (s *search) fillSheets(r greedy.Rule, cost float64) {
	// The last sheet gets time in step with what is on it.
	const pressShare, leastLastShare, mostLastShare = 0.03, 0.05, 0.3
	const refillShare = 0.8 // of the rest
	last := s.m.Area(s.best.Sheets[len(s.best.Sheets)-1].Items) / s.m.AreaOf(emptyPlan(s.m).Left)
	until := 1 - pressShare - max(leastLastShare, min(last, mostLastShare))
	switch {
	case s.m.AreaOf(s.best.Left) > 0:
		s.refill(r, cost, until)
	case s.best.isMostlyRepeats(), s.hasManyCopies(): // in the first, one more part on an arrangement is one more on each repeat
		s.refill(r, cost, refillShare*until)
	}
	s.economise(r, (s.progress()+1)/2)
	if s.best.count() > 1 && s.m.AreaOf(s.best.Left) == 0 {
		s.exchange(r, until)
	}
}

// hasManyCopies reports whether the order is of a few shapes, so that any sheet can draw on all of them and none is left with the worst.
func (s *search) hasManyCopies() bool {
	const mostKinds, leastCopies = 24, 8 // the latter on average
	pieces := 0
	for _, p := range s.m.Order.Parts {
		pieces += p.Quantity
	}
	return len(s.m.Kinds) <= mostKinds && pieces >= leastCopies*len(s.m.Kinds)
}

// construct tries greedy rules for a small share of the time. It returns the best, and the share that one takes.
func (s *search) construct() (best greedy.Rule, cost float64) {
	const freshRules, mostRules = 16, 96
	// The exchange changes sheets only a little, while refilling and shortening change them altogether.
	const shareOfOne, shareOfMany = 0.08, 0.2
	wantsMore := func(n int) bool {
		if s.best != nil && s.best.count() > 1 && !s.hasManyCopies() {
			return n < mostRules && s.progress()+cost < shareOfMany
		}
		return n < freshRules && s.progress()+cost < shareOfOne
	}
	began := s.progress()
	for n := 0; n == 0 || wantsMore(n); n += len(s.workers) {
		plans, rules := make([]*Plan, len(s.workers)), make([]greedy.Rule, len(s.workers))
		s.together(func(k int, w *worker) {
			if rules[k] = greedy.NewRule(s.m, n+k, s.limits.Seed); n >= freshRules {
				rules[k] = best.Shuffled(s.m, w.rng)
			}
			if plans[k] = w.complete(rules[k], emptyPlan(s.m), anyStock); plans[k] != nil {
				s.hasPlan.Store(true)
			}
		})
		for k, p := range plans {
			if s.offer(p) {
				best = rules[k]
			}
		}
		cost = (s.progress() - began) / float64(n/len(s.workers)+1)
	}
	return best, cost
}

// slice is the work between two meetings: some milliseconds.
const slice = 100_000

// patienceFor returns how much work without a gain shows that n items will give no more.
func patienceFor(n int) int64 {
	size := int64(min(n, 1000))
	return 5000 * size * size * size * size
}
