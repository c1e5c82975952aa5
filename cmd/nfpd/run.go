package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/term"

	"nfpd/internal/app/daemon"
	"nfpd/internal/job/config"
)

type runCommand struct {
	Root string `arg:"" help:"The hot folder. Its in, out and failed are made if need be."`
	settingsFlags
}

func (c runCommand) Run(ctx context.Context) error {
	keepHeapTight()
	reload := make(chan os.Signal, 1)
	signal.Notify(reload, syscall.SIGHUP)
	cfg, err := c.load()
	if err != nil {
		return err
	}
	log := daemon.NewLogger()
	// Every step is safe to cut short, so a slow one need not hold up a stop.
	context.AfterFunc(ctx, func() {
		time.Sleep(4 * time.Second)
		log.Warn("stopping without waiting for the job; it is done again at the next start")
		os.Exit(0)
	})
	d := daemon.Daemon{Root: c.Root, Reload: reload, Log: log, Load: func() (*config.Config, error) { return c.load() }}
	if term.IsTerminal(int(os.Stdout.Fd())) {
		d.Terminal = os.Stdout
	}
	return d.Run(ctx, cfg)
}
