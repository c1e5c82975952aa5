package model

import (
	"math"
	"slices"

	"nfpd/geom"
)

// Growth says by how much a family's polygon is grown.
type Growth int

// The growths.
const (
	Own      Growth = iota // by half the gap to its like
	Spaced                 // by half the spacing, even if it shares
	Margined               // by the margin, for a sheet of any outline
)

// chooseSpacing lets the boxes shrink to the shared gap if no part keeps more.
func (m *Model) chooseSpacing() {
	m.Sharing = slices.ContainsFunc(m.Order.Parts, func(p Part) bool { return p.Shares })
	if m.spacing = m.Order.Spacing; !slices.ContainsFunc(m.Order.Parts, func(p Part) bool { return !p.Shares }) {
		m.spacing = m.Order.SharedGap
	}
}

// sharpEnvelope is the envelope of a part that shares. Its corners are sharp, so that triangles and
// their like tile with every edge in line, but reach little further than the spacing would have.
func (m *Model) sharpEnvelope(s geom.Shape, smallest float64) (geom.Polygon, error) {
	const square, shareOfSpacing = math.Sqrt2 + 0.001, 0.75
	reach := m.Order.SharedGap / 2
	if polygon, err := m.grow(s, reach, max(square*reach, shareOfSpacing*m.Order.Spacing), smallest); err == nil {
		if _, err = prepare(polygon, 0); err == nil {
			return polygon, nil
		}
	}
	return m.envelope(s, reach, smallest)
}

// GridOf returns a length of the order in grid units.
func (m *Model) GridOf(length float64) float64 { return length * m.scale }

// Outline returns the ring about a pose's reference point that keeps its due distance from any part.
func (p *Pose) Outline() geom.Ring { return p.Family.spaced.Outer.Transform(geom.Rotate(p.Turn)) }

// SharingSaves returns about the share of the parts' room that the shared gap saves over the spacing.
func (m *Model) SharingSaves() float64 {
	var saved, area float64
	for _, p := range m.Order.Parts {
		if area += float64(p.Quantity) * p.Shape.Outer.Area(); p.Shares {
			saved += float64(p.Quantity) * p.Shape.Outer.Len() * (m.Order.Spacing - m.Order.SharedGap) / 2
		}
	}
	return saved / area
}
