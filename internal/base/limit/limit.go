// Package limit holds the bounds on input. Each is far above real use; docs/files.md lists them.
package limit

import "nfpd/problem"

// The bounds.
const (
	FileBytes   = 64 << 20
	JobBytes    = 256 << 20 // all files of a job, unpacked
	JobFiles    = 5000
	FolderDepth = 16
	Segments    = 1_000_000 // in one drawing, after blocks and clones are expanded
	JobCorners  = 5_000_000 // of all the different parts of a job, flattened
	Nesting     = 100       // of blocks, groups and clones
	Coordinate  = 1e9       // mm from the origin
	Extent      = 1e6       // mm across one entity
	Quantity    = 100_000   // pieces in one job
)

// The segments of all the different parts of a job are bounded by its time: so many for each second, or JobSegments if that is more.
const (
	SegmentsPerSecond = 125_000
	JobSegments       = 2_000_000
)

// Exceeded returns the refusal for input past a bound.
func Exceeded(what string, bound int, cure string) problem.Problem {
	return problem.Reject(problem.Limit, "%s is over the limit of %d", what, bound).Fix(cure)
}

// TooBig returns the refusal for a file past FileBytes.
func TooBig() problem.Problem {
	return Exceeded("the file's size in megabytes", FileBytes>>20, "export only the outlines to be cut, or split the file")
}

// TooDetailed returns the refusal for a drawing past Segments.
func TooDetailed() problem.Problem {
	return Exceeded("the number of segments, with blocks and clones expanded,", Segments,
		"draw each part once and give its quantity in the file name")
}
