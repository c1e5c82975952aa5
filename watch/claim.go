package watch

import (
	"errors"
	"io/fs"
	"path"
	"strings"
	"syscall"
)

// claim moves a ticket's entries out of the inbox. It can be run again from any point.
func (f *Folder) claim(t *ticket) error {
	first := t.source()
	if t.isFolder() {
		first = t.job()
	}
	err := inTurn(
		func() error { return f.mkdir(first) },
		func() error { return f.save(t, func(*ticket) {}) },
		func() error { return f.sync(t.job(), workDir) })
	for n := range t.Entries {
		if err == nil {
			err = f.claimEntry(t, n)
		}
	}
	if err != nil {
		return err
	}
	held, err := f.list(t.source())
	if len(held) == 0 && (err == nil || errors.Is(err, fs.ErrNotExist)) { // it was taken back, or changed, just in time
		if err = f.remove(t.dir()); err == nil {
			f.dequeue(t)
		}
		return err
	}
	if err = f.sync(t.source(), t.job()); err == nil {
		if err = f.sync(t.inbox()); err == nil || errors.Is(err, fs.ErrNotExist) {
			err = f.save(t, func(t *ticket) { t.Stage = queued })
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	t.ready = err == nil
	f.steer()
	return err
}

func (f *Folder) claimEntry(t *ticket, n int) error {
	e := t.Entries[n]
	from, hidden, to := path.Join(t.inbox(), string(e.Name)), t.hidden(t.inbox(), n), t.source()
	if !t.isFolder() {
		to = path.Join(to, string(e.Name))
	}
	arrived, err := f.exists(to)
	if err != nil {
		return err
	}
	onItsWay, err := f.exists(hidden)
	if err != nil {
		return err
	}
	if !arrived && !onItsWay {
		if now, err := f.look(from); errors.Is(err, fs.ErrNotExist) || err == nil && now.stamp != e.Stamp {
			return nil // whatever has that name now is a new arrival
		}
		// It has to be copied if ROOT/in is a mount of its own, or if it is a folder that we may only read.
		if err = f.rename(from, to); e.Dir && errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EXDEV) {
			err = f.checkReadable(from)
		} else {
			return err
		}
		if err != nil {
			return err
		}
		// Hiding the entry first keeps it apart from a later one of its name.
		if err = inTurn(func() error { return f.rename(from, hidden) }, func() error { return f.sync(t.inbox()) }); err != nil {
			return err
		}
	}
	if !arrived {
		copied := path.Join(t.dir(), "copy")
		if err = inTurn(func() error { return f.copyStill(hidden, copied) }, func() error { return f.rename(copied, to) }); err != nil {
			return err
		}
	}
	return inTurn(func() error { return f.sync(path.Dir(to)) }, func() error { return f.discard(hidden) })
}

// copyStill copies an original, and fails if someone wrote to it meanwhile.
func (f *Folder) copyStill(from, to string) error {
	before, err := f.look(from)
	if err == nil {
		err = f.copyTree(from, to)
	}
	if after, _ := f.look(from); err == nil && after.stamp != before.stamp {
		return errors.New("it is still being written")
	}
	return err
}

// copiedSuffix marks an original that is safe elsewhere, for systemd-tmpfiles to empty.
const copiedSuffix = ".copied"

// discard removes an original that has been copied, or marks it if its owner does not let us.
func (f *Folder) discard(hidden string) error {
	if err := f.remove(hidden); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	earlier, _ := f.list(path.Dir(hidden))
	for _, e := range earlier {
		if strings.HasPrefix(e.Name(), hiddenPrefix) && strings.HasSuffix(e.Name(), copiedSuffix) {
			_ = f.remove(path.Join(path.Dir(hidden), e.Name())) // this works once it has been emptied
		}
	}
	if left, err := f.look(hidden); err == nil {
		f.remember(hidden+copiedSuffix, left.stamp, left.touched)
	}
	return f.rename(hidden, hidden+copiedSuffix)
}
