package pair

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"nfpd/geom"
	"nfpd/internal/app/inspect"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
)

// ParseProbes reads translations that are written as X,Y.
func ParseProbes(given []string) (probes []geom.Point, err error) {
	const farthest = 1e12 // mm; on the grid it still fits an int64
	for _, s := range given {
		xs, ys, _ := strings.Cut(s, ",")
		x, errX := strconv.ParseFloat(strings.TrimSpace(xs), 64)
		y, errY := strconv.ParseFloat(strings.TrimSpace(ys), 64)
		if errX != nil || errY != nil || !(math.Abs(x)+math.Abs(y) < farthest) {
			return nil, fmt.Errorf("--probe %s: write it as two numbers, X,Y", text.Quote(s))
		}
		probes = append(probes, geom.Pt(x, y))
	}
	return probes, nil
}

// Read returns the largest part of each of two files, and writes their warnings.
func Read(names [2]string, settings config.Import, warnings io.Writer) (shapes [2]geom.Shape, err error) {
	for i, name := range names {
		f := inspect.Read(name, config.Settings{Import: settings})
		if f.HasError() {
			return shapes, f.Problems[0]
		}
		for _, p := range f.Problems {
			text.Say(warnings, "%s [%s] %s", p.Severity, p.Code, p)
		}
		if shapes[i] = f.Parts[0].Shape; len(f.Parts) > 1 {
			text.Say(warnings, "warning: %s has %d parts; the largest is used", name, len(f.Parts))
		}
	}
	return shapes, nil
}

// Describe writes the result for people, with the probes as they were given.
func (r *Result) Describe(out io.Writer, probes []string) {
	text.Say(out, "area %.4f mm², %s, %s and %s", r.Area, text.Count(r.Holes, "hole"),
		text.Count(len(r.Segments), "exact-fit channel"), text.Count(len(r.Points), "exact-fit point"))
	for i, relation := range r.Probes {
		text.Say(out, "%s: %s", probes[i], relation)
	}
}
