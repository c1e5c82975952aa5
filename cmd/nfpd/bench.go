package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"nfpd/internal/app/bench"
	"nfpd/internal/app/esicup"
	"nfpd/internal/base/text"
	"nfpd/nest"
)

type benchCommand struct {
	NFP    benchNFPCommand    `cmd:"" name:"nfp" help:"Time the no-fit polygons of an instance, on one thread."`
	Table2 benchTable2Command `cmd:"" name:"table2" help:"Reproduce Table 2 of Mao and Wang (2019)."`
	Nest   benchNestCommand   `cmd:"" help:"Pack an instance into a strip."`
}

// oneThread makes the collector share the measured thread, so that its time counts.
func oneThread() {
	runtime.GOMAXPROCS(1)
	debug.SetGCPercent(400)
}

type benchNFPCommand struct {
	Instance  string    `arg:"" help:"An instance in the JSON format of jagua-rs."`
	Rotations []float64 `placeholder:"0,90" help:"The rotations of each shape; by default those of --pairs, or 0."`
	Pairs     string    `placeholder:"FILE" help:"Compute only the pairs listed in this file."`
	JSON      bool      `help:"Print the result as JSON, with each pair's area and holes."`
}

func (c benchNFPCommand) Run() error {
	in, err := esicup.Load(c.Instance)
	if err != nil {
		return err
	}
	var pairs []bench.Pair
	if c.Pairs != "" {
		var rotations []float64
		if pairs, rotations, err = bench.LoadPairs(c.Pairs); err != nil {
			return err
		}
		if c.Rotations == nil {
			c.Rotations = rotations
		} else if rotations != nil && !slices.Equal(rotations, c.Rotations) {
			text.Say(os.Stderr, "warning: %s numbers its shapes for the rotations %v", c.Pairs, rotations)
		}
	}
	if len(c.Rotations) == 0 {
		c.Rotations = []float64{0}
	}
	oneThread()
	r, err := bench.NFPs(in, c.Rotations, pairs, 500*time.Millisecond)
	if err != nil {
		return fmt.Errorf("%s: %w", c.Instance, err)
	}
	if c.JSON {
		return json.NewEncoder(os.Stdout).Encode(r)
	}
	text.Say(os.Stdout, "%d pairs; %d no-fit polygons in %.2f s: %.0f a second", len(r.Pairs), r.NFPs, r.Seconds, r.Rate())
	return nil
}

type benchTable2Command struct {
	Dir string `arg:"" help:"A folder of ESICUP instances, as NAME.json."`
}

func (c benchTable2Command) Run() error {
	oneThread()
	return bench.Table2(os.Stdout, c.Dir)
}

type benchNestCommand struct {
	Instance string `arg:"" help:"An instance in the JSON format of jagua-rs."`
	Out      string `required:"" placeholder:"DIR" help:"Where layout.json and a picture go."`
	searchFlags
}

func (c benchNestCommand) Run(ctx context.Context) error {
	began := time.Now()
	cfg, err := settingsFlags{}.load(c.overrides()...)
	if err != nil {
		return err
	}
	in, err := esicup.Load(c.Instance)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(c.Out, 0o777); err != nil {
		return err
	}
	var first time.Duration
	s := cfg.Base().Nest
	l, err := bench.Nest(ctx, in, nest.Options{
		Time: max(time.Millisecond, s.Time-time.Since(began)), Seed: uint64(s.Seed), Threads: s.Threads,
		Progress: func(nest.Layout) {
			if first == 0 {
				first = time.Since(began)
			}
		},
	})
	if err != nil {
		return fmt.Errorf("%s: %w", c.Instance, err)
	}
	if err := bench.Save(c.Out, l); err != nil {
		return err
	}
	text.Say(os.Stdout, "%s: density %.2f%%, length %.6g, first layout after %.2f s, done after %.2f s",
		in.Name, 100*l.Sheets[0].Utilization, l.Sheets[0].Width, first.Seconds(), time.Since(began).Seconds())
	return nil
}
