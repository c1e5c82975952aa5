package model

import (
	"errors"

	"nfpd/geom"
)

// Order is what to nest, in the caller's unit. Package nest explains the fields, here and below.
type Order struct {
	Parts           []Part
	Stock           []Sheet
	Spacing, Margin float64
	SharedGap       float64
}

// Part is a shape and how it may be placed.
type Part struct {
	Shape     geom.Shape
	Quantity  int
	Rotations []float64
	AnyAngle  bool
	Mirror    bool
	Priority  int
	Shares    bool
}

// Sheet is a kind of stock.
type Sheet struct {
	Width, Height float64
	Outline       *geom.Shape
	Count         int
	Cost          float64
	Remnant       bool
}

// The reasons why a part has no pose.
var (
	ErrTooLarge = errors.New("it fits no sheet in any allowed rotation")
	ErrShape    = errors.New("its shape cannot be nested")
)
