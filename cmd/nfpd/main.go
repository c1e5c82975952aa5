// Command nfpd nests DXF and SVG parts on sheets and writes G-code for them.
// It is flags and wiring only: each command is a struct in `commands`.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/alecthomas/kong"

	"nfpd/internal/job/config"
)

// version is set by the packaging script.
var version = "0.1.0"

type commands struct {
	Run     runCommand     `cmd:"" help:"Watch ROOT/in and nest whatever is dropped there."`
	Nest    nestCommand    `cmd:"" help:"Do one job from files, folders or zips."`
	Submit  submitCommand  `cmd:"" help:"Send one job to a running daemon."`
	Token   tokenCommand   `cmd:"" help:"Print a link that signs in to a daemon's page."`
	Inspect inspectCommand `cmd:"" help:"Show what is read from part files."`
	Verify  verifyCommand  `cmd:"" help:"Check a finished job again, from its files."`
	Config  configCommand  `cmd:"" help:"Print the settings in force, as a file to save and edit."`
	NFP     nfpCommand     `cmd:"" name:"nfp" help:"Compute the no-fit polygon of two part files."`
	Bench   benchCommand   `cmd:"" help:"Measure on benchmark instances."`

	Version kong.VersionFlag `help:"Print the version."`
}

// exit is an exit status, with a message if there is more to say.
type exit struct {
	status int
	err    error
}

func (e exit) Error() string { return fmt.Sprint(e.err) }

var (
	errFailed  = exit{status: 1}
	errPartial = exit{status: 3}
)

func misuse(err error) error { return exit{2, err} }

// settingsFlags are shared by the commands that read settings.
type settingsFlags struct {
	Config string   `placeholder:"FILE" help:"A settings file; see \"nfpd config\"."`
	Set    []string `placeholder:"SECTION.KEY=VALUE" sep:"none" help:"Override one setting. May be repeated."`
}

func (f settingsFlags) load(pins ...string) (*config.Config, error) {
	cfg, err := config.Load(f.Config, f.Set, pins...)
	if err != nil {
		return nil, misuse(err)
	}
	return cfg, nil
}

func main() {
	abortOnCrash()
	// No-fit polygons hold few pointers, so collecting sooner costs little and keeps the peak low.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process
	os.Exit(run(ctx, os.Args[1:]))
}

func run(ctx context.Context, args []string) int {
	parser := kong.Must(&commands{}, kong.Name("nfpd"), kong.Vars{"version": "nfpd " + version},
		kong.Description("Nests DXF and SVG parts on sheets, and writes G-code and a preview."),
		kong.BindTo(ctx, (*context.Context)(nil)))
	command, err := parser.Parse(args)
	if err != nil {
		err = misuse(fmt.Errorf("%w\nRun \"nfpd --help\" for the commands and their flags", err))
	} else if err = command.Run(); err == nil {
		return 0
	}
	e, ok := errors.AsType[exit](err)
	if !ok {
		e = exit{1, err}
	}
	if e.err != nil {
		fmt.Fprintln(os.Stderr, "nfpd:", e.err)
	}
	return e.status
}

type configCommand struct{ settingsFlags }

func (c configCommand) Run() error {
	cfg, err := c.load()
	if err == nil {
		_, err = fmt.Print(cfg.TOML())
	}
	return err
}
