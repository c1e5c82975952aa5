package gcode_test

import (
	"log"
	"math"
	"os"

	"nfpd/gcode"
	"nfpd/geom"
)

func Example() {
	disc := &gcode.Part{Name: "disc", Shape: geom.Shape{Outer: geom.Arc(geom.Point{}, 10, 0, 2*math.Pi)}}
	planner, err := gcode.NewPlanner(gcode.Defaults(gcode.Laser))
	if err != nil {
		log.Fatal(err)
	}
	plan, err := planner.Plan(gcode.Sheet{
		Outline: geom.Shape{Outer: geom.Box{Max: geom.Pt(100, 50)}.Ring().Path()},
		Pieces:  []gcode.Piece{{Part: disc, Transform: geom.Translate(geom.Pt(30, 15))}},
	})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := (gcode.Machine{Dialect: gcode.LinuxCNC}).Write(os.Stdout, plan, "example"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// (NFPD example)
	// G21
	// G17 G90 G91.1 G94
	// G40 G49 G80
	// G64 P0.02
	// (NFPD material not named)
	// (NFPD sheet 100 x 50 mm)
	// (NFPD tool laser - kerf 0.2 mm)
	// (NFPD X0 Y0 lower left - Z0 top of stock)
	// (CUT disc)
	// G0 X20.5211 Y7.218
	// M3 S1000
	// G4 P0.1
	// G3 X21.2532 Y9.95 I-1.0 J1.732 F2000.0
	// G2 X19.9 Y15.0 I8.7468 J5.0501
	// G2 X40.1 Y15.0 I10.1 J0.0
	// G2 X21.2532 Y9.95 I-10.1 J0.0
	// M5
	// M2
}
