package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"nfpd/internal/app/api"
	"nfpd/internal/app/oneshot"
	"nfpd/internal/app/submit"
	"nfpd/internal/app/token"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
)

// serviceRoot is the hot folder of the packaged service.
const serviceRoot = "/srv/nfpd"

func readToken(root string, h config.HTTP) (string, error) {
	secret, err := token.Read(cmp.Or(root, serviceRoot), h)
	if err != nil {
		return "", misuse(fmt.Errorf("the token cannot be read: %w; name the daemon's root, or its http.token_file, as a user in its group", err))
	}
	return secret, nil
}

type tokenCommand struct {
	Root  string `arg:"" optional:"" env:"NFPD_ROOT" help:"The daemon's hot folder; by default /srv/nfpd."`
	Plain bool   `help:"Print only the token, for a program."`
	settingsFlags
}

func (c tokenCommand) Run() error {
	cfg, err := c.load()
	if err != nil {
		return err
	}
	h := cfg.Base().HTTP
	secret, err := readToken(c.Root, h)
	if err == nil && !c.Plain {
		secret = token.Link(token.URL(h.Listen, h), secret)
	}
	if err == nil {
		_, err = fmt.Println(secret)
	}
	return err
}

type submitCommand struct {
	Paths    []string `arg:"" name:"path" help:"Part files, folders or zips."`
	Wait     bool     `help:"Wait for the job's end, and exit as nest does."`
	Out      string   `placeholder:"DIR" help:"Wait, and put a copy of the result here."`
	Name     string   `help:"The job's name; by default that of its one path."`
	Material string   `placeholder:"NAME" help:"The material of parts that name none."`
	Rush     bool     `help:"Have it go next."`
	URL      string   `env:"NFPD_URL" help:"The daemon's; by default from http.listen."`
	Root     string   `env:"NFPD_ROOT" placeholder:"DIR" help:"The daemon's hot folder, which has the token unless NFPD_TOKEN or http.token_file is set; by default /srv/nfpd."`
	settingsFlags
}

func (c submitCommand) client() (*submit.Client, error) {
	cfg, err := c.load()
	if err != nil {
		return nil, err
	}
	h, secret := cfg.Base().HTTP, os.Getenv("NFPD_TOKEN")
	if secret == "" {
		if secret, err = readToken(c.Root, h); err != nil {
			return nil, err
		}
	}
	return submit.New(cmp.Or(c.URL, token.URL(h.Listen, h)), secret, h.Cert)
}

func (c submitCommand) Run(ctx context.Context) error {
	client, err := c.client()
	if err != nil {
		return err
	}
	files, err := oneshot.New(c.Paths, c.Out)
	if err != nil {
		return misuse(err)
	}
	defer func() { _ = files.Close() }() // it holds only a lock
	j, err := client.Send(ctx, submit.Order{Files: files, Name: cmp.Or(c.Name, files.Name), Material: c.Material, Rush: c.Rush})
	if errors.Is(err, submit.ErrRefused) {
		return misuse(err)
	} else if err != nil {
		return err
	}
	if !c.Wait && c.Out == "" {
		text.Say(os.Stdout, "%s: job %s, with the ID %s", j.State, text.Quote(j.Name), j.ID)
		return nil
	}
	if j, err = client.Wait(ctx, j); err != nil {
		return err
	}
	if c.Out != "" {
		fetched, err := client.Fetch(ctx, j)
		if err == nil {
			err = files.Write(&job.Result{Files: fetched})
		}
		if err != nil {
			return fmt.Errorf("the result is in %s of the daemon's root, but was not copied: %w", text.Line(j.Folder), err)
		}
	}
	return summarise(j, cmp.Or(c.Out, j.Folder))
}

func summarise(j api.Job, where string) error {
	for _, p := range j.Problems {
		text.Say(os.Stderr, "%s [%s] %s", p.Severity, p.Code, layout.Problem{File: p.File, Message: p.Message})
	}
	if j.Sheets == 0 {
		text.Say(os.Stdout, "%s: nothing to cut; see %s", j.State, where)
		return errFailed
	}
	text.Say(os.Stdout, "%s: %d of %s on %s; written to %s", j.State, j.Placed, text.Count(j.Ordered, "piece"), text.Count(j.Sheets, "sheet"), where)
	return exitFor(layout.Status(j.State))
}
