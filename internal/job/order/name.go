package order

import (
	"path"
	"regexp"
	"strconv"
	"strings"
)

var (
	// An x after a number, as in "plate 300 x200", is a size. Browsers and file managers add "(1)" or "- Copy".
	quantitySuffix = regexp.MustCompile(`(?i)^(.*?)([ _.(\[-]+)(?:([x×])|qty[ _.=-]*)(\d+)[)\]]?(?: ?\(\d+\)| - copy| copy)?$`)
	endsInSize     = regexp.MustCompile(`(?i)(^|[^a-z0-9])\d+([.,]\d+)?(mm)?$`)
)

// stem returns a file's name without its folders and extension.
func stem(name string) string {
	base := path.Base(name)
	return strings.TrimSpace(strings.TrimSuffix(base, path.Ext(base)))
}

// splitName returns the part's name and the quantity that a file's name gives: 1 if it gives none.
func splitName(name string) (id string, quantity int) {
	id = stem(name)
	m := quantitySuffix.FindStringSubmatch(id)
	if m == nil || m[1] == "" {
		return id, 1
	}
	quantity, _ = strconv.Atoi(m[4]) // too many digits give the largest int, which is over the limit
	// "10452 x4" is a part number and a quantity; "plate 300 x200" is a size.
	if m[3] != "" && m[2] == " " && endsInSize.MatchString(m[1]) && quantity >= 20 {
		return id, 1
	}
	return m[1], quantity
}
