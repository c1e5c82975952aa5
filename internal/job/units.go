package job

import (
	"fmt"
	"io"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/part"
	"nfpd/problem"
)

const settleUnit = "give the right unit in import.force_units, or in a units column of the parts list"

// ReadPart reads a part file as a job does. If its unit is in doubt, all of it is held back.
func ReadPart(name string, in io.ReadSeeker, s config.Settings) part.File {
	f := readPart(name, in, s)
	for i, p := range f.Problems {
		f.Problems[i] = retold(p, s.Report.Units)
	}
	return f
}

// retold returns a problem in the shop's units. The kinds that tell of no lengths, but of many names, stay as they are.
func retold(p problem.Problem, units text.Units) problem.Problem {
	if !slices.Contains([]problem.Code{problem.Order, problem.Settings, problem.Stock, problem.Unreadable}, p.Code) {
		p.Cause = units.Retell(p.Cause)
	}
	return p
}

func readPart(name string, in io.ReadSeeker, s config.Settings) part.File {
	f := part.Read(name, in, s.Import.Scale, s.Import.Parts)
	if f.Drawing == nil || s.Import.Scale.Force != "" || f.Drawing.Unit.Millimetres() == 0 {
		return f
	}
	if len(f.Parts) > 0 {
		return holdIfOversize(name, f, s)
	}
	for _, other := range []drawing.Unit{drawing.Millimetre, drawing.Inch} {
		scale := s.Import.Scale
		if _, err := in.Seek(0, io.SeekStart); err != nil || other == f.Drawing.Unit || f.Problems[0].Code == problem.Limit && other == drawing.Inch {
			continue
		}
		scale.Force = other
		if o := part.Read(name, in, scale, s.Import.Parts); !o.HasError() && arePlausible(o.Parts, 1, s) {
			f.Problems = slices.Insert(f.Problems, 0, problem.Reject(problem.OddSize, "the unit may be wrong: read as %s the drawing has faults, but as %s it is sound, and its largest part is %s",
				f.Drawing.Unit, other, part.Size(o.Parts[0].Outer.Bounds().Size())).Fix("if so, "+settleUnit).In(name))
			break
		}
	}
	return f
}

func holdIfOversize(name string, f part.File, s config.Settings) part.File {
	large, unit := slices.IndexFunc(f.Parts, func(p part.Part) bool { return !fitsASheet(p, 1, s) }), f.Drawing.Unit
	for _, other := range []drawing.Unit{drawing.Millimetre, drawing.Inch} {
		scale := other.Millimetres() / unit.Millimetres()
		if large < 0 || len(s.Material.Stock) == 0 || scale >= 1 || !arePlausible(f.Parts, scale, s) {
			continue
		}
		size := f.Parts[large].Outer.Bounds().Size()
		doubt := problem.Reject(problem.OddSize, "the unit is in doubt, so nothing of the file is cut: read as %s, a part is %s and fits no sheet; as %s it would be %s",
			unit, part.Size(size), other, part.Size(size.Mul(scale))).Fix(fmt.Sprintf("%s: %q or %q", settleUnit, other, unit)).In(name)
		for _, p := range f.Parts {
			f.HeldBack = append(f.HeldBack, p.Contours()...)
		}
		f.Parts, f.Problems = nil, slices.Insert(slices.DeleteFunc(f.Problems, func(p problem.Problem) bool { return p.Code == problem.OddSize }), 0, doubt)
		break
	}
	return f
}

// arePlausible reports whether parts, at a scale, all fit a sheet and are not all tiny.
func arePlausible(parts []part.Part, scale float64, s config.Settings) bool {
	size := parts[0].Outer.Bounds().Size().Mul(scale)
	return max(size.X, size.Y) >= part.Tiny && !slices.ContainsFunc(parts, func(p part.Part) bool { return !fitsASheet(p, scale, s) })
}

// fitsASheet reports whether a part, at a scale, fits one of the material's sizes at some angle.
func fitsASheet(p part.Part, scale float64, s config.Settings) bool {
	const step = 0.1 // degrees
	fits := func(size geom.Point) bool {
		return slices.ContainsFunc(s.Material.Stock, func(sheet config.Stock) bool {
			return size.X*scale <= sheet.Width-2*s.Sheet.Margin+1e-6 && size.Y*scale <= sheet.Height-2*s.Sheet.Margin+1e-6
		})
	}
	size := p.Outer.Bounds().Size()
	if fits(size) {
		return true
	}
	hull := p.Outer.Flatten(size.Len() / 1e4).Hull()
	for turn := 0.0; turn*step < 180; turn++ {
		if fits(geom.BoxOf(hull.Transform(geom.Rotate(turn * step))...).Size()) {
			return true
		}
	}
	return false
}
