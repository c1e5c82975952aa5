package watch

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"time"
)

const (
	// A steady drip of files must not hold back the first for ever: a batch closes after this many spells of quiet.
	longestBatch = 60
	// Nor must a temporary file that never stops growing, such as a log: it holds a batch for this many stalls.
	longestCopy = 6
)

func (o Options) quiet() time.Duration { return max(o.Settle, o.Batch) }

// wanted is what the loose lists of an inbox ask for.
type wanted struct {
	stamp   uint64 // of the inbox when they were read
	lists   []string
	named   []string // the other entries that they name
	lacking string   // something that they name and that is not there
}

func (s *scanner) wanted(inbox string, here []*arrival, opts Options) wanted {
	if opts.Lists == nil {
		return wanted{}
	}
	var w wanted
	var names []string
	for _, a := range here {
		if !a.temporary && !isOnHold(a.name) {
			names, w.stamp = append(names, a.name), (w.stamp+a.stamp)*31+hashOf(a.name)
		}
	}
	if known := s.lists[inbox]; known.stamp == w.stamp {
		return known
	}
	dir, err := s.root.OpenRoot(path.Join(inDir, inbox))
	if err != nil { // it has just gone, and its arrivals with it
		return wanted{}
	}
	defer dir.Close()
	if w.lists, w.named, w.lacking = opts.Lists(rootFS{dir}, names); s.lists == nil {
		s.lists = map[string]wanted{}
	}
	s.lists[inbox] = w
	return w
}

// group returns the jobs that are ready among one inbox's arrivals, and gives the others their reasons.
func (p *pass) group(arrivals []*arrival, w wanted) (jobs [][]*arrival) {
	var loose []*arrival
	for _, a := range arrivals {
		a.note = settling
		switch alone := p.opts.Alone(a.name); {
		case a.temporary:
			if a.note = abandonedCopy; p.lacks(a.changed, p.opts.Stall) {
				a.note = copyInProgress
			}
			if !alone {
				loose = append(loose, a)
			}
		case !alone && !a.dir || slices.Contains(w.named, a.name):
			loose = append(loose, a)
		case p.ready(a) && !p.lacks(a.changed, p.opts.quiet()): // a zip waits as long as a folder, so that jobs keep their order
			jobs = append(jobs, []*arrival{a})
		}
	}
	if batch := p.batch(loose, w); len(batch) > 0 {
		jobs = append(jobs, batch)
	}
	return jobs
}

// ready reports whether an arrival may be taken as it is, and notes why if not.
func (p *pass) ready(a *arrival) bool {
	switch {
	case a.fault != nil && !errors.Is(a.fault, fs.ErrNotExist):
		a.note = note{waiting, "it cannot be read: " + a.fault.Error()}
	case !a.judged:
	case a.held != "":
		a.note = onHold(a.held)
	case a.empty:
		a.note = emptyFolder
	case a.unfinished != "" && p.lacks(a.changed, p.opts.Stall):
		a.note = unfinished(a.unfinished)
	case a.dir && isNewFolder(a.name) && p.lacks(a.changed, p.opts.Stall):
		a.note = newFolder
	default:
		return true
	}
	return false
}

// batch returns the loose arrivals that make a job now.
func (p *pass) batch(loose []*arrival, w wanted) []*arrival {
	var batch, copies []*arrival
	open, lacking := false, w.lacking
	var listed time.Time // when a list, or anything that it names, last changed
	late := false        // one of those is there, but not ready
	for _, a := range loose {
		if a.temporary {
			copies = append(copies, a)
			continue
		}
		open = p.lacks(a.changed, p.opts.quiet()) || open
		ready := p.ready(a)
		if ready {
			batch = append(batch, a)
		}
		if slices.Contains(w.lists, a.name) || slices.Contains(w.named, a.name) {
			if listed = later(listed, a.changed); !ready {
				lacking, late = a.name, true
			}
		}
	}
	if len(batch) == 0 || open && p.lacks(batch[0].changed, longestBatch*max(p.opts.quiet(), time.Second)) {
		return nil
	}
	if late || lacking != "" && p.lacks(listed, p.opts.Stall) {
		// A list that names nothing here yet keeps only what came with it.
		batch = slices.DeleteFunc(batch, func(a *arrival) bool {
			if !late && len(w.named) == 0 && p.opts.Main(a.name) && a.first.Sub(listed) > p.opts.quiet() {
				return false
			}
			a.note = listWaits(lacking)
			return true
		})
	}
	return p.withCopies(batch, copies)
}

// withCopies holds a batch while a file is being copied beside it. A copy that was waited for
// in vain goes with the batch, so that the result says what is missing.
func (p *pass) withCopies(batch, copies []*arrival) []*arrival {
	if len(batch) == 0 {
		return nil
	}
	began := batch[0].first
	for _, c := range copies {
		switch {
		case c.note == copyInProgress && p.lacks(began, longestCopy*p.opts.Stall):
			for _, a := range batch {
				if !a.temporary {
					a.note = unfinished(c.name)
				}
			}
			return nil
		case c.note == abandonedCopy && c.changed.Add(p.opts.Stall).After(began):
			batch = append(batch, c)
		}
	}
	return batch
}
