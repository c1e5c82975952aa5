package offcut

import (
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/arrange"
)

const (
	// meeting is how near two lines are taken to be one, in millimetres: as near as a program's decimals can tell.
	meeting = 0.001
	// mostSteps bounds the work on a sheet's outline. Only a tangle comes near it.
	mostSteps = 1 << 24
	// mostOffcuts keeps the number in a file's name to one digit.
	mostOffcuts = 9
)

// overlay is a sheet with some closed lines laid over it.
type overlay struct {
	*arrange.Graph
	faces    []arrange.Face
	contours int // of the sheet; they come before the lines
}

func newOverlay(sheet geom.Shape, lines ...geom.Path) (overlay, error) {
	work := arrange.Work(mostSteps)
	g, err := arrange.New(append(sheet.Contours(), lines...), meeting, &work)
	if err != nil {
		return overlay{}, err
	}
	return overlay{g, g.Faces(), 1 + len(sheet.Holes)}, nil
}

// piece is a connected part of a sheet.
type piece struct {
	geom.Shape
	outline []arrange.Dart
}

// within returns the pieces of the sheet inside the n-th line.
func (o overlay) within(n int) (pieces []piece) {
	walks := o.Boundary(o.faces, func(windings []arrange.Winding) bool {
		onSheet, inLine := int32(0), false
		for _, w := range windings {
			if int(w.Path) < o.contours {
				onSheet += w.Turns
			}
			inLine = inLine || int(w.Path) == o.contours+n
		}
		return onSheet > 0 && inLine
	})
	var holes []geom.Path
	for _, walk := range walks {
		if o.Area(walk) > 0 {
			pieces = append(pieces, piece{geom.Shape{Outer: straightened(o.Path(walk))}, walk})
		} else {
			holes = append(holes, o.Path(walk))
		}
	}
	for i := 0; i < len(pieces) && len(holes) > 0; i++ {
		ring := pieces[i].Outer.Flatten(meeting)
		for _, hole := range holes {
			if ring.Contains(hole[0].At(0.5)) {
				pieces[i].Holes = append(pieces[i].Holes, hole)
			}
		}
	}
	return pieces
}

// straightened returns a closed path without the corners that other lines have left in its straight sides.
func straightened(path geom.Path) (out geom.Path) {
	const rounding = 1e-7 // mm
	goesOn := func(a, b geom.Seg) bool {
		return !a.IsArc() && !b.IsArc() && geom.Line(a.From, b.To).Dist(a.To) < rounding
	}
	for _, side := range path {
		if n := len(out) - 1; n >= 0 && goesOn(out[n], side) {
			out[n].To = side.To
		} else {
			out = append(out, side)
		}
	}
	if n := len(out) - 1; n > 0 && goesOn(out[n], out[0]) {
		out[0].From, out = out[n].From, out[:n]
	}
	return out
}

// crops returns the stretches of an outline that are not open yet, and notes them as open.
func (o overlay) crops(outline []arrange.Dart, open map[int]bool) (crops []geom.Path) {
	// Beginning at an open edge keeps a stretch from being split at the outline's start.
	first := max(0, slices.IndexFunc(outline, func(d arrange.Dart) bool { return open[d.Edge()] }))
	var stretch []arrange.Dart
	for i := range len(outline) + 1 {
		if d := outline[(first+i)%len(outline)]; !open[d.Edge()] {
			stretch, open[d.Edge()] = append(stretch, d), true
		} else if len(stretch) > 0 {
			crops, stretch = append(crops, o.Path(stretch)), nil
		}
	}
	return crops
}

// carve returns what a plan leaves of the real sheet, with each offcut's usable area. It returns nothing
// if one of its regions has nothing worth keeping, or if it cannot be cropped soundly.
func (p plan) carve(sheet geom.Shape, r Rules) (c Choice, usable []float64) {
	var toolpaths []geom.Path
	for _, region := range p.regions {
		toolpaths = append(toolpaths, region.toolpath)
	}
	// Cutting the sheet by the toolpaths themselves makes each crop end on the sheet's edge, however that slants.
	o, err := newOverlay(sheet, toolpaths...)
	if err != nil {
		return Choice{}, nil
	}
	open := map[int]bool{}
	for i := range o.contours {
		for _, d := range o.Walk(i) {
			open[d.Edge()] = true
		}
	}
	for n, region := range p.regions {
		before := len(c.Crops)
		for _, parted := range o.within(n) {
			if shape, area := trimmed(parted.Shape, region.edge, r.MinWidth); area > 0 && len(usable) < mostOffcuts {
				c.Offcuts, usable = append(c.Offcuts, shape), append(usable, area)
				c.Crops = append(c.Crops, o.crops(parted.outline, open)...)
			}
		}
		if len(c.Crops) == before {
			return Choice{}, nil
		}
	}
	if slices.ContainsFunc(c.Crops, func(crop geom.Path) bool { return isFiddly(crop, len(p.regions) > 1, r.Kerf) }) {
		return Choice{}, nil
	}
	return c, usable
}

// trimmed returns what the kerf leaves of a piece, and its usable area.
func trimmed(parted geom.Shape, edge geom.Path, minWidth float64) (best geom.Shape, usable float64) {
	o, err := newOverlay(parted, edge)
	if err != nil {
		return geom.Shape{}, 0
	}
	for _, p := range o.within(0) {
		if area := usableArea(p.Shape, minWidth); area > usable {
			best, usable = p.Shape, area
		}
	}
	return best, usable
}

// isFiddly reports whether a crop has a side too short to start on. Beside a bend or another crop, a start needs room from that kerf too.
func isFiddly(crop geom.Path, meetsAnother bool, kerf float64) bool {
	const shortest, shortestByKerf = 1, 10 // mm; the second is twice as far as a start lies from a crop's end
	least := float64(shortest)
	if len(crop) > 1 || meetsAnother {
		least = max(shortestByKerf, 4*kerf)
	}
	return slices.ContainsFunc(crop, func(side geom.Seg) bool { return side.Len() < least })
}
