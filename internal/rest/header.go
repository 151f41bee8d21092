package rest

import (
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"
)

// No message in this file repeats a value: each may be a secret.

var (
	bearerPrefix = regexp.MustCompile(`(?i)^(authorization:\s*)?bearer(\s+|$)`)
	ownHeaders   = []string{"authorization", "x-api-token", "host", "content-type", "content-length"}
)

func requestHeader(version, token string, gatewayHeader http.Header) http.Header {
	h := http.Header{"Accept": {"application/json"}, "User-Agent": {"terraform-provider-iomete/" + version}}
	maps.Copy(h, gatewayHeader)
	h.Set("X-API-Token", token)
	h.Set("Authorization", "Bearer "+token)
	return h
}

func (c Config) token() (string, error) {
	token := plainText(bearerPrefix.ReplaceAllString(plainText(c.Token), ""))
	_, isUTF16 := cutUTF16Mark(c.Token)
	switch {
	case isUTF16 && len(token) <= 1: // an environment variable ends at its first zero byte
		return "", badSetting("token", "The token was saved as UTF-16, and the shell has cut it short. Save it as UTF-8.")
	case token == "":
		return "", missingSetting("token", EnvToken)
	case strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return "", badSetting("token", "The token holds a space, a line break or a character that is not ASCII. Give the token alone, as UTF-8 text.")
	}
	return token, nil
}

// gatewayHeader returns the user's own headers: those of the provider block, or else those of the environment.
func (c Config) gatewayHeader() (http.Header, error) {
	if c.Headers != nil {
		return checkHeaders(c.Headers, "headers", "headers")
	}
	headers, err := parseHeaders(plainText(c.headerText))
	if err != nil {
		return nil, err
	}
	return checkHeaders(headers, "", EnvHeaders)
}

// checkHeaders blames its errors on the provider argument setting, if any, and calls their origin source.
func checkHeaders(headers map[string]string, setting, source string) (http.Header, error) {
	h := http.Header{}
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		switch value := trimBlank(headers[name]); {
		case !httpguts.ValidHeaderFieldName(name):
			errs = append(errs, badSetting(setting, "A key of %s is not a header name, such as X-Gateway-Key.", source))
		case !httpguts.ValidHeaderFieldValue(value):
			errs = append(errs, badSetting(setting, "The value of the header %s in %s holds a line break or a control character.", name, source))
		case slices.Contains(ownHeaders, strings.ToLower(name)):
			errs = append(errs, badSetting(setting, "The provider sets the header %s itself. Remove it from %s.", name, source))
		case len(h.Values(name)) > 0 && h.Get(name) != value:
			errs = append(errs, repeatedHeader(setting, source, name))
		default:
			h.Set(name, value)
		}
	}
	return h, errors.Join(errs...)
}

func repeatedHeader(setting, source, name string) error {
	return badSetting(setting, "The header %s is in %s twice. Keep one.", name, source)
}

const headerForms = `Give one "Name: value" on each line, or a JSON object such as {"X-Gateway-Key": "value"}.`

func parseHeaders(text string) (map[string]string, error) {
	headers := map[string]string{}
	if strings.HasPrefix(text, "{") {
		if json.Unmarshal([]byte(text), &headers) != nil {
			return nil, badSetting("", "%s is not a JSON object of strings. %s", EnvHeaders, headerForms)
		}
		return headers, nil
	}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		if trimBlank(line) == "" {
			continue
		}
		name, value, hasColon := strings.Cut(line, ":")
		name = trimBlank(name)
		if !hasColon || !httpguts.ValidHeaderFieldName(name) {
			return nil, badSetting("", "Line %d of %s does not start with a header name and a colon. %s", i+1, EnvHeaders, headerForms)
		}
		if _, repeated := headers[name]; repeated {
			return nil, repeatedHeader("", EnvHeaders, name)
		}
		headers[name] = value
	}
	return headers, nil
}
