package gcode

import (
	"container/heap"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/arcfit"
	"nfpd/internal/base/offset"
	"nfpd/internal/base/spatial"
)

// pilot leads the head from cut to cut. A piece that is cut loose may tip up, so
// a head that stays down goes round it.
type pilot struct {
	*layout
	at      geom.Point
	walls   geom.Path // of all loops
	owners  []*task
	wallsAt *spatial.Index
	loopsAt *spatial.Index // only for a laser on shared lines
	crossed int            // rapids that pass over something loose for want of a way round
}

func newPilot(l *layout) *pilot {
	p, moves := &pilot{layout: l}, 0
	if l.settings.Process == Laser {
		for _, t := range l.loops {
			moves += len(t.path)
		}
	}
	p.walls, p.owners = make(geom.Path, 0, moves), make([]*task, 0, moves)
	for _, t := range l.loops {
		// Only a laser travels at cutting height.
		if len(t.tabs) == 0 && l.settings.Process == Laser {
			p.walls = append(p.walls, t.path...)
			p.owners = append(p.owners, slices.Repeat([]*task{t}, len(t.path))...)
		}
	}
	p.wallsAt = spatial.OfSegs(p.walls)
	if slices.ContainsFunc(l.loops, (*task).isStroked) && l.settings.Process == Laser {
		p.loopsAt = spatial.New(len(l.loops), func(i int) geom.Box { return l.loops[i].box() })
	}
	return p
}

// follow cuts the tasks in order. Under an onion skin it goes round a second time, to free the parts.
func (p *pilot) follow(tasks []*task) (err error) {
	var skins []Cut
	for _, k := range tasks {
		var cuts []Cut
		if !k.isStroked() {
			cuts = p.cutsOf(k)
		} else if cuts, err = p.strokesOf(k); err != nil {
			return err
		}
		for _, cut := range cuts {
			p.add(cut)
			for _, n := range cut.Finishes {
				p.pieces[n].outline.loose = true
			}
			if cut.layer == aboveSkin {
				cut.layer = skin
				skins = append(skins, cut)
			}
		}
		if k.loose = true; k.course != nil && !k.isStroked() {
			// The head ends on the kerf. Taking it to be a hair outside the loose piece shows which moves lead into that.
			side, last := 1.0, cuts[len(cuts)-1].Path
			if k.outline == p.settings.Reverse {
				side = -1
			}
			p.at = p.at.Add(last[len(last)-1].Tangent(1).Left().Mul(0.02 * side))
		}
	}
	for _, cut := range skins {
		p.add(cut)
	}
	return nil
}

func (p *pilot) add(cut Cut) {
	if to := cut.Path.Start(); p.obstacle(p.at, to) != nil {
		found := false
		if cut.lift = p.settings.SafeHeight > 0; !cut.lift {
			if cut.Via, found = p.wayRound(to); !found {
				p.crossed++
			}
		}
	}
	p.plan.Cuts, p.at = append(p.plan.Cuts, cut), cut.Path.End()
}

// graze is how far, in millimetres, a rapid may reach over a toolpath and still count as on it.
const graze = 0.05

// obstacle returns a loose piece that a straight move crosses, or nil. The move may end on a kerf.
func (p *pilot) obstacle(from, to geom.Point) *task {
	move := geom.Line(from, to)
	// Short steps keep the boxes of a diagonal move small.
	steps := float64(1 + int(min(move.Bounds().Size().X, move.Bounds().Size().Y)/30))
	// A stroke ends between several parts, with no side that is sure to be outside them all.
	amidKerfs := p.loopsAt != nil
	isAway := func(x geom.Point) bool { return x.Dist(to) > graze && (!amidKerfs || x.Dist(from) > graze) }
	var buf [2]geom.Point
	for k := 0.0; k < steps; k++ {
		for i := range p.wallsAt.Near(geom.BoxOf(move.At(k/steps), move.At((k+1)/steps))) {
			if p.owners[i].loose && slices.ContainsFunc(move.Crossings(buf[:0], p.walls[i]), isAway) {
				return p.owners[i]
			}
		}
	}
	if amidKerfs {
		return p.looseAt(move.At(0.5))
	}
	return nil
}

