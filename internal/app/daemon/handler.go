package daemon

import (
	"context"
	"runtime/debug"
	"time"

	"go.uber.org/zap"

	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/order"
	"nfpd/problem"
	"nfpd/watch"
)

// Do implements watch.Handler.
func (d *Daemon) Do(ctx context.Context, j watch.Job) (watch.Result, error) {
	cfg, log, began := d.config.Load(), d.Log.With(zap.String("job", j.Name)), time.Now()
	d.deadline.Store(new(began.Add(max(cfg.Base().Nest.Time, cfg.Base().Nest.MaxTime) + 30*time.Minute)))
	defer d.deadline.Store(nil)
	defer d.returnMemory()
	log.Info("job started")
	d.board.Start(j.Name)
	first := true
	r, err := job.Run(ctx, job.Input{
		Sender: order.Sender{Name: j.Name, Material: j.Inbox, Dropped: j.Folder}, Source: j.Source, Stock: j.Stock, Config: cfg,
		Progress: func(p job.Progress) {
			if d.board.Progress(p); first {
				log.Info("first layout", zap.Duration("after", p.Elapsed), zap.Int("sheets", p.Sheets))
			}
			first = false
		},
	})
	d.board.Stop()
	if err != nil || ctx.Err() != nil {
		return watch.Result{}, ctx.Err()
	}
	for _, p := range r.Layout.Problems {
		level := map[problem.Severity]func(string, ...zap.Field){problem.Error: log.Error, problem.Warning: log.Warn}[p.Severity]
		level("problem", zap.String("code", string(p.Code)), zap.String("file", text.Line(p.File)), zap.String("message", text.Line(p.Message)))
	}
	ordered, placed, sheets := r.Layout.Totals()
	log.Info("job finished", zap.String("status", string(r.Layout.Status)), zap.Int("ordered", ordered), zap.Int("placed", placed),
		zap.Int("sheets", sheets), zap.Duration("took", time.Since(began)))
	return watch.Result{Name: r.Layout.Job, Failed: len(r.Layout.Sheets) == 0, Files: files(r.Files), Taken: files(r.Used)}, nil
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
	d.board.Published(dir)
	d.Log.Info("job published", zap.String("job", name), zap.String("in", dir))
}
