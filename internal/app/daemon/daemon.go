// Package daemon joins the hot folder, the job, the page, the API and systemd.
// Start at [Daemon.Run].
package daemon

import (
	"context"
	"errors"
	"io"
	"os"
	"regexp"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"nfpd/internal/app/api"
	"nfpd/internal/app/ledger"
	"nfpd/internal/app/status"
	"nfpd/internal/app/token"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/config"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/internal/job/result"
	"nfpd/systemd"
	"nfpd/watch"
)

// Daemon serves one root.
type Daemon struct {
	Root   string
	Load   func() (*config.Config, error) // reads the settings again
	Reload <-chan os.Signal
	Log    *zap.Logger
	// Terminal, if set, is shown a link that signs in. No log may have that.
	Terminal io.Writer

	config atomic.Pointer[config.Config]
	folder atomic.Pointer[watch.Folder]
	board  *status.Board
	ledger *ledger.Ledger
	api    *api.API
	inHand atomic.Pointer[inHand]
	// deadline is when the job in hand counts as hung; nil between jobs.
	deadline atomic.Pointer[time.Time]
	tidy     *time.Timer
}

// Run serves until ctx ends.
func (d *Daemon) Run(ctx context.Context, cfg *config.Config) error {
	d.config.Store(cfg)
	folder, err := watch.Open(d.Root, options(cfg), d.Log)
	if err != nil {
		return err
	}
	d.folder.Store(folder)
	d.board = status.NewBoard(d.Root, func() watch.State { return d.folder.Load().State() })
	d.ledger = ledger.New(d.Root)
	d.api = api.New(api.Daemon{Folder: d.folder.Load, Config: d.config.Load, Ledger: d.ledger, Finish: d.finish, Log: d.Log})
	page := status.NewServer(d.board, d.api, d.Log)
	defer page.Close()
	if link := d.serve(page); link != "" && d.Terminal != nil {
		text.Say(d.Terminal, "To sign in, open %s", link)
	}

	var helpers sync.WaitGroup
	ctx, stop := context.WithCancel(ctx)
	defer helpers.Wait()
	defer stop()
	helpers.Go(func() { d.tell(systemd.Watchdog(ctx, d.alive)) })
	helpers.Go(func() { d.reloads(ctx, page) })
	d.Log.Info("watching", zap.String("root", d.Root))
	d.tell(systemd.Ready())
	for {
		err := folder.Run(ctx, d)
		if closeErr := folder.Close(); !errors.Is(err, watch.ErrMoved) {
			d.tell(systemd.Stopping())
			return errors.Join(err, closeErr)
		}
		d.Log.Warn("opening the root again", zap.Error(err))
		if folder = d.reopen(ctx); folder == nil {
			return nil
		}
		d.folder.Store(folder)
		d.serve(page)
	}
}

// serve takes up the settings of the page and the API, and returns a link that signs in, if there is one.
func (d *Daemon) serve(page *status.Server) (link string) {
	s := d.config.Load().Base()
	d.board.SetUnits(s.Report.Units)
	var secret string
	if s.HTTP.Listen != "" {
		var err error
		if secret, err = token.Ensure(d.Root, s.HTTP); err != nil {
			secret = ""
			d.Log.Error("the API refuses everyone, as it has no token; check http.token_file and reload", zap.Error(err))
		}
		go d.ledger.Load() // so that the first listing need not wait
	}
	d.api.SetToken(secret)
	if address := page.Listen(s.HTTP); address != "" && secret != "" {
		return token.Link(token.URL(address, s.HTTP), secret)
	}
	return ""
}

// reopen waits for a root that has gone away. It returns nil if ctx ends first.
func (d *Daemon) reopen(ctx context.Context) *watch.Folder {
	for logged := false; ; logged = true {
		folder, err := watch.Open(d.Root, options(d.config.Load()), d.Log)
		if err == nil {
			return folder
		}
		if !logged {
			d.Log.Error("waiting for the root", zap.Error(err))
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(time.Second):
		}
	}
}

// rushName begins with the word, which "rushes" does not.
var rushName = regexp.MustCompile(`(?i)^rush($|\PL)`)

// cancelName allows for the extension that Explorer adds and hides.
var cancelName = regexp.MustCompile(`(?i)^cancel(\.txt)?$`)

func options(cfg *config.Config) watch.Options {
	w := cfg.Base().Watch
	return watch.Options{
		Settle: w.Settle, Batch: w.Batch, Poll: w.Poll, Stall: w.Stall,
		Inboxes: cfg.Materials(), Shelves: append(cfg.Materials(), result.DefaultShelf),
		Clutter: order.IsClutter, Notable: order.IsNotable, Temporary: order.IsTemporary, Alone: order.IsAlone,
		Main: part.IsDrawing, Common: result.IsOffcutName, Whole: order.LooksWhole, Lists: order.Lists, Urgent: rushName.MatchString, Cancel: cancelName.MatchString,
		Record: func(j watch.Job, cancelled bool) watch.File {
			return ledger.Record(j, map[bool]ledger.State{false: ledger.Failed, true: ledger.Cancelled}[cancelled], nil)
		},
		Label: func(j watch.Job) watch.File {
			return watch.File(job.LabelFile(result.Label{Job: j.Name, Material: j.Inbox}))
		},
	}
}

func (d *Daemon) tell(err error) {
	if err != nil {
		d.Log.Warn("systemd cannot be told", zap.Error(err))
	}
}

// alive reports whether both the watching and the job are getting on.
func (d *Daemon) alive() bool {
	deadline := d.deadline.Load()
	return time.Since(d.folder.Load().State().Beat) < time.Minute && (deadline == nil || time.Now().Before(*deadline))
}

func (d *Daemon) reloads(ctx context.Context, page *status.Server) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-d.Reload:
		}
		d.tell(systemd.Reloading())
		if cfg, err := d.Load(); err != nil {
			d.Log.Error("the new settings are wrong; keeping the old ones", zap.Error(err))
		} else {
			d.config.Store(cfg)
			d.folder.Load().SetOptions(options(cfg))
			d.serve(page)
			d.Log.Info("settings reloaded")
		}
		d.tell(systemd.Ready())
	}
}
