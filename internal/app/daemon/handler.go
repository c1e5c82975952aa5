package daemon

import (
	"cmp"
	"context"
	"runtime/debug"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"nfpd/internal/app/ledger"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/order"
	"nfpd/problem"
	"nfpd/watch"
)

// inHand is the job that is being done.
type inHand struct {
	id                string
	stop              context.CancelFunc
	hasLayout, enough atomic.Bool
}

// settle ends the search once it has been asked to and has something to show.
func (j *inHand) settle() {
	if j.hasLayout.Load() && j.enough.Load() {
		j.stop()
	}
}

// finish has a job publish its best nest so far, and reports whether it is the one in hand.
func (d *Daemon) finish(id string) bool {
	j := d.inHand.Load()
	if j == nil || j.id != id {
		return false
	}
	j.enough.Store(true)
	j.settle()
	return true
}

// Do implements watch.Handler.
func (d *Daemon) Do(ctx context.Context, j watch.Job) (watch.Result, error) {
	cfg, log, began := d.config.Load(), d.Log.With(zap.String("job", j.Name)), time.Now()
	d.deadline.Store(new(began.Add(max(cfg.Base().Nest.Time, cfg.Base().Nest.MaxTime) + 30*time.Minute)))
	defer d.deadline.Store(nil)
	defer d.returnMemory()
	log.Info("job started")
	d.board.Start(j.Name)
	search, stop := context.WithCancel(ctx)
	defer stop()
	now := &inHand{id: j.ID, stop: stop}
	d.inHand.Store(now)
	defer d.inHand.Store(nil)
	r, err := job.Run(search, job.Input{
		Sender: order.Sender{Name: j.Name, Material: j.Inbox, Dropped: j.Folder}, Source: j.Source, Stock: j.Stock, Config: cfg, Unwanted: ctx.Done(),
		Progress: func(p job.Progress) {
			if d.board.Progress(p); !now.hasLayout.Swap(true) {
				log.Info("first layout", zap.Duration("after", p.Elapsed), zap.Int("sheets", p.Sheets))
			}
			now.settle()
		},
	})
	d.board.Stop()
	if err != nil || ctx.Err() != nil {
		log.Info("job stopped")
		return watch.Result{}, cmp.Or(ctx.Err(), err)
	}
	for _, p := range r.Layout.Problems {
		level := map[problem.Severity]func(string, ...zap.Field){problem.Error: log.Error, problem.Warning: log.Warn}[p.Severity]
		level("problem", zap.String("code", string(p.Code)), zap.String("file", text.Line(p.File)), zap.String("message", text.Line(p.Message)))
	}
	ordered, placed, sheets := r.Layout.Totals()
	log.Info("job finished", zap.String("status", string(r.Layout.Status)), zap.Int("ordered", ordered), zap.Int("placed", placed),
		zap.Int("sheets", sheets), zap.Duration("took", time.Since(began)))
	record := ledger.Record(j, ledger.State(r.Layout.Status), r.Layout)
	return watch.Result{Name: r.Layout.Job, Failed: len(r.Layout.Sheets) == 0, Files: append(files(r.Files), record), Taken: files(r.Used)}, nil
}

func files(from []job.File) (to []watch.File) {
	for _, f := range from {
		to = append(to, watch.File(f))
	}
	return to
}

// returnMemory gives a job's memory back to the system, unless another job follows at once.
func (d *Daemon) returnMemory() {
	if d.tidy != nil {
		d.tidy.Stop()
	}
	d.tidy = time.AfterFunc(time.Second, debug.FreeOSMemory)
}

// Published implements watch.Handler.
func (d *Daemon) Published(name, dir string) {
	d.ledger.Published(dir)
	d.board.Published(dir)
	d.Log.Info("job published", zap.String("job", name), zap.String("in", dir))
}
