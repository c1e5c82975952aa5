package svgio

import (
	"slices"

	"nfpd/problem"
)

// doubt is a kind of thing that may change what a browser shows, and that is not applied.
type doubt string

const (
	clips         doubt = "clipping"
	masks         doubt = "a mask"
	filters       doubt = "a filter"
	patterns      doubt = "a pattern fill"
	animation     doubt = "animation"
	scripts       doubt = "a script"
	outerSheets   doubt = "a style sheet in another file"
	oddRules      doubt = "a conditional or unusual style rule"
	oddTransforms doubt = "a 3D or unusual transform"
	oddLengths    doubt = "a style's size in an unknown unit"
	oddColors     doubt = "an unknown colour"
	languages     doubt = "a choice of shapes for another language"
)

// doubts holds each kind once, in the order first seen.
type doubts []doubt

func (d *doubts) add(kind doubt) {
	if !slices.Contains(*d, kind) {
		*d = append(*d, kind)
	}
}

func (d *doubts) problems() []problem.Problem {
	var all []problem.Problem
	for _, kind := range *d {
		all = append(all, problem.Warn(problem.Skipped, "%s is not applied, so what is cut may differ from what shows on screen", kind).
			Fix("check the preview; if it is wrong, convert the drawing to plain paths and save it again"))
	}
	return all
}
