package separate

// One set of constants serves all orders. docs/nesting.md tells how they were chosen.
const (
	// Each round multiplies the weight of an overlapping pair by this much, the worst pair's by most.
	leastGrowth, mostGrowth = 1.1, 1.45
	weightDecay             = 0.95

	farSamples, nearSamples = 35, 10
	refinedSamples          = 2
	beyondWalls             = 0.9 // how far samples reach past the walls, in sizes of the part
	hopeless                = 3   // a sample with this many times the best loss is not refined
	refineSteps             = 4
	unpromising             = 1.5 // nor is it walked on, if its lines predict this many times the best
	strideRisk              = 0.1 // a step of a whole diagonal must promise this share of the loss

	tiltSizes  = 3   // a tilt is of 1, 2 or 4 steps
	tiltMargin = 0.9 // and must leave less than this share of the loss, since square parts are easier on their neighbours
)
