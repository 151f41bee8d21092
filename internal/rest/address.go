package rest

import (
	"net"
	"net/url"
	"regexp"
	"strings"

	"terraform-provider-iomete/internal/failure"
)

const hostRule = "The host must be an http or https address without credentials or a query, such as https://iomete.example.com."

// apiPath matches the start of IOMETE's own routes, which the client adds itself.
var apiPath = regexp.MustCompile(`/api/v\d+$`)

// baseURL never repeats a host that it refuses: that may hold a password, or be the token by mistake.
func (c Config) baseURL() (*url.URL, error) {
	host := plainText(c.Host)
	if host == "" {
		return nil, missingSetting("host", EnvHost)
	}
	if !strings.Contains(host, "://") {
		host = "https://" + host
	}
	u, err := url.Parse(strings.TrimRight(host, "/"))
	switch {
	case err != nil || !isWebAddress(u):
		return nil, badSetting("host", hostRule)
	case strings.ContainsAny(host, "?#") && strings.Contains(host, "@"): // what seems to be the server may be half a password
		return nil, badSetting("host", hostRule)
	case strings.ContainsAny(host, "?#"):
		return nil, badSetting("host", "%s If you copied it from a page of the console, set host to %s.", hostRule, origin(u))
	}
	u.Host = strings.ToLower(u.Host)
	return u, nil
}

func isWebAddress(u *url.URL) bool {
	isToken := strings.HasPrefix(u.Host, "iomt_")
	return (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != "" && u.User == nil && !isToken
}

func origin(u *url.URL) string { return u.Scheme + "://" + u.Host }

func (c Config) insecureWarnings(base *url.URL) []error {
	loopback := strings.EqualFold(base.Hostname(), "localhost") || net.ParseIP(base.Hostname()).IsLoopback()
	switch {
	case base.Scheme == "http" && !loopback:
		return []error{failure.Errorf(failure.Insecure, "The token goes to %s over plain HTTP, where anyone on the way can read it. Use an https address.", base.Host)}
	case c.InsecureSkipVerify:
		return []error{failure.Errorf(failure.Insecure, "insecure_skip_verify is on, so anyone on the way can pose as %s and take the token. Set ca_cert_file instead.", base.Host)}
	}
	return nil
}

// apiPathWarnings only warns, because a gateway may well serve IOMETE under such a path.
func apiPathWarnings(base *url.URL) []error {
	if !apiPath.MatchString(base.Path) {
		return nil
	}
	return []error{badSetting("host", "The host ends in %s, which the provider adds itself. Unless a gateway serves IOMETE under that path, set host to %s.",
		apiPath.FindString(base.Path), origin(base)+apiPath.ReplaceAllString(base.EscapedPath(), ""))}
}
