package greedy

import (
	"slices"
	"testing"

	"nfpd/nest/internal/nesttest"
	"nfpd/nest/internal/overlap"
)

type unhurried struct{}

func (unhurried) Abandoned() bool { return false }
func (unhurried) Hurried() bool   { return false }

func TestEveryRulePlacesAllThatFitsWithoutOverlap(t *testing.T) {
	m := nesttest.Model(t, 2000, 400, nesttest.Mixed()...)
	wanted, witness := []int{20, 7, 30}, overlap.NewBoard(m, 1)
	for n := range 8 {
		items := NewFiller(m, overlap.NewBoard(m, 1), unhurried{}).Fill(NewRule(m, n, 1), 0, wanted)
		if !slices.Equal(m.Count(items), wanted) {
			t.Errorf("rule %d places %v", n, m.Count(items))
		}
		witness.Reset(&m.Stocks[0], m.Stocks[0].Room.X)
		for _, it := range items {
			if !witness.Free(&m.Poses[it.Pose], it.At) {
				t.Fatalf("rule %d: %v overlaps", n, it)
			}
			witness.Add(it)
		}
	}
}
