package watch

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"
)

const (
	uploadPrefix = "upload-" // of a folder in workDir, which a start removes
	// keysDir has an empty file for each keyed job that has ended, so that its key outlasts its result.
	keysDir = workDir + "/keys"
	keyLife = 90 * 24 * time.Hour
)

// Upload is a job that is being received. Until [Upload.Queue] nothing else sees it, and a crash leaves nothing of it.
type Upload struct {
	folder *Folder
	dir    string
	source io.Closer
}

// Order is what is said of an upload, beside its files.
type Order struct {
	Name, Inbox string
	Rush        bool
	// Key, if set, makes one job of all the uploads that have it.
	Key string
}

// Receive begins an upload, which the caller must close.
func (f *Folder) Receive() (*Upload, error) {
	u := &Upload{folder: f, dir: path.Join(workDir, uploadPrefix+rand.Text())}
	if err := f.mkdir(u.path(".")); err != nil {
		return nil, errors.Join(err, u.Close())
	}
	return u, nil
}

func (u *Upload) path(name string) string { return path.Join(u.dir, "job", sourceDir, name) }

// Add writes one of the job's files, whose name has slashes. A second of one name is an error that wraps fs.ErrExist.
func (u *Upload) Add(name string, from io.Reader) error {
	if slices.ContainsFunc(strings.Split(name, "/"), func(step string) bool { return step == "" || step == "." || step == ".." }) {
		return &fs.PathError{Op: "add", Path: name, Err: fs.ErrInvalid}
	}
	return inTurn(func() error { return u.folder.mkdir(path.Dir(u.path(name))) }, func() error { return u.folder.create(u.path(name), from) })
}

// Files returns those that have been added, until the upload is closed. It may be called once.
func (u *Upload) Files() (fs.FS, error) {
	root, err := u.folder.root.OpenRoot(u.path("."))
	if err == nil {
		u.source = root
	}
	return rootFS{root}, err
}

// Close removes an upload that was not queued.
func (u *Upload) Close() error {
	if u.source != nil {
		_ = u.source.Close() // it was only read
	}
	return u.folder.remove(u.dir)
}

// Queue makes a job of the upload, safe on disk, and returns its ID. If the key has had a job, it returns that one's instead.
func (u *Upload) Queue(o Order) (id string, err error) {
	f, now := u.folder, time.Now()
	t := &ticket{
		Format: ticketFormat, ID: rand.Text(), Name: o.Name, Inbox: o.Inbox, Stage: queued, Since: now, Keyed: o.Key != "",
		due: now, ready: true, orders: &orders{rush: o.Rush},
	}
	if t.Keyed {
		t.ID = idOfKey(o.Key)
	}
	data, err := json.Marshal(t)
	if err == nil && o.Rush {
		err = f.create(path.Join(u.dir, rushFile), bytes.NewReader(nil))
	}
	if err != nil {
		return "", err
	}
	if err := inTurn(func() error { return f.create(path.Join(u.dir, ticketFile), bytes.NewReader(data)) }, func() error { return f.syncTree(u.dir) }); err != nil {
		return "", err
	}
	if err := f.admit(t, u.dir); err != nil {
		return "", err
	}
	// If this fails the job may still be done, which is why a sender that tries again needs a key.
	return t.ID, f.sync(workDir)
}

// admit gives a whole upload its number, unless its key is known.
func (f *Folder) admit(t *ticket, from string) error {
	f.admitting.Lock()
	defer f.admitting.Unlock()
	if t.Keyed {
		// A key is recorded before its ticket goes, so it has to be looked for in this order.
		if f.find(t.ID) != nil {
			return nil
		}
		if known, err := f.exists(path.Join(keysDir, t.ID)); known || err != nil {
			return err
		}
	}
	f.mu.Lock()
	f.last++
	t.number = f.last
	f.mu.Unlock()
	if err := f.rename(from, t.dir()); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.queue = append(f.queue, t)
	f.steer()
	return nil
}

func idOfKey(key string) string {
	sum := sha256.Sum256([]byte(key))
	return base32.StdEncoding.WithPadding(base32.NoPadding).EncodeToString(sum[:16])
}

// recordKey remembers that a keyed job has been done.
func (f *Folder) recordKey(t *ticket) error {
	if !t.Keyed {
		return nil
	}
	err := inTurn(func() error { return f.mkdir(keysDir) }, func() error { return f.create(path.Join(keysDir, t.ID), bytes.NewReader(nil)) })
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return f.sync(keysDir, workDir)
}

// forgetOldKeys keeps their folder from growing for ever.
func (f *Folder) forgetOldKeys() {
	keys, _ := f.list(keysDir) // there may be none
	for _, e := range keys {
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > keyLife {
			_ = f.remove(path.Join(keysDir, e.Name())) // the next start tries again
		}
	}
}
