package nest_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"nfpd/geom"
	"nfpd/nest"
)

func ExampleSolve() {
	plate := geom.Polygon{Outer: geom.Box{Max: geom.Pt(100, 60)}.Ring()}.Shape()
	layout, err := nest.Solve(context.Background(), nest.Order{
		Parts:   []nest.Part{{Shape: plate, Quantity: 8}},
		Stock:   []nest.Stock{{Width: 225, Height: 145}},
		Spacing: 5, Margin: 10,
	}, nest.Options{Time: time.Second})
	if err != nil {
		log.Fatal(err)
	}
	sheet := layout.Sheets[0]
	fmt.Println(len(sheet.Placements), "pieces on a sheet, cut", sheet.Repeat, "times")
	// Output: 4 pieces on a sheet, cut 2 times
}
