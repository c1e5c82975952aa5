package api

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"net/http"
	"strings"
	"time"
)

// SetToken changes the token, which signs out every browser that had another. With "", no one is let in.
func (a *API) SetToken(secret string) { a.secret.Store(&secret) }

// ServeHTTP lets in a request from no other site, with the token or the cookie.
func (a *API) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	switch {
	case a.origins.Check(r) != nil:
		Refuse(w, http.StatusForbidden, "the request comes from another site's page; use nfpd's own page, or send it from a program")
	case !strings.HasPrefix(r.URL.Path, "/api/openapi") && !a.knows(r) || strings.Contains(r.URL.Path, ".."):
		w.Header().Set("WWW-Authenticate", "Bearer")
		Refuse(w, http.StatusUnauthorized, `the token is missing or wrong; send "Authorization: Bearer TOKEN", or open the link that "nfpd token" prints`)
	default:
		a.route(w, r)
	}
}

func (a *API) knows(r *http.Request) bool {
	secret := *a.secret.Load()
	if secret == "" {
		return false
	}
	if header := r.Header.Get("Authorization"); header != "" {
		scheme, given, _ := strings.Cut(header, " ")
		return strings.EqualFold(scheme, "Bearer") && same(strings.TrimSpace(given), secret)
	}
	want := cookieFor(secret)
	got, err := r.Cookie(want.Name)
	return err == nil && same(got.Value, want.Value)
}

// same takes a time that tells nothing of the secret, not even its length.
func same(given, secret string) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(secret))
	return subtle.ConstantTimeCompare(a[:], b[:]) == 1
}

// cookieFor returns the page's cookie, from which the token cannot be learned. Its name is that of this daemon, since all ports of a host share their cookies.
func cookieFor(secret string) http.Cookie {
	derive := func(purpose string) string {
		mac := hmac.New(sha256.New, []byte(secret))
		mac.Write([]byte(purpose))
		return hex.EncodeToString(mac.Sum(nil))
	}
	const life = 365 * 24 * time.Hour // a tablet by the machine should stay signed in
	return http.Cookie{
		Name: "nfpd-" + derive("name")[:8], Value: derive("cookie"), Path: Prefix, MaxAge: int(life.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteStrictMode,
	}
}

type cookieOutput struct {
	Cookie http.Cookie `header:"Set-Cookie"`
}

func (a *API) signIn(_ context.Context, in *exchange) (*cookieOutput, error) {
	out := &cookieOutput{cookieFor(*a.secret.Load())}
	out.Cookie.Secure = in.request.TLS != nil
	return out, nil
}

func (a *API) signOut(ctx context.Context, in *exchange) (*cookieOutput, error) {
	out, err := a.signIn(ctx, in)
	out.Cookie.Value, out.Cookie.MaxAge = "", -1
	return out, err
}
