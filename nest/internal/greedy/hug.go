package greedy

import (
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

// sameLine is how near two sides must be for one cut to form both, in the order's unit.
const sameLine = 0.004

// Shared returns the length along which a sheet's items share their sides.
func (t *Tucker) Shared(on *model.Stock, items []model.Item) (length float64) {
	t.lay(on, items)
	for i := t.b.FirstPart(); i < len(t.b.All()); i++ {
		t.pose = t.b.Pose(i)
		at := t.b.All()[i].At
		length += t.sharedAt(t.b.Neighbours(at.Add(t.pose.Lo).Sub(geom.Pt(1, 1)), at.Add(t.pose.Hi).Add(geom.Pt(1, 1)), i), at) / 2
	}
	return length
}

func (t *Tucker) lay(on *model.Stock, items []model.Item) {
	t.b.Reset(on, on.Room.X)
	for _, it := range items {
		t.b.Add(it)
	}
}

func (t *Tucker) sharedAt(near []int32, at geom.Point) float64 {
	if !t.pose.Family.Shares {
		return 0
	}
	return t.alongItems(near, at, t.m.GridOf(sameLine), true)
}

// Hug returns a sheet's items with each moved or turned to where it shares most with its neighbours. None reaches further than some did.
func (t *Tucker) Hug(on *model.Stock, items []model.Item) []model.Item {
	const mostRounds, leastGain = 4, 1.001
	within := *on
	within.Room = t.m.Extent(items)
	t.lay(&within, items)
	b := t.b
	for round, moved := 0, true; moved && round < mostRounds; round++ {
		moved = false
		for i := b.FirstPart(); i < len(b.All()); i++ {
			best, from := b.All()[i], b.Pose(i)
			if !from.Family.Shares {
				continue
			}
			zone := geom.Box{Min: best.At.Add(from.Lo), Max: best.At.Add(from.Hi)}.Grow(1)
			b.Set(i, model.Item{At: on.Room.Mul(-4), Pose: best.Pose}) // out of its own way
			t.pose = from
			most := t.sharedAt(b.Neighbours(zone.Min, zone.Max, i), best.At)
			t.eachPlace(from.Kind, zone, func(near []int32, it model.Item) {
				if shared := t.sharedAt(near, it.At); shared > most*leastGain+1 {
					best, most, moved = it, shared, true
				}
			})
			b.Set(i, best)
		}
	}
	return slices.Clone(b.Parts())
}
