package separate

import (
	"slices"
	"testing"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/nesttest"
	"nfpd/nest/internal/overlap"
	"nfpd/nest/internal/random"
)

// heap starts n squares of 95, and so 100 with their spacing, on one spot of a room of 300 by 200.
func heap(t *testing.T, n int) (*Separator, Outcome) {
	m := nesttest.Model(t, 315, 215, model.Part{Shape: nesttest.Rect(95, 95), Quantity: n})
	s := New(m, overlap.NewBoard(m, 1), random.New(1))
	s.Begin(&m.Stocks[0], m.Stocks[0].Room.X, slices.Repeat([]model.Item{{Pose: m.Kinds[0].Poses[0]}}, n), Effort{Stalls: 50, Strikes: 3})
	for {
		if outcome := s.Step(); outcome != Running {
			return s, outcome
		}
	}
}

func TestAnExactFitIsFound(t *testing.T) {
	s, outcome := heap(t, 6)
	items := s.Parts()
	for i, a := range items {
		for _, b := range items[:i] {
			if d := a.At.Sub(b.At); outcome != Separated || max(d.X, -d.X, d.Y, -d.Y) < s.m.Poses[a.Pose].Size().X-1 {
				t.Fatalf("outcome %d, with items at %v and %v", outcome, a.At, b.At)
			}
		}
	}
}

func TestTooManyItemsAreGivenUp(t *testing.T) {
	s, outcome := heap(t, 7)
	if items, loss := s.Closest(); outcome != Stuck || len(items) != 7 || loss == 0 || len(s.WithoutWorst()) != 6 {
		t.Errorf("outcome %d, with %d items and a loss of %v", outcome, len(items), loss)
	}
}
