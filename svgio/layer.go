package svgio

import (
	"cmp"
	"regexp"
	"strconv"

	"nfpd/drawing"
)

// layer is a named group and those round it.
type layer struct {
	name  string
	style *drawing.Style // shared by its plain lines; nil if it is in no other layer
}

// inner returns the layer of the given name inside l. A group with no name is part of l.
func (l layer) inner(name string) layer {
	switch {
	case name == "":
		return l
	case l.name == "":
		return layer{name: name}
	}
	return layer{name, &drawing.Style{Within: append([]string{l.name}, l.within()...)}}
}

func (l layer) within() []string {
	if l.style == nil {
		return nil
	}
	return l.style.Within
}

var (
	idEscape = regexp.MustCompile(`_x[0-9A-Fa-f]{2,4}_`)
	// madeUpID matches the ids that CorelDRAW, Illustrator and Inkscape give to groups that have no name.
	madeUpID = regexp.MustCompile(`^(_[\d_]+|XMLID_\d+_|(g|text|path)[\d-]+)$`)
)

// layerName returns the name of the layer that e is, if it is one. Illustrator, CorelDRAW and
// Affinity write sublayers as plain groups, but other programs' ids below the top are not names.
func (d *document) layerName(e *element) string {
	id := e.get("id")
	given := cmp.Or(e.getIn("inkscape", "label"), e.get("data-name"), e.getIn("serif", "id"))
	switch {
	case e.name != "g":
		return ""
	case e.getIn("inkscape", "groupmode") == "layer":
		return cmp.Or(given, id)
	case e.parent == d.root, d.namesGroups && id != "" && !madeUpID.MatchString(id):
		return cmp.Or(given, unescapeID(id))
	}
	return given
}

// unescapeID restores a layer's name from the id that CorelDRAW or Illustrator made of it, where a space is _x0020_.
func unescapeID(id string) string {
	return idEscape.ReplaceAllStringFunc(id, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:len(escape)-1], 16, 16) // the pattern admits nothing else
		return string(rune(code))
	})
}
