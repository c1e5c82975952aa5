package text

import "testing"

func TestAMessageIsRetoldInInchesOnce(t *testing.T) {
	for mm, want := range map[string]string{
		`part "bar 10 mm" is 254.0 × 12.7 mm, with a margin of 6.35 mm`: `part "bar 10 mm" is 10 × 0.5 in, with a margin of 0.25 in`,
		"a gap of 0.400 mm at (25.40, -50.80), too wide":                "a gap of 0.01575 in at (1 in, -2 in), too wide",
		"area 645.2 mm², read as mm":                                    "area 1.000062 in², read as mm",
	} {
		if got := Inches.Retell(mm); got != want || Inches.Retell(got) != want || Millimetres.Retell(mm) != mm {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
