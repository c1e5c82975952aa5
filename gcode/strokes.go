package gcode

import (
	"slices"

	"nfpd/gcode/internal/stroke"
	"nfpd/geom"
	"nfpd/internal/base/arrange"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// isStroked reports whether a loop is cut in strokes, with others or less what others have cut.
func (t *task) isStroked() bool {
	return t.course != nil && (t.outline && t.piece.group != nil || !t.outline && len(t.shares) > 0)
}

// strokesOf returns the cuts of all the loops that are cut with t.
func (l *layout) strokesOf(t *task) (cuts []Cut, err error) {
	n, err := l.newNet(t)
	if err != nil {
		return nil, err
	}
	job := stroke.Job{Graph: n.graph, Rules: n, Last: n.last, End: t.entries[t.entry].end, Cut: make([]bool, len(n.edges))}
	left, inKerf := map[*task]int{}, make([]bool, len(n.graph.Nodes))
	for i, e := range n.edges {
		if job.Cut[i] = e.loops[0] != nil && !e.done && (!e.tab || l.settings.Process == Router); job.Cut[i] {
			left[e.loops[0]]++
			left[e.loops[1]]++
		} else if e.loops[0] != nil && e.done && !e.tab {
			inKerf[n.graph.From(e.along)], inKerf[n.graph.To(e.along)] = true, true
		}
	}
	if l.settings.Process == Laser && l.settings.LeadIn > 0 {
		job.Entries = n.findEntries(job.Cut, inKerf)
	}
	for _, s := range stroke.Plan(job) {
		cut := n.cutAlong(s.Darts, left)
		if start := n.graph.From(s.Darts[0]); l.settings.Process == Laser {
			cuts = append(cuts, n.lasered(cut, start, s.Fresh && !inKerf[start])...)
			continue
		}
		if l.settings.OnionSkin > 0 {
			cut.layer = aboveSkin
		}
		cuts = append(cuts, cut)
	}
	return cuts, nil
}

// cutAlong makes a cut of a stroke, and counts down the edges that each loop has left.
func (n *net) cutAlong(darts []arrange.Dart, left map[*task]int) Cut {
	cut, length := Cut{Kind: Contour, name: "shared lines", stroke: true}, 0.0
	fixed := 0 // the moves that no later one may be joined to
	add := func(move geom.Seg) {
		const inLine = 2e-4 // mm
		length += move.Len()
		if last := len(cut.Path) - 1; last >= fixed && !move.IsArc() && !cut.Path[last].IsArc() && geom.Line(cut.Path[last].From, move.To).Dist(move.From) < inLine {
			cut.Path[last].To = move.To
		} else {
			cut.Path = append(cut.Path, move)
		}
	}
	spur := func(at geom.Point) {
		if out, found := n.spurs[spurKey(at)]; found && out.From.Dist(at) < 2*sameLine {
			delete(n.spurs, spurKey(at))
			cut.Path, length = append(cut.Path, geom.Line(at, out.To), geom.Line(out.To, at)), length+2*at.Dist(out.To)
			fixed = len(cut.Path)
		}
	}
	for _, d := range darts {
		e, move := n.edges[d.Edge()], n.graph.Seg(d)
		spur(move.From)
		if last := len(cut.tabs) - 1; e.tab && last >= 0 && cut.tabs[last].to == length {
			cut.tabs[last].to = length + move.Len()
		} else if e.tab {
			cut.tabs = append(cut.tabs, span{length, length + move.Len()})
		}
		add(move)
		cut.Piece = e.loops[0].piece.index
		for _, t := range e.loops {
			if left[t]--; t != nil && t.outline && left[t] == 0 {
				cut.Finishes = append(cut.Finishes, t.piece.index)
			}
		}
	}
	spur(cut.Path.End())
	return cut
}

// lasered gives a stroke its lead and its passes. The first pass and the last must both run forwards, since either may free a part.
func (n *net) lasered(cut Cut, start int32, fresh bool) []Cut {
	var lead geom.Path
	if fresh {
		lead = n.leadInto(start)
		n.leads.add(lead)
		if n.strays.add(lead); lead == nil {
			n.plan.Cramped = append(n.plan.Cramped, cut.Path.Start())
		}
		if lead == nil && n.settings.LeadIn > 0 {
			n.warn(nil, problem.Warn(problem.Lead, "some shared lines have no scrap or kerf to start from, so a cut starts on its line and may leave a notch").
				Fix("use fewer tabs, or keep the parts that matter out of cut.common_line"))
		}
	}
	once, passes := cut.Path, cut.Path
	for range (n.passes() - 1) / 2 {
		passes = slices.Concat(passes, once.Reverse(), once)
	}
	if cut.Path = slices.Concat(lead, passes); n.passes()%2 == 1 {
		return []Cut{cut}
	}
	last := cut
	last.Path, last.Finishes = once, nil
	return []Cut{cut, last}
}

// findEntries returns the nodes at which a beam can start: junctions and ends with room for a lead, and else any one that has.
func (n *net) findEntries(cut, inKerf []bool) []bool {
	g := n.graph
	entries, degree, outer := slices.Clone(inKerf), make([]int, len(g.Nodes)), make([]bool, len(g.Nodes))
	pieces := spatial.NewSets(len(g.Nodes))
	for i, e := range n.edges {
		if from, to := g.From(e.along), g.To(e.along); cut[i] {
			degree[from], degree[to] = degree[from]+1, degree[to]+1
			outer[from], outer[to] = outer[from] || e.loops[1] == nil, outer[to] || e.loops[1] == nil
			pieces.Join(int(from), int(to))
		}
	}
	entered := map[int]bool{}
	for _, plain := range [...]bool{false, true} {
		for node := range g.Nodes {
			isEnd := n.last != nil && int32(node) == g.To(*n.last)
			if outer[node] && !entries[node] && (plain && !entered[pieces.Find(node)] || !plain && (degree[node] != 2 || isEnd)) {
				entries[node] = n.leadInto(int32(node)) != nil
			}
			entered[pieces.Find(node)] = entered[pieces.Find(node)] || entries[node]
		}
	}
	return entries
}

// leadInto returns a straight lead from the scrap to a node, or nil. It comes along an edge if it can, and else square to one or between two.
func (n *net) leadInto(node int32) geom.Path {
	const away = 0.65 // of its length, from every part: then it starts no nearer to any than one at 45° to its edge
	s, at := n.settings, n.graph.Nodes[node]
	clearOfTabs := 0.45 * (s.TabWidth + s.Kerf) // of their middles: a lead square to a tab's end just passes
	var ways []geom.Point
	for _, turn := range [...]float64{180, 90, -90, 135, -135} {
		for _, d := range n.graph.Leaving(nil, node) {
			ways = append(ways, geom.Rotate(turn).Apply(n.graph.Seg(d).Tangent(0)))
		}
	}
	for _, share := range shortenings[:3] {
		length := s.LeadIn * share
		for _, way := range ways {
			tip := at.Add(way.Mul(length))
			lead, pierce := geom.Line(tip, at), geom.Line(tip, tip)
			if length > shortestLead && !n.nearsAnother(nil, pierce, max(away*length, s.pierceRoom())+s.Kerf/2) && !n.isInAPart(tip) &&
				!n.nearsAnother(nil, lead, s.Kerf/2-sameLine) && !n.nearsAnother(nil, lead.Slice(0, 1-shortestLead/length), crumb) &&
				n.leavesWebs(lead) && !n.leads.meet(geom.Path{lead}, s.reach()) &&
				!n.tabSpots.meet(geom.Path{lead}, clearOfTabs) && n.onSheet(tip, s.pierceRoom()) && !n.strays.meet(geom.Path{pierce}, s.pierceRoom()) {
				return geom.Path{lead}
			}
		}
	}
	return nil
}

func (l *layout) isInAPart(at geom.Point) bool {
	for i := range l.index.Around(at, 0) {
		if p := l.pieces[i]; p.tools.body().Contains(p.toPart.Apply(at)) {
			return true
		}
	}
	return false
}

// leavesWebs reports whether a lead keeps a web from the kerfs of all parts but those that it leads to.
func (l *layout) leavesWebs(lead geom.Seg) bool {
	s := l.settings
	reach := s.reach() + s.Kerf/2 - smoothing
	for i := range l.index.Near(lead.Bounds().Grow(reach)) {
		p := l.pieces[i]
		if own := moved(lead, p.toPart); !p.tools.clear(own, reach) && p.tools.clear(geom.Line(own.To, own.To), 2*s.Kerf+smoothing) {
			return false
		}
	}
	return true
}
