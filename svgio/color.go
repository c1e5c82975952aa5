package svgio

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"nfpd/drawing"
)

// newerColors are the names that CSS has added to SVG's, with the system colours of a light screen.
var newerColors = map[string]ink{
	"transparent": {}, "rebeccapurple": {0x663399, 1},
	"canvastext": {0, 1}, "windowtext": {0, 1}, "buttontext": {0, 1}, "fieldtext": {0, 1}, "graytext": {0x808080, 1},
	"canvas": {0xffffff, 1}, "window": {0xffffff, 1}, "field": {0xffffff, 1},
}

func parseColor(s string) (ink, bool) {
	s = strings.ToLower(s)
	s, _, _ = strings.Cut(s, " icc-color(")
	if hex, ok := strings.CutPrefix(s, "#"); ok {
		return hexColor(hex)
	}
	if name, list, ok := strings.Cut(s, "("); ok {
		return colorFunction(name, strings.TrimSuffix(list, ")"))
	}
	if c, ok := colornames.Map[s]; ok {
		return ink{drawing.Color(c.R)<<16 | drawing.Color(c.G)<<8 | drawing.Color(c.B), 1}, true
	}
	named, ok := newerColors[s]
	return named, ok
}

func hexColor(hex string) (ink, bool) {
	v, err := strconv.ParseUint(hex, 16, 32)
	if len(hex) == 3 || len(hex) == 4 {
		v = (v&0xf000<<12 | v&0xf00<<8 | v&0xf0<<4 | v&0xf) * 0x11
	}
	switch len(hex) {
	case 3, 6:
		return ink{drawing.Color(v), 1}, err == nil
	case 4, 8:
		return ink{drawing.Color(v >> 8), float64(v&0xff) / 255}, err == nil
	}
	return ink{}, false
}

// channels are a colour's three coordinates. Those of sRGB run from 0 to 1.
type channels [3]float64

// colorSpace is a colour function of CSS Color 4.
type colorSpace struct {
	full  channels // what 100% stands for; 0 for a hue
	toRGB func(channels) channels
}

var colorSpaces = map[string]colorSpace{
	"rgb":         {channels{255, 255, 255}, func(c channels) channels { return channels{c[0] / 255, c[1] / 255, c[2] / 255} }},
	"srgb":        {channels{1, 1, 1}, func(c channels) channels { return c }},
	"srgb-linear": {channels{1, 1, 1}, fromLinear},
	"display-p3":  {channels{1, 1, 1}, fromP3},
	"hsl":         {channels{0, 100, 100}, fromHSL},
	"hwb":         {channels{0, 100, 100}, fromHWB},
	"lab":         {channels{100, 125, 125}, fromLab},
	"lch":         {channels{100, 150, 0}, func(c channels) channels { return fromLab(c.cartesian()) }},
	"oklab":       {channels{1, 0.4, 0.4}, fromOklab},
	"oklch":       {channels{1, 0.4, 0}, func(c channels) channels { return fromOklab(c.cartesian()) }},
}

func colorFunction(name, list string) (ink, bool) {
	words := strings.FieldsFunc(list, func(r rune) bool { return r <= ' ' || r == ',' || r == '/' })
	if name == "color" && len(words) > 0 {
		name, words = words[0], words[1:]
	}
	space, known := colorSpaces[strings.TrimSuffix(name, "a")]
	if !known || len(words) != 3 && len(words) != 4 {
		return ink{}, false
	}
	var c channels
	for i, full := range space.full {
		v, unit, ok := splitLength(words[i])
		switch {
		case words[i] == "none":
			ok = true
		case full == 0:
			v, ok = degrees(words[i])
		case unit == "%":
			v = v * full / 100
		case unit != "":
			ok = false
		}
		if c[i] = v; !ok {
			return ink{}, false
		}
	}
	out := ink{alpha: 1}
	if len(words) == 4 {
		out.alpha = parseAlpha(strings.Replace(words[3], "none", "0", 1))
	}
	for _, v := range space.toRGB(c) {
		out.color = out.color<<8 | drawing.Color(math.Round(255*share(v)))
	}
	return out, out.alpha >= 0
}

// share limits v to between 0 and 1. What is not a number is 0.
func share(v float64) float64 {
	if v > 0 {
		return min(v, 1)
	}
	return 0
}

func fromHSL(c channels) (rgb channels) {
	light := share(c[2] / 100)
	reach := share(c[1]/100) * min(light, 1-light)
	for i, n := range (channels{0, 8, 4}) {
		k := math.Mod(n+12+math.Mod(c[0], 360)/30, 12)
		rgb[i] = light - reach*max(-1, min(k-3, 9-k, 1))
	}
	return rgb
}

func fromHWB(c channels) channels {
	white, black := share(c[1]/100), share(c[2]/100)
	sum := max(1, white+black)
	rgb := fromHSL(channels{c[0], 100, 50})
	for i := range rgb {
		rgb[i] = rgb[i]*(1-(white+black)/sum) + white/sum
	}
	return rgb
}

func (c channels) cartesian() channels {
	sin, cos := math.Sincos(c[2] * math.Pi / 180)
	return channels{c[0], c[1] * cos, c[1] * sin}
}

func (c channels) times(rows [3]channels) (out channels) {
	for i, row := range rows {
		out[i] = row[0]*c[0] + row[1]*c[1] + row[2]*c[2]
	}
	return out
}

func (c channels) each(f func(float64) float64) channels { return channels{f(c[0]), f(c[1]), f(c[2])} }

func fromLinear(c channels) channels {
	return c.each(func(v float64) float64 {
		if v <= 0.0031308 {
			return 12.92 * v
		}
		return 1.055*math.Pow(v, 1/2.4) - 0.055
	})
}

func fromP3(c channels) channels {
	linear := c.each(func(v float64) float64 {
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	})
	return fromLinear(linear.times([3]channels{{1.22494, -0.22494, 0}, {-0.042057, 1.042057, 0}, {-0.019638, -0.078636, 1.098274}}))
}

func fromLab(c channels) channels {
	y := (c[0] + 16) / 116
	xyz := channels{y + c[1]/500, y, y - c[2]/200}.each(func(v float64) float64 {
		if v > 6.0/29 {
			return v * v * v
		}
		return (116*v - 16) * 27 / 24389
	})
	xyz[0], xyz[2] = xyz[0]*0.964296, xyz[2]*0.825105 // the white of D50
	return fromLinear(xyz.times([3]channels{{3.134136, -1.617386, -0.490662}, {-0.978795, 1.916254, 0.033443}, {0.071955, -0.228977, 1.405386}}))
}

func fromOklab(c channels) channels {
	cones := c.times([3]channels{{1, 0.3963378, 0.2158038}, {1, -0.1055613, -0.0638542}, {1, -0.0894842, -1.2914855}})
	return fromLinear(cones.each(func(v float64) float64 { return v * v * v }).
		times([3]channels{{4.0767417, -3.3077116, 0.2309699}, {-1.268438, 2.6097574, -0.3413194}, {-0.0041961, -0.7034186, 1.7076147}}))
}
