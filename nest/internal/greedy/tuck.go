package greedy

import (
	"math"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
)

// Tucker puts single parts into the gaps of a board, each where most of its outline touches something.
type Tucker struct {
	finder
	sides [][]side // by pose
	known []bool
}

// side is a long, straight edge of a pose.
type side struct {
	from, along   geom.Point
	length, share float64 // of the outline
}

// NewTucker returns one that works on a board.
func NewTucker(m *model.Model, b *overlap.Board) *Tucker {
	return &Tucker{finder: finder{m: m, b: b}, sides: make([][]side, len(m.Poses)), known: make([]bool, len(m.Poses))}
}

// Best returns the best free place for a kind whose box meets a zone. Where it is as snug, it goes furthest in a way.
func (t *Tucker) Best(kind int32, zone geom.Box, way geom.Point) (best model.Item, score float64) {
	score = math.Inf(-1)
	t.eachPlace(kind, zone, func(near []int32, it model.Item) {
		// The side of the part that is left behind counts, so that it lies flat against what it meets.
		p := t.pose
		behind := it.At.Dot(way) + min(p.Lo.X*way.X, p.Hi.X*way.X) + min(p.Lo.Y*way.Y, p.Hi.Y*way.Y)
		if s := t.touching(near, it.At) + behind; s > score {
			best, score = it, s
		}
	})
	return best, score
}

// eachPlace visits the free places at which a kind could rest with its box meeting a zone, with t.pose set and the items in reach.
func (t *Tucker) eachPlace(kind int32, zone geom.Box, visit func(near []int32, it model.Item)) {
	for _, id := range t.m.Kinds[kind].Poses {
		p := &t.m.Poses[id]
		if !p.Fits(t.b.Size()) || p.Family.Askew {
			continue
		}
		span := t.b.Span(p)
		box := geom.Box{Min: overlap.Clamp(zone.Min.Sub(p.Hi), span), Max: overlap.Clamp(zone.Max.Sub(p.Lo), span)}
		t.pose = p
		near := t.findCorners(box)
		t.b.Charge(len(t.pieces) * len(t.pieces) / 64)
		for _, at := range t.points {
			if at = overlap.Clamp(at, box); t.isFree(near, at) {
				visit(near, model.Item{At: at, Pose: id})
			}
		}
	}
}

func (t *Tucker) sidesOf(id int32) []side {
	const leastShare = 0.03
	if !t.known[id] && t.m.Poses[id].EdgeOf == nil {
		t.known[id] = true
		outline := t.m.Poses[id].Rings()[0].Path()
		whole := outline.Len()
		for _, s := range outline {
			if s.Len() > leastShare*whole {
				t.sides[id] = append(t.sides[id], side{s.From, s.Tangent(0), s.Len(), s.Len() / whole})
			}
		}
	}
	return t.sides[id]
}

// touching returns the share of the pose's outline that lies along the walls and other items' sides.
func (t *Tucker) touching(near []int32, at geom.Point) (share float64) {
	room, mine := t.b.Size(), t.sidesOf(t.pose.ID)
	gap := 1e-4 * t.pose.Size().X
	for _, s := range mine {
		from := s.from.Add(at)
		if to := from.Add(s.along.Mul(s.length)); max(from.X, to.X) < gap || max(from.Y, to.Y) < gap || min(from.X, to.X) > room.X-gap || min(from.Y, to.Y) > room.Y-gap {
			share += s.share
		}
	}
	if len(mine) > 0 {
		share += t.alongItems(near, at, gap, false) * mine[0].share / mine[0].length
	}
	return share
}

// alongItems returns the length of the pose's sides that is within a gap of those of some items, or only of those that share.
func (t *Tucker) alongItems(near []int32, at geom.Point, gap float64, sharing bool) (length float64) {
	mine, box := t.sidesOf(t.pose.ID), geom.Box{Min: at.Add(t.pose.Lo), Max: at.Add(t.pose.Hi)}.Grow(gap)
	for _, j := range near {
		it, p := t.b.All()[j], t.b.Pose(int(j))
		if sharing && (p.EdgeOf != nil || !p.Family.Shares) || !box.Overlaps(geom.Box{Min: it.At.Add(p.Lo), Max: it.At.Add(p.Hi)}) {
			continue
		}
		t.b.Charge(1)
		for _, o := range t.sidesOf(it.Pose) {
			for _, s := range mine {
				if s.along.Dot(o.along) > -0.99999 {
					continue
				}
				if d := o.from.Add(it.At).Sub(s.from).Sub(at); math.Abs(s.along.Cross(d)) < gap {
					length += max(0, min(d.Dot(s.along), s.length)-max(d.Dot(s.along)-o.length, 0))
				}
			}
		}
	}
	return length
}
