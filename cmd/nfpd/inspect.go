package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"nfpd/drawing"
	"nfpd/internal/config"
	"nfpd/internal/job"
	"nfpd/internal/layout"
	"nfpd/internal/part"
	"nfpd/internal/text"
	"nfpd/internal/verify"
	"nfpd/problem"
)

type inspectCommand struct {
	Files []string `arg:"" name:"file" help:"DXF or SVG files."`
	JSON  bool     `help:"Print one line of JSON for each file."`
	settingsFlags
}

type inspection struct {
	File     string                      `json:"file"`
	Units    drawing.Unit                `json:"units"`
	Parts    []layout.Outline            `json:"parts"`
	Problems layout.List[layout.Problem] `json:"problems"`
}

func readPartFile(name string, settings config.Import) part.File {
	f, err := os.Open(name)
	if err != nil {
		return part.File{Problems: []problem.Problem{problem.Reject(problem.Unreadable, "%v", err).Fix("check the name").In(name)}}
	}
	defer f.Close()
	return part.Read(name, f, settings.Scale, settings.Parts)
}

func (c inspectCommand) Run() (result error) {
	cfg, err := c.load()
	if err != nil {
		return err
	}
	debug.SetGCPercent(200) // reading keeps most of what it allocates
	for _, name := range c.Files {
		f := readPartFile(name, cfg.Base().Import)
		if len(f.Parts) == 0 {
			result = errFailed
		}
		if !c.JSON {
			if err := describeFile(name, f); err != nil {
				return err
			}
			continue
		}
		out := inspection{File: name, Parts: []layout.Outline{}}
		if f.Drawing != nil {
			out.Units = f.Drawing.Unit
		}
		for _, p := range f.Parts {
			out.Parts = append(out.Parts, job.Outline(p))
		}
		for _, p := range f.Problems {
			out.Problems = append(out.Problems, layout.ProblemOf(p))
		}
		if err := json.NewEncoder(os.Stdout).Encode(out); err != nil {
			return err
		}
	}
	return result
}

func describeFile(name string, f part.File) error {
	out := bufio.NewWriter(os.Stdout)
	if len(f.Parts) == 0 {
		say(out, "%s: rejected", name)
	} else {
		say(out, "%s: %s, read in %s", name, text.Count(len(f.Parts), "part"), f.Drawing.Unit)
	}
	for n, p := range f.Parts {
		say(out, "  %d: %s, %s, %s, area %.1f mm², cut %.1f mm", n+1, part.Size(p.Outer.Bounds().Size()),
			text.Count(len(p.Holes), "hole"), text.Count(len(p.Marks), "mark"), p.Area(), p.CutLength())
	}
	for _, p := range f.Problems {
		say(out, "  %s [%s] %s", p.Severity, p.Code, p.Message())
	}
	return out.Flush()
}

type verifyCommand struct {
	Dir string `arg:"" help:"A result folder."`
}

func (c verifyCommand) Run() error {
	faults, err := verify.Job(func(name string) ([]byte, error) {
		if !filepath.IsLocal(name) {
			return nil, fmt.Errorf("%s is not in the folder", text.Quote(name))
		}
		return os.ReadFile(filepath.Join(c.Dir, name))
	})
	if err != nil {
		return fmt.Errorf("%s cannot be checked: %w", c.Dir, err)
	}
	for _, fault := range faults {
		say(os.Stdout, "%s", fault)
	}
	if len(faults) > 0 {
		say(os.Stdout, "%s: do not cut this job", text.Count(len(faults), "fault"))
		return errFailed
	}
	say(os.Stdout, "%s: no faults", c.Dir)
	return nil
}
