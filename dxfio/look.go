package dxfio

import (
	"regexp"
	"strings"

	"nfpd/drawing"
)

// lineType is an entry of the LTYPE table, or a name that is used without one.
type lineType struct {
	dashed           bool
	byLayer, byBlock bool
}

// standardDashed matches the broken lines of AutoCAD, ISO 128 and JIS, and the names that CAD programs derive from them.
var standardDashed = regexp.MustCompile(`^(DASH|HIDDEN|CENTER|CENTRE|PHANTOM|DOT|DIVIDE|BORDER|ACAD_ISO(0[2-9]|1[0-5])W|JIS_0[289]_)`)

// lineType returns the line type that the current value names. Its name decides only until the table gives its pattern.
func (p *parser) lineType() *lineType {
	if t := p.rawLineType[string(p.value)]; t != nil {
		return t
	}
	p.grow()
	name := strings.ToUpper(p.name())
	if p.lineTypes[name] == nil {
		p.lineTypes[name] = &lineType{dashed: standardDashed.MatchString(name), byLayer: name == "BYLAYER" || name == "", byBlock: name == "BYBLOCK"}
	}
	p.rawLineType[string(p.value)] = p.lineTypes[name]
	return p.lineTypes[name]
}

func (p *parser) lineTypeRecord() {
	target, gaps := &lineType{}, false
	p.record(func() {
		switch p.code {
		case 2:
			target = p.lineType()
		case 49:
			length, _ := p.tryFloat()
			gaps = gaps || length < 0
		}
	})
	target.dashed = gaps
}

func (t *lineType) resolve(onLayer *layer, ofBlock bool) (dashed bool) {
	switch {
	case t == nil || t.byLayer:
		return onLayer.lineType != nil && onLayer.lineType.dashed
	case t.byBlock:
		return ofBlock
	}
	return t.dashed
}

// opacity is how well something shows, or where that is decided.
type opacity uint8

const (
	opacityByLayer opacity = iota
	opacityByBlock
	opaque
	faint
	transparent
)

// opacity reads a transparency: its top byte is the method, and its low byte the alpha.
func (p *parser) opacity() opacity {
	const methodByBlock, methodAlpha, quarter = 1, 2, 64
	v, _ := p.tryFloat()
	switch method, alpha := int64(v)>>24, int64(v)&0xff; {
	case method == methodByBlock:
		return opacityByBlock
	case method != methodAlpha:
		return opacityByLayer
	case alpha == 0:
		return transparent
	case alpha < quarter:
		return faint
	}
	return opaque
}

func (o opacity) resolve(onLayer *layer, ofBlock opacity) opacity {
	switch o {
	case opacityByLayer:
		return max(onLayer.opacity, opaque)
	case opacityByBlock:
		return ofBlock
	default:
		return o
	}
}

// look is how an entity appears once its layer and its inserts have had their say.
type look struct {
	layer   *layer
	within  *enclosure // nil in model space
	color   color
	dashed  bool
	opacity opacity
}

// enclosure is the layer of an insert, and those of the inserts round it.
type enclosure struct {
	layer *layer
	outer *enclosure
}

// looks shares enclosures and styles, so that an array of blocks costs no more than one.
type looks struct {
	zero       *layer
	enclosures map[enclosure]*enclosure
	styles     map[look]*drawing.Style
}

// of returns the look of an entity in a block. One on layer 0 takes the insert's layer as its own.
func (s *looks) of(e *entity, insert look) look {
	on := e.layer
	if on == nil || on == s.zero {
		on = insert.layer
	}
	return look{on, insert.within, e.color.resolve(on, insert.color), e.lineType.resolve(on, insert.dashed), e.opacity.resolve(on, insert.opacity)}
}

// enter returns what an insert hands down to the entities of its block.
func (s *looks) enter(insert look) look {
	if insert.within != nil && insert.within.layer == insert.layer {
		return insert
	}
	key := enclosure{insert.layer, insert.within}
	if s.enclosures[key] == nil {
		s.enclosures[key] = &enclosure{insert.layer, insert.within}
	}
	insert.within = s.enclosures[key]
	return insert
}

// line returns a stroke with no path yet.
func (s *looks) line(l look) drawing.Stroke {
	stroke := drawing.Stroke{Layer: l.layer.name, Color: l.color.value(), Dashed: l.dashed}
	if l.within != nil && l.within.layer == l.layer {
		l.within = l.within.outer
	}
	if l.within == nil && l.opacity != faint {
		return stroke
	}
	key := look{within: l.within, opacity: l.opacity}
	if s.styles[key] == nil {
		style := &drawing.Style{Faint: l.opacity == faint}
		for e := l.within; e != nil; e = e.outer {
			style.Within = append(style.Within, e.layer.name)
		}
		s.styles[key] = style
	}
	stroke.Style = s.styles[key]
	return stroke
}

// filled returns a stroke with a fill of its own, for all the loops of one area.
func (s *looks) filled(l look) drawing.Stroke {
	stroke := s.line(l)
	var style drawing.Style
	if stroke.Style != nil {
		style = *stroke.Style
	}
	style.Fill = &drawing.Fill{Color: stroke.Color, EvenOdd: true, NoLine: true, Hatch: true}
	stroke.Style, stroke.Dashed = &style, false
	return stroke
}
