package nest

import "testing"

func TestAFullCacheKeepsItsBoundAndAFreshlyLoadedField(t *testing.T) {
	o := mixed()
	for i := range 12 {
		o.Parts = append(o.Parts, Part{Shape: rect(20+float64(i), 10), Quantity: 1, Rotations: []float64{0}})
	}
	m, err := newModel(t.Context(), o.forModel(), 1)
	if err != nil {
		t.Fatal(err)
	}
	c := newCache(m, 1)
	fresh := c.get(0, 0).field
	c.limit = 20 * fresh.bytes()
	seen, largest := map[*field]bool{}, 0
	for _, a := range m.poses {
		for _, b := range m.poses {
			f := c.get(a.id, b.id).field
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
