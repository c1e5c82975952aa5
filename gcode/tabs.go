package gcode

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/problem"
)

const (
	// Tabs take at most this share of a contour, or a little more where a neighbour has nothing else to hang on.
	mostHeld, mostHeldInNeed = 0.2, 0.24
	// A slug this long and this wide, in millimetres, could tip between slats or be thrown by a cutter.
	largeSlugLength, largeSlugWidth = 50, 30
)

// wantsTabs reports whether a contour is to have tabs for its own sake.
func (l *layout) wantsTabs(t *task) bool {
	s := l.settings
	if s.TabWidth == 0 {
		return false
	}
	longest := func(b geom.Box) float64 { return max(b.Size().X, b.Size().Y) }
	if !t.outline {
		return !t.small && longest(t.bounds) >= largeSlugLength && 4*t.area/t.length >= largeSlugWidth && (s.TabsUpTo == 0 || longest(t.bounds) <= s.TabsUpTo)
	}
	outer := t.piece.Part.Shape.Outer
	return s.TabsUpTo == 0 || min(longest(outer.Bounds()), longest(outer.Transform(t.piece.Transform).Bounds())) <= s.TabsUpTo+smoothing
}

// gap is the stretch of a course that a tab leaves uncut.
type gap struct {
	span
	bend float64 // 0 where it is straight; infinite where no tab can be
}

// gapAt returns the gap about a place whose ends are a tab and a kerf apart.
func (c *course) gapAt(s Settings, at float64) gap {
	const longest, clearOfCorners = 1.5, 12 // times the straight length; mm
	if g, known := c.gaps[at]; known {
		return g
	}
	width := s.TabWidth + s.Kerf
	g := gap{bend: math.Inf(1)}
	for half := width / 2; half <= longest*width/2; half += width / 50 {
		if c.placeAt(at-half).point.Dist(c.placeAt(at+half).point) >= width*(1-1e-6) {
			// A corner close by makes a tab hard to dress, so a longer stretch is judged.
			around := min(width+clearOfCorners, c.length/8)
			g = gap{span{at - half, at + half}, math.Round(50 * (2*half/width - c.placeAt(at-around).point.Dist(c.placeAt(at+around).point)/(2*around)))}
			break
		}
	}
	c.gaps[at] = g
	return g
}

// tab is a gap in one contour, and in the neighbour's too where their kerfs meet.
type tab struct {
	gap
	task, other *task
	otherGap    span
}

// hasRoom reports whether a contour can take another gap, within a share of its length.
func (t *task) hasRoom(g span, share float64) bool {
	length := g.to - g.from
	held := length
	for _, o := range t.tabs {
		if held += o.to - o.from; t.apart(o.middle(), g.middle()) < length+(o.to-o.from)/2 {
			return false
		}
	}
	return held <= share*min(t.length, t.drawn)
}

// tabAt returns the tab that a station could have.
func (l *layout) tabAt(t *task, k int, share float64) (tab, bool) {
	s, st, f := l.settings, t.stations[k].last, t.facings[k]
	if t.stations[k].corner > 0 || f.ground != scrap && f.ground != neighbour {
		return tab{}, false
	}
	b := tab{gap: t.gapAt(s, st.at), task: t}
	if math.IsInf(b.bend, 1) || !t.hasRoom(b.span, share) {
		return b, false
	}
	if f.ground == scrap { // a neighbour's kerf may yet come in from the side
		middle := t.piece.Transform.Apply(st.point)
		return b, !l.nearsAnother(t.piece, geom.Line(middle, middle), s.Kerf+min(s.TabWidth/2, s.web())) && l.isOffShares(t, b.span)
	}
	// The neighbour's gap must leave the same strip standing, square to this contour.
	const leastCosine, spare = 0.85, 0.95
	b.other = f.other
	toOther := t.piece.Transform.Then(b.other.piece.Transform.Inverse())
	at := toOther.Apply(st.point)
	along := toOther.Apply(st.point.Add(st.along)).Sub(at)
	there, found := b.other.nearest(at, 2*s.reach())
	cosine := there.along.Dot(along)
	if !found || math.Abs(cosine) < leastCosine {
		return b, false
	}
	half, middle := (s.TabWidth+s.Kerf)/2, there.at+at.Sub(there.point).Dot(along)/cosine
	b.otherGap = b.other.gapAt(s, middle).span
	b.otherGap = span{min(b.otherGap.from, middle-half/math.Abs(cosine)), max(b.otherGap.to, middle+half/math.Abs(cosine))}
	if !l.isOffShares(t, b.span) { // one cut has to stop for both
		toSheet := t.piece.Transform.Apply
		return b, b.other.hasRoom(b.otherGap, share) &&
			t.sharerAt(toSheet(t.placeAt(b.from).point), s.Kerf/2) == b.other && t.sharerAt(toSheet(t.placeAt(b.to).point), s.Kerf/2) == b.other
	}
	clears := func(c *course, g span, at, along geom.Point) bool {
		from, to := c.placeAt(g.from).point.Sub(at).Dot(along), c.placeAt(g.to).point.Sub(at).Dot(along)
		return min(from, to) < -s.Kerf/2-spare*s.TabWidth/2 && max(from, to) > s.Kerf/2+spare*s.TabWidth/2
	}
	return b, !math.IsInf(b.other.gapAt(s, middle).bend, 1) && b.other.hasRoom(b.otherGap, share) && l.isOffShares(b.other, b.otherGap) &&
		clears(t.course, b.span, st.point, st.along) && clears(b.other.course, b.otherGap, at, along)
}

