package gcode

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"nfpd/gcode/internal/hold"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// fingerprint names all of a part that its toolpaths depend on.
func fingerprint(part *Part) [sha256.Size]byte {
	const chunk = 512 // bytes that are hashed at a time
	sum, data := sha256.New(), make([]byte, 0, 2*chunk)
	put := func(values ...float64) {
		for _, v := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
		if len(data) >= chunk {
			sum.Write(data)
			data = data[:0]
		}
	}
	for _, paths := range [...][]geom.Path{part.Shape.Contours(), part.Marks} {
		put(float64(len(paths)))
		for _, path := range paths {
			put(float64(len(path)))
			for _, s := range path {
				put(s.From.X, s.From.Y, s.To.X, s.To.Y, s.Bulge)
			}
		}
	}
	for _, p := range part.Points {
		put(p.X, p.Y)
	}
	sum.Write(data)
	return [sha256.Size]byte(sum.Sum(nil))
}

// toolpathsOf returns those that a part shares with all of its shape, and reports what is wrong with them in its name.
func (p *Planner) toolpathsOf(part *Part) (*toolpaths, error) {
	once, _ := p.shapes.LoadOrStore(fingerprint(part), sync.OnceValue(func() *toolpaths { return p.settings.tool(part) }))
	t := once.(func() *toolpaths)()
	if t.tangled != nil {
		return nil, problem.Reject(problem.Internal, "no toolpath could be found for the contour of %s at (%.2f, %.2f)",
			text.Quote(part.Name), t.tangled.X, t.tangled.Y).Fix("simplify the contour there").In(part.File)
	}
	if t.narrow != nil {
		p.warn(part, *t.narrow)
	}
	return t, nil
}

// toolsFor returns the toolpaths of a sheet's parts. What planning adds to them lasts only as long as the sheet's planning,
// so that sheets share nothing that changes, and a job's memory does not grow with all its parts' indexes.
func (p *Planner) toolsFor(sheet Sheet) (map[*Part]*tooled, error) {
	byPart, byShape := map[*Part]*tooled{}, map[*toolpaths]*tooled{}
	for _, piece := range sheet.Pieces {
		if byPart[piece.Part] != nil {
			continue
		}
		paths, err := p.toolpathsOf(piece.Part)
		if err != nil {
			return nil, err
		}
		if byShape[paths] == nil {
			byShape[paths] = p.settings.newTooled(piece.Part.Shape, paths)
		}
		byPart[piece.Part] = byShape[paths]
	}
	return byPart, nil
}

// forgetMap frees a loop's own map, which is made when it is next asked for.
func (l *loop) forgetMap(s Settings) {
	l.ownMap = sync.OnceValue(func() *hold.Map { return hold.New([]geom.Ring{l.ring}, s.reach(), nil) })
}

func (s Settings) newTooled(shape geom.Shape, paths *toolpaths) *tooled {
	t := &tooled{edges: slices.Concat(shape.Contours()...), bounds: shape.Outer.Bounds(), marks: paths.marks, spots: paths.spots}
	t.index, t.body = spatial.OfSegs(t.edges), sync.OnceValue(func() geom.Polygon { return shape.Flatten(smoothing / 2) })
	for _, l := range paths.loops {
		l.part, l.ring = t, l.plain.Flatten(s.web()/8)
		l.detours = sync.OnceValue(func() []bend { return detours(l.plain) })
		l.forgetMap(s)
		t.loops = append(t.loops, &l)
	}
	return t
}
