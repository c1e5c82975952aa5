package greedy

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

const (
	// A part wastes half a row on average, so a typical one should span many.
	rowsPerPart = 32
	// The work of placing a part grows with the rows.
	fewestRows, mostRows = 256, 2048
)

// front is the hurried way to fill a rectangular sheet. It knows only how far the items reach in each row, and slides
// parts in from the right. It needs no no-fit polygon, and a part costs the same however many there are; but it fills no holes.
type front struct {
	m      *model.Model
	room   geom.Point
	height float64   // of a row
	reach  []float64 // by row
	least  float64   // of those
}

// profile is how far a pose reaches to the left and right in each row that it meets.
type profile struct{ left, right []float64 }

// newFront returns the front of some items, with rows that suit parts of an area.
func newFront(m *model.Model, room geom.Point, items []model.Item, area float64) *front {
	rows := min(max(math.Ceil(rowsPerPart*room.Y/math.Sqrt(area)), fewestRows), mostRows)
	f := &front{m: m, room: room, height: room.Y / rows, reach: make([]float64, int(rows))}
	for _, it := range items {
		p := &m.Poses[it.Pose]
		bottom := max(0, it.At.Y+p.Lo.Y)
		row := min(int(bottom/f.height), len(f.reach)-1)
		f.advance(f.profileOf(p, bottom-float64(row)*f.height), row, it.At.X)
	}
	return f
}

// profileOf returns that of a pose whose box begins some way above the bottom of a row.
func (f *front) profileOf(p *model.Pose, above float64) profile {
	rows := min(max(1, int(math.Ceil((p.Size().Y+above)/f.height))), len(f.reach))
	out := profile{slices.Repeat([]float64{p.Hi.X}, rows), slices.Repeat([]float64{p.Lo.X}, rows)}
	meet := func(row int, x float64) {
		out.left[row], out.right[row] = min(out.left[row], x), max(out.right[row], x)
	}
	rowOf := func(y float64) int { return min(max(0, int(y)), rows-1) }
	outline := p.Outline()
	for i := range outline {
		e := outline.Edge(i)
		from, to := (e.From.Y-p.Lo.Y+above)/f.height, (e.To.Y-p.Lo.Y+above)/f.height
		meet(rowOf(from), e.From.X)
		for row := rowOf(min(from, to)) + 1; row <= rowOf(max(from, to)); row++ {
			x := e.From.X + (e.To.X-e.From.X)*(float64(row)-from)/(to-from)
			meet(row-1, x)
			meet(row, x)
		}
	}
	return out
}

func (f *front) advance(p profile, row int, x float64) {
	for i, right := range p.right[:min(len(p.right), len(f.reach)-row)] {
		f.reach[row+i] = max(f.reach[row+i], x+right)
	}
	f.least = slices.Min(f.reach)
}

// berth is a place at which a pose comes to rest. The lower its score, the better.
type berth struct {
	row      int
	x, score float64
}

// slide returns the best berth for a pose, if there is one whose score is below a bound.
func (f *front) slide(pose *model.Pose, p profile, bound float64) (best berth, found bool) {
	middle := 0.0 // the mean over the pose's rows, which is what is pushed left
	for i := range p.left {
		middle += (p.left[i] + p.right[i]) / float64(2*len(p.left))
	}
	blocker := 0 // the row of the sheet that ruled out the last berth is likely to rule out the next
	for row := 0; row+len(p.left) <= len(f.reach); row++ {
		x, most := -pose.Lo.X, min(f.room.X-pose.Hi.X, bound-middle-f.m.Slack)
		if blocker >= row && f.reach[blocker]-p.left[blocker-row] > most {
			continue
		}
		for i := len(p.left) - 1; i >= 0 && x <= most; i-- {
			if stop := f.reach[row+i] - p.left[i]; stop > x {
				x, blocker = stop, row+i
			}
		}
		if x <= most {
			bound = x + middle
			best, found = berth{row, x, bound}, true
		}
	}
	return best, found
}

// place appends up to wanted copies of a kind to the items.
func (f *front) place(items []model.Item, kind, wanted int) []model.Item {
	poses := f.m.Kinds[kind].Poses
	profiles := make([]profile, len(poses))
	for range wanted {
		best, chosen := berth{score: math.Inf(1)}, -1
		for i, id := range poses {
			// What is left of the sheet must be as deep as the part is on average.
			p := &f.m.Poses[id]
			if !p.Fits(f.room) || f.m.Kinds[kind].Area/p.Size().Y > f.room.X-f.least+f.m.Slack {
				continue
			}
			if profiles[i].left == nil {
				profiles[i] = f.profileOf(p, 0)
			}
			if b, ok := f.slide(p, profiles[i], best.score); ok {
				best, chosen = b, i
			}
		}
		if chosen < 0 {
			break
		}
		f.advance(profiles[chosen], best.row, best.x)
		items = append(items, model.Item{At: geom.Pt(best.x, float64(best.row)*f.height-f.m.Poses[poses[chosen]].Lo.Y), Pose: poses[chosen]})
	}
	return items
}

// slideIn adds to the board's items as many as it can of some kinds, in their order.
func (f *Filler) slideIn(kinds, left []int) []model.Item {
	// After a kind has found no place, only one that is this much smaller is tried, so that a sheet does not cost a try for every kind.
	const smaller = 0.98
	m, items := f.m, slices.Clone(f.board.Parts())
	edge := newFront(m, f.board.Size(), items, m.Kinds[kinds[len(kinds)/2]].Area)
	failed, priority := math.Inf(1), 0
	for _, k := range kinds {
		if p := m.Order.Parts[k].Priority; p != priority && m.Limited {
			failed, priority = math.Inf(1), p
		}
		if left[k] == 0 || m.Kinds[k].HullArea > smaller*failed {
			continue
		}
		before := len(items)
		// On an empty sheet a failure says only that the kind is for another stock.
		if items = edge.place(items, k, left[k]); len(items)-before < left[k] && len(items) > 0 {
			failed = m.Kinds[k].HullArea
		}
	}
	return items
}
