package hold

import (
	"testing"

	"nfpd/geom"
)

// Nine tiles of 10, less the middle one, surround a pocket once their kerfs meet, be it along lines that coincide.
func TestKerfsThatMeetCloseOffAPocket(t *testing.T) {
	for gap, closed := range map[float64]bool{0: true, 0.9: true, 1.1: false} {
		var rings []geom.Ring
		for i := range 9 {
			if at := geom.Pt(float64(i%3), float64(i/3)).Mul(10 + gap); i != 4 {
				rings = append(rings, geom.Box{Min: at, Max: at.Add(geom.Pt(10, 10))}.Ring())
			}
		}
		m := New(rings, 1, func(int, int) bool { return false })
		middle, beside, tile := geom.Pt(15+gap, 15+gap), geom.Pt(13+gap, 17+gap), geom.Pt(5, 5)
		if (m.FaceAt(middle) != 0) != closed || m.FaceAt(beside) != m.FaceAt(middle) || m.FaceAt(tile) == m.FaceAt(middle) || m.FaceAt(geom.Pt(-3, 15)) != 0 {
			t.Errorf("gap %v: faces %x, %x and %x", gap, m.FaceAt(middle), m.FaceAt(beside), m.FaceAt(tile))
		}
		if m.FaceAt(tile)^m.Between(tile, middle) != m.FaceAt(middle) {
			t.Errorf("gap %v: the way from a tile leads to another face", gap)
		}
	}
}
