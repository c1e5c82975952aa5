package nest

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"nfpd/internal/base/parallel"
)

// limits say when a search ends, and make it repeatable. Package nest explains them.
type limits struct {
	start   time.Time
	time    time.Duration
	budget  int64
	seed    uint64
	threads int
}

// find returns the best plan that it finds, or nil if ctx ends before there is one. It tells report, if set, of better ones on the way.
func find(ctx context.Context, m *model, l limits, report func(*plan)) *plan {
	s := newSearch(ctx, m, l, report)
	s.run()
	return s.best
}

// search runs the stages. Threads work apart for a set amount of work and then
// meet, so that what they find does not depend on how they were scheduled.
type search struct {
	m       *model
	limits  limits
	report  func(*plan)
	stop    <-chan struct{}
	workers []*worker
	work    int64 // done by each thread, counted at the meetings

	best     *plan
	hasPlan  atomic.Bool
	reported time.Time
}

// worker is one thread's tools. The filler and the separator take turns on one board.
type worker struct {
	m         *model
	search    *search
	rng       *random
	board     *board
	filler    *filler
	separator *separator
}

func newSearch(ctx context.Context, m *model, l limits, report func(*plan)) *search {
	s := &search{m: m, limits: l, report: report, stop: ctx.Done()}
	seeds := random(l.seed)
	for range l.threads {
		w := &worker{m: m, search: s, rng: new(random(seeds.next())), board: newBoard(m, l.threads)}
		w.filler, w.separator = newFiller(m, w.board, w), newSeparator(m, w.board, w.rng)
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

func (s *search) late() bool { return s.limits.time > 0 && time.Since(s.limits.start) >= s.limits.time }

// progress runs from 0 to 1, by the budget if there is one and else by the clock.
func (s *search) progress() float64 {
	switch {
	case s.cancelled() || s.late():
		return 1
	case s.limits.budget > 0:
		return float64(s.work) / float64(s.limits.budget)
	}
	return float64(time.Since(s.limits.start)) / float64(s.limits.time)
}

// abandoned reports whether the plan in hand is no longer wanted.
func (w *worker) abandoned() bool {
	return w.search.cancelled() || w.search.hasPlan.Load() && w.search.late()
}

// hurried reports whether the first plan is overdue.
func (w *worker) hurried() bool { return w.search.late() }

// together runs f on every thread and waits.
func (s *search) together(f func(n int, w *worker)) {
	spent := make([]int64, len(s.workers))
	parallel.Run(len(s.workers), func(n int) {
		w := s.workers[n]
		before := w.board.work()
		f(n, w)
		spent[n] = w.board.work() - before
	})
	s.work += max(1, slices.Max(spent))
}

// offer keeps a plan if it is the best so far.
func (s *search) offer(p *plan) bool {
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
	if s.best == nil || len(s.best.sheets) == 0 {
		return
	}
	s.economise(r, 0.25)
	if s.best.count() > 1 || s.m.areaOf(s.best.left) > 0 {
		s.refill(r, cost)
		s.economise(r, (s.progress()+1)/2)
	}
	s.downsize(r, (s.progress()+1)/2)
	s.shorten()
}

// construct tries greedy recipes for a small share of the time. It returns the best, and the share that one takes.
func (s *search) construct() (best recipe, cost float64) {
	const share, mostRecipes = 0.08, 16
	began := s.progress()
	for n := 0; n == 0 || n < mostRecipes && s.progress()+cost < share; n += len(s.workers) {
		plans, recipes := make([]*plan, len(s.workers)), make([]recipe, len(s.workers))
		s.together(func(k int, w *worker) {
			recipes[k] = newRecipe(s.m, n+k, s.limits.seed)
			if plans[k] = w.complete(recipes[k], emptyPlan(s.m), anyStock); plans[k] != nil {
				s.hasPlan.Store(true)
			}
		})
		for k, p := range plans {
			if s.offer(p) {
				best = recipes[k]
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
