package watch

import (
	"fmt"

	"go.uber.org/zap"
)

// note says why something in the root is not being worked on.
type note struct {
	kind noteKind
	text string
}

type noteKind int

const (
	routine noteKind = iota // a wait of seconds, which is shown but not logged
	waiting
	ignored // nothing will come of it unless someone acts
)

var (
	settling       = note{routine, "it is still arriving"}
	copyInProgress = note{routine, "it is a copy in progress"}
	emptyFolder    = note{waiting, "it has no files yet"}
	newFolder      = note{waiting, "a new folder is left to be filled for watch.stall; give it a name to send it now"}
	abandonedCopy  = note{ignored, "it is a copy that never finished; delete it, and copy the file again"}
	passedOver     = note{ignored, "its name is that of a hidden file or a backup; rename it if it is a job, or else remove it"}
	formerInbox    = note{ignored, "it is no longer an inbox, so whatever is dropped in it is refused; remove it"}
	writtenLate    = note{ignored, "it was written after its job was taken, so it is not in the result; drop it again"}
)

func onHold(name string) note {
	return note{waiting, fmt.Sprintf("%q is on hold; take %s off the name to send it", name, holdSuffix)}
}

func unfinished(name string) note {
	return note{waiting, fmt.Sprintf("the copy of %q has not finished; it is waited for until it has stood still for watch.stall", name)}
}

func listWaits(name string) note {
	return note{waiting, fmt.Sprintf("the list names %q, which has not arrived; it is waited for until watch.stall has passed", name)}
}

// post shows the notes of a scan, and logs those that are news.
func (f *Folder) post(notes map[string]note) {
	f.mu.Lock()
	before := f.notes
	f.notes = notes
	f.mu.Unlock()
	for name, n := range notes {
		switch {
		case before[name] == n:
		case n.kind == waiting:
			f.log.Info("waiting", zap.String("name", name), zap.String("why", n.text))
		case n.kind == ignored:
			f.log.Warn("passed over", zap.String("name", name), zap.String("why", n.text))
		}
	}
}
