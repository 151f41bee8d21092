package rest

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode"
)

const maxQuoted = 300

// quoter makes text from outside fit for a diagnostic or a log.
type quoter struct{ secrets *strings.Replacer }

func newQuoter(token string, gatewayHeader http.Header) quoter {
	secrets := []string{token}
	for name := range gatewayHeader {
		value := gatewayHeader.Get(name)
		secrets = append(secrets, value)
		// A gateway may echo the credential of "Basic <credential>" on its own.
		if _, credential, ok := strings.Cut(value, " "); ok {
			secrets = append(secrets, credential)
		}
	}
	for _, secret := range secrets {
		inJSON, _ := json.Marshal(secret)
		secrets = append(secrets, url.QueryEscape(secret), string(inJSON[1:len(inJSON)-1]))
	}
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	var pairs []string
	for _, secret := range secrets {
		if secret != "" {
			pairs = append(pairs, secret, "***")
		}
	}
	return quoter{strings.NewReplacer(pairs...)}
}

// quote masks secrets, drops control characters and cuts the text short.
func (q quoter) quote(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsPrint(r):
			return -1
		}
		return r
	}, q.secrets.Replace(text))
	// Again, because dropping a character can join the halves of a secret.
	text = strings.TrimSpace(q.secrets.Replace(text))
	if len(text) > maxQuoted {
		return strings.ToValidUTF8(text[:maxQuoted], "") + "…"
	}
	return text
}

// Quote makes text from the server safe to print: short, on one line, and without secrets.
func (c *Client) Quote(text string) string { return c.quoter.quote(text) }
