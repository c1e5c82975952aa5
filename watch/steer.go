package watch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"time"

	"go.uber.org/zap"
)

// Empty files beside a ticket keep its orders, since only the worker may write the ticket itself.
const rushFile, cancelFile = "rush", "cancel"

// grace is how long a job may run before it gives way to a rush. Most small jobs end within it.
const grace = 500 * time.Millisecond

// ErrEnded means that a job is not in the queue, or that its result is settled.
var ErrEnded = errors.New("the job has ended")

// orders are what has been asked of a job. The folder's lock guards them.
type orders struct {
	rush, cancelled bool
	sealed          bool // its result stands, and it is too late to cancel
	// stop ends the attempt in hand, and is nil while there is none.
	stop  context.CancelFunc
	began time.Time
}

// Waiting is a job in the queue.
type Waiting struct {
	ID, Name, Inbox string
	Since           time.Time
	Running, Rush   bool
}

// Queue returns the jobs that have been taken and not yet published, oldest first.
func (f *Folder) Queue() (jobs []Waiting) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, t := range f.queue {
		if t.ready {
			jobs = append(jobs, Waiting{t.ID, t.Name, t.Inbox, t.Since, t.orders.stop != nil && !t.orders.cancelled, f.isRush(t)})
		}
	}
	return jobs
}

func (f *Folder) find(id string) *ticket {
	f.mu.Lock()
	defer f.mu.Unlock()
	if i := slices.IndexFunc(f.queue, func(t *ticket) bool { return t.ID == id && t.ready }); i >= 0 {
		return f.queue[i]
	}
	return nil
}

// Cancel has a job go to ROOT/failed with its originals, at once and whatever else is running. It holds through a crash.
func (f *Folder) Cancel(id string) error {
	return f.give(id, cancelFile, func(o *orders) {
		if !o.cancelled && o.stop != nil {
			o.stop()
		}
		o.cancelled = true
	})
}

// Rush has a job go next, after other rushes. A job in hand that is no rush gives way, and is begun again afterwards.
func (f *Folder) Rush(id string) error {
	return f.give(id, rushFile, func(o *orders) { o.rush = true })
}

// give records an order on disk, and then carries it out.
func (f *Folder) give(id, file string, order func(*orders)) error {
	f.ordering.Lock()
	defer f.ordering.Unlock()
	t := f.find(id)
	if t == nil || f.ordersOf(t).sealed {
		return ErrEnded
	}
	if err := f.create(path.Join(t.dir(), file), bytes.NewReader(nil)); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if err := f.sync(t.dir()); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	order(t.orders)
	f.steer()
	return nil
}

func (f *Folder) ordersOf(t *ticket) orders {
	f.mu.Lock()
	defer f.mu.Unlock()
	return *t.orders
}

func (f *Folder) loadOrders(t *ticket) error {
	rush, err := f.exists(path.Join(t.dir(), rushFile))
	cancelled, cancelErr := f.exists(path.Join(t.dir(), cancelFile))
	t.orders = &orders{rush: rush, cancelled: cancelled, sealed: t.Stage == done}
	return errors.Join(err, cancelErr)
}

// seal makes a job's result final, unless the job has been cancelled since that was made.
func (f *Folder) seal(t *ticket) error {
	f.ordering.Lock()
	defer f.ordering.Unlock()
	f.mu.Lock()
	defer f.mu.Unlock()
	if t.orders.cancelled && !t.made.cancelled {
		return context.Canceled
	}
	t.orders.sealed = true
	return nil
}

// isRush needs the folder's lock.
func (f *Folder) isRush(t *ticket) bool { return t.orders.rush || f.opts.Urgent(t.Name) }

// steer wakes the workers after a change to the queue, and has the job in hand give way if a rush waits. It needs the folder's lock.
func (f *Folder) steer() {
	nudge(f.wake)
	nudge(f.sweep)
	t := f.inHand()
	if t == nil || f.isRush(t) || !slices.ContainsFunc(f.queue, f.isRushDue) {
		return
	}
	if wait := grace - time.Since(t.orders.began); wait <= 0 {
		t.orders.stop()
	} else if f.graceEnds == nil {
		f.graceEnds = time.AfterFunc(wait, func() {
			f.mu.Lock()
			defer f.mu.Unlock()
			f.graceEnds = nil
			f.steer()
		})
	}
}

// inHand returns the job that the handler has, or nil. It needs the folder's lock.
func (f *Folder) inHand() *ticket {
	if i := slices.IndexFunc(f.queue, func(t *ticket) bool { return t.orders.stop != nil && !t.orders.cancelled && !t.orders.sealed }); i >= 0 {
		return f.queue[i]
	}
	return nil
}

// isRushDue is false for a rush that waits out a fault, for which nothing should give way.
func (f *Folder) isRushDue(t *ticket) bool {
	return t.ready && t.orders.stop == nil && !t.orders.cancelled && f.isRush(t) && !t.due.After(time.Now())
}

func (f *Folder) cancelled(t *ticket) Result {
	return f.withoutHandler(t, true, fmt.Sprintf("Job %q FAILED: it was cancelled, so nothing is to be cut.\r\n\r\n"+
		"To do it after all, drop this folder again.", t.Name))
}

// obey cancels the job that was in hand when a file that asks for it was put in an inbox. The file goes in any case, so that it stops no later job.
func (f *Folder) obey(file string) {
	const tick = 20 * time.Millisecond // a file's clock is coarser than ours
	info, err := f.root.Lstat(file)
	if err != nil {
		return
	}
	id, name := "", ""
	f.mu.Lock()
	if t := f.inHand(); t != nil && t.orders.began.Before(touchedAt(info).Add(tick)) {
		id, name = t.ID, t.Name
	}
	f.mu.Unlock()
	if err = f.Cancel(id); err == nil {
		f.log.Info("job cancelled by a file", zap.String("job", name))
	}
	idle := errors.Is(err, ErrEnded)
	if err == nil || idle {
		if err = f.remove(file); err == nil && idle {
			f.log.Warn("no job was running when the cancel file came")
		}
	}
	f.report("cancel", err)
}
