//go:build !linux

package watch

import (
	"io/fs"
	"time"
)

func touchedAt(info fs.FileInfo) time.Time { return info.ModTime() }
