// Package token keeps the secret that lets a client send and steer jobs. Start at [Ensure].
package token

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
)

// ownName is the file in the root for a daemon with no http.token_file. The page serves nothing from there.
const ownName = ".nfpd-token"

// Read returns the token of the daemon on a root.
func Read(root string, h config.HTTP) (string, error) {
	const most = 1 << 10
	flags := os.O_RDONLY | syscall.O_NONBLOCK
	if h.TokenFile == "" {
		flags |= syscall.O_NOFOLLOW // anyone on the share could put a link there
	}
	f, err := os.OpenFile(cmp.Or(h.TokenFile, filepath.Join(root, ownName)), flags, 0)
	if err != nil {
		return "", err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, most))
	secret := strings.TrimSpace(text.Plain(data))
	if err == nil && (secret == "" || strings.ContainsFunc(secret, func(r rune) bool { return r <= ' ' || r > '~' })) {
		err = fmt.Errorf("%s must hold one word of plain letters, digits and signs; delete it to have one made", f.Name())
	}
	return secret, err
}

// Ensure is [Read], but makes a token that only the user and group can read if there is none.
func Ensure(root string, h config.HTTP) (string, error) {
	if secret, err := Read(root, h); !errors.Is(err, fs.ErrNotExist) {
		return secret, err
	}
	name := cmp.Or(h.TokenFile, filepath.Join(root, ownName))
	f, err := os.CreateTemp(filepath.Dir(name), ownName+"-*")
	if err != nil {
		return "", err
	}
	secret := rand.Text()
	_, err = f.WriteString(secret + "\n")
	if err = errors.Join(err, f.Chmod(0o640), f.Sync(), f.Close()); err == nil {
		err = os.Rename(f.Name(), name)
	}
	if err != nil {
		return "", errors.Join(err, os.Remove(f.Name()))
	}
	return secret, nil
}

// URL returns that of a daemon that listens on an address. For one that listens everywhere, it names this machine.
func URL(address string, h config.HTTP) string {
	host, port, _ := net.SplitHostPort(address)
	if ip := net.ParseIP(host); host == "" || ip.IsUnspecified() {
		name, _ := os.Hostname()
		host = cmp.Or(name, "localhost")
	}
	if h.Cert != "" {
		return "https://" + net.JoinHostPort(host, port)
	}
	return "http://" + net.JoinHostPort(host, port)
}

// Link returns one that signs a browser in. The token is in the fragment, which a browser sends to no server.
func Link(base, secret string) string { return base + "/#token=" + url.QueryEscape(secret) }
