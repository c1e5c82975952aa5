package nest

// tune holds the constants of the search.
var tune = struct {
	nudge, detail, growMin, growMax, decay, hope, keep, far, nearby, beyond, reach, stride, steps, prune, risk                        float64
	firstStep, stepHi, stepLo, press, pressHi, pressLo, patience, strikes, pressPatience, pressStrikes, bias, pool, share, shareAbove float64
	fillPatience, fillStrikes, fillLo, fillSlack, fillTries, a, b, c, d                                                               float64
}{
	nudge:         0.008,
	detail:        6e-05,
	growMin:       1.2,
	growMax:       2,
	decay:         0.97,
	hope:          4,
	keep:          2,
	far:           30,
	nearby:        5,
	beyond:        0.8,
	reach:         1,
	stride:        0.6,
	steps:         4,
	prune:         1.5,
	risk:          0.1,
	firstStep:     0.02,
	stepHi:        0.004,
	stepLo:        0.001,
	press:         0.8,
	pressHi:       0.002,
	pressLo:       1e-05,
	patience:      50,
	strikes:       3,
	pressPatience: 50,
	pressStrikes:  3,
	bias:          3,
	pool:          30,
	share:         0.5,
	shareAbove:    1000,
	fillPatience:  50,
	fillStrikes:   3,
	fillSlack:     .03,
	fillLo:        0.002,
	fillTries:     24,
	a:             0,
	b:             0.06,
	c:             0,
	d:             0,
}
