package spatial

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"nfpd/geom"
)

func TestTheIndexAgreesWithAScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 8, 9, 64, 65, 700} {
		boxes := make([]geom.Box, n)
		for i := range boxes {
			at := geom.Pt(float64(rng.IntN(60)), float64(rng.IntN(60)))
			boxes[i] = geom.BoxOf(at, at.Add(geom.Pt(float64(rng.IntN(9)), float64(rng.IntN(9)))))
		}
		index, want, got := New(n, func(i int) geom.Box { return boxes[i] }), map[[2]int]int{}, map[[2]int]int{}
		for i, b := range boxes {
			var near []int
			for j, c := range boxes {
				if b.Overlaps(c) {
					if near = append(near, j); i < j {
						want[[2]int{i, j}]++
					}
				}
			}
			if found := slices.Sorted(index.Near(b)); !slices.Equal(found, near) {
				t.Fatalf("%d boxes: near %v are %v, want %v", n, b, found, near)
			}
		}
		for i, j := range index.Pairs() {
			got[[2]int{i, j}]++
		}
		if !maps.Equal(got, want) {
			t.Errorf("%d boxes: %d pairs, want %d", n, len(got), len(want))
		}
	}
}
