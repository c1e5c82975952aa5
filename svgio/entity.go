package svgio

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"nfpd/internal/base/limit"
	"nfpd/problem"
)

const (
	maxEntities = 10_000
	// maxEntityDepth is far above real use, and ends an entity that contains itself.
	maxEntityDepth = 16
)

// Only entities with a literal value are known, so none can name a file.
var internalEntity = regexp.MustCompile(`<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')`)

// entities are those that hold markup or other entities, which the XML decoder would take for text.
type entities struct {
	values   map[string]string
	expanded map[string][]byte
	size     int // of all that has been expanded
}

func tooManyEntities() problem.Problem {
	return limit.Exceeded("the size in megabytes with XML entities expanded", limit.FileBytes>>20, "save it as plain SVG")
}

// defineEntities puts the plain entities of a document type into plain, and returns the others.
func defineEntities(plain map[string]string, doctype, data []byte) (*entities, error) {
	rich, longest := &entities{values: map[string]string{}, expanded: map[string][]byte{}}, 0
	// Character references are replaced where an entity is declared, so these two make markup.
	brackets := strings.NewReplacer("&#60;", "<", "&#x3c;", "<", "&#x3C;", "<", "&#62;", ">", "&#x3e;", ">", "&#x3E;", ">")
	for _, m := range slices.Backward(internalEntity.FindAllSubmatch(doctype, maxEntities)) { // the first declaration binds
		if value := string(m[2]) + string(m[3]); strings.ContainsAny(value, "<&") {
			rich.values[string(m[1])] = brackets.Replace(value)
		} else {
			plain[string(m[1])], longest = value, max(longest, len(value))
		}
	}
	if longest > 0 && longest*bytes.Count(data, []byte("&")) > limit.FileBytes {
		return nil, tooManyEntities()
	}
	return rich, nil
}

// expand replaces the references to the entities, except in comments and CDATA.
func (en *entities) expand(data []byte, depth int) ([]byte, error) {
	if depth > maxEntityDepth {
		return nil, limit.Exceeded("the depth of XML entities", maxEntityDepth, "save it as plain SVG")
	}
	var out []byte
	for len(data) > 0 {
		piece, rest := nextPiece(data)
		data = rest
		if name, ok := bytes.CutPrefix(piece, []byte("&")); ok {
			name = bytes.TrimSuffix(name, []byte(";"))
			if value, ok := en.values[string(name)]; ok {
				if piece, ok = en.expanded[string(name)]; !ok {
					var err error
					if piece, err = en.expand([]byte(value), depth+1); err != nil {
						return nil, err
					}
					en.expanded[string(name)] = piece
				}
			}
		}
		if en.size += len(piece); en.size > limit.FileBytes {
			return nil, tooManyEntities()
		}
		out = append(out, piece...)
	}
	return out, nil
}

// nextPiece splits off a reference, a comment, a CDATA section, or the text up to where one may start.
func nextPiece(data []byte) (piece, rest []byte) {
	for _, marks := range [...][2]string{{"&", ";"}, {"<!--", "-->"}, {"<![CDATA[", "]]>"}} {
		if bytes.HasPrefix(data, []byte(marks[0])) {
			_, rest, _ = bytes.Cut(data, []byte(marks[1]))
			return data[:len(data)-len(rest)], rest
		}
	}
	if i := bytes.IndexAny(data[1:], "&<"); i >= 0 {
		return data[:i+1], data[i+1:]
	}
	return data, nil
}
