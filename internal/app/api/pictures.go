package api

import (
	"fmt"
	"math"

	"nfpd/geom"
)

// pathData returns paths as an SVG path has them, with Y up and arcs kept.
func pathData(paths ...geom.Path) string {
	const joined = 1e-3 // mm
	var d []byte
	for _, path := range paths {
		for i, s := range path {
			if i == 0 || path[i-1].To.Dist(s.From) > joined {
				d = fmt.Appendf(d, "M%.3f %.3f", s.From.X, s.From.Y)
			}
			if !s.IsArc() {
				d = fmt.Appendf(d, "L%.3f %.3f", s.To.X, s.To.Y)
				continue
			}
			flag := map[bool]int{true: 1}
			_, radius := s.Circle()
			d = fmt.Appendf(d, "A%.3f %.3f 0 %d %d %.3f %.3f", radius, radius, flag[math.Abs(s.Bulge) > 1], flag[s.Bulge > 0], s.To.X, s.To.Y)
		}
	}
	return string(d)
}

// thumbnail returns an SVG of a shape, which looks alike at any size.
func thumbnail(s geom.Shape, marks, slits []geom.Path) string {
	box := s.Outer.Bounds()
	box = box.Grow(box.Size().Len() / 40)
	const line = ` vector-effect="non-scaling-stroke"/>`
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="%.3f %.3f %.3f %.3f"><g transform="scale(1 -1)" stroke="#1c2430" fill="none">`+
		`<path fill="#cfd9e6" fill-rule="evenodd" d="%s"`+line+`<path stroke-dasharray="3 2" d="%s"`+line+`<path d="%s"`+line+`</g></svg>`,
		box.Min.X, -box.Max.Y, box.Size().X, box.Size().Y, pathData(s.Contours()...), pathData(marks...), pathData(slits...))
}
