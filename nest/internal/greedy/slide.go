package greedy

import (
	"cmp"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

// Slide returns a sheet's items with each moved as far left and down as it goes. None ends further right or up than it was.
func (f *Filler) Slide(on *model.Stock, items []model.Item) []model.Item {
	const mostRounds = 6 // curved parts could creep round each other for ever
	b, items := f.board, slices.Clone(items)
	corner := func(it model.Item) float64 { lo := it.At.Add(f.m.Poses[it.Pose].Lo); return lo.X + lo.Y }
	slices.SortStableFunc(items, func(p, q model.Item) int { return cmp.Compare(corner(p), corner(q)) })
	b.Reset(on, on.Room.X)
	for _, it := range items {
		b.Add(it)
	}
	find := finder{m: f.m, b: b}
	for round, moved := 0, true; moved && round < mostRounds; round++ {
		moved = false
		for i := b.FirstPart(); i < len(b.All()); i++ {
			it := b.All()[i]
			find.pose = b.Pose(i)
			b.Set(i, model.Item{At: on.Room.Mul(-4), Pose: it.Pose}) // out of its own way
			least := b.Span(find.pose).Min
			for _, way := range [...]geom.Point{{X: 1}, {Y: 1}} {
				from := it.At.Sub(way.Mul(it.At.Sub(least).Dot(way)))
				if at, ok := find.solve(geom.Box{Min: from, Max: it.At}); ok && at.Dist(it.At) > f.m.Slack {
					it.At, moved = at, moved || at.Dist(it.At) >= 1
				}
			}
			b.Set(i, it)
		}
	}
	return slices.Clone(b.Parts())
}
