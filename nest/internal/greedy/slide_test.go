package greedy

import (
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/nesttest"
	"nfpd/nest/internal/overlap"
)

func TestSlidingEndsInExactContact(t *testing.T) {
	m := nesttest.Model(t, 1000, 130, model.Part{Shape: nesttest.Rect(100, 100), Quantity: 2})
	pose := &m.Poses[0]
	corner, pitch := pose.Lo.Mul(-1), geom.Pt(pose.Size().X, 0)
	loose := []model.Item{{At: corner.Add(pitch.Mul(5.3)).Add(geom.Pt(0, 777))}, {At: corner.Add(pitch.Mul(1.7))}}
	got := NewFiller(m, overlap.NewBoard(m, 1), nil).Slide(&m.Stocks[0], loose)
	if want := []geom.Point{corner, corner.Add(pitch)}; !slices.EqualFunc(got, want, func(it model.Item, p geom.Point) bool { return it.At.Dist(p) < 0.01 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
