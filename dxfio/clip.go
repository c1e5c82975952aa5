package dxfio

import (
	"math"
	"slices"
	"strings"

	"nfpd/drawing"
	"nfpd/geom"
)

// clips holds the boundaries that XCLIP gives to inserts. An insert's dictionary names a second, which names the boundary.
type clips struct {
	filters, spatial map[string]string    // a dictionary's entries ACAD_FILTER and SPATIAL, by its handle
	boundaries       map[string]geom.Ring // in the block's coordinates, by handle; empty if damaged
}

func (c *clips) of(in insert) (boundary geom.Ring, clipped bool) {
	boundary, clipped = c.boundaries[c.spatial[c.filters[in.dictionary]]]
	return boundary, clipped && in.dictionary != ""
}

func (p *parser) handle() string { return strings.ToUpper(string(p.value)) }

func (p *parser) dictionaryRecord() {
	var handle string
	var entry map[string]string
	p.record(func() {
		switch {
		case p.code == 5:
			handle = p.handle()
		case p.code == 3 && string(p.value) == "ACAD_FILTER":
			entry = p.doc.clips.filters
		case p.code == 3 && string(p.value) == "SPATIAL":
			entry = p.doc.clips.spatial
		case entry != nil && (p.code == 350 || p.code == 360):
			entry[handle], entry = p.handle(), nil
		}
	})
}

func (p *parser) spatialFilterRecord() {
	var handle string
	var tags []tag
	p.record(func() {
		switch p.code {
		case 5:
			handle = p.handle()
		case 10, 20, 40, 71:
			tags = append(tags, p.numberTag())
		}
	})
	if valueOf(tags, 71, 1) == 0 {
		return
	}
	ring := geom.Ring(pointsOf(tags, 10))
	if len(ring) == 2 {
		ring = geom.BoxOf(ring...).Ring()
	}
	// Two matrices of 3 by 4 end the record. The first undoes the insert as it was when it was clipped.
	if m := valuesOf(tags, 40); len(m) >= 24 {
		m = m[len(m)-24:]
		ring = ring.Transform(geom.Transform{A: m[0], C: m[1], E: m[3], B: m[4], D: m[5], F: m[7]})
	}
	if len(ring) < 3 || math.IsNaN(ring.Area()) {
		ring = nil
	}
	p.doc.clips.boundaries[handle] = ring
}

// window is a clipping boundary in millimetres.
type window struct {
	ring  geom.Ring
	sides geom.Path
}

// onBoundary is the distance in mm within which a line along the boundary still shows.
const onBoundary = 1e-6

func (w window) shows(p geom.Point) bool { return w.ring.Contains(p) || w.sides.Dist(p) < onBoundary }

// clip returns the stretches of path that show, and whether that is all of it.
func (w window) clip(path geom.Path) (pieces []geom.Path, whole bool) {
	whole = true
	joined := false
	for _, s := range path {
		cuts := []float64{0}
		for _, side := range w.sides {
			for _, p := range s.Crossings(nil, side) {
				if p.Dist(s.From) > onBoundary && p.Dist(s.To) > onBoundary {
					cuts = append(cuts, s.Nearest(p))
				}
			}
		}
		slices.Sort(cuts)
		cuts = append(slices.Compact(cuts), 1)
		for i, to := range cuts[1:] {
			piece := s.Slice(cuts[i], to)
			switch {
			case !w.shows(piece.At(0.5)):
				whole, joined = false, false
			case joined:
				pieces[len(pieces)-1] = append(pieces[len(pieces)-1], piece)
			default:
				pieces, joined = append(pieces, geom.Path{piece}), true
			}
		}
	}
	return pieces, whole
}

// strokes returns what shows of each stroke. A fill that the boundary cuts is left out, since its loops must be closed.
func (w window) strokes(all []drawing.Stroke) (shown []drawing.Stroke, whole bool) {
	whole = true
	cut := map[*drawing.Fill]bool{}
	for _, s := range all {
		pieces, intact := w.clip(s.Path)
		if intact {
			shown = append(shown, s)
			continue
		}
		if whole = false; s.Style != nil && s.Style.Fill != nil {
			cut[s.Style.Fill] = true
		}
		for _, s.Path = range pieces {
			shown = append(shown, s)
		}
	}
	return slices.DeleteFunc(shown, func(s drawing.Stroke) bool { return s.Style != nil && cut[s.Style.Fill] }), whole
}
