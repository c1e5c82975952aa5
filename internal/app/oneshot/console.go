package oneshot

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/result"
)

// Summarise tells the problems on standard error, and the outcome on standard output.
func Summarise(l *layout.Layout, out string, units text.Units) {
	for _, p := range l.Problems {
		text.Say(os.Stderr, "%s [%s] %s", p.Severity, p.Code, p)
	}
	if l.Status == layout.Failed {
		text.Say(os.Stdout, "failed: nothing to cut; see %s/%s", out, result.ErrorFile)
		return
	}
	ordered, placed, sheets := l.Totals()
	text.Say(os.Stdout, "%s: %d of %s on %s, using %s of the last; written to %s",
		l.Status, placed, text.Count(ordered, "piece"), text.Count(sheets, "sheet"), units.Length(l.Sheets[len(l.Sheets)-1].UsedLength, 0), out)
}

// ShowProgress draws a bar on a terminal. Elsewhere it notes only the first layout.
func ShowProgress(units text.Units) (update func(job.Progress), finish func()) {
	describe := func(p job.Progress) string {
		return fmt.Sprintf("%s, %s of the last, %.1f%% used", text.Count(p.Sheets, "sheet"), units.Length(p.Length, 0), 100*p.Utilization)
	}
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		first := true
		return func(p job.Progress) {
			if first {
				text.Say(os.Stderr, "first layout after %.2f s: %s", p.Elapsed.Seconds(), describe(p))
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
