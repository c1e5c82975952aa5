package order

import (
	"path"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// fold makes names equal that differ only in case, slashes, or how accents are composed.
func fold(name string) string {
	return strings.ToLower(norm.NFC.String(strings.NewReplacer(`\`, "/", "\u00a0", " ").Replace(name)))
}

// matcher finds the files that a row can mean.
type matcher struct {
	files  []File
	byName map[string][]int // by path, by name, and by either without the extension
	byPart map[string][]int // by name without the quantity
}

func newMatcher(files []File) *matcher {
	m := &matcher{files, map[string][]int{}, map[string][]int{}}
	for i, f := range files {
		full := fold(f.Name)
		for _, key := range []string{"/" + full, "/" + strings.TrimSuffix(full, path.Ext(full)), path.Base(full), stem(full)} {
			m.byName[key] = append(m.byName[key], i)
		}
		name, _ := splitName(full)
		for _, key := range []string{name, name + path.Ext(full)} {
			m.byPart[key] = append(m.byPart[key], i)
		}
	}
	return m
}

// find looks beside the list first, then anywhere in the job.
func (m *matcher) find(dir, name string) []int {
	folded := fold(name)
	for _, found := range [][]int{m.byName[path.Join("/", fold(dir), folded)], m.byName[path.Base(folded)], m.byPart[path.Base(folded)]} {
		if exact := slices.IndexFunc(found, func(i int) bool { return m.files[i].Name == path.Join(dir, name) }); exact >= 0 {
			return found[exact : exact+1]
		}
		if len(found) > 0 {
			return found
		}
	}
	return nil
}
