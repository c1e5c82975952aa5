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
	// "13x knife", "bracket_4x" and "4 x bracket".
	timesWord = regexp.MustCompile(`(?i)(?:^|[ _(\[-]+)(\d+)[x×](?:$|[ _)\]-]+)|^(\d+) [x×] `)
	copyMark  = regexp.MustCompile(`(?i)( ?\(\d+\)| - copy| copy)$`)
	// What makes such a word the end of a size, or a scale.
	beforeNoCount = regexp.MustCompile(`(?i)(\d ?[x×]|(^|[^a-z])(scaled?|zoom))$`)
	afterNoCount  = regexp.MustCompile(`(?i)^(scaled?|zoom)($|[^a-z])`)
	// A number that follows is the rest of a size, unless it is a thickness, a part number or a size by itself.
	startsWithNumber = regexp.MustCompile(`^\.?\d`)
	numberByItself   = regexp.MustCompile(`(?i)^(\d([.,]\d+)?mm|\d{5}|\d+[x×]\d)`)
	endsInSize       = regexp.MustCompile(`(?i)(^|[^a-z0-9])\d+([.,]\d+)?(mm)?$`)
)

// stem returns a file's name without its folders and extension.
func stem(name string) string {
	base := path.Base(name)
	return strings.TrimSpace(strings.TrimSuffix(base, path.Ext(base)))
}

// splitName returns the part's name and the quantity that a file's name gives: 1 if it gives none.
func splitName(name string) (id string, quantity int) {
	if id, quantity = splitSuffix(stem(name)); id != stem(name) {
		return id, quantity
	}
	return splitTimes(id)
}

// rivalQuantity returns a word of a name that looks like a quantity and is not the one taken, or "".
func rivalQuantity(name string) string {
	id, quantity := splitName(name)
	for _, m := range timesWord.FindAllStringSubmatch(strings.ReplaceAll(id, " ", "  "), -1) {
		if m[1] != "" && m[1] != strconv.Itoa(quantity) {
			return m[1] + "x"
		}
	}
	return ""
}

// splitTimes takes the first word such as "4x" out of a name.
func splitTimes(id string) (rest string, quantity int) {
	bare := copyMark.ReplaceAllString(id, "")
	at := timesWord.FindStringSubmatchIndex(bare)
	if at == nil {
		return id, 1
	}
	before, after := bare[:at[0]], bare[at[1]:]
	if before+after == "" || beforeNoCount.MatchString(before) || afterNoCount.MatchString(after) ||
		startsWithNumber.MatchString(after) && !numberByItself.MatchString(after) {
		return id, 1
	}
	quantity, _ = strconv.Atoi(bare[max(at[2], at[4]):max(at[3], at[5])]) // too many digits give the largest int
	if before != "" && after != "" {
		before += bare[at[0] : at[0]+1]
	}
	return before + after, quantity
}

// splitSuffix takes an ending such as "_x4" off a name.
func splitSuffix(id string) (rest string, quantity int) {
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
