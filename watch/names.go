package watch

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// holdSuffix keeps a folder back until it is renamed.
const holdSuffix = ".hold"

func isOnHold(name string) bool { return strings.EqualFold(path.Ext(name), holdSuffix) }

// newFolderName matches what Explorer, the Finder, Nautilus and Dolphin call a folder that has no name yet.
var newFolderName = regexp.MustCompile(`(?i)^(new folder|untitled folder|neuer ordner|unbenannter ordner|nouveau dossier|dossier sans titre|` +
	`nueva carpeta|carpeta sin título|nuova cartella|cartella senza nome|nova pasta|pasta sem título|nieuwe map|naamloze map|nowy folder|` +
	`nová složka|új mappa|ny mapp|ny mappe|uusi kansio|yeni klasör|новая папка|нова папка|新建文件夹|未命名文件夹|新增資料夾|新しいフォルダー?|名称未設定フォルダ|새 폴더)` +
	`( ?\(?\d+\)?)?$`)

func isNewFolder(name string) bool { return newFolderName.MatchString(norm.NFC.String(name)) }

func hashOf(name string) uint64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name)) // a hash cannot fail
	return h.Sum64()
}

// jobName names a job after its folder or its first main file, and counts what came with that.
func jobName(job []*arrival, opts Options) string {
	kinds := map[string]int{}
	for _, a := range job {
		kinds[path.Ext(a.name)]++
	}
	rank := func(a *arrival) int {
		switch {
		case a.temporary:
			return 0
		case opts.Main(a.name):
			return len(job) + 2
		case a.dir || opts.Alone(a.name):
			return len(job) + 1
		}
		// The commonest kind of file says more than a list or settings that came with them.
		return kinds[path.Ext(a.name)]
	}
	namesake := slices.MaxFunc(job, func(a, b *arrival) int { return rank(a) - rank(b) })
	name := namesake.name
	if !namesake.dir {
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	if name = safeName(name); len(job) > 1 {
		name += fmt.Sprintf("+%d", len(job)-1)
	}
	return name
}

var (
	// Windows takes these for devices, whatever follows a dot.
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[0-9¹²³])( *(?:\..*)?)$`)
	fraction   = regexp.MustCompile(`^\.\d`)
)

// safeName returns a name that is safe as a folder on any system that can open the share.
func safeName(name string) string {
	const longest = 130 // bytes; it leaves room for the names within under Windows' limit of 260
	if fraction.MatchString(name) {
		name = "0" + name // ".125 shim" is not "125 shim"
	}
	name = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || r == unicode.ReplacementChar || strings.ContainsRune(`<>:"/\|?*`, r) {
			return '_'
		}
		return r
	}, name)
	name = strings.Trim(strings.ToValidUTF8(name[:min(len(name), longest)], ""), ". ")
	return cmp.Or(deviceName.ReplaceAllString(name, "${1}_$2"), "job")
}

// freeName returns a place for a result that no share could confuse with another.
func (f *Folder) freeName(parent, name string) (string, error) {
	if !f.isFolder(parent) {
		return "", fmt.Errorf("%s is missing, or is not a folder", parent)
	}
	entries, err := f.list(parent)
	if err != nil {
		return "", err
	}
	fold := func(s string) string { return strings.ToUpper(norm.NFC.String(s)) }
	name = safeName(name)
	taken := make(map[string]bool, len(entries))
	for _, e := range entries {
		taken[fold(e.Name())] = true
	}
	free := name
	for n := 2; taken[fold(free)]; n++ {
		free = fmt.Sprintf("%s-%d", name, n)
	}
	return path.Join(parent, free), nil
}
