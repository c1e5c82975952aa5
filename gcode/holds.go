package gcode

import (
	"cmp"
	"slices"

	"nfpd/gcode/internal/hold"
	"nfpd/problem"
)

// holds is the graph of what holds what. Its nodes are the pieces, by their numbers, and after them
// the faces of scrap, of which the first is the rim. A link lasts until its contour is cut, or for good under a tab.
type holds struct {
	*layout
	nodes []node
	faces map[hold.Face]int
}

type node struct {
	links []*link
	// tied says that tabs tie it to the rim, so that it is held to the end.
	tied bool
}

// link is the stations at which a contour faces one node.
type link struct {
	task     *task
	to       int
	ground   ground
	stations []int
}

// across returns the node at the other end from n.
func (k *link) across(n int) int { return k.task.piece.index + k.to - n }

func (h *holds) rimNode() int { return len(h.pieces) }

func (h *holds) isPiece(n int) bool { return n < len(h.pieces) }

func (l *layout) newHolds() *holds {
	h := &holds{layout: l, nodes: make([]node, len(l.pieces)+1), faces: map[hold.Face]int{0: len(l.pieces)}}
	h.nodes[h.rimNode()].tied = true
	for _, t := range l.loops {
		if !t.outline && !t.carries {
			continue
		}
		var links []*link
		for k, f := range t.facings {
			if f.ground == kerfs {
				continue
			}
			to := h.nodeOf(f)
			i := slices.IndexFunc(links, func(o *link) bool { return o.to == to && o.ground == f.ground })
			if i < 0 {
				i, links = len(links), append(links, &link{task: t, to: to, ground: f.ground})
				h.nodes[to].links = append(h.nodes[to].links, links[i])
			}
			links[i].stations = append(links[i].stations, k)
		}
		h.nodes[t.piece.index].links = append(h.nodes[t.piece.index].links, links...)
	}
	return h
}

func (h *holds) nodeOf(f facing) int {
	if f.ground == neighbour {
		return f.other.piece.index
	}
	n, known := h.faces[f.face]
	if !known {
		n, h.faces[f.face], h.nodes = len(h.nodes), len(h.nodes), append(h.nodes, node{})
	}
	return n
}

// impassable is the cost of a link that cannot be used.
const impassable = -1

// reach visits each node that can be reached from the tied ones, the cheapest first, with the link that leads to it.
func (h *holds) reach(cost func(k *link, to int) int, visit func(n int, by *link)) {
	type step struct {
		to int
		by *link
	}
	queues, seen := [][]step{nil}, make([]bool, len(h.nodes)) // a queue for each cost
	for n := range h.nodes {
		if h.nodes[n].tied {
			queues[0] = append(queues[0], step{to: n})
		}
	}
	for so := 0; so < len(queues); so++ {
		for _, at := range queues[so] {
			if seen[at.to] {
				continue
			}
			seen[at.to] = true
			visit(at.to, at.by)
			for _, k := range h.nodes[at.to].links {
				next := k.across(at.to)
				if more := cost(k, next); !seen[next] && more != impassable {
					queues = append(queues, make([][]step, max(0, so+more+1-len(queues)))...)
					queues[so+more] = append(queues[so+more], step{next, k})
				}
			}
		}
		queues[so] = nil
	}
}

// anchor makes sure that each part without tabs is freed by its own last cut: its outline ends
// where it hangs on something that is held for good, or on a part that is then cut after it.
func (h *holds) anchor() error {
	holders := make([]*placed, len(h.nodes))
	reached := make([]bool, len(h.nodes))
	// Scrap gives room for a lead, and a neighbour none. The air holds nothing, and is only for a sheet that is all parts.
	costs := map[ground]int{scrap: 1, neighbour: 4, air: 4*len(h.nodes) + 1}
	h.reach(func(k *link, to int) int {
		if h.isPiece(to) && k.task != h.pieces[to].outline || !h.isPiece(to) && k.ground == air {
			return impassable
		}
		return costs[k.ground]
	}, func(n int, by *link) {
		if reached[n] = true; by != nil {
			if from := by.across(n); h.isPiece(from) {
				holders[n] = h.pieces[from].leader()
			} else {
				holders[n] = holders[from]
			}
		}
		// The first of a group to be reached holds the others, through their shared lines.
		if h.isPiece(n) && h.pieces[n].group != nil {
			g := h.pieces[n].group
			g.leader = cmp.Or(g.leader, h.pieces[n])
			holders[n] = holders[g.leader.index]
		}
	})
	for _, p := range h.pieces {
		if p.group != nil {
			p.group.leader = cmp.Or(p.group.leader, p)
		}
	}
	for n, p := range h.pieces {
		p.holder, p.tied = cmp.Or(holders[n], p.host.leader()), h.nodes[n].tied
		if h.nodes[n].tied {
			continue
		}
		var inAir []int
		for _, k := range h.nodes[n].links {
			switch {
			case k.task != p.outline || !reached[k.to]:
			case k.ground == air:
				inAir = append(inAir, k.stations...)
			case h.isPiece(k.to) && h.pieces[k.to].leader() == p.holder, !h.isPiece(k.to) && (holders[k.to] == nil || holders[k.to] == p.holder):
				p.outline.anchors = append(p.outline.anchors, k.stations...)
			}
		}
		if p.outline.anchors == nil && inAir != nil {
			if h.settings.Process == Plasma {
				inAir = slices.DeleteFunc(inAir, func(k int) bool {
					return !h.onSheet(p.Transform.Apply(p.outline.stations[k].point), h.settings.Kerf/2)
				})
			}
			if p.outline.anchors = inAir; len(inAir) == 0 {
				return problem.Reject(problem.Settings, "the parts leave no metal on which the torch could start").Fix("raise sheet.margin to twice the kerf or more")
			}
		}
		slices.Sort(p.outline.anchors)
	}
	for _, p := range h.pieces {
		if p.group != nil && p == p.group.members[0] {
			p.group.chooseLeader(h.settings)
		}
	}
	for _, p := range h.pieces {
		p.holder = p.holder.leader()
	}
	return nil
}

// chooseLeader takes the member with the most room to end the group's last cut: well off the lines
// that it shares, whose other parts have gone by then, and off the leads at their ends.
func (g *group) chooseLeader(s Settings) {
	for _, room := range [...]float64{2*s.Kerf + s.reach() + 2*s.LeadIn, s.reach(), s.Kerf/2 + 2*sameLine} {
		var most []int
		for _, p := range g.members {
			if roomy := p.outline.anchorsOffShares(room); len(roomy) > len(most) && !g.leader.tied {
				g.leader, most = p, roomy
			}
		}
		if len(most) > 0 {
			g.leader.outline.anchors = most
			return
		}
	}
}

func (t *task) anchorsOffShares(room float64) []int {
	return slices.DeleteFunc(slices.Clone(t.anchors), func(k int) bool {
		at := t.piece.Transform.Apply(t.stations[k].point)
		return t.facings[k].ground == air || slices.ContainsFunc(t.shares, func(sh share) bool { return sh.other(t).outline && sh.Dist(at) < room })
	})
}
