package e2e

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"nfpd/internal/base/testenv"
)

func TestSubmitOverHTTPSWithATokenFile(t *testing.T) {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	dir := t.TempDir()
	write := func(name, kind string, der []byte) string {
		return testenv.Write(t, filepath.Join(dir, name), string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	settings := sets(
		"http.tls_cert="+write("cert", "CERTIFICATE", must1(x509.CreateCertificate(rand.Reader, template, template, public, private))),
		"http.tls_key="+write("key", "PRIVATE KEY", must1(x509.MarshalPKCS8PrivateKey(private))),
		"http.token_file="+testenv.Write(t, filepath.Join(dir, "token"), "\ufeffas-notepad-saves-it\r\n"), "nest.time=0.5s", "http.listen=127.0.0.1:0")
	d := startDaemon(t, t.TempDir(), nil, settings...)
	url := regexp.MustCompile(`https://[\d.:]+`).FindString(d.logged())
	out, _ := nfpd(t, 0, append([]string{"submit", "--wait", "--url", url, testenv.Write(t, filepath.Join(dir, "a.dxf"), plate(40, 30))}, settings...)...)
	wantText(t, out, "complete: 1 of 1")
}
