package watch

import (
	"slices"
	"time"
)

// group returns the jobs that are ready among one inbox's arrivals, and how long until more may be.
func group(arrivals []*arrival, now time.Time, opts Options) (jobs [][]*arrival, wait time.Duration) {
	// A steady drip of files must not hold back the first for ever.
	const longestBatch = 60
	quiet := max(opts.Settle, opts.Batch)
	wait = opts.Poll
	lacks := func(a *arrival, calm time.Duration) bool {
		left := calm - now.Sub(a.changed)
		if left > 0 {
			wait = min(wait, left)
		}
		return left > 0
	}
	slices.SortFunc(arrivals, earlier)
	var loose []*arrival
	open := false
	for _, a := range arrivals {
		alone := a.dir || opts.Alone(a.name)
		open = open || !alone && lacks(a, quiet)
		switch {
		case a.files == 0, lacks(a, opts.Settle), a.unfinished && lacks(a, opts.Stall):
		case !alone:
			loose = append(loose, a)
		case !lacks(a, quiet): // a zip waits as long as a folder, so that jobs keep their order
			jobs = append(jobs, []*arrival{a})
		}
	}
	if len(loose) > 0 && (!open || now.Sub(loose[0].changed) > longestBatch*max(quiet, time.Second)) {
		jobs = append(jobs, loose)
	}
	return jobs, wait
}
