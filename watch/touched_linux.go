package watch

import (
	"io/fs"
	"syscall"
	"time"
)

// touchedAt returns when a file was last written or moved.
func touchedAt(info fs.FileInfo) time.Time {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return time.Unix(stat.Ctim.Unix())
	}
	return info.ModTime()
}
