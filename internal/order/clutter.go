package order

import (
	"path"
	"slices"
	"strings"
)

// IsClutter reports whether a name is one that systems and editors leave about, or one of a copy in progress.
func IsClutter(name string) bool {
	name = strings.ToLower(name)
	return IsTemporary(name) || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") || strings.HasSuffix(name, "~") ||
		slices.Contains([]string{"thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx", "@eadir", "$recycle.bin", "lost+found", "icon\r"}, name) ||
		slices.Contains([]string{".bak", ".dwl", ".dwl2", ".lck", ".lock", ".sv$", ".swp", ".old", ".orig"}, path.Ext(name))
}

// IsTemporary reports whether a name is one that a file has only while it is being copied.
func IsTemporary(name string) bool {
	return slices.Contains([]string{".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download"}, strings.ToLower(path.Ext(name)))
}
