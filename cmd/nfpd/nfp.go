package main

import (
	"encoding/json"
	"fmt"
	"os"

	"nfpd/internal/app/pair"
	"nfpd/internal/job/preview"
)

type nfpCommand struct {
	A     string   `arg:"" help:"The part that stays still."`
	B     string   `arg:"" help:"The part that moves."`
	JSON  bool     `help:"Print the result as JSON."`
	Probe []string `placeholder:"X,Y" sep:"none" help:"A translation of B to ask about. May be repeated."`
	Out   string   `placeholder:"PICTURE" help:"Draw A, B and the loops to an SVG, PNG or PDF file."`
	settingsFlags
}

func (c nfpCommand) Run() error {
	cfg, err := c.load()
	if err != nil {
		return err
	}
	probes, err := pair.ParseProbes(c.Probe)
	if err != nil {
		return misuse(err)
	}
	shapes, err := pair.Read([2]string{c.A, c.B}, cfg.Base().Import, os.Stderr)
	if err != nil {
		return err
	}
	result, err := pair.NoFit(shapes[0], shapes[1], probes)
	if err != nil {
		return fmt.Errorf("%s and %s: %w", c.A, c.B, err)
	}
	if c.Out != "" {
		picture, err := preview.Picture(c.Out, result.Figures())
		if err != nil {
			return misuse(err)
		}
		if err := os.WriteFile(c.Out, picture, 0o666); err != nil {
			return err
		}
	}
	if c.JSON {
		return json.NewEncoder(os.Stdout).Encode(result)
	}
	result.Describe(os.Stdout, c.Probe)
	return nil
}
