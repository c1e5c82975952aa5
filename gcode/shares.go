package gcode

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"nfpd/geom"
	"nfpd/internal/base/arcfit"
	"nfpd/internal/base/offset"
	"nfpd/internal/base/spatial"
)

// sameLine is how near two toolpaths must be for one cut to stand for both, in millimetres. It is less than the smoothing.
const sameLine = 0.008

// SharedLine is a stretch of toolpath that forms the edges of two pieces, and is cut once.
type SharedLine struct {
	geom.Seg
	Pieces [2]int
}

// share is a straight stretch that two loops have in common.
type share struct {
	geom.Seg
	a, b *task
}

// group is pieces whose shared lines join them. Their outlines are cut together, and the rest of the planning sees only the leader.
type group struct {
	members []*placed
	// leader is the last to come free, and hangs on something outside the group.
	leader *placed
}

// leader returns the piece that stands for p in the order.
func (p *placed) leader() *placed {
	if p == nil || p.group == nil {
		return p
	}
	return p.group.leader
}

// leastShared is the shortest line that is worth sharing: uncut, it still holds a part once the cuts across both its ends are made.
func (s Settings) leastShared() float64 { return max(2*s.reach(), 2) }

// MayShare reports whether a shape is straight enough to gain by lying one kerf from its neighbours, and so losing the room for its leads.
func (s Settings) MayShare(shape geom.Shape) bool {
	const leastLength, leastShare = 8, 0.3 // mm: shorter lines are facets or teeth; and of the outline
	straight := 0.0
	for _, edge := range shape.Outer {
		if !edge.IsArc() && edge.Len() >= max(leastLength, s.leastShared()) {
			straight += edge.Len()
		}
	}
	return s.CommonLine && straight >= leastShare*shape.Outer.Len()
}

// smoothed returns a loop with fewer moves. Lines that could be shared stay exactly where they are.
func (s Settings) smoothed(loop geom.Path) (out geom.Path) {
	isLong := func(move geom.Seg) bool { return s.CommonLine && !move.IsArc() && move.Len() >= s.leastShared() }
	if !slices.ContainsFunc(loop, isLong) {
		return arcfit.Simplify(loop, smoothing)
	}
	for len(loop) > 0 {
		n := slices.IndexFunc(loop, isLong)
		if n < 0 {
			n = len(loop)
		}
		if n > 1 {
			out = append(out, arcfit.Simplify(loop[:n], smoothing)...)
		} else {
			n, out = 1, append(out, loop[0])
		}
		loop = loop[n:]
	}
	return out
}

// findShares groups the pieces that share lines. A piece in a hole may share with the hole, which is cut after it.
func (l *layout) findShares() {
	shares, sets := l.overlaps(), spatial.NewSets(len(l.pieces))
	for _, sh := range shares {
		if sh.a.outline && sh.b.outline && sh.Len() > l.settings.leastShared() {
			sets.Join(sh.a.piece.index, sh.b.piece.index)
		}
	}
	groups := map[int]*group{}
	for _, sh := range shares {
		if set := sets.Find(sh.a.piece.index); sh.a.outline && sh.b.outline {
			if set != sets.Find(sh.b.piece.index) {
				continue
			}
			groups[set] = &group{}
		}
		sh.a.shares, sh.b.shares = append(sh.a.shares, sh), append(sh.b.shares, sh)
		if sh.Len() > l.settings.reach() { // any shorter is only where two corners meet
			l.plan.Shared = append(l.plan.Shared, SharedLine{sh.Seg, [2]int{sh.a.piece.index, sh.b.piece.index}})
		}
	}
	sharpened := map[sharpening]*loop{}
	for _, p := range l.pieces {
		if p.group = groups[sets.Find(p.index)]; p.group != nil {
			p.group.members = append(p.group.members, p)
			l.sharpen(p, sharpened)
		}
	}
}

