package offset

import (
	"math"
	"testing"

	"nfpd/geom"
)

func TestOnlyCornersWithinReachAreMitred(t *testing.T) {
	loops, err := Right(geom.Ring{{}, {X: 40}, {Y: 30}}.Path(), 1)
	if err != nil {
		t.Fatal(err)
	}
	// The tips lie √2, √5 and √10 from their corners.
	for reach, want := range map[float64]int{1.4: 0, 1.5: 1, 2.3: 2, 3.2: 3} {
		if got := len(Mitres(loops[0], 1, reach)); got != want {
			t.Errorf("within %v: %d mitres, want %d", reach, got, want)
		}
	}
	// The circle in the triangle grows from a radius of 10 to 11.
	if sharp := Sharpen(loops[0], Mitres(loops[0], 1, 4)); len(sharp) != 3 || !sharp.Closed() || math.Abs(sharp.Area()-600*1.1*1.1) > 0.01 {
		t.Errorf("got %v", sharp)
	}
}
