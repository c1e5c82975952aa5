package svgio

import "strings"

// property is one of the CSS properties that decide what is cut, and where.
type property int

const (
	// These are inherited.
	visibility property = iota
	fill
	stroke
	currentColor
	fillRule
	fillOpacity
	strokeOpacity
	strokeWidth
	dashArray
	markerStart
	markerMid
	markerEnd
	// These are not.
	display
	opacity
	overflow
	transform
	transformOrigin
	transformBox
	clipPath
	mask
	filter
	stopColor
	stopOpacity
	pathShape
	left
	top
	width
	height
	centerX
	centerY
	radius
	radiusX
	radiusY
	// These have no attribute.
	translate
	rotate
	scale
	offsetPath
	animationName
	properties

	inherited = display // how many are
)

var propertyNames = [properties]string{
	"visibility", "fill", "stroke", "color", "fill-rule", "fill-opacity", "stroke-opacity", "stroke-width", "stroke-dasharray",
	"marker-start", "marker-mid", "marker-end",
	"display", "opacity", "overflow", "transform", "transform-origin", "transform-box", "clip-path", "mask", "filter",
	"stop-color", "stop-opacity", "d", "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry",
	"translate", "rotate", "scale", "offset-path", "animation-name",
}

var propertyNamed = func() map[string]property {
	named := map[string]property{"animation": animationName, "mask-image": mask, "offset": offsetPath}
	for p, name := range propertyNames {
		named[name] = property(p)
	}
	return named
}()

// values holds each property's value on one element. An empty one is the property's initial value.
type values [properties]string

// is compares a value with a keyword.
func (v *values) is(p property, keyword string) bool { return strings.EqualFold(v[p], keyword) }

// set reports whether a property whose initial value is none has another.
func (v *values) set(p property) bool { return v[p] != "" && !v.is(p, "none") }

// accept returns a value in the form that its attribute takes. A browser passes over one that is not valid.
func (s *stylesheet) accept(p property, value string, attribute bool) (string, bool) {
	switch {
	case p == fill || p == stroke || p == currentColor || p == stopColor:
		if _, ok := parseColor(value); !ok && !isPaintKeyword(value) && !hasPrefixFold(value, "url(") {
			s.doubts.add(oddColors)
			return "black", strings.Contains(value, "(") // a newer function still paints
		}
	case p == opacity || p == fillOpacity || p == strokeOpacity:
		return value, parseAlpha(value) >= 0
	case attribute:
	case p == pathShape:
		if strings.EqualFold(value, "none") {
			return "", true
		} else if !hasPrefixFold(value, "path(") {
			s.doubts.add(oddRules)
			return "", false
		}
		return strings.NewReplacer("\\\r\n", "", "\\\n", "").Replace(strings.Trim(value[len("path("):], "\"') \t\r\n")), true
	case p == transform:
		if _, ok := parseTransform(value, transformSyntax{css: true, dpi: 1}); !ok {
			s.doubts.add(oddTransforms)
			return "", false
		}
	case p >= left && p <= radiusY:
		if _, ok := userUnits(value, 1, 1); !ok {
			s.doubts.add(oddLengths)
			return "", false
		}
	}
	return value, true
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}
