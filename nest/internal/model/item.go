package model

import (
	"cmp"
	"maps"
	"slices"

	"nfpd/geom"
)

// Item is a pose at a position.
type Item struct {
	At   geom.Point
	Pose int32
}

// Count returns how many of the items are of each kind.
func (m *Model) Count(items []Item) []int {
	n := make([]int, len(m.Kinds))
	for _, it := range items {
		n[m.Poses[it.Pose].Kind]++
	}
	return n
}

// Length returns how far the items reach along X.
func (m *Model) Length(items []Item) float64 {
	length := 0.0
	for _, it := range items {
		length = max(length, it.At.X+m.Poses[it.Pose].Hi.X)
	}
	return length
}

// Area returns that of the items.
func (m *Model) Area(items []Item) float64 {
	area := 0.0
	for _, it := range items {
		area += m.Kinds[m.Poses[it.Pose].Kind].Area
	}
	return area
}

// AreaOf returns that of so many of each kind.
func (m *Model) AreaOf(counts []int) float64 {
	area := 0.0
	for k, n := range counts {
		area += float64(n) * m.Kinds[k].Area
	}
	return area
}

// CompareMissing is negative if it is better to lack the parts counted in a than those in b. A higher priority outweighs any area.
func (m *Model) CompareMissing(a, b []int) int {
	more := map[int]float64{}
	for k, part := range m.Order.Parts {
		if a[k] != b[k] {
			more[part.Priority] += float64(a[k]-b[k]) * m.Kinds[k].Area
		}
	}
	for _, priority := range slices.Backward(slices.Sorted(maps.Keys(more))) {
		if more[priority] != 0 {
			return cmp.Compare(more[priority], 0)
		}
	}
	return 0
}

// Placement returns an item in the order's terms.
func (m *Model) Placement(it Item) (at geom.Point, degrees float64, mirrored bool) {
	pose := &m.Poses[it.Pose]
	at = it.At.Add(geom.Rotate(pose.Turn).Apply(pose.Family.origin))
	return geom.Pt(at.X/m.scale+m.inset(), at.Y/m.scale+m.inset()), pose.degrees(), pose.Family.mirrored
}

// UsedLength returns how far from the sheet's edge the items reach, in the order's unit.
func (m *Model) UsedLength(items []Item) float64 {
	return m.Length(items)/m.scale + m.inset() - m.spacing/2
}

// Narrowest returns the pose of a kind that takes the least length of a room.
func (m *Model) Narrowest(kind int32, room geom.Point) (best *Pose) {
	for _, id := range slices.Concat(m.Kinds[kind].Poses, m.Kinds[kind].Ring) {
		if p := &m.Poses[id]; p.Size().Y <= room.Y && (best == nil || p.Size().X < best.Size().X) {
			best = p
		}
	}
	return best
}