// isOffShares reports whether a gap keeps clear of shared lines and of their mitres, where a neighbour's cut would run through it.
func (l *layout) isOffShares(t *task, g span) bool {
	if !l.settings.CommonLine {
		return true
	}
	gap := t.stretchOf(t.path, g)
	// A stroke cuts its dog bones at full depth.
	if about := t.stretchOf(t.path, span{g.from - l.settings.Kerf, g.to + l.settings.Kerf}); l.settings.DogBones && len(t.shares) > 0 {
		for i := 1; i < len(about); i++ {
			if about[i-1].Tangent(1).Add(about[i].Tangent(0)).Len() < crumb {
				return false
			}
		}
	}
	return !l.strays.meet(gap, l.settings.Kerf/2) && !slices.ContainsFunc(t.shares, func(sh share) bool {
		return slices.ContainsFunc(gap, func(move geom.Seg) bool { return sh.Gap(move) < l.settings.reach() })
	})
}

func (b tab) set() {
	add := func(t *task, g span) {
		from := t.wrap(g.from)
		t.tabs = append(t.tabs, span{from, from + g.to - g.from})
		slices.SortFunc(t.tabs, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	}
	if add(b.task, b.span); b.other != nil {
		add(b.other, b.otherGap)
	}
}

// bestTab returns the tab of the least cost that some stations could have.
func (l *layout) bestTab(t *task, stations []int, share float64, cost func(k int) float64) (tab, bool) {
	costs := make(map[int]float64, len(stations))
	for _, k := range stations {
		costs[k] = cost(k) + t.gapAt(l.settings, t.stations[k].last.at).bend
	}
	for _, k := range slices.SortedStableFunc(slices.Values(stations), func(a, b int) int { return cmp.Compare(costs[a], costs[b]) }) {
		if b, ok := l.tabAt(t, k, share); ok && !math.IsInf(costs[k], 1) {
			return b, true
		}
	}
	return tab{}, false
}

// placeTabs ties each part that wants tabs to the rim, through whatever lies between, and then spreads more round it.
func (h *holds) placeTabs() {
	if h.settings.TabWidth == 0 {
		return
	}
	k := tying{holds: h, rank: make([]int, len(h.nodes)), tried: make([]bool, len(h.nodes))}
	var order []int
	h.reach(k.cost, func(n int, _ *link) { order, k.rank[n] = append(order, n), len(order)+1 })
	wants := func(n int) bool { return h.isPiece(n) && h.wantsTabs(h.pieces[n].outline) }
	for _, n := range order {
		if wants(n) {
			k.tie(n)
		}
	}
	// What the shortest way could not hold may yet hang on something that was tied after it.
	for gained := true; gained; {
		clear(k.tried)
		gained = false
		for _, n := range order {
			gained = wants(n) && !h.nodes[n].tied && k.tie(n) || gained
		}
	}
	for n, p := range h.pieces {
		if wants(n) && !h.nodes[n].tied {
			h.plan.Unheld = append(h.plan.Unheld, n)
			h.warn(p.Part, problem.Warn(problem.Tabs, "it has no room for a tab %g mm wide that would hold it, and is cut loose", h.settings.TabWidth).
				Fix("use narrower tabs, or raise nest.spacing"))
		}
	}
	for _, t := range h.loops {
		if t.outline && h.nodes[t.piece.index].tied || !t.outline && (len(t.tabs) > 0 || h.wantsTabs(t)) {
			h.spreadTabs(t)
		}
	}
	for _, t := range h.loops {
		for _, g := range t.tabs {
			at := func(at float64) geom.Point { return t.piece.Transform.Apply(t.placeAt(at).point) }
			h.plan.Tabs = append(h.plan.Tabs, [3]geom.Point{at(g.from), at(g.middle()), at(g.to)})
			if middle := at(g.middle()); h.settings.CommonLine {
				h.tabSpots.add(geom.Path{geom.Line(middle, middle)})
			}
		}
	}
}

// tying is the search for a chain of tabs from each part to the rim.
type tying struct {
	*holds
	rank  []int // from 1, by distance from the rim; 0 for what is out of reach
	tried []bool
}

func (k tying) cost(l *link, to int) int {
	const throughScrap, throughNeighbour, unwanted = 1, 3, 10
	cost := map[ground]int{scrap: throughScrap, neighbour: throughNeighbour, air: impassable}[l.ground]
	if cost != impassable && k.isPiece(to) && !k.wantsTabs(k.pieces[to].outline) {
		return cost + unwanted
	}
	return cost
}

// tie ties a node to one that is tied, or that is nearer the rim and can be.
func (k tying) tie(n int) bool {
	if k.nodes[n].tied || k.tried[n] {
		return k.nodes[n].tied
	}
	k.tried[n] = true
	links := slices.DeleteFunc(slices.Clone(k.nodes[n].links), func(l *link) bool {
		from := l.across(n)
		return l.ground == air || !k.nodes[from].tied && (k.rank[from] == 0 || k.rank[from] > k.rank[n])
	})
	slices.SortStableFunc(links, func(a, b *link) int { return cmp.Or(int(a.ground-b.ground), k.rank[a.across(n)]-k.rank[b.across(n)]) })
	for _, l := range links {
		best := func() (tab, bool) { return k.bestTab(l.task, l.stations, mostHeldInNeed, l.task.crowding) }
		if _, ok := best(); !ok || !k.tie(l.across(n)) {
			continue
		}
		if b, ok := best(); ok { // tying the other may have taken the place
			b.set()
			k.nodes[n].tied = true
			return true
		}
	}
	return false
}

// crowding is from 0 to 1, and high for a station near the contour's other tabs.
func (t *task) crowding(k int) (most float64) {
	for _, g := range t.tabs {
		most = max(most, 1-2*t.apart(g.middle(), t.stations[k].last.at)/t.total())
	}
	return most
}

// spreadTabs fills up a contour's tabs to their number, as evenly as its corners and neighbours allow.
func (h *holds) spreadTabs(t *task) {
	s := h.settings
	least := 1.0
	if s.Process == Router {
		least = 2 // a cutter would swing the part round a single tab
	}
	want := max(least, math.Round(t.length/s.TabSpacing))
	want = min(want, math.Floor(mostHeld*min(t.length, t.drawn)/(s.TabWidth+s.Kerf)))
	all := make([]int, len(t.stations))
	for k := range all {
		all[k] = k
	}
	for float64(len(t.tabs)) < want {
		pitch := t.total() / want
		target := t.widestOpening(pitch)
		b, ok := h.bestTab(t, all, mostHeld, func(k int) float64 {
			const offPitch, weak = 10, 4 // as bends
			cost, f := offPitch*t.apart(t.stations[k].last.at, target)/pitch, t.facings[k]
			switch {
			case f.ground == neighbour && !h.nodes[f.other.piece.index].tied:
				return math.Inf(1)
			case f.ground == neighbour, f.ground == scrap && t.outline && !h.nodes[h.nodeOf(f)].tied:
				return cost + weak
			}
			return cost
		})
		if !ok {
			return
		}
		b.set()
	}
}

// widestOpening returns where the next tab belongs: in the longest stretch without one, a whole share of it from its start.
func (t *task) widestOpening(pitch float64) (at float64) {
	widest := 0.0
	for i, g := range t.tabs {
		length := t.total() - t.wrap(g.middle()-t.tabs[(i+1)%len(t.tabs)].middle())
		if length > widest {
			widest, at = length, g.middle()+length/max(2, math.Round(length/pitch))
		}
	}
	return at
}
