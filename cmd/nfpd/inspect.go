package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"nfpd/internal/app/inspect"
	"nfpd/internal/base/text"
	"nfpd/internal/job/verify"
)

type inspectCommand struct {
	Files []string `arg:"" name:"file" help:"DXF or SVG files."`
	JSON  bool     `help:"Print one line of JSON for each file."`
	settingsFlags
}

func (c inspectCommand) Run() (result error) {
	cfg, err := c.load()
	if err != nil {
		return err
	}
	debug.SetGCPercent(200) // reading keeps most of what it allocates
	write := inspect.Describe
	if c.JSON {
		write = inspect.WriteJSON
	}
	for _, name := range c.Files {
		f := inspect.Read(name, cfg.Base().Import)
		if len(f.Parts) == 0 {
			result = errFailed
		}
		if err := write(os.Stdout, name, f); err != nil {
			return err
		}
	}
	return result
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
