package overlap

import (
	"testing"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/nesttest"
)

func TestAFullCacheKeepsItsBoundAndAFreshlyLoadedField(t *testing.T) {
	parts := nesttest.Mixed()
	for i := range 12 {
		parts = append(parts, model.Part{Shape: nesttest.Rect(20+float64(i), 10), Quantity: 1, Rotations: []float64{0}})
	}
	m := nesttest.Model(t, 2000, 400, parts...)
	c := newCache(m, 1)
	fresh := c.get(0, 0).field
	c.limit = 20 * fresh.bytes()
	seen, largest := map[*field]bool{}, 0
	for _, a := range m.Poses {
		for _, b := range m.Poses {
			f := c.get(a.ID, b.ID).field
			seen[f], largest = true, max(largest, f.bytes())
			if c.bytes > c.limit+largest {
				t.Fatalf("the cache holds %d bytes, with a limit of %d", c.bytes, c.limit)
			}
			c.miss(&slot{}, 1) // loads the pair 0, 0 again: a hit in a slot does not count as a use
			if c.get(0, 0).field != fresh {
				t.Fatal("a freshly loaded field was dropped")
			}
		}
	}
	if len(seen) <= len(c.fields) {
		t.Fatal("the cache never filled")
	}
}
