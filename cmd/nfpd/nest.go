package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"nfpd/internal/app/oneshot"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/result"
)

// searchFlags are shared by the commands that nest.
type searchFlags struct {
	Time    string `placeholder:"20s" help:"The time limit."`
	Seed    string `placeholder:"N" help:"The seed of the search."`
	Threads string `placeholder:"N" help:"How many cores to use; all by default."`
}

// overrides returns the flags as settings, which checks them in the same way.
func (f searchFlags) overrides() (set []string) {
	for _, flag := range [][2]string{{"time", f.Time}, {"seed", f.Seed}, {"threads", f.Threads}} {
		if flag[1] != "" {
			set = append(set, "nest."+flag[0]+"="+flag[1])
		}
	}
	return set
}

type nestCommand struct {
	Paths    []string `arg:"" name:"path" help:"Part files, folders or zips."`
	Out      string   `required:"" placeholder:"DIR" help:"Where the result goes. An earlier result there is replaced, and nothing else."`
	Material string   `placeholder:"NAME" help:"The material of parts that name none."`
	Stock    string   `placeholder:"DIR" help:"A folder like ROOT/stock, whose remnants are tried first. They are left in place."`
	searchFlags
	settingsFlags
}

func (c nestCommand) Run(ctx context.Context) error {
	cfg, err := c.load(c.overrides()...)
	if err != nil {
		return err
	}
	in := job.Input{Config: cfg}
	if in.Material, err = cfg.FindMaterial(c.Material); err != nil {
		return misuse(err)
	}
	if c.Stock != "" {
		if _, err := os.ReadDir(c.Stock); err != nil {
			return misuse(err)
		}
		in.Stock = os.DirFS(c.Stock)
	}
	run, err := oneshot.New(c.Paths, c.Out)
	if err != nil {
		return misuse(err)
	}
	defer func() { _ = run.Close() }() // it holds only a lock
	in.Name, in.Source = run.Name, run
	var finish func()
	in.Progress, finish = showProgress()
	done, err := job.Run(ctx, in)
	if finish(); err != nil {
		return errors.New("stopped before the first layout; nothing was written")
	}
	if err := run.Write(done); errors.Is(err, oneshot.ErrInTheWay) {
		return misuse(err)
	} else if err != nil {
		return err
	}
	return summarise(done.Layout, c.Out)
}

func summarise(l *layout.Layout, out string) error {
	for _, p := range l.Problems {
		say(os.Stderr, "%s [%s] %s", p.Severity, p.Code, p)
	}
	ordered, placed, sheets := l.Totals()
	if l.Status == layout.Failed {
		say(os.Stdout, "failed: nothing to cut; see %s/%s", out, result.ErrorFile)
		return errFailed
	}
	say(os.Stdout, "%s: %d of %s on %s, using %.0f mm of the last; written to %s",
		l.Status, placed, text.Count(ordered, "piece"), text.Count(sheets, "sheet"), l.Sheets[len(l.Sheets)-1].UsedLength, out)
	if l.Status == layout.Partial {
		return errPartial
	}
	return nil
}

// showProgress draws a bar on a terminal. Elsewhere it notes only the first layout.
func showProgress() (update func(job.Progress), finish func()) {
	describe := func(p job.Progress) string {
		return fmt.Sprintf("%s, %.0f mm of the last, %.1f%% used", text.Count(p.Sheets, "sheet"), p.Length, 100*p.Utilization)
	}
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		first := true
		return func(p job.Progress) {
			if first {
				say(os.Stderr, "first layout after %.2f s: %s", p.Elapsed.Seconds(), describe(p))
			}
			first = false
		}, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription("reading"),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetWidth(24), progressbar.OptionClearOnFinish())
	updates, done := make(chan job.Progress), make(chan struct{})
	go func() {
		defer close(done)
		began, limit, tick := time.Now(), time.Hour, time.Tick(100*time.Millisecond)
		// A bar that cannot be drawn is no reason to stop a job.
		for {
			select {
			case p, open := <-updates:
				if !open {
					_ = bar.Finish()
					return
				}
				limit = p.Limit
				bar.Describe(describe(p))
			case <-tick:
				_ = bar.Set(min(steps-1, int(steps*time.Since(began)/limit)))
			}
		}
	}()
	return func(p job.Progress) { updates <- p }, func() { close(updates); <-done }
}
