package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"nfpd/geom"
	"nfpd/internal/app/pair"
	"nfpd/internal/base/text"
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
	var probes []geom.Point
	for _, s := range c.Probe {
		xs, ys, _ := strings.Cut(s, ",")
		x, errX := strconv.ParseFloat(strings.TrimSpace(xs), 64)
		y, errY := strconv.ParseFloat(strings.TrimSpace(ys), 64)
		if errX != nil || errY != nil || !(math.Abs(x)+math.Abs(y) < 1e12) {
			return misuse(fmt.Errorf("--probe %s: write it as two numbers, X,Y", text.Quote(s)))
		}
		probes = append(probes, geom.Pt(x, y))
	}
	var shapes []geom.Shape
	for _, name := range []string{c.A, c.B} {
		f := readPartFile(name, cfg.Base().Import)
		if len(f.Parts) == 0 {
			return f.Problems[0]
		}
		for _, p := range f.Problems {
			say(os.Stderr, "%s [%s] %s", p.Severity, p.Code, p)
		}
		if shapes = append(shapes, f.Parts[0].Shape); len(f.Parts) > 1 {
			say(os.Stderr, "warning: %s has %d parts; the largest is used", name, len(f.Parts))
		}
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
	say(os.Stdout, "area %.4f mm², %s, %s and %s", result.Area, text.Count(result.Holes, "hole"),
		text.Count(len(result.Segments), "exact-fit channel"), text.Count(len(result.Points), "exact-fit point"))
	for i, relation := range result.Probes {
		say(os.Stdout, "%s: %s", c.Probe[i], relation)
	}
	return nil
}
