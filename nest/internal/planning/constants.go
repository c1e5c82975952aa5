package planning

// One set of constants serves all orders. docs/nesting.md tells how they were chosen.
const (
	// An attempt to separate gives up at its third strike.
	mostStalls, mostStrikes = 50, 3

	// The shares of the length that an attempt takes off: at first, while exploring, and while pressing.
	firstStep                 = 0.02
	exploreFrom, exploreTo    = 0.008, 0.002
	pressFrom, pressTo        = 0.002, 0.00001
	shareAfter, pressAfter    = 0.5, 0.87 // of the time
	keptFailures, failureBias = 30, 3
	crushChance, deepestCrush = 0.3, 0.06

	// Parts keep to their good angles until this share of a stage has passed, and then try others in this share of moves.
	tiltAfter, shortenTilting = 0.4, 0.5

	// Filling a sheet: the least gain to try for and how far the search may fall back, as shares of its area.
	leastGain, fillSlack = 0.002, 0.03
	changesWeighed       = 24
)
