package orbital_test

import (
	"fmt"
	"log"

	"nfpd/orbital"
)

func square(x, y, side int64) []orbital.Point {
	return []orbital.Point{{X: x, Y: y}, {X: x + side, Y: y}, {X: x + side, Y: y + side}, {X: x, Y: y + side}}
}

func prepare(outer []orbital.Point, holes ...[]orbital.Point) *orbital.Shape {
	s, err := orbital.Prepare(orbital.Polygon{Outer: outer, Holes: holes})
	if err != nil {
		log.Fatal(err)
	}
	return s
}

func ExampleNoFit() {
	plate := prepare(square(0, 0, 20), square(2, 2, 7), square(12, 12, 4))
	region, err := orbital.NoFit(plate, prepare(square(0, 0, 4)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(region.Loops())
	fmt.Println("exact fits:", region.Points())
	fmt.Println(region.Relation(orbital.Point{X: 3, Y: 3}), region.Relation(orbital.Point{X: 12, Y: 12}), region.Relation(orbital.Point{X: 12, Y: 13}))
	// Output:
	// [[{-4 -4} {20 -4} {20 20} {-4 20}] [{2 2} {2 5} {5 5} {5 2}]]
	// exact fits: [{12 12}]
	// apart touch overlap
}

func ExampleInnerFit() {
	remnant := prepare(square(0, 0, 20), square(9, 9, 2))
	region, err := orbital.InnerFit(remnant, prepare(square(0, 0, 4)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("room:", region.Area(), "in", len(region.Loops()), "loops")
	// Output: room: 220 in 2 loops
}
