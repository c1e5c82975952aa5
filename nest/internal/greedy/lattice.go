package greedy

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
)

// lattice repeats a cell of one or two items without overlap: along a line of one axis, and from line to line.
type lattice struct {
	cell        []model.Item
	along, next geom.Point
}

func (l lattice) areaEach() float64 { return math.Abs(l.along.Cross(l.next)) / float64(len(l.cell)) }

// leastCopies is the fewest copies that are worth a lattice.
const leastCopies = 12

// latticesOf returns a kind's densest lattices: for each pose and axis, alone and paired with its half turn.
func (f *Filler) latticesOf(k int) []lattice {
	if found, known := f.lattices[k]; known {
		return found
	}
	var found []lattice
	poses := f.m.Kinds[k].Poses
	for i, a := range poses[:min(len(poses), 12)] {
		p := &f.m.Poses[a]
		opposite := slices.IndexFunc(poses, func(b int32) bool {
			return f.m.Poses[b].Family == p.Family && int(f.m.Poses[b].Turn/90) == int(p.Turn/90)^2
		})
		if opposite >= 0 && opposite < i {
			continue // its lattices are those of the opposite pose, turned
		}
		for _, axis := range [...]geom.Point{{Y: 1}, {X: 1}} {
			t := tiler{board: f.board, slack: f.m.Slack, axis: axis, size: p.Size().Len(), area: f.m.Kinds[k].Area}
			single := []model.Item{{Pose: a}}
			found = append(found, t.shifted(t.line(single), 0), t.densest(single, true))
			if opposite >= 0 && !f.clock.Abandoned() && !f.clock.Hurried() {
				found = append(found, t.densestPair(a, poses[opposite]))
			}
		}
	}
	// A lattice that is much looser than the best cannot make up for it at the sheet's edges.
	slices.SortStableFunc(found, func(a, b lattice) int { return cmp.Compare(a.areaEach(), b.areaEach()) })
	found = slices.CompactFunc(found, func(a, b lattice) bool { return a.next == b.next && slices.Equal(a.cell, b.cell) })
	least := found[0].areaEach()
	found = slices.DeleteFunc(found, func(l lattice) bool { return l.areaEach() > 1.3*least })
	f.lattices[k] = found
	return found
}

// tiler finds lattices whose lines run along one axis.
type tiler struct {
	board      *overlap.Board
	slack      float64
	axis       geom.Point
	size, area float64 // of one item
}

// densestPair tries the second item all round the first, and then closes in on the best place.
func (t tiler) densestPair(a, b int32) lattice {
	const samples = 48
	const innerCorner = -0.1 // the sine of the least turn that can hold a part
	nfp, round := t.board.PairOf(a, b), 0.0
	var starts []float64
	for i := range nfp.EdgeCount() {
		starts, round = append(starts, round), round+nfp.EdgeLength(i)
	}
	try := func(at float64, fine bool) lattice {
		at = math.Mod(at+round, round)
		i, exact := slices.BinarySearch(starts, at)
		if !exact {
			i--
		}
		return t.densest([]model.Item{{Pose: a}, {At: nfp.OnEdge(i, at-starts[i]), Pose: b}}, fine)
	}
	var places []float64
	for k := range samples {
		places = append(places, round*float64(k)/samples)
	}
	// Exact fits lie at corners, the inner ones above all.
	for i := range starts {
		if len(starts) <= samples || nfp.IsExactFit(i) || nfp.TurnInto(i) < innerCorner && len(places) < 3*samples {
			places = append(places, starts[i])
		}
	}
	where, least := 0.0, math.Inf(1)
	for _, at := range places {
		if area := try(at, false).areaEach(); area < least {
			where, least = at, area
		}
	}
	best := try(where, true)
	for step := round / samples / 2; step > round*1e-4; step /= 2 {
		for _, at := range [...]float64{where - step, where + step} {
			if l := try(at, true); l.areaEach() < best.areaEach() {
				best, where = l, at
			}
		}
	}
	return best
}

// line returns a cell with its least pitch along the axis.
func (t tiler) line(cell []model.Item) lattice {
	l := lattice{cell: cell}
	l.along = t.axis.Mul(t.clearance(l, geom.Point{}, t.axis, t.area/t.size/2))
	return l
}

// shifted completes a lattice whose next line is shifted along by a share of the pitch.
func (t tiler) shifted(l lattice, share float64) lattice {
	across, shift := geom.Pt(t.axis.Y, t.axis.X), l.along.Mul(share-math.Round(share))
	l.next = shift.Add(across.Mul(t.clearance(l, shift, across, 0.999*t.area*float64(len(l.cell))/l.along.Len())))
	return l
}

