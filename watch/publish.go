package watch

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"syscall"
)

// clear undoes an earlier try: stock goes back, and only the originals stay.
func (f *Folder) clear(t *ticket) error {
	taken := path.Join(t.job(), stockDir)
	err := f.walk(taken, func(name string, info fs.FileInfo) error {
		if !info.Mode().IsRegular() || info.Name() == tempName || info.Name() == tempSuffix { // format 1 used the bare suffix
			return nil
		}
		return inTurn(func() error { return f.giveBack(name, stockDir+name[len(taken):]) }, func() error { return f.remove(name) })
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	entries, err := f.list(t.job())
	for _, e := range entries {
		if name := path.Join(t.job(), e.Name()); err == nil && name != t.source() {
			err = f.remove(name)
		}
	}
	return err
}

func (f *Folder) giveBack(from, to string) error {
	data, err := f.root.ReadFile(from)
	if err != nil {
		return err
	}
	for n, name := 2, to; ; n++ {
		switch there, err := f.holds(name, data); {
		case errors.Is(err, fs.ErrNotExist):
			return inTurn(func() error { return f.mkdir(path.Dir(name)) }, func() error { return f.replace(name, data) })
		case err != nil || there:
			return err
		}
		name = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(to, path.Ext(to)), n, path.Ext(to))
	}
}

// holds reports whether a file has exactly the given contents.
func (f *Folder) holds(name string, data []byte) (bool, error) {
	info, err := f.root.Lstat(name)
	if err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(data)) {
		return false, err
	}
	now, err := fs.ReadFile(rootFS{f.root}, name)
	return bytes.Equal(now, data), err
}

func (f *Folder) write(t *ticket, result Result) error {
	for _, file := range result.Files {
		name := path.Join(t.job(), file.Name)
		if path.Dir(name) == t.source() { // a label, which may have come with the originals
			if err := f.replace(name, file.Data); err != nil && !isRefusal(err) {
				return err
			}
		} else if err := f.create(name, bytes.NewReader(file.Data)); err != nil {
			return err
		}
	}
	for _, file := range result.Taken {
		from, to := path.Join(stockDir, file.Name), path.Join(t.job(), stockDir, file.Name)
		if same, _ := f.holds(from, file.Data); !same {
			return errChanged
		}
		// The copy is safe on disk before the original goes.
		if err := inTurn(
			func() error { return f.mkdir(path.Dir(to)) },
			func() error { return f.replace(to, file.Data) },
			func() error { return f.sync(path.Join(t.job(), stockDir), t.job()) },
			func() error { return f.take(t, file.Name) },
			func() error { return f.sync(path.Dir(from)) }); err != nil {
			return err
		}
	}
	return f.syncTree(t.job())
}

// take removes a file from the stock. If that is refused, the job is done again without it.
func (f *Folder) take(t *ticket, name string) error {
	err := f.remove(path.Join(stockDir, name))
	if isRefusal(err) && !slices.Contains(t.refused, name) {
		t.refused = append(t.refused, name)
		return errChanged
	}
	return err
}

// publish gives a result its place, and returns that unless it had it already.
func (f *Folder) publish(t *ticket) (string, error) {
	parent := map[bool]string{false: outDir, true: failedDir}[t.Failed]
	from, copied := t.job(), t.hidden(parent, 0)
	if t.Target != "" {
		if waiting, err := f.exists(copied); err != nil {
			return "", err
		} else if waiting {
			from = copied
		} else if there, err := f.exists(t.Target); err != nil || there {
			return "", errors.Join(err, f.sync(parent))
		}
	}
	if left, err := f.exists(from); err != nil || !left {
		return "", errors.Join(err, f.sync(parent))
	}
	target, err := f.freeName(parent, t.Name)
	if err != nil {
		return "", err
	}
	if from != copied {
		if t.Stamp != 0 {
			f.remember(path.Join(target, sourceDir), t.Stamp, t.Touched)
		}
		// A rename never replaces a folder that holds anything.
		if err = f.rename(from, target); err == nil {
			return target, f.sync(parent)
		} else if !errors.Is(err, syscall.EXDEV) {
			return "", err
		}
		f.forget(path.Join(target, sourceDir)) // nobody has a copy open
		if err = inTurn(func() error { return f.save(t, func(t *ticket) { t.Target = "" }) }, func() error { return f.copyTree(from, copied) }, func() error { return f.sync(parent) }); err != nil {
			return "", err
		}
	}
	if err = inTurn(func() error { return f.save(t, func(t *ticket) { t.Target = target }) }, func() error { return f.rename(copied, target) }); err != nil {
		return "", err
	}
	return target, f.sync(parent)
}
