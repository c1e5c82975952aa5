package pen

import (
	"bytes"
	"strings"

	"nfpd/problem"
)

var foreignFormats = []struct{ magic, name, cure string }{
	{"AC10", "a DWG drawing", "open it in your CAD program and use Save As or Export to write a DXF"},
	{"%PDF", "a PDF or Illustrator document", "open it in Illustrator or Inkscape and save it as SVG"},
	{"%!PS", "PostScript", "open it in Illustrator or Inkscape and save it as SVG"},
	{"ISO-10303", "a STEP model", "export the flat pattern or one face as DXF"},
	{"\x1f\x8b", "compressed with gzip", "save it as plain SVG or DXF"},
	{"PK\x03\x04", "a zip archive", "give it the extension .zip, or unpack it"},
	{"\x89PNG", "a picture", "export the outlines from the drawing program as DXF or SVG"},
	{"\xff\xd8\xff", "a picture", "export the outlines from the drawing program as DXF or SVG"},
}

// NotA returns the refusal for data that is not in the wanted format, and says what it is if that shows.
func NotA(format string, data []byte) problem.Problem {
	if len(bytes.TrimSpace(data)) == 0 {
		return problem.Reject(problem.Unreadable, "the file is empty").Fix("export or copy it again")
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return problem.Reject(problem.Unreadable, "the file is %s, not %s", f.name, format).Fix(f.cure)
		}
	}
	return problem.Reject(problem.Unreadable, "the file is not %s", format).
		Fix("export the part from your drawing program as DXF or SVG, with the matching extension")
}

// Skipped counts what a reader passes over, by kind, in the order first seen.
type Skipped struct {
	kinds []string
	seen  map[string]bool
}

// Add notes one kind of thing, such as "text".
func (s *Skipped) Add(kind string) {
	const most = 12
	if s.seen == nil {
		s.seen = map[string]bool{}
	}
	if !s.seen[kind] && len(s.kinds) < most {
		s.seen[kind], s.kinds = true, append(s.kinds, kind)
	}
}

// Problems returns one warning for all that was skipped, or none.
func (s *Skipped) Problems() []problem.Problem {
	if len(s.kinds) == 0 {
		return nil
	}
	return []problem.Problem{problem.Warn(problem.Skipped, "not cut: %s", strings.Join(s.kinds, ", ")).
		Fix("to cut any of it, convert it to visible lines and curves")}
}
