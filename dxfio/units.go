package dxfio

import (
	"cmp"

	"nfpd/drawing"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

type unit struct {
	symbol      drawing.Unit
	millimetres float64
}

const surveyFoot = 1200e3 / 3937 // mm

// insUnits holds every value of the header variable $INSUNITS but 0, which declares no unit.
var insUnits = map[int]unit{
	1: {drawing.Inch, 25.4}, 2: {drawing.Foot, 304.8}, 3: {"mi", 1609344},
	4: {drawing.Millimetre, 1}, 5: {drawing.Centimetre, 10}, 6: {drawing.Metre, 1e3}, 7: {"km", 1e6},
	8: {"uin", 25.4e-6}, 9: {"mil", 0.0254}, 10: {"yd", 914.4},
	11: {"angstrom", 1e-7}, 12: {"nm", 1e-6}, 13: {"um", 1e-3}, 14: {"dm", 100}, 15: {"dam", 1e4}, 16: {"hm", 1e5}, 17: {"Gm", 1e12},
	18: {"au", 1.495978707e14}, 19: {"ly", 9.4607304725808e18}, 20: {"parsec", 3.0856775814914e19},
	21: {"us-ft", surveyFoot}, 22: {"us-in", surveyFoot / 12}, 23: {"us-yd", 3 * surveyFoot}, 24: {"us-mi", 5280 * surveyFoot},
}

// settleUnit gives d its unit, and returns that unit's size in millimetres.
func settleUnit(d *drawing.Drawing, declared int, opts drawing.Options) (float64, error) {
	if u, ok := insUnits[declared]; ok && opts.Force == "" {
		d.Unit = u.symbol
		return u.millimetres, nil
	}
	if d.Unit = cmp.Or(opts.Force, opts.Assume, drawing.Millimetre); opts.Force == "" {
		d.Problems = append(d.Problems, problem.Warn(problem.UnitsAssumed, "the file declares no unit, so it is read in %s", d.Unit).
			Fix("if that is wrong, set import.units"))
	}
	if d.Unit.Millimetres() == 0 {
		return 0, problem.Reject(problem.Settings, "%s is not a unit of length", text.Quote(string(d.Unit)))
	}
	return d.Unit.Millimetres(), nil
}
