package nest

// The constants of the search, one set for all orders. docs/nesting.md tells how they were chosen.
const (
	// An outline may grow by this share of its area for each kind of part in the order.
	detailPerKind = 1e-4
	// Any overlap counts as this much deeper, for each of the two parts, as a share of its diagonal.
	overlapNudge = 0.015

	// Each round multiplies the weight of an overlapping pair by this much, the worst pair's by most.
	leastGrowth, mostGrowth = 1.1, 1.45
	weightDecay             = 0.95
	// An attempt goes back to its best state after so many rounds without a gain, and gives up the third time.
	mostStalls, mostStrikes = 50, 3

	farSamples, nearSamples = 35, 10
	refinedSamples          = 2
	beyondWalls             = 0.9 // how far samples reach past the walls, in sizes of the part
	hopeless                = 3   // a sample with this many times the best loss is not refined
	refineSteps             = 4
	unpromising             = 1.5 // nor is it walked on, if its lines predict this many times the best
	strideRisk              = 0.1 // a step of a whole diagonal must promise this share of the loss

	// The shares of the length that an attempt takes off: at first, while exploring, and while pressing.
	firstStep                 = 0.02
	exploreFrom, exploreTo    = 0.008, 0.002
	pressFrom, pressTo        = 0.002, 0.00001
	shareAfter, pressAfter    = 0.5, 0.87 // of the time
	keptFailures, failureBias = 30, 3
	crushChance, deepestCrush = 0.3, 0.06

	// Filling a sheet: the least gain to try for and how far the search may fall back, as shares of its area.
	leastGain, fillSlack = 0.002, 0.03
	changesWeighed       = 24
)
