package svgio

import (
	"bytes"
	"strings"

	"nfpd/drawing"
)

// origin is what a file says of the program that wrote it.
type origin struct {
	program     drawing.Program
	illustrator bool
	namesGroups bool // a group's id is the name that a person gave it
}

// note reads a comment or a piece of metadata.
func (o *origin) note(words []byte) {
	o.illustrator = o.illustrator || bytes.Contains(words, []byte("Adobe Illustrator"))
	o.namesGroups = o.namesGroups || o.illustrator || bytes.Contains(words, []byte("CorelDRAW"))
	if bytes.Contains(words, []byte("Created with Boxes.py")) {
		o.program = drawing.BoxesPy
	}
}

// noteRoot reads the marks that programs leave on the root.
func (o *origin) noteRoot(root *element) {
	o.illustrator = o.illustrator || root.get("data-name") != ""
	o.namesGroups = o.namesGroups || o.illustrator
	for _, a := range root.attrs {
		if a.Name.Space == "xmlns" && (strings.Contains(a.Value, "corel.com") || strings.Contains(a.Value, "serif.com")) {
			o.namesGroups = true
		}
	}
}

// inMetadata reports whether e's text describes the file.
func (e *element) inMetadata() bool {
	for ; e != nil; e = e.parent {
		if e.name == "metadata" {
			return true
		}
	}
	return false
}
