package svgio

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

const (
	svgSpace = "http://www.w3.org/2000/svg"
	// An element costs several hundred bytes, so their bound is below that on segments.
	maxElements = 400_000
)

type element struct {
	name     string // empty outside the SVG namespace
	attrs    []xml.Attr
	parent   *element
	children []*element
	previous *element   // its sibling
	node     *html.Node // its twin for matching selectors, if there are any
	blocks   [][]declaration
	styled   bool // blocks has been found
	weight   int  // segments when expanded; 0 until counted, -1 while counting
	depth    int
}

// get returns a plain attribute.
func (e *element) get(name string) string { return e.getIn("", name) }

// getIn returns an attribute whose namespace contains the given word, or has none if that is empty.
func (e *element) getIn(space, name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name && (a.Name.Space == "") == (space == "") && strings.Contains(a.Name.Space, space) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// sheet is the text of a style element.
type sheet struct {
	element *element
	source  []byte
}

type document struct {
	root      *element
	byID      map[string]*element
	sheets    []sheet
	doubts    doubts
	gradients map[*element]ink
	boxes     map[*element]geom.Box
	traced    int // segments, towards maxTracing
	origin
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

func toUTF8(data []byte) []byte {
	if data = text.Narrow(data); utf8.Valid(data) {
		return data
	}
	if m := declaredEncoding.FindSubmatch(data[:min(len(data), 256)]); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		if e, err := htmlindex.Get(string(m[1])); err == nil {
			return []byte(text.Decode(data, e))
		}
	}
	return []byte(text.Decode(data, charmap.Windows1252))
}

func parse(raw []byte) (*document, error) {
	data := bytes.TrimSpace(toUTF8(raw))
	if !bytes.HasPrefix(data, []byte("<")) {
		return nil, pen.NotA("SVG", raw)
	}
	return decode(data, raw, false)
}

// decode builds the tree. It starts again, once, if there are entities to be expanded.
func decode(data, raw []byte, expanded bool) (*document, error) {
	if bytes.Count(data, []byte("=")) > 10*maxElements {
		return nil, limit.TooDetailed()
	}
	dec := xml.NewDecoder(bytes.NewReader(data))
	dec.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	dec.Entity = maps.Clone(xml.HTMLEntity)
	doc := &document{byID: map[string]*element{}, gradients: map[*element]ink{}, boxes: map[*element]geom.Box{}}
	var open *element
	typed := false // only the first document type counts
	for count, depth := 0, 0; doc.root == nil || open != nil; {
		token, err := dec.Token()
		if err != nil {
			return nil, damaged(err, raw, doc.root != nil)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if count, depth = count+1, depth+1; count > maxElements {
				return nil, limit.Exceeded("the number of elements", maxElements, "export only the outlines to be cut")
			} else if depth > limit.Nesting {
				return nil, tooDeep()
			}
			open = doc.add(t, open)
		case xml.EndElement:
			open, depth = open.parent, depth-1
		case xml.CharData:
			doc.addText(t, open)
		case xml.ProcInst:
			if t.Target == "xml-stylesheet" {
				doc.doubts.add(outerSheets)
			}
		case xml.Comment:
			doc.note(t)
		case xml.Directive:
			if doc.root != nil || typed {
				continue
			}
			typed = true
			rich, err := defineEntities(dec.Entity, t, data)
			if err != nil {
				return nil, err
			}
			if end := dec.InputOffset(); len(rich.values) > 0 && !expanded {
				body, err := rich.expand(data[end:], 0)
				if err != nil {
					return nil, err
				}
				return decode(append(data[:end:end], body...), raw, true)
			}
		}
	}
	if doc.root.name != "svg" {
		return nil, pen.NotA("SVG", raw)
	}
	doc.noteRoot(doc.root)
	return doc, nil
}

func (d *document) add(start xml.StartElement, parent *element) *element {
	e := &element{attrs: start.Attr, parent: parent}
	if space := start.Name.Space; space == "" || space == svgSpace || space == "svg" {
		e.name = start.Name.Local
	}
	if id := e.get("id"); id != "" && d.byID[id] == nil {
		d.byID[id] = e
	}
	switch e.name {
	case "animate", "animateTransform", "animateMotion", "animateColor", "set":
		if parent != nil && parent.kind() != words {
			d.doubts.add(animation)
		}
	case "script":
		d.doubts.add(scripts)
	}
	if parent == nil {
		d.root = e
		return e
	}
	if n := len(parent.children); n > 0 {
		e.previous = parent.children[n-1]
	}
	parent.children = append(parent.children, e)
	return e
}

func (d *document) addText(content []byte, in *element) {
	switch {
	case in == nil:
	case in.name == "style":
		if n := len(d.sheets); n == 0 || d.sheets[n-1].element != in {
			d.sheets = append(d.sheets, sheet{element: in})
		}
		last := &d.sheets[len(d.sheets)-1]
		last.source = append(last.source, content...)
	case in.name == "" && in.inMetadata():
		d.note(content)
	}
}

func damaged(err error, raw []byte, started bool) problem.Problem {
	syntax, ok := errors.AsType[*xml.SyntaxError](err)
	switch {
	case !ok && !started:
		return pen.NotA("SVG", raw)
	case !ok:
		return problem.Reject(problem.Unreadable, "the SVG is damaged: %s", text.Quote(err.Error())).Fix("export it again")
	case strings.Contains(syntax.Msg, "unexpected EOF"):
		return problem.Reject(problem.Unreadable, "the SVG is cut short at line %d", syntax.Line).Fix("copy or export it again")
	}
	return problem.Reject(problem.Unreadable, "the SVG is damaged at line %d: %s", syntax.Line, text.Quote(syntax.Msg)).Fix("export it again")
}

func tooDeep() problem.Problem {
	return limit.Exceeded("the depth of groups and clones", limit.Nesting, "ungroup the drawing and save it again")
}
