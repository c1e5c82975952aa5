// Package inspect shows how part files are read, without making a job of them. Start at [Read].
package inspect

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"nfpd/drawing"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/internal/job/preview"
	"nfpd/problem"
)

// inspection is a line of JSON, less its "parts".
type inspection struct {
	File     string                      `json:"file"`
	Units    drawing.Unit                `json:"units"`
	Problems layout.List[layout.Problem] `json:"problems"`
}

// Read reads a part file by its path.
func Read(name string, settings config.Settings) part.File {
	f, err := os.Open(name)
	if err != nil {
		return part.File{Problems: []problem.Problem{problem.Reject(problem.Unreadable, "%v", err).Fix("check the name").In(name)}}
	}
	defer f.Close()
	return job.ReadPart(name, f, settings)
}

// Draw returns a picture of how a file was read, in the format that the picture's name asks for.
func Draw(picture, name string, f part.File) ([]byte, error) {
	return preview.ReadingPicture(picture, preview.ReadingOf(name, f))
}

// WriteJSON writes one line. It writes the parts one by one, since flattened they can be far larger than their file.
func WriteJSON(out io.Writer, name string, f part.File) error {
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
			if _, err := out.Write(line); err != nil {
				return err
			}
			line = line[:0]
		}
	}
	_, err = out.Write(append(line, "]}\n"...))
	return err
}

// Describe writes what was read, for people.
func Describe(to io.Writer, name string, f part.File, units text.Units) error {
	out := bufio.NewWriter(to)
	if len(f.Parts) == 0 {
		text.Say(out, "%s: rejected", name)
	} else {
		text.Say(out, "%s: %s, read in %s", name, text.Count(len(f.Parts), "part"), f.Drawing.Unit)
	}
	for n, p := range f.Parts {
		text.Say(out, "%s", units.Retell(fmt.Sprintf("  %d: %s, %s, %s, area %.1f mm², cut %.1f mm", n+1, part.Size(p.Outer.Bounds().Size()),
			text.Count(len(p.Holes), "hole"), text.Count(len(p.Marks), "mark"), p.Area(), p.CutLength())))
	}
	for _, p := range f.Problems {
		text.Say(out, "  %s [%s] %s", p.Severity, p.Code, p.Message())
	}
	return out.Flush()
}