// looseAt returns a loop that has been cut free round a point, or nil.
func (p *pilot) looseAt(at geom.Point) *task {
	for i := range p.loopsAt.Around(at, 0) {
		t := p.loops[i]
		if own := t.piece.toPart.Apply(at); t.loose && len(t.tabs) == 0 && t.ring.Contains(own) {
			if _, onKerf := t.nearest(own, graze); !onKerf {
				return t
			}
		}
	}
	return nil
}

// bend is an outer corner of a polygon round a loop, with the corners before and after it.
type bend [3]geom.Point

// grazed reports whether a move from p only touches the polygon at b. No shortest way turns anywhere else.
func (b bend) grazed(p geom.Point) bool {
	way := b[1].Sub(p).Unit()
	before, after := way.Cross(b[0].Sub(b[1]).Unit()), way.Cross(b[2].Sub(b[1]).Unit())
	return min(before, after) > -0.02 || max(before, after) < 0.02
}

// detours returns the bends of a polygon a little larger than a loop.
func detours(loop geom.Path) (bends []bend) {
	const clearance = 0.5
	if loop.Area() < 0 {
		loop = loop.Reverse()
	}
	grown, err := offset.Right(loop, clearance)
	if err != nil {
		grown = []geom.Path{loop.Bounds().Grow(clearance).Ring().Path()}
	}
	for _, path := range grown {
		ring := arcfit.Simplify(path, clearance/2).Enclose(2 * clearance)
		for i := range ring {
			if next := ring.Edge((i + 1) % len(ring)); ring.Edge(i).Tangent(0).Cross(next.Tangent(0)) > 1e-3 {
				bends = append(bends, bend{ring[i], next.From, next.To})
			}
		}
	}
	return bends
}

// leg is a straight move that may be part of a way round.
type leg struct {
	from, to int
	promise  float64 // the least length of a way that uses it
}

type legs []leg

func (q legs) Len() int           { return len(q) }
func (q legs) Less(i, j int) bool { return q[i].promise < q[j].promise }
func (q legs) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *legs) Push(x any)        { *q = append(*q, x.(leg)) }

func (q *legs) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// wayRound is an A* search that learns of obstacles as it runs into them: a
// blocked leg offers its start the corners of whatever blocked it.
func (p *pilot) wayRound(goal geom.Point) (via []geom.Point, found bool) {
	const mostLegs = 4000
	type node struct {
		at      geom.Point
		length  float64
		before  int
		reached bool
		bend    bend
	}
	type offer struct {
		from int
		of   *task
	}
	nodes := []node{{at: p.at, reached: true}, {at: goal}}
	corners, offered := map[*task][2]int{}, map[offer]bool{}
	table := p.sheet.Outline.Outer.Bounds()
	queue := legs{{0, 1, 0}}
	push := func(from, to int) {
		if !nodes[to].reached {
			heap.Push(&queue, leg{from, to, nodes[from].length + nodes[from].at.Dist(nodes[to].at) + 1.3*nodes[to].at.Dist(goal)})
		}
	}
	for tried := 0; len(queue) > 0 && tried < mostLegs; {
		l := heap.Pop(&queue).(leg)
		if nodes[l.to].reached {
			continue
		}
		tried++
		from, to := nodes[l.from], nodes[l.to].at
		switch t := p.obstacle(from.at, to); {
		case t == nil && l.to == 1:
			for n := l.from; n != 0; n = nodes[n].before {
				via = append(via, nodes[n].at)
			}
			slices.Reverse(via)
			return via, true
		case t == nil:
			nodes[l.to] = node{at: to, length: from.length + from.at.Dist(to), before: l.from, reached: true}
			push(l.to, 1)
		case !offered[offer{l.from, t}]:
			if _, known := corners[t]; !known {
				first := len(nodes)
				for _, b := range t.detours() {
					if b = bend(geom.Ring(b[:]).Transform(t.piece.Transform)); table.Contains(geom.BoxOf(b[1])) {
						nodes = append(nodes, node{at: b[1], bend: b})
					}
				}
				corners[t] = [2]int{first, len(nodes)}
			}
			offered[offer{l.from, t}] = true
			for n := corners[t][0]; n < corners[t][1]; n++ {
				// The head starts on a kerf, inside the polygon, from where nothing is grazed.
				if l.from == 0 || nodes[n].bend.grazed(from.at) {
					push(l.from, n)
				}
			}
		}
	}
	return nil, false
}
