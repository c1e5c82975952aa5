package nest

import (
	"cmp"
	"maps"
	"slices"

	"nfpd/geom"
)

// item is a pose at a position.
type item struct {
	at   geom.Point
	pose int32
}

func (m *model) count(items []item) []int {
	n := make([]int, len(m.kinds))
	for _, it := range items {
		n[m.poses[it.pose].kind]++
	}
	return n
}

func (m *model) length(items []item) float64 {
	length := 0.0
	for _, it := range items {
		length = max(length, it.at.X+m.poses[it.pose].hi.X)
	}
	return length
}

func (m *model) area(items []item) float64 {
	area := 0.0
	for _, it := range items {
		area += m.kinds[m.poses[it.pose].kind].area
	}
	return area
}

func (m *model) areaOf(counts []int) float64 {
	area := 0.0
	for k, n := range counts {
		area += float64(n) * m.kinds[k].area
	}
	return area
}

// compareMissing is negative if it is better to lack the parts counted in a than those in b. A higher priority outweighs any area.
func (m *model) compareMissing(a, b []int) int {
	more := map[int]float64{}
	for k, part := range m.order.Parts {
		if a[k] != b[k] {
			more[part.Priority] += float64(a[k]-b[k]) * m.kinds[k].area
		}
	}
	for _, priority := range slices.Backward(slices.Sorted(maps.Keys(more))) {
		if more[priority] != 0 {
			return cmp.Compare(more[priority], 0)
		}
	}
	return 0
}

// placement returns an item in the order's terms.
func (m *model) placement(it item) (at geom.Point, degrees float64, mirrored bool) {
	pose := &m.poses[it.pose]
	turn := 90 * float64(pose.quarter)
	at = it.at.Add(geom.Rotate(turn).Apply(pose.family.origin))
	return geom.Pt(at.X/m.scale+m.inset(), at.Y/m.scale+m.inset()), pose.family.degrees + turn, pose.family.mirrored
}

// usedLength returns how far from the sheet's edge the items reach, in the order's unit.
func (m *model) usedLength(items []item) float64 {
	return m.length(items)/m.scale + m.inset() - m.order.Spacing/2
}

// narrowest returns the pose of a kind that takes the least length of a room.
func (m *model) narrowest(kind int32, room geom.Point) (best *pose) {
	for _, id := range m.kinds[kind].poses {
		if p := &m.poses[id]; p.size().Y <= room.Y && (best == nil || p.size().X < best.size().X) {
			best = p
		}
	}
	return best
}
