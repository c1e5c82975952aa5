package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"nfpd/drawing"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/internal/job/verify"
	"nfpd/problem"
)

type inspectCommand struct {
	Files []string `arg:"" name:"file" help:"DXF or SVG files."`
	JSON  bool     `help:"Print one line of JSON for each file."`
	settingsFlags
}

// inspection is a line of JSON, less its "parts".
type inspection struct {
	File     string                      `json:"file"`
	Units    drawing.Unit                `json:"units"`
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
	write := describeFile
	if c.JSON {
		write = encodeFile
	}
	for _, name := range c.Files {
		f := readPartFile(name, cfg.Base().Import)
		if len(f.Parts) == 0 {
			result = errFailed
		}
		if err := write(name, f); err != nil {
			return err
		}
	}
	return result
}

// encodeFile writes the parts one by one, since flattened they can be far larger than their file.
func encodeFile(name string, f part.File) error {
	head := inspection{File: name}
	if f.Drawing != nil {
		head.Units = f.Drawing.Unit
	}
	for _, p := range f.Problems {
		head.Problems = append(head.Problems, layout.ProblemOf(p))
	}
	line, err := json.Marshal(head)
	if err != nil {
		return err
	}
	line = append(line[:len(line)-1], `,"parts":[`...)
	for n, p := range f.Parts {
		if n > 0 {
			line = append(line, ',')
		}
		if line = job.Outline(p).AppendJSON(line); len(line) > 1<<16 {
			if _, err := os.Stdout.Write(line); err != nil {
				return err
			}
			line = line[:0]
		}
	}
	_, err = os.Stdout.Write(append(line, "]}\n"...))
	return err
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
