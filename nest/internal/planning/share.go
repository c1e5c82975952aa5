package planning

import (
	"slices"

	"nfpd/nest/internal/greedy"
	"nfpd/nest/internal/model"
)

// alike is how much longer the last sheet's parts may reach, as a share, and still be a nest of like size.
const alike = 0.01

// hug closes up a sheet's items, and then lengthens the lines that they share.
func (w *worker) hug(s Sheet) []model.Item {
	if s.Items = w.slide(s); !w.m.Sharing || len(s.Items) > mostSlid {
		return s.Items
	}
	return greedy.NewTucker(w.m, w.board).Hug(&w.m.Stocks[s.Stock], s.Items)
}

// finishLast closes the gaps that shortening leaves. Where parts share lines, it takes the
// arrangement with most of them, of the best and those of like size that came before.
func (s *search) finishLast(earlier [][]model.Item) {
	const mostTried = 4
	p, w := s.best.clone(), s.workers[0]
	last := &p.Sheets[len(p.Sheets)-1]
	last.Items, s.best = w.hug(*last), p
	if !s.m.Sharing {
		return
	}
	// What is paid must be far less than the closer gap has saved.
	longest := s.m.Length(last.Items) * (1 + min(alike, s.m.SharingSaves()/2))
	earlier = slices.DeleteFunc(earlier, func(items []model.Item) bool {
		return s.m.Length(items) > longest || !slices.Equal(s.m.Count(items), s.m.Count(last.Items))
	})
	on, tucker := &s.m.Stocks[last.Stock], greedy.NewTucker(s.m, w.board)
	for _, items := range earlier[:min(len(earlier), mostTried)] {
		if items = w.hug(Sheet{Stock: last.Stock, Items: items}); tucker.Shared(on, items) > tucker.Shared(on, last.Items) {
			last.Items = items
		}
	}
}
