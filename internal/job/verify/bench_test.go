package verify

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"testing"

	"nfpd/drawing"
	"nfpd/gcode"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
)

// BenchmarkPlanWriteVerify times all that follows nesting, on a grid of sprockets with six contours each.
func BenchmarkPlanWriteVerify(b *testing.B) {
	data, err := os.ReadFile("../../../examples/trailer-kit/sprocket_x3.dxf")
	if err != nil {
		b.Fatal(err)
	}
	sprocket := &gcode.Part{Shape: part.Read("a.dxf", bytes.NewReader(data), drawing.Options{}, part.Options{}).Parts[0].Shape}
	flat, m, s := sprocket.Shape.Flatten(part.Flatness), gcode.Machine{Dialect: gcode.LinuxCNC}, gcode.Defaults(gcode.Laser)
	for _, pieces := range []int{84, 834, 3334} {
		b.Run(fmt.Sprint(6*pieces), func(b *testing.B) {
			across := int(math.Sqrt(float64(pieces))) + 1
			on := layout.Sheet{Width: 112 * float64(across+1), Height: 112 * float64(across+1), Repeat: 1, GCode: "p.nc",
				Settings: layout.Settings{Spacing: 5, Margin: 10, Kerf: s.Kerf, Dialect: m.Dialect, Process: s.Process}}
			sheet := gcode.Sheet{Outline: on.Polygon().Shape()}
			for i := range pieces {
				at := layout.Placement{X: 112 * float64(1+i%across), Y: 112 * float64(1+i/across), Rotation: float64(i)}
				on.Placements, sheet.Pieces = append(on.Placements, at), append(sheet.Pieces, gcode.Piece{Part: sprocket, Transform: at.Transform()})
			}
			l := &layout.Layout{Format: layout.Format, Sheets: []layout.Sheet{on}, Parts: []layout.Part{
				{Quantity: pieces, Outline: layout.Outline{Outer: layout.Line(flat.Outer), Holes: layout.Lines(flat.Holes)}},
			}}
			for b.Loop() {
				faults, err := Job(func(name string) ([]byte, error) {
					if name == layout.FileName {
						return l.Encode()
					}
					var program bytes.Buffer
					planner, _ := gcode.NewPlanner(s)
					plan, err := planner.Plan(sheet)
					if err == nil {
						_, err = m.Write(&program, plan, "")
					}
					return program.Bytes(), err
				})
				if err != nil || len(faults) > 0 {
					b.Fatal(err, faults)
				}
			}
		})
	}
}
