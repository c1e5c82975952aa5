package job

import (
	"fmt"
	"math"
	"time"

	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/problem"
)

func segmentsOf(s geom.Shape) int {
	n := len(s.Outer)
	for _, hole := range s.Holes {
		n += len(hole)
	}
	return n
}

// checkPace refuses a job whose different parts have more segments than can be read, cut and checked in anything like its time.
func checkPace(segments int, allowed time.Duration) error {
	most := max(limit.JobSegments, int(allowed.Seconds()*limit.SegmentsPerSecond))
	if segments <= most {
		return nil
	}
	return problem.Reject(problem.Limit, "the job's parts have more than %d segments, which is the limit for a nest.time of %v", most, allowed).
		Fix(fmt.Sprintf("raise nest.time to a second for each %d segments, split the order, or draw each part once and give its quantity", limit.SegmentsPerSecond))
}

// writingTime estimates how long the job will take once it is nested.
func (r *run) writingTime() time.Duration {
	// The costs are those of one thread, in seconds.
	const fixed, perPart, perContour, perSegment, perMillimetre = 0.4, 40e-6, 90e-6, 9e-6, 1.3e-6
	// The PDF's lists cost far more for a part, but take only so many.
	const perRow, mostRows = 1e-3, 500
	// Copies past the area of this many sheets are mostly on sheets that repeat, and those are written once.
	const mostSheets = 1.5
	// A job's sheets are uneven and its PDF is drawn by one thread, so more threads than one gain only this much.
	const gain = 1.4
	seconds := perRow * float64(min(len(r.pieces), mostRows))
	for _, g := range r.groups {
		largest := 0.0
		for _, s := range g.stock {
			largest = max(largest, s.Width*s.Height)
		}
		for _, p := range g.pieces {
			copies := float64(p.line.Quantity)
			if largest > 0 {
				copies = min(copies, math.Ceil(mostSheets*largest/p.Outer.Area()))
			}
			seconds += perPart + copies*(perContour*float64(1+len(p.Holes))+perSegment*float64(segmentsOf(p.Shape))+perMillimetre*p.CutLength())
		}
	}
	if r.threads() > 1 {
		seconds /= gain
	}
	return time.Duration((fixed + seconds) * float64(time.Second))
}
