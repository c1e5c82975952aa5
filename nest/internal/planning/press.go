package planning

import (
	"cmp"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/separate"
)

const (
	// A sheet that is fuller than this has no room for an offcut, however its parts lie.
	fullestPressed = 0.88
	// The shares of a side that an attempt takes off, at first and at least.
	firstPress, leastPress = 0.16, 0.02
	pressStalls            = 8
	// Sliding takes time by the square of a sheet's items, and so many leave only slivers anyway.
	mostSlid = 400
)

// press gathers the parts of each sheet but the last in the corner at the origin, so that the free room is in one piece.
// The emptiest go first, and until the given progress their parts may change places.
func (s *search) press(until float64) {
	p := s.best.clone()
	var order []int
	for n := range len(p.Sheets) - 1 {
		order = append(order, n)
	}
	if last := len(p.Sheets) - 1; p.Sheets[last].Repeat > 1 {
		order = append(order, last)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.fullness(p.Sheets[a]), s.fullness(p.Sheets[b])) })
	for group := range slices.Chunk(order, len(s.workers)) {
		now := s.progress()
		s.together(func(n int, w *worker) {
			if n >= len(group) || w.Abandoned() {
				return
			}
			sheet := &p.Sheets[group[n]]
			if sheet.Items = w.slide(*sheet); now < until && s.fullness(*sheet) < fullestPressed {
				sheet.Items = w.press(*sheet)
			}
			if s.m.Sharing {
				sheet.Items = w.hug(*sheet)
			}
		})
	}
	s.best = p
}

func (s *search) fullness(sheet Sheet) float64 {
	return s.m.Area(sheet.Items) / s.m.Stocks[sheet.Stock].Area
}

func (w *worker) slide(s Sheet) []model.Item {
	if len(s.Items) > mostSlid {
		return s.Items
	}
	return w.filler.Slide(&w.m.Stocks[s.Stock], s.Items)
}

// press tries both orders of narrowing a sheet's two sides, and returns the items that leave most.
func (w *worker) press(s Sheet) []model.Item {
	best, on := s.Items, &w.m.Stocks[s.Stock]
	x, y := geom.Pt(1, 0), geom.Pt(0, 1)
	for _, sides := range [...][2]geom.Point{{x, y}, {y, x}} {
		items, room := s.Items, on.Room
		for _, side := range sides {
			items = w.narrow(*on, room, items, side)
			room = room.Sub(side.Mul(room.Sub(w.m.Extent(items)).Dot(side)))
		}
		if items = w.slide(Sheet{Stock: s.Stock, Items: items}); w.leftOver(on, items) > w.leftOver(on, best) {
			best = items
		}
	}
	return best
}

// leftOver scores the strips beside and above some items. Each counts by the square of its width, since a sliver is scrap.
func (w *worker) leftOver(on *model.Stock, items []model.Item) float64 {
	used := w.m.Extent(items)
	free := on.Room.Sub(used)
	return max(free.X*free.X*on.Room.Y+free.Y*free.Y*used.X, free.X*free.X*used.Y+free.Y*free.Y*on.Room.X)
}

// narrow forces items, which lie within a room, into less of one of its sides.
func (w *worker) narrow(on model.Stock, room geom.Point, items []model.Item, side geom.Point) []model.Item {
	for step := firstPress; step >= leastPress && !w.Abandoned(); {
		used := w.m.Extent(items).Dot(side)
		on.Room = room.Sub(side.Mul(room.Dot(side) - used*(1-step)))
		if w.m.Area(items) > on.Room.X*on.Room.Y || slices.ContainsFunc(items, func(it model.Item) bool { return !w.fits(it, on.Room) }) {
			step /= 2
			continue
		}
		if w.separate(&on, items, separate.Effort{Stalls: pressStalls, Strikes: 1}) == separate.Separated {
			items = w.separator.Parts()
		} else {
			step /= 2
		}
	}
	return items
}

// fits reports whether an item goes in a room, as it lies or turned.
func (w *worker) fits(it model.Item, room geom.Point) bool {
	p := w.m.Narrowest(w.m.Poses[it.Pose].Kind, room)
	return p != nil && p.Fits(room)
}

// separate makes one whole attempt. It is still running at the end only if it was called off.
func (w *worker) separate(on *model.Stock, items []model.Item, e separate.Effort) separate.Outcome {
	const stepsBetweenLooks = 256
	w.separator.Begin(on, on.Room.X, items, e)
	outcome := separate.Running
	for n := 1; outcome == separate.Running && (n%stepsBetweenLooks != 0 || !w.Abandoned()); n++ {
		outcome = w.separator.Step()
	}
	return outcome
}
