package nest

import (
	"errors"

	"nfpd/geom"
)

// modelOrder is what to nest, in the caller's unit. Package nest explains the fields, here and below.
type modelOrder struct {
	Parts           []modelPart
	Stock           []modelSheet
	Spacing, Margin float64
}

// modelPart is a shape and how it may be placed.
type modelPart struct {
	Shape     geom.Shape
	Quantity  int
	Rotations []float64
	Mirror    bool
	Priority  int
}

// modelSheet is a kind of stock.
type modelSheet struct {
	Width, Height float64
	Outline       *geom.Shape
	Count         int
	Cost          float64
	Remnant       bool
}

// The reasons why a part has no pose.
var (
	errTooLarge = errors.New("it fits no sheet in any allowed rotation")
	errShape    = errors.New("its shape cannot be nested")
)
