package separate

// One set of constants serves all orders. docs/nesting.md tells how they were chosen.
const (
	// Each round multiplies the weight of an overlapping pair by this much, the worst pair's by most.
	leastGrowth, mostGrowth = 1.1, 1.45
	weightDecay             = 0.95
	// A strike: after so many rounds without a gain, an attempt goes back to its best state.
	mostStalls = 50

	farSamples, nearSamples = 35, 10
	refinedSamples          = 2
	beyondWalls             = 0.9 // how far samples reach past the walls, in sizes of the part
	hopeless                = 3   // a sample with this many times the best loss is not refined
	refineSteps             = 4
	unpromising             = 1.5 // nor is it walked on, if its lines predict this many times the best
	strideRisk              = 0.1 // a step of a whole diagonal must promise this share of the loss

)
