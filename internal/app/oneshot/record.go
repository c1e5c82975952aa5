package oneshot

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"maps"
	"path"
	"strconv"
	"strings"

	"nfpd/internal/job/result"
)

// record gives the digests that each file may have: two while one result replaces another.
type record map[string][]digest

// digest is a SHA-256 in hexadecimal.
type digest string

// anyContents stands for the digest of a file that a result without a record names.
const anyContents digest = "*"

func (o *output) readRecord() record {
	read := func(name string) []byte {
		if !o.isPlainFile(name) {
			return nil
		}
		data, _ := o.root.ReadFile(name) // then nothing counts as recorded
		return data
	}
	var stored map[string][]digest
	r := record{}
	if json.Unmarshal(read(recordName), &stored) == nil {
		for quoted, digests := range stored {
			if name, err := strconv.Unquote(`"` + quoted + `"`); err == nil {
				r[name] = digests
			}
		}
	} else if earlier, ok := result.Recognise(read); ok {
		for _, name := range earlier.Files {
			r[name] = []digest{anyContents}
		}
	}
	// The record is only a file, so it is not believed about anything that no result has.
	maps.DeleteFunc(r, func(name string, _ []digest) bool {
		top, _, _ := strings.Cut(name, "/")
		return name != path.Clean(name) || !result.IsOwnName(name) && top != result.SourceFolder && top != result.StockFolder
	})
	return r
}

func (o *output) writeRecord(r record) error {
	stored := map[string][]digest{}
	for name, digests := range r {
		quoted := strconv.Quote(name) // a name need not be UTF-8, and JSON must
		stored[quoted[1:len(quoted)-1]] = digests
	}
	data, err := json.MarshalIndent(stored, "", " ")
	if err != nil {
		return err
	}
	temp := path.Join(stageName, recordName)
	if _, err = o.create(temp, strings.NewReader(string(data)+"\n")); err != nil {
		return err
	}
	return o.root.Rename(temp, recordName)
}

func digestOf(f file) digest {
	r, err := f.open()
	if err != nil {
		return ""
	}
	defer r.Close()
	h := sha256.New()
	if _, err := io.Copy(h, r); err != nil {
		return ""
	}
	return digest(hex.EncodeToString(h.Sum(nil)))
}
