package dxfio

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/pen"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// document is what the sections of a file say, before blocks are expanded.
type document struct {
	insUnits int
	codePage encoding.Encoding
	layers   map[string]*layer // by upper-case name
	blocks   map[string]*block
	model    block
	clips    clips
}

type layer struct {
	name        string
	color       color
	lineType    *lineType
	opacity     opacity
	off, frozen bool
}

type block struct {
	name      string
	base      vec
	external  bool
	dimension bool // it draws a dimension or an arrowhead
	entities  []*entity
	weight    int // segments when expanded; 0 until counted
	depth     int
	counting  bool
}

// parser reads records: a tag with code 0 and all up to the next.
type parser struct {
	*scanner
	doc                    *document
	more                   bool                 // the scanner stands on the first tag of a record
	rawLayer               map[string]*layer    // saves decoding a name for each entity
	lineTypes, rawLineType map[string]*lineType // by upper-case name, and as written
	lastPlane              *frame               // shared by entities in a row that have the same normal
	scratch                fields
	size                   int
}

func parse(data []byte) (*document, error) {
	doc := &document{codePage: charmap.Windows1252, layers: map[string]*layer{}, blocks: map[string]*block{}}
	doc.clips = clips{map[string]string{}, map[string]string{}, map[string]geom.Ring{}}
	p := &parser{scanner: newScanner(data), doc: doc, rawLayer: map[string]*layer{}}
	p.lineTypes, p.rawLineType = map[string]*lineType{}, map[string]*lineType{}
	p.record(func() {})
	if !p.more || !strings.EqualFold(string(p.value), "SECTION") {
		return nil, pen.NotA("DXF", data)
	}
	whole := false // the entities were seen to their end
	for p.more {
		switch strings.ToUpper(string(p.value)) {
		case "SECTION":
			name := p.sectionStart()
			p.section(name)
			whole = whole || name == "ENTITIES" && p.more
		case "EOF":
			return doc, nil
		default:
			p.record(func() {})
		}
	}
	switch {
	case whole: // damage after the entities concerns nothing that is cut
		return doc, nil
	case p.err != nil:
		return nil, p.err
	}
	return nil, problem.Reject(problem.Unreadable, "the DXF is cut short at %s", p.place()).Fix("copy or export it again")
}

// record calls tag for each tag up to the next record.
func (p *parser) record(tag func()) {
	for p.more = p.next(); p.more && p.code != 0; p.more = p.next() {
		tag()
	}
}

// sectionStart returns a section's name. The header's variables belong to this record.
func (p *parser) sectionStart() (name string) {
	variable := ""
	p.record(func() {
		switch {
		case p.code == 2 && name == "":
			name = strings.ToUpper(string(p.value))
		case p.code == 9:
			variable = strings.ToUpper(string(p.value))
		case variable == "$INSUNITS" && p.code == 70:
			p.doc.insUnits = p.int()
		case variable == "$DWGCODEPAGE" && p.code == 3:
			p.doc.codePage = codePage(string(p.value))
		}
	})
	return name
}

func (p *parser) section(name string) {
	into := &p.doc.model
	if name != "ENTITIES" {
		into = nil
	}
	for p.more {
		switch kind := p.kind(); {
		case kind == "ENDSEC" || kind == "EOF" || kind == "SECTION":
			return
		case kind == "LAYER" && name == "TABLES":
			p.layerRecord()
		case kind == "LTYPE" && name == "TABLES":
			p.lineTypeRecord()
		case kind == "BLOCK" && name == "BLOCKS":
			into = p.blockRecord()
		case kind == "ENDBLK" && name == "BLOCKS":
			into = nil
			p.record(func() {})
		case kind == "DICTIONARY" && name == "OBJECTS":
			p.dictionaryRecord()
		case kind == "SPATIAL_FILTER" && name == "OBJECTS":
			p.spatialFilterRecord()
		case into != nil:
			// In a block the flag means nothing: the insert decides the space.
			if e := p.entity(kind); !e.paper || into != &p.doc.model {
				into.entities = append(into.entities, e)
			}
		default:
			p.record(func() {})
		}
	}
}

// kind returns the name of the record at hand. The commonest need no copy.
func (p *parser) kind() string {
	for _, common := range [...]string{"LINE", "ARC", "CIRCLE", "LWPOLYLINE"} {
		if string(p.value) == common {
			return common
		}
	}
	return strings.ToUpper(string(p.value))
}

// grow counts something kept in memory.
func (p *parser) grow() {
	if p.size++; p.size > limit.Segments && p.err == nil {
		p.err = limit.TooDetailed()
	}
}

func (p *parser) layerRecord() {
	found, target := layer{color: defaultColor}, &layer{}
	application := ""
	p.record(func() {
		switch p.code {
		case 2:
			target = p.layer()
		case 70:
			found.frozen = p.int()&1 != 0
		case 62:
			index := p.int32()
			found.off, found.color.index = index < 0, max(index, -index)
		case 420:
			found.color.rgb, found.color.exact = p.int32(), true
		case 6:
			found.lineType = p.lineType()
		case 1001:
			application = string(p.value)
		case 1071:
			if strings.EqualFold(application, "AcCmTransparency") {
				found.opacity = p.opacity()
			}
		}
	})
	found.name = target.name
	*target = found
}

// layer returns the layer that the current value names. A layer needs no table entry.
func (p *parser) layer() *layer {
	if l := p.rawLayer[string(p.value)]; l != nil {
		return l
	}
	p.grow()
	l := p.doc.layer(p.name())
	p.rawLayer[string(p.value)] = l
	return l
}

func (d *document) layer(name string) *layer {
	key := strings.ToUpper(name)
	if d.layers[key] == nil {
		d.layers[key] = &layer{name: name, color: defaultColor}
	}
	return d.layers[key]
}

func (p *parser) blockRecord() *block {
	b := &block{}
	p.grow()
	p.record(func() {
		switch p.code {
		case 2:
			b.name = p.name()
		case 10:
			b.base.x = p.float()
		case 20:
			b.base.y = p.float()
		case 30:
			b.base.z = p.float()
		case 70:
			b.external = p.int()&4 != 0
		}
	})
	b.dimension = dimensionBlock.MatchString(b.name)
	p.doc.blocks[strings.ToUpper(b.name)] = b
	return b
}

var unicodeEscape = regexp.MustCompile(`\\[Uu]\+[0-9A-Fa-f]{4}`)

// name decodes the current value. Files from 2007 on are UTF-8, and so are many that claim a code page.
func (p *parser) name() string {
	s := string(p.value)
	if !utf8.ValidString(s) {
		s = text.Decode(p.value, p.doc.codePage)
	}
	return unicodeEscape.ReplaceAllStringFunc(s, func(escape string) string {
		r, _ := strconv.ParseUint(escape[3:], 16, 16) // the pattern admits only hex digits
		return string(rune(r))
	})
}

func codePage(name string) encoding.Encoding {
	number := strings.TrimLeft(strings.ToUpper(name), "ANSIDO_")
	label, ok := map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5", "866": "ibm866"}[number]
	if !ok {
		label = "windows-" + number
	}
	if e, err := htmlindex.Get(label); err == nil {
		return e
	}
	return charmap.Windows1252
}
