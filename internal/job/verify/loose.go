package verify

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// joint links the starts of two moves from the time that their kerfs are one.
// Its way runs along the first to a, across to b, and back along the second.
type joint struct {
	first, second int32
	a, b          float64 // fractions of the moves
	time          float64
}

// looseTimes returns for each point when a ring of kerf first closes round it; infinity if none does.
// The moves are joined up in the order of cutting. A joint between two that are joined already closes a ring,
// and the ring goes round those points whose ray upwards it crosses an odd number of times.
func looseTimes(moves []move, kerf float64, points []geom.Point) []float64 {
	times := slices.Repeat([]float64{math.Inf(1)}, len(points))
	joints := jointsOf(moves, kerf)
	sets := spatial.NewSets(len(moves))
	for _, j := range joints {
		sets.Join(int(j.first), int(j.second))
	}
	slices.SortFunc(joints, func(p, q joint) int {
		return cmp.Or(sets.Find(int(p.first))-sets.Find(int(q.first)), cmp.Compare(p.time, q.time))
	})
	index := spatial.New(len(points), func(i int) geom.Box { return geom.BoxOf(points[i]) })
	r := rings{moves: moves, parent: make([]int32, len(moves)), parity: make([]uint64, len(moves))}
	for len(joints) > 0 {
		n, box := 0, geom.BoxOf()
		for ; n < len(joints) && sets.Find(int(joints[n].first)) == sets.Find(int(joints[0].first)); n++ {
			box = box.Union(geom.BoxOf(moves[joints[n].first].From)).Union(moves[joints[n].second].Bounds()).Union(moves[joints[n].first].Bounds())
		}
		within := slices.SortedFunc(index.Near(box), func(i, j int) int { return cmp.Compare(points[i].X, points[j].X) })
		for batch := range slices.Chunk(within, 64) {
			r.close(joints[:n], batch, points, times)
		}
		joints = joints[n:]
	}
	return times
}

func jointsOf(moves []move, kerf float64) (joints []joint) {
	// A knife's lines meet only to within the program's decimals.
	width := max(kerf, 0.01) + 0.004
	follows := func(i int) bool { return i > 0 && moves[i].From == moves[i-1].To }
	joints = make([]joint, 0, len(moves)+len(moves)/4)
	for i := range moves {
		if follows(i) {
			joints = append(joints, joint{int32(i - 1), int32(i), 1, 0, moves[i].time})
		}
	}
	index := spatial.New(len(moves), func(i int) geom.Box { return moves[i].Bounds().Grow(width / 2) })
	for i, j := range index.Pairs() {
		a, b := &moves[i], &moves[j]
		// Moves that follow each other within a kerf's width can enclose nothing, unless the second comes back.
		adjacent := a.run == b.run && b.time-a.time-a.Len() < width/2 && a.To.Dist(b.From) < width
		if adjacent && a.Dist(b.To) > width || !adjacent && a.Gap(b.Seg) > width {
			continue
		}
		length, inside := b.Len(), false
		for at := 0.0; ; {
			t := min(1, at/max(length, 1e-9))
			p := b.At(t)
			d := a.Dist(p)
			if d <= width && !inside {
				joints = append(joints, joint{int32(i), int32(j), a.Nearest(p), t, b.time + t*length})
			}
			if inside = d <= width; t == 1 || inside && !a.IsArc() && !b.IsArc() { // two lines meet only once
				break
			}
			// Nothing can meet sooner than the gap allows, and a meeting is followed in steps of about a kerf.
			if at += max(d-width, width/16); inside {
				at += max(width, length/16)
			}
		}
	}
	return joints
}

// rings is a union-find in which each move knows, for 64 rays, how often the way to its parent crosses them.
type rings struct {
	moves  []move
	parent []int32
	parity []uint64
}

func (r *rings) root(i int32) (root int32, parity uint64) {
	for r.parent[i] != i {
		up := r.parent[i]
		r.parity[i], r.parent[i] = r.parity[i]^r.parity[up], r.parent[up]
		parity, i = parity^r.parity[i], r.parent[i]
	}
	return i, parity
}

// close lowers the times of a batch of points, sorted by X, to when the joints first ring them.
func (r *rings) close(joints []joint, batch []int, points []geom.Point, times []float64) {
	for _, j := range joints {
		r.parent[j.first], r.parent[j.second], r.parity[j.first], r.parity[j.second] = j.first, j.second, 0, 0
	}
	left, right := points[batch[0]].X, points[batch[len(batch)-1]].X
	for _, j := range joints {
		a, b := &r.moves[j.first], &r.moves[j.second]
		var crossed uint64
		// No arc strays further from its ends than its own length.
		if reach := a.Len() + b.Len(); min(a.From.X, b.From.X)-reach <= right && max(a.From.X, b.From.X)+reach >= left {
			there, back := a.Slice(0, j.a), b.Slice(0, j.b)
			for bit, i := range batch {
				if p := points[i]; crosses(there, p) != crosses(geom.Line(there.To, back.To), p) != crosses(back, p) {
					crossed |= 1 << bit
				}
			}
		}
		rootA, toA := r.root(j.first)
		rootB, toB := r.root(j.second)
		if crossed ^= toA ^ toB; rootA != rootB {
			r.parent[rootB], r.parity[rootB] = rootA, crossed
			continue
		}
		for ; crossed != 0; crossed &= crossed - 1 {
			i := batch[bits.TrailingZeros64(crossed)]
			times[i] = min(times[i], j.time)
		}
	}
}

// crosses reports whether the ray upwards from p crosses a line or arc an odd number of times.
func crosses(s geom.Seg, p geom.Point) bool {
	chord := s.To.Sub(s.From)
	leftOfChord := chord.Cross(p.Sub(s.From)) > 0
	odd := (s.From.X > p.X) != (s.To.X > p.X) && leftOfChord == (chord.X < 0)
	if !s.IsArc() || leftOfChord == (s.Bulge > 0) {
		return odd
	}
	// The arc differs from its chord by the area between the two.
	center, radius := s.Circle()
	return odd != (p.Dist(center) < radius)
}
