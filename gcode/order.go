package gcode

import (
	"cmp"
	"maps"
	"slices"

	"nfpd/gcode/internal/tour"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// order returns all tasks as they are to be cut, each with its entry chosen. A part's
// own stay together, so that a sheet that moves with heat cannot shift its holes against its outline.
func (l *layout) order(improve bool) []*task {
	for _, t := range l.loops {
		if !t.outline || t.piece.leader() == t.piece {
			l.findEntries(t)
		}
	}
	for _, p := range l.pieces {
		if leader := p.leader(); leader != p {
			leader.inner, p.inner = append(leader.inner, p.inner...), nil
		}
	}
	r := route{improve: improve}
	r.visit(l.marks, nil, nil)
	for _, stage := range l.stages() {
		pieces, starts := r.orderPieces(stage)
		for i, p := range pieces {
			var next *geom.Point
			if i+1 < len(pieces) {
				next = &starts[i+1]
			}
			p.begun = true
			for _, f := range p.outline.facings {
				if f.ground == neighbour && f.other.piece.isRinged() {
					r.visit(f.other.piece.inner, nil, nil)
					f.other.piece.inner = nil
				}
			}
			r.visit(p.inner, p.outline, next)
		}
	}
	if improve {
		tour.Fixed(r.stops, geom.Point{}).ChooseWays()
	}
	for i, t := range r.tasks {
		t.entry = r.stops[i].Way
	}
	return r.tasks
}

// isRinged reports whether the neighbours that have been begun will cut all of a piece's outline but its tabs.
// Its holes then go before the last of them, while more than tabs holds it.
func (p *placed) isRinged() bool {
	return !p.begun && p.group == nil && len(p.outline.tabs) > 0 && !slices.ContainsFunc(p.inner, func(t *task) bool { return t.carries }) &&
		!slices.ContainsFunc(p.outline.facings, func(f facing) bool { return f.ground == scrap || f.ground == neighbour && !f.other.piece.begun })
}

// route is the tasks that have been strung together so far.
type route struct {
	improve bool
	at      geom.Point
	tasks   []*task
	stops   []*tour.Stop // beside tasks
}

func (r *route) run(stops []*tour.Stop, to *geom.Point) *tour.Tour {
	t := tour.New(stops, r.at)
	if t.To = to; r.improve && len(stops) > 2 {
		t.Improve()
	} else if r.improve && len(stops) > 0 {
		t.ChooseWays()
	}
	return t
}

// visit adds some tasks in any order, and then a last one if that is set.
func (r *route) visit(tasks []*task, last *task, to *geom.Point) {
	if last != nil {
		tasks = append(slices.Clip(tasks), last)
	}
	stops := make([]*tour.Stop, len(tasks))
	for i, t := range slices.Backward(tasks) {
		stops[i] = &tour.Stop{ID: i, Ways: make([]tour.Way, len(t.entries))}
		for n, e := range t.entries {
			stops[i].Ways[n] = tour.Way{Start: e.start, End: e.end}
		}
		if last != nil && t != last {
			stops[i].Before = stops[len(stops)-1]
		}
	}
	t := r.run(stops, to)
	for _, stop := range t.Stops {
		r.tasks, r.stops = append(r.tasks, tasks[stop.ID]), append(r.stops, stop)
	}
	r.at = t.End()
}

// orderPieces returns pieces with each before its holder, and about where each will begin.
func (r *route) orderPieces(pieces []*placed) (ordered []*placed, starts []geom.Point) {
	stops, of := make([]*tour.Stop, len(pieces)), make(map[*placed]*tour.Stop, len(pieces))
	for i, p := range pieces {
		stops[i] = &tour.Stop{ID: i, Ways: p.ways()}
		of[p] = stops[i]
	}
	for i, p := range pieces {
		stops[i].Before = of[p.holder]
	}
	for _, stop := range r.run(stops, nil).Stops {
		ordered, starts = append(ordered, pieces[stop.ID]), append(starts, stop.Ways[stop.Way].Start)
	}
	return ordered, starts
}

// ways returns how a piece can be gone through: in at one of its outermost holes, and out at the end of its outline.
func (p *placed) ways() (ways []tour.Way) {
	const mostEnds = 6
	entries := p.outline.entries
	if len(p.inner) == 0 {
		for _, e := range entries {
			ways = append(ways, tour.Way{Start: e.start, End: e.end})
		}
		return ways
	}
	var starts []geom.Point
	for _, side := range [...]geom.Point{{X: 1, Y: 1}, {X: -1, Y: 1}, {X: -1, Y: -1}, {X: 1, Y: -1}} {
		t := slices.MaxFunc(p.inner, func(a, b *task) int { return cmp.Compare(a.entries[0].start.Dot(side), b.entries[0].start.Dot(side)) })
		if !slices.Contains(starts, t.entries[0].start) {
			starts = append(starts, t.entries[0].start)
		}
	}
	for _, start := range starts {
		for i := range min(len(entries), mostEnds) {
			ways = append(ways, tour.Way{Start: start, End: entries[i*len(entries)/min(len(entries), mostEnds)].end})
		}
	}
	return ways
}

// stages returns the pieces in groups, each to be finished before the next. None is in a later one than its holder.
func (l *layout) stages() (stages [][]*placed) {
	stage := make([]int, len(l.pieces))
	if l.settings.SmallFirst {
		l.bySize(stage)
	}
	if l.settings.SpreadHeat {
		l.apartFromNeighbours(stage)
	}
	for _, p := range l.pieces {
		for ; p.holder != nil && stage[p.holder.index] < stage[p.index]; p = p.holder {
			stage[p.holder.index] = stage[p.index]
		}
	}
	groups := map[int][]*placed{}
	for _, p := range l.pieces {
		if p.leader() == p {
			groups[stage[p.index]] = append(groups[stage[p.index]], p)
		}
	}
	for _, n := range slices.Sorted(maps.Keys(groups)) {
		stages = append(stages, groups[n])
	}
	return stages
}

// bySize cuts small parts while the sheet round them is whole, and the vacuum at its best.
func (l *layout) bySize(stage []int) {
	const likeSize = 2 // areas within this ratio make one stage, which keeps the rapids short
	n, least := 0, 0.0
	for _, p := range slices.SortedStableFunc(slices.Values(l.pieces), func(a, b *placed) int { return cmp.Compare(a.outline.area, b.outline.area) }) {
		if p.outline.area > likeSize*least {
			n, least = n+1, p.outline.area
		}
		stage[p.index] = n
	}
}

// apartFromNeighbours splits each stage so that a part's neighbours are in other ones, and it has time to cool.
func (l *layout) apartFromNeighbours(stage []int) {
	const heated, mostRounds = 25, 8 // mm round a part; and the rounds over the sheet that are worth their rapids
	index := spatial.New(len(l.pieces), func(i int) geom.Box { return l.pieces[i].outline.box() })
	round := make([]int, len(l.pieces))
	for i, p := range l.pieces {
		var neighbours [mostRounds]int
		for j := range index.Near(p.outline.box().Grow(heated)) {
			if j < i && stage[j] == stage[i] {
				neighbours[round[j]]++
			}
		}
		round[i] = slices.Index(neighbours[:], slices.Min(neighbours[:]))
	}
	for i := range stage {
		stage[i] = stage[i]*mostRounds + round[i]
	}
}
