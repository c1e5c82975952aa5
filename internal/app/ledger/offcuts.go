package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"syscall"

	"nfpd/internal/base/limit"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/result"
)

// ErrGivenBack keeps a remnant and its own offcut from being in stock together.
var ErrGivenBack = errors.New("the remnant that the sheet is cut from has left its result, so it may be in stock again")

// cutMark names the folder in a result that says that a sheet is cut. It holds the offcuts that have yet to reach the stock.
func cutMark(e Entry, number int) string {
	return path.Join(e.Dir, fmt.Sprintf(".nfpd-cut-%02d", number))
}

// IsCut reports whether a sheet, counted from 1, has been marked as cut and its offcuts put in stock.
func (l *Ledger) IsCut(e Entry, number int, s layout.Sheet) bool {
	f, _, err := l.root.Open(cutMark(e, number))
	if err != nil {
		return false
	}
	defer f.Close()
	left, _ := f.Readdirnames(1)
	return len(left)+len(l.offcutsLeft(e, s)) == 0
}

// offcutsLeft returns the files of a sheet's offcuts that are still in its result. One that has gone was moved by hand.
func (l *Ledger) offcutsLeft(e Entry, s layout.Sheet) (names []string) {
	offcuts := s.Offcuts
	if len(offcuts) == 0 {
		offcuts = []layout.Offcut{{File: s.Remnant}} // as release 1 has it
	}
	for _, o := range offcuts {
		if result.IsOffcutName(o.File) && l.root.Has(path.Join(e.Dir, o.File)) {
			names = append(names, o.File)
		}
	}
	return names
}

// MarkCut moves a sheet's offcuts to the stock, with a copy for each repeat, and returns their new names. Every file
// is moved and never left behind, so no second call, crash or hand can put one there twice. A call that was cut short is finished by the next.
func (l *Ledger) MarkCut(e Entry, number int, s layout.Sheet) (shelved []string, err error) {
	l.shelving.Lock()
	defer l.shelving.Unlock()
	root, err := os.OpenRoot(string(l.root))
	if err != nil {
		return nil, err
	}
	defer root.Close()
	mark, shelf := cutMark(e, number), path.Join(result.StockFolder, cmp.Or(s.Material, result.DefaultShelf))
	if path.Dir(shelf) != result.StockFolder || s.Repeat > limit.Quantity {
		return nil, fmt.Errorf("%s is damaged", layout.FileName)
	}
	own := l.offcutsLeft(e, s)
	if _, err := root.Lstat(mark); errors.Is(err, fs.ErrNotExist) {
		if s.Stock != "" && !l.root.Has(path.Join(e.Dir, s.Stock)) {
			return nil, ErrGivenBack
		}
		if err := l.copyForRepeats(root, e, own, s.Repeat, mark); err != nil {
			return nil, err
		}
	}
	var waiting []string
	for _, name := range own {
		waiting = append(waiting, path.Join(e.Dir, name))
	}
	for _, name := range l.root.Names(mark) {
		waiting = append(waiting, path.Join(mark, name))
	}
	if err := root.MkdirAll(shelf, 0o777); err != nil {
		return nil, err
	}
	for _, from := range waiting {
		const letters = 8 // of the ID
		to := path.Join(shelf, fmt.Sprintf("%s-%s-%s.dxf", strings.TrimSuffix(path.Base(from), ".dxf"), e.Ended.Format("20060102"), strings.ToLower(e.ID[:letters])))
		if err := l.move(root, from, to); err != nil {
			return shelved, err
		}
		shelved = append(shelved, to)
	}
	return shelved, errors.Join(l.sync(shelf), l.sync(mark), l.sync(e.Dir))
}

// copyForRepeats makes the mark, whole or not at all.
func (l *Ledger) copyForRepeats(root *os.Root, e Entry, names []string, repeat int, mark string) error {
	temp := mark + ".new"
	if err := errors.Join(root.RemoveAll(temp), root.Mkdir(temp, 0o777)); err != nil {
		return err
	}
	for _, name := range names {
		for n := 2; n <= repeat; n++ {
			if err := l.copy(root, path.Join(e.Dir, name), path.Join(temp, fmt.Sprintf("%s-copy%d.dxf", strings.TrimSuffix(name, path.Ext(name)), n))); err != nil {
				return err
			}
		}
	}
	if err := l.sync(temp); err != nil {
		return err
	}
	return errors.Join(root.Rename(temp, mark), l.sync(e.Dir))
}

func (l *Ledger) move(root *os.Root, from, to string) error {
	if err := root.Rename(from, to); !errors.Is(err, syscall.EXDEV) {
		return err
	}
	temp := path.Join(path.Dir(to), ".nfpd-offcut.new")
	if err := l.copy(root, from, temp); err != nil {
		return err
	}
	if err := errors.Join(root.Rename(temp, to), l.sync(path.Dir(to))); err != nil {
		return err
	}
	return root.Remove(from)
}

func (l *Ledger) copy(root *os.Root, from, to string) error {
	data := l.root.Contents(from, limit.FileBytes)
	if len(data) == 0 {
		return fmt.Errorf("%s cannot be read", from)
	}
	if err := errors.Join(root.RemoveAll(to), root.WriteFile(to, data, 0o666)); err != nil {
		return err
	}
	return l.sync(to)
}

func (l *Ledger) sync(name string) error {
	f, _, err := l.root.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := f.Sync(); !errors.Is(err, syscall.EINVAL) { // some network file systems cannot sync a folder
		return err
	}
	return nil
}
