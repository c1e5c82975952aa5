package dxfio

import (
	"math"

	"nfpd/drawing"
)

const (
	byBlock = 0
	byLayer = 256
)

// color is an index into AutoCAD's palette, which an exact colour overrides.
type color struct {
	index, rgb int32
	exact      bool
}

// Index 7 is white on a dark screen and black on paper.
var defaultColor = color{index: 7}

func (c color) resolve(onLayer *layer, ofBlock color) color {
	switch {
	case c.exact:
		return c
	case c.index == byLayer:
		return onLayer.color
	case c.index == byBlock:
		return ofBlock
	}
	return c
}

func (c color) value() drawing.Color {
	switch i := c.index; {
	case c.exact:
		return drawing.Color(c.rgb & 0xffffff)
	case 1 <= i && i <= 9:
		return [...]drawing.Color{0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff, 0, 0x808080, 0xc0c0c0}[i-1]
	case 10 <= i && i <= 249:
		// Tens step round the hues; units step through five shades, full and pale.
		hue, shade := float64(i/10-1)/4, [...]float64{255, 204, 153, 127, 76}[i%10/2]
		depth := 1 - float64(i%2)/2
		var rgb drawing.Color
		for _, phase := range [...]float64{5, 3, 1} {
			k := math.Mod(phase+hue, 6)
			rgb = rgb<<8 | drawing.Color(shade*(1-depth*max(0, min(k, 4-k, 1))))
		}
		return rgb
	case 250 <= i && i <= 255:
		return drawing.Color(51+(i-250)*204/5) * 0x010101
	}
	return 0
}
