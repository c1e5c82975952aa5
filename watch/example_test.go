package watch_test

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"time"

	"go.uber.org/zap"

	"nfpd/watch"
)

// shouter puts a job's note in capitals, and stops the folder after one job.
type shouter struct{ stop context.CancelFunc }

func (shouter) Do(_ context.Context, job watch.Job) (watch.Result, error) {
	note, err := fs.ReadFile(job.Source, "note.txt")
	return watch.Result{Files: []watch.File{{Name: "loud.txt", Data: bytes.ToUpper(note)}}}, err
}

func (s shouter) Published(name, dir string) {
	fmt.Println(name, "is in", dir)
	s.stop()
}

func Example() {
	check := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	root, err := os.MkdirTemp("", "hot")
	check(err)
	defer func() { check(os.RemoveAll(root)) }()

	const brief = 50 * time.Millisecond
	folder, err := watch.Open(root, watch.Options{Settle: brief, Batch: brief, Poll: time.Second, Stall: time.Minute}, zap.NewNop())
	check(err)
	defer func() { check(folder.Close()) }()
	check(os.WriteFile(filepath.Join(root, "in", "note.txt"), []byte("hello"), 0o644))

	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	check(folder.Run(ctx, shouter{stop}))
	loud, err := os.ReadFile(filepath.Join(root, "out", "note", "loud.txt"))
	check(err)
	fmt.Println(string(loud))
	// Output:
	// note is in out/note
	// HELLO
}