// overlaps returns the stretches in which straight moves of two pieces run together.
func (l *layout) overlaps() (shares []share) {
	var moves geom.Path
	var owners []*task
	for _, t := range l.loops {
		for _, move := range t.path {
			if t.piece.Part.Shares && (t.outline || t.carries) && !move.IsArc() {
				moves, owners = append(moves, move), append(owners, t)
			}
		}
	}
	for i, j := range spatial.New(len(moves), func(i int) geom.Box { return moves[i].Bounds().Grow(sameLine) }).Pairs() {
		a, b := moves[i], moves[j]
		both := geom.Line(a.At(a.Nearest(b.From)), a.At(a.Nearest(b.To)))
		if owners[i].piece != owners[j].piece && both.Len() > 4*sameLine && max(b.Dist(both.From), b.Dist(both.To)) < sameLine/2 {
			shares = append(shares, share{both, owners[i], owners[j]})
		}
	}
	return shares
}

// sharpening names a loop with some of its corners mitred, which many copies have alike.
type sharpening struct {
	loop    *loop
	corners string
}

// sharpen runs a piece's shared lines on to where they meet its next sides, so that a stroke can go straight from part to part.
func (l *layout) sharpen(p *placed, known map[sharpening]*loop) {
	s, t := l.settings, p.outline
	radius := s.Kerf / 2
	var tips []geom.Point
	for _, m := range offset.Mitres(t.plain, radius, math.Inf(1)) {
		legs := m.Legs.Transform(p.Transform)
		if !slices.ContainsFunc(legs, t.continuesShare) || slices.ContainsFunc(m.Legs, func(leg geom.Seg) bool { return !p.tools.clear(leg, radius-sameLine) }) ||
			slices.ContainsFunc(legs, func(leg geom.Seg) bool { return l.nearsAnother(p, leg, radius-sameLine) || l.nearsRim(leg, radius) }) {
			continue
		}
		tips = append(tips, m.Legs[0].To)
		l.strays.add(legs)
		for n := range l.index.Near(legs.Bounds().Grow(s.reach() + radius)) {
			l.pieces[n].jostled = true
		}
	}
	key := sharpening{t.loop, fmt.Sprint(tips)}
	if known[key] == nil {
		known[key] = t.sharpened(s, tips)
	}
	t.course = known[key].courseOf(t.side > 0)
	t.path = t.track.Transform(p.Transform)
}

// continuesShare reports whether a line is in line with one that a loop shares.
func (t *task) continuesShare(line geom.Seg) bool {
	return slices.ContainsFunc(t.shares, func(sh share) bool {
		along := sh.Tangent(0)
		return max(math.Abs(along.Cross(line.From.Sub(sh.From))), math.Abs(along.Cross(line.To.Sub(sh.From)))) < sameLine
	})
}

// sharpened returns a copy of a loop with the mitres that have the given tips.
func (l *loop) sharpened(s Settings, tips []geom.Point) *loop {
	sharpen := func(path geom.Path) geom.Path {
		mitres := offset.Mitres(path, s.Kerf/2, math.Inf(1))
		return offset.Sharpen(path, slices.DeleteFunc(mitres, func(m offset.Mitre) bool { return !slices.Contains(tips, m.Legs[0].To) }))
	}
	sharp := *l
	sharp.path, sharp.plain, sharp.courses = sharpen(l.path), sharpen(l.plain), [2]*course{}
	sharp.ring, sharp.bounds, sharp.length = sharp.plain.Flatten(s.web()/8), sharp.plain.Bounds(), sharp.plain.Len()
	sharp.detours = sync.OnceValue(func() []bend { return detours(sharp.plain) })
	sharp.forgetMap(s)
	return &sharp
}

// sharerAt returns the loop with which t shares the line at a point, if that is some way from the line's ends.
func (t *task) sharerAt(p geom.Point, fromEnds float64) *task {
	for _, sh := range t.shares {
		if along, to := sh.To.Sub(sh.From), p.Sub(sh.From); math.Abs(along.Cross(to)) < sameLine*sh.Len() &&
			along.Dot(to) > fromEnds*sh.Len() && along.Dot(to) < (sh.Len()-fromEnds)*sh.Len() {
			return sh.other(t)
		}
	}
	return nil
}

func (sh share) other(t *task) *task {
	if sh.a == t {
		return sh.b
	}
	return sh.a
}
