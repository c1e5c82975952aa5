package api

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"nfpd/internal/base/text"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/internal/job/result"
	"nfpd/watch"
)

// Keyed is a request that may be sent again.
type Keyed struct {
	Key string `header:"Idempotency-Key" maxLength:"255" doc:"All requests with one key make one job, for 90 days"`
}

type sendInput struct {
	exchange
	Keyed
}

func (a *API) send(ctx context.Context, in *sendInput) (*jobOutput, error) {
	return a.accept(ctx, in.Key, func(files *intake) (o watch.Order, err error) {
		fields, err := files.readForm(&in.exchange, "name", "material", "rush", "changes")
		if err != nil {
			return o, err
		}
		switch strings.ToLower(strings.TrimSpace(fields["rush"])) {
		case "true", "1", "yes", "on":
			o.Rush = true
		case "", "false", "0", "no", "off":
		default:
			return o, huma.Error422UnprocessableEntity("rush is " + text.Quote(fields["rush"]) + "; send true or false")
		}
		o.Name = cmp.Or(strings.TrimSpace(fields["name"]), nameAfter(files.names))
		o.Inbox, err = files.addFields(fields)
		return o, err
	})
}

// addFields keeps a form's changes among its files, and returns its material.
func (in *intake) addFields(fields map[string]string) (material string, err error) {
	if material, err = in.Config().FindMaterial(strings.TrimSpace(fields["material"])); err != nil {
		return "", huma.Error422UnprocessableEntity(err.Error())
	}
	var changes order.Changes
	decoder := json.NewDecoder(strings.NewReader(cmp.Or(fields["changes"], "{}")))
	if decoder.DisallowUnknownFields(); decoder.Decode(&changes) != nil {
		return "", huma.Error422UnprocessableEntity(`the changes cannot be read; send JSON such as {"quantities": {"bracket.dxf": 4}}`)
	}
	return material, in.addChanges(material, changes)
}

// addChanges writes some changes as one file, the later over the earlier.
func (in *intake) addChanges(material string, all ...order.Changes) error {
	var merged order.Changes
	for _, c := range all {
		merged.Add(c)
	}
	if err := merged.Check(in.Config(), material); err != nil {
		return huma.Error422UnprocessableEntity(strings.TrimPrefix(err.Error(), order.ChangesName+": "))
	}
	data, err := merged.Encode()
	if err != nil {
		return huma.Error422UnprocessableEntity("a setting has a value that TOML cannot hold; give text, numbers, true, false or lists of them")
	}
	if len(data) == 0 {
		return nil
	}
	return in.add(order.ChangesName, bytes.NewReader(data))
}

func nameAfter(files []string) string {
	first := files[max(0, slices.IndexFunc(files, func(name string) bool { return part.IsDrawing(name) || order.IsZip(name) }))]
	name := cmp.Or(strings.TrimSuffix(first, path.Ext(first)), "job")
	if len(files) > 1 {
		name += fmt.Sprintf("+%d", len(files)-1)
	}
	return name
}

// accept queues the files that fill adds, and answers with the job once it is safe on disk.
func (a *API) accept(ctx context.Context, key string, fill func(*intake) (watch.Order, error)) (*jobOutput, error) {
	if len(a.Folder().Queue()) >= mostQueued {
		return nil, tooBusy(fmt.Sprintf("%d jobs are waiting", mostQueued))
	}
	files, err := a.begin()
	if err != nil {
		return nil, err
	}
	defer files.end()
	o, err := fill(files)
	if err != nil {
		return nil, err
	}
	if o.Key, o.Name = key, strings.ToValidUTF8(o.Name, "_"); len(o.Name) > 2*mostName {
		return nil, huma.Error422UnprocessableEntity(fmt.Sprintf("the name is over %d bytes; shorten it", 2*mostName))
	}
	id, err := files.Queue(o)
	if err != nil {
		return nil, a.diskFault(err)
	}
	out, err := a.await(ctx, id, 0)
	if err != nil {
		return nil, huma.NewError(http.StatusGone, "that key's job was done, and its result has been taken away; to cut it again, send it with a new key")
	}
	return out, nil
}

// Retry is what a new job of the same originals does otherwise.
type Retry struct {
	order.Changes
	Name string `json:"name,omitempty" doc:"By default that of the old job"`
	Rush bool   `json:"rush,omitempty"`
}

type retryInput struct {
	OfJob
	Keyed
	Body *Retry
}

func (a *API) retry(ctx context.Context, in *retryInput) (*jobOutput, error) {
	e, err := a.result(in.ID)
	if err != nil {
		return nil, err
	}
	asked, originals := cmp.Or(in.Body, &Retry{}), a.Ledger.Root().Sub(path.Join(e.Dir, result.SourceFolder))
	return a.accept(ctx, in.Key, func(files *intake) (o watch.Order, err error) {
		o = watch.Order{Name: cmp.Or(asked.Name, e.Name), Rush: asked.Rush}
		if o.Inbox, err = a.Config().FindMaterial(a.Ledger.MaterialOf(e)); err != nil {
			return o, huma.Error409Conflict(err.Error())
		}
		earlier, err := files.copyOriginals(originals)
		if err == nil {
			err = files.addChanges(o.Inbox, append(earlier, asked.Changes)...)
		}
		if err == nil {
			err = files.checkNames(asked.Changes)
		}
		return o, err
	})
}

// copyOriginals adds all of a result's originals but their changes, which it returns.
func (in *intake) copyOriginals(originals fs.FS) (changes []order.Changes, err error) {
	gone := huma.Error409Conflict("the job's originals have gone, or cannot be read; send the files again")
	err = fs.WalkDir(originals, ".", func(name string, e fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return gone
		case !e.Type().IsRegular():
			return nil
		case order.IsChanges(name):
			data, _ := order.FileIn(originals, name).Read()
			c, err := order.DecodeChanges(name, data)
			if changes = append(changes, c); err != nil || data == nil {
				return huma.Error409Conflict(name + " among the originals cannot be read; mend or delete it")
			}
			return nil
		}
		f, err := originals.Open(name)
		if err != nil {
			return gone
		}
		defer f.Close()
		return in.add(name, f)
	})
	if err == nil && len(in.names) == 0 {
		return nil, gone
	}
	return changes, err
}

// checkNames refuses a change for a file that the job does not have. One in a zip is left for the job to judge.
func (in *intake) checkNames(c order.Changes) error {
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(c.Quantities)), maps.Keys(c.Files)) {
		if !slices.ContainsFunc(in.names, func(own string) bool { return own == name || order.IsZip(own) && strings.HasPrefix(name, own+"/") }) {
			return huma.Error422UnprocessableEntity("the job has no file " + text.Quote(name) + "; name it as the job's quantities and problems do")
		}
	}
	return nil
}
