package watch

import (
	"cmp"
	"fmt"
	"path"
	"strings"
	"unicode"
)

// jobName returns a name that is safe as a folder on any system that can open the share.
func jobName(job []*arrival) string {
	const longest = 120
	name := job[0].name
	if !job[0].dir {
		// The commonest kind of file says more than a list or settings that came with them.
		kinds := map[string]int{}
		for _, a := range job {
			kinds[path.Ext(a.name)]++
		}
		for _, a := range job {
			if kinds[path.Ext(a.name)] > kinds[path.Ext(name)] {
				name = a.name
			}
		}
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	name = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || r == unicode.ReplacementChar || strings.ContainsRune(`<>:"/\|?*`, r) {
			return '_'
		}
		return r
	}, name)
	if name = cmp.Or(strings.Trim(strings.ToValidUTF8(name[:min(len(name), longest)], ""), ". "), "job"); len(job) > 1 {
		name += fmt.Sprintf("+%d", len(job)-1)
	}
	return name
}

func (f *Folder) freeName(parent, name string) (string, error) {
	if info, err := f.root.Lstat(parent); err != nil || !info.IsDir() {
		return "", fmt.Errorf("%s is missing, or is not a folder", parent)
	}
	for n, target := 2, path.Join(parent, name); ; n++ {
		if taken, err := f.exists(target); !taken {
			return target, err
		}
		target = path.Join(parent, fmt.Sprintf("%s-%d", name, n))
	}
}
