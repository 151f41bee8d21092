package rest

import (
	"context"
	"errors"
	"maps"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/net/http/httpguts"

	"terraform-provider-iomete/internal/failure"
)

// The environment variables that the provider and the commands read.
const (
	EnvHost     = "IOMETE_HOST"
	EnvToken    = "IOMETE_API_TOKEN" //nolint:gosec // The variable's name, not a credential.
	EnvCACert   = "IOMETE_CA_CERT_FILE"
	EnvInsecure = "IOMETE_INSECURE_SKIP_VERIFY"
)

// Config is how to reach one installation. Start from FromEnvironment or Defaults.
type Config struct {
	Host, Token                 string
	CACertFile, CACertPEM       string
	ClientCertPEM, ClientKeyPEM string
	InsecureSkipVerify          bool
	Headers                     map[string]string

	RequestTimeout    time.Duration
	MaxRetries        int
	RetryWait         time.Duration // before the first retry; it doubles from there
	MaxConcurrent     int
	RequestsPerSecond float64 // zero means unlimited

	Version string                          // for the User-Agent
	Log     func(context.Context, Exchange) // called after each attempt

	// Transport replaces the network, for tests of what is decoded. It may be nil.
	Transport http.RoundTripper
	// RetryForbidden reports whether a 403 about a request's subject will pass. It may be nil.
	RetryForbidden func(subject string) bool
}

// Exchange is one attempt at a request. It has no header and no body, so it is safe to log.
type Exchange struct {
	Method, URI string
	Status      int // zero if there was no response
	Duration    time.Duration
}

// Defaults returns the settings that apply where the user gives none.
func Defaults() Config {
	return Config{
		RequestTimeout: time.Minute,
		MaxRetries:     5,
		RetryWait:      500 * time.Millisecond,
		MaxConcurrent:  16,
		Log:            func(context.Context, Exchange) {},
	}
}

// FromEnvironment returns the defaults, and over them what the environment sets.
func FromEnvironment(version string) (Config, error) {
	c := Defaults()
	c.Version, c.Host, c.Token, c.CACertFile = version, os.Getenv(EnvHost), os.Getenv(EnvToken), os.Getenv(EnvCACert)
	if text := tidy(os.Getenv(EnvInsecure)); text != "" {
		var err error
		if c.InsecureSkipVerify, err = strconv.ParseBool(text); err != nil {
			return c, failure.Errorf(failure.BadSetting, "%s is %q, but must be true or false.", EnvInsecure, text)
		}
	}
	return c, nil
}

func badSetting(setting, format string, args ...any) error {
	e := failure.Errorf(failure.BadSetting, format, args...)
	e.Setting = setting
	return e
}

func missingSetting(setting, env string) error {
	return badSetting(setting, "No %[1]s is set. Set %[1]s in the provider block, or the environment variable %[2]s.", setting, env)
}

// tidy drops what file() and editors leave around a value: line ends and a byte-order mark.
func tidy(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
}

func (c Config) baseURL() (*url.URL, error) {
	host := tidy(c.Host)
	if host == "" {
		return nil, missingSetting("host", EnvHost)
	}
	if !strings.Contains(host, "://") {
		host = "https://" + host
	}
	u, err := url.Parse(strings.TrimRight(host, "/"))
	// The value is not repeated: it may hold a password, or be the token by mistake.
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil ||
		strings.ContainsAny(host, "?#") || strings.HasPrefix(u.Host, "iomt_") {
		return nil, badSetting("host", "The host must be an http or https address without credentials or a query, such as https://iomete.example.com.")
	}
	return u, nil
}

func (c Config) header() (http.Header, error) {
	token := tidy(c.Token)
	var errs []error
	if token == "" {
		errs = append(errs, missingSetting("token", EnvToken))
	} else if strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		errs = append(errs, badSetting("token", "The token holds a space, a line break or a character that is not ASCII. Give the token alone, as UTF-8 text."))
	}
	h := http.Header{"Accept": {"application/json"}, "User-Agent": {"terraform-provider-iomete/" + c.Version}}
	for _, name := range slices.Sorted(maps.Keys(c.Headers)) {
		switch value := tidy(c.Headers[name]); {
		case !httpguts.ValidHeaderFieldName(name):
			errs = append(errs, badSetting("headers", "A key of headers is not a header name, such as X-Gateway-Key."))
		case !httpguts.ValidHeaderFieldValue(value):
			errs = append(errs, badSetting("headers", "The value of the header %s holds a line break or a control character.", name))
		case slices.Contains([]string{"authorization", "x-api-token", "host", "content-type", "content-length"}, strings.ToLower(name)):
			errs = append(errs, badSetting("headers", "The provider sets the header %s itself. Remove it from headers.", name))
		default:
			h.Set(name, value)
		}
	}
	h.Set("X-API-Token", token)
	h.Set("Authorization", "Bearer "+token)
	return h, errors.Join(errs...)
}

func (c Config) warnings(base *url.URL) []error {
	loopback := strings.EqualFold(base.Hostname(), "localhost") || net.ParseIP(base.Hostname()).IsLoopback()
	switch {
	case base.Scheme == "http" && !loopback:
		return []error{failure.Errorf(failure.Insecure, "The token goes to %s over plain HTTP, where anyone on the way can read it. Use an https address.", base.Host)}
	case c.InsecureSkipVerify:
		return []error{failure.Errorf(failure.Insecure, "insecure_skip_verify is on, so anyone on the way can pose as %s and take the token. Set ca_cert_file instead.", base.Host)}
	}
	return nil
}
