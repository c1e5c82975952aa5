package greedy

import (
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/nest/internal/model"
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

// hurriedAfter is a clock that is calm for a number of questions.
type hurriedAfter int

func (*hurriedAfter) Abandoned() bool { return false }
func (h *hurriedAfter) Hurried() bool { *h--; return *h < 0 }

func TestAHurriedSheetOfManyKindsIsValidAndFairlyFull(t *testing.T) {
	parts := []model.Part{{Shape: nesttest.Rect(40, 580), Quantity: 1}} // as tall as the room
	for n := range 2 * manyKinds {
		scale := 0.5 + float64(n)/400
		parts = append(parts, model.Part{Shape: nesttest.Mixed()[n%3].Shape.Transform(geom.Scale(scale, scale)), Quantity: 2})
	}
	m := nesttest.Model(t, 1200, 600, parts...)
	left, stock := slices.Repeat([]int{2}, len(parts)), &m.Stocks[0]
	for _, calm := range []hurriedAfter{0, 40} {
		board, witness, fromStart := overlap.NewBoard(m, 1), overlap.NewBoard(m, 1), calm == 0
		items := NewFiller(m, board, &calm).Fill(NewRule(m, 0, 1), 0, left)
		if fromStart && board.Work() > 0 {
			t.Error("it looks at no-fit polygons in a hurry")
		}
		if share := m.Area(items) / stock.Area; share < 0.65 || m.Count(items)[0] != 2 || slices.Max(m.Count(items)) > 2 {
			t.Errorf("it fills %.2f of the sheet, with %v", share, m.Count(items))
		}
		witness.Reset(stock, stock.Room.X)
		for _, it := range items {
			if p := &m.Poses[it.Pose]; !witness.Free(p, it.At) || !witness.Span(p).Grow(m.Slack).Contains(geom.BoxOf(it.At)) {
				t.Fatalf("%v overlaps or is off the sheet", it)
			}
			witness.Add(it)
		}
	}
}
