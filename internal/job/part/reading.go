package part

import (
	"cmp"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/arrange"
	"nfpd/problem"
)

// reading is one attempt to make parts of some strokes.
type reading struct {
	Options
	File
	program    drawing.Program
	work       arrange.Work
	abuts      bool // some of its parts have one line between them
	keepsSpurs bool // as marks do

	outlines           []*contour // beside Parts
	open, slits, marks []geom.Path
	errors             []problem.Problem
	slivers            []problem.Problem
	slips              []geom.Point
	widest             geom.Seg // of the gaps that were closed
}

// allowance is the work that any drawing may take, which is under a second. A large one gets some more for each segment.
const allowance, workPerSegment = 8_000_000, 30

func allowanceFor(d *drawing.Drawing) arrange.Work {
	work := allowance
	for _, s := range d.Strokes {
		work += workPerSegment * len(s.Path)
	}
	return arrange.Work(work)
}

// warn reports something, once for each kind: the place of the first stands for all.
func (r *reading) warn(p problem.Problem) {
	kind := func(p problem.Problem) string { kind, _, _ := strings.Cut(p.Cause, ", as at "); return kind }
	if !slices.ContainsFunc(r.Problems, func(o problem.Problem) bool { return kind(o) == kind(p) }) {
		r.Problems = append(r.Problems, p)
	}
}

// note is warn, for what is a known program's usual way.
func (r *reading) note(p problem.Problem) {
	if r.program == "" {
		r.warn(p)
	}
}

func (r *reading) reject(p problem.Problem) {
	const most = 50 // more than anyone mends one by one
	if len(r.errors) < most && !slices.ContainsFunc(r.errors, func(o problem.Problem) bool { return o.Cause == p.Cause }) {
		r.errors = append(r.errors, p)
	}
}

// slip records a small loop, a spur or a near copy that is taken to be not there.
func (r *reading) slip(at geom.Point) { r.slips = append(r.slips, at) }

func (r *reading) closed(gap geom.Seg) {
	if r.Mended = append(r.Mended, gap.At(0.5)); gap.Len() > r.widest.Len() {
		r.widest = gap
	}
}

// makeParts goes from the strokes that are cut to parts and open lines. An error that it returns spoils the whole drawing.
func (r *reading) makeParts(cut []*drawing.Stroke) error {
	if !r.work.Spend(flatSize(cut) / 2) {
		return nil
	}
	t, open, err := r.trace(cut)
	if err != nil {
		return nil // finish tells of it
	}
	contours := r.dropSpecks(r.sortOut(t.contours, t.clusters()))
	if contours, open, err = r.dropFrames(contours, open); err != nil {
		return err
	}
	f := r.nest(contours)
	slits, open := r.findHinges(open, f)
	r.open, r.slits = r.findBroken(open, f), slits
	r.doubtDividers(f)
	r.assemble(f.outermost())
	return nil
}

// finish adds the marks and open lines to the parts, and puts the problems in order.
func (r *reading) finish(d *drawing.Drawing, err error) File {
	if err == nil {
		slices.SortStableFunc(r.Parts, func(a, b Part) int { return cmp.Compare(b.Outer.Area(), a.Outer.Area()) })
		r.attach()
		r.attachPoints(r.Parts, d.Points)
		r.tellRepairs()
	}
	switch {
	case !r.work.Spend(0):
		return File{Problems: []problem.Problem{problem.Reject(problem.Limit, "the drawing has too many curves and lines over one another to sort out").
			Fix("remove hatching and anything else that is not to be cut, and check its units")}}
	case err != nil:
		r.Parts, r.errors = nil, append([]problem.Problem{problem.From(err, problem.Unreadable)}, r.errors...)
	case len(r.Parts) > 0:
		r.checkSize(r.Parts[0], d.Unit)
	case len(r.errors) > 0:
	case len(r.slivers) > 0:
		r.errors, r.slivers = r.slivers[:1], nil
		r.errors[0].Severity = problem.Error
	default:
		r.reject(noOutline(d.Strokes, r.open))
	}
	r.Problems = slices.Concat(r.errors, r.Problems, r.slivers[:min(len(r.slivers), 1)])
	return r.File
}

func (r *reading) tellRepairs() {
	if r.widest.Len() > 0 {
		r.note(problem.Warn(problem.Healed, "small gaps were closed; the widest was %.3f mm, at %s", r.widest.Len(), place(r.widest.At(0.5))))
	}
	if len(r.slips) > 0 && r.program == "" {
		r.Mended = append(r.Mended, r.slips...)
		r.warn(problem.Warn(problem.Healed, "tiny loops, spurs or near copies of a contour are not cut, as at %s", place(r.slips[0])))
	}
}
