package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"nfpd/internal/app/inspect"
	"nfpd/internal/base/text"
	"nfpd/internal/job/part"
	"nfpd/internal/job/verify"
)

type inspectCommand struct {
	Files []string `arg:"" name:"file" help:"DXF or SVG files."`
	JSON  bool     `help:"Print one line of JSON for each file."`
	Out   string   `placeholder:"PICTURE" help:"Draw how one file is read to an SVG, PNG or PDF file."`
	settingsFlags
}

func (c inspectCommand) Run() (result error) {
	if c.Out != "" && (len(c.Files) > 1 || isSameFile(c.Out, c.Files[0])) {
		return misuse(errors.New("--out draws one file, to a picture of another name"))
	}
	cfg, err := c.load()
	if err != nil {
		return err
	}
	debug.SetGCPercent(200) // reading keeps most of what it allocates
	write := func(to io.Writer, name string, f part.File) error {
		return inspect.Describe(to, name, f, cfg.Base().Report.Units)
	}
	if c.JSON {
		write = inspect.WriteJSON
	}
	for _, name := range c.Files {
		f := inspect.Read(name, cfg.Base())
		if f.HasError() {
			result = errFailed
		}
		if err := write(os.Stdout, name, f); err != nil {
			return err
		}
		if c.Out != "" && f.Drawing != nil {
			picture, err := inspect.Draw(c.Out, name, f)
			if err != nil {
				return misuse(err)
			}
			return cmp.Or(os.WriteFile(c.Out, picture, 0o666), result)
		}
	}
	return result
}

func isSameFile(a, b string) bool {
	p, errP := os.Stat(a)
	q, errQ := os.Stat(b)
	return errP == nil && errQ == nil && os.SameFile(p, q)
}

type verifyCommand struct {
	Dir string `arg:"" help:"A result folder."`
}

func (c verifyCommand) Run() error {
	faults, err := verify.Folder(c.Dir)
	if err != nil {
		return fmt.Errorf("%s cannot be checked: %w", c.Dir, err)
	}
	for _, fault := range faults {
		text.Say(os.Stdout, "%s", fault)
	}
	if len(faults) > 0 {
		text.Say(os.Stdout, "%s: do not cut this job", text.Count(len(faults), "fault"))
		return errFailed
	}
	text.Say(os.Stdout, "%s: no faults", c.Dir)
	return nil
}
