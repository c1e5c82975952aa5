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
	for _, pieces := range []int{84, 334, 834, 3334} {
		b.Run(fmt.Sprint(6*pieces), func(b *testing.B) {
			across := int(math.Sqrt(float64(pieces))) + 1
			on := layout.Sheet{Width: 112 * float64(across+1), Height: 112 * float64(across+1)}
			for i := range pieces {
				on.Placements = append(on.Placements, layout.Placement{X: 112 * float64(1+i%across), Y: 112 * float64(1+i/across), Rotation: float64(i)})
			}
			for b.Loop() {
				if faults := planned(b, gcode.Machine{Dialect: gcode.LinuxCNC}, gcode.Defaults(gcode.Laser), on, 5, []*gcode.Part{sprocket}).faults(b); faults != "" {
					b.Fatal(faults)
				}
			}
		})
	}
}