func (t tiler) densest(cell []model.Item, fine bool) lattice {
	const samples = 12
	line := t.line(cell)
	best, share := t.shifted(line, 0), 0.0
	try := func(s float64) {
		if l := t.shifted(line, s); l.areaEach() < best.areaEach()*(1-1e-9) {
			best, share = l, s
		}
	}
	for k := 1.0; k < samples; k++ {
		try(k / samples)
	}
	for step := 0.5 / samples; fine && step > 1e-4; step /= 2 {
		try(share - step)
		try(share + step)
	}
	return best
}

// clearance returns the least distance, from the one given, such that the cell
// is clear of every multiple of shift + distance·way, and of their copies along the lattice's line.
func (t tiler) clearance(l lattice, shift, way geom.Point, distance float64) float64 {
	pitch := l.along.Len()
	for moved := true; moved; {
		moved = false
		for _, a := range l.cell {
			for _, b := range l.cell {
				nfp := t.board.PairOf(a.Pose, b.Pose)
				for n := 1.0; n*distance < 2*t.size; n++ {
					base, first, last := b.At.Sub(a.At).Add(shift.Mul(n)), 0.0, 0.0
					if pitch > 0 {
						first, last = math.Ceil((-t.size-base.Dot(t.axis))/pitch), (t.size-base.Dot(t.axis))/pitch
					}
					for k := first; k <= last; k++ {
						at := base.Add(l.along.Mul(k)).Add(way.Mul(n * distance))
						t.board.Charge(1)
						if depth := nfp.Depth(at); depth > t.slack {
							distance, moved = distance+max(depth, nfp.Exit(at, way))/n, true
						}
					}
				}
			}
		}
	}
	return distance
}

// tile returns free places for up to wanted copies of a kind in one lattice, which starts at the given x.
// Of the arrangements, most copies and then least length first, it takes the one of the given rank.
func (f *Filler) tile(k, wanted int, from float64, rank int) []model.Item {
	var options [][]model.Item
	better := func(a, b []model.Item) int { return cmp.Or(len(b)-len(a), cmp.Compare(f.m.Length(a), f.m.Length(b))) }
	for _, l := range f.latticesOf(k) {
		var best []model.Item
		// Some item of the first line touches the start, and some item of one of the first few the bottom.
		for _, leftmost := range l.cell {
			for _, lowest := range l.cell {
				for line := range 3 {
					origin := geom.Pt(from-leftmost.At.X-f.m.Poses[leftmost.Pose].Lo.X, -lowest.At.Y-f.m.Poses[lowest.Pose].Lo.Y)
					origin = origin.Sub(l.along.Mul(float64(line) * l.next.Dot(l.along) / l.along.Dot(l.along)))
					if items := f.lay(l, origin, from, wanted); better(items, best) < 0 {
						best = items
					}
				}
			}
		}
		options = append(options, best)
	}
	slices.SortStableFunc(options, better)
	return options[rank%len(options)]
}

// lay returns the leftmost free places of a lattice.
func (f *Filler) lay(l lattice, origin geom.Point, from float64, wanted int) (items []model.Item) {
	size := f.m.Poses[l.cell[0].Pose].Size().Len()
	to := min(f.board.Size().X, from+3*size+1.5*float64(wanted)*l.areaEach()/max(f.board.Size().Y-size, f.board.Size().Y/4))
	toCells := geom.Transform{A: l.along.X, B: l.along.Y, C: l.next.X, D: l.next.Y, E: origin.X, F: origin.Y}.Inverse()
	area := geom.Box{Min: geom.Pt(from-size, 0), Max: geom.Pt(to, f.board.Size().Y)}.Grow(size)
	lines := geom.BoxOf(area.Ring().Transform(toCells)...)
	for j := math.Ceil(lines.Min.Y); j <= lines.Max.Y; j++ {
		start := origin.Add(l.next.Mul(j))
		first, last := clip(lines.Min.X, lines.Max.X, start.X, l.along.X, area.Min.X, area.Max.X)
		first, last = clip(first, last, start.Y, l.along.Y, area.Min.Y, area.Max.Y)
		for i := math.Ceil(first); i <= last; i++ {
			for _, c := range l.cell {
				p, at := &f.m.Poses[c.Pose], start.Add(l.along.Mul(i)).Add(c.At)
				if f.board.Span(p).Grow(f.m.Slack).Contains(geom.BoxOf(at)) && f.board.Free(p, at) {
					items = append(items, model.Item{At: at, Pose: c.Pose})
				}
			}
		}
	}
	if len(items) > wanted {
		slices.SortFunc(items, func(a, b model.Item) int {
			return before(a.At.Add(f.m.Poses[a.Pose].Hi), b.At.Add(f.m.Poses[b.Pose].Hi))
		})
	}
	return items[:min(len(items), wanted)]
}
