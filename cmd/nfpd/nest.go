package main

import (
	"cmp"
	"context"
	"errors"
	"os"

	"nfpd/internal/app/oneshot"
	"nfpd/internal/job"
	"nfpd/internal/job/layout"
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
	keepHeapTight()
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
	run, err := oneshot.New(c.Paths, cmp.Or(c.Out, "."))
	if err != nil {
		return misuse(err)
	}
	defer func() { _ = run.Close() }() // it holds only a lock
	in.Name, in.Source = run.Name, run
	var finish func()
	in.Progress, finish = oneshot.ShowProgress(cfg.Base().Report.Units)
	done, err := job.Run(ctx, in)
	if finish(); err != nil {
		return errors.New("stopped before the first layout; nothing was written")
	}
	if err := run.Write(done); errors.Is(err, oneshot.ErrInTheWay) {
		return misuse(err)
	} else if err != nil {
		return err
	}
	oneshot.Summarise(done.Layout, c.Out, cfg.Base().Report.Units)
	return exitFor(done.Layout.Status)
}

func exitFor(status layout.Status) error {
	return map[layout.Status]error{layout.Failed: errFailed, layout.Partial: errPartial}[status]
}
