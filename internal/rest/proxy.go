package rest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/net/http/httpproxy"
)

// proxyFromEnvironment is http.ProxyFromEnvironment, with the variables read for each client and not once for the process.
func proxyFromEnvironment() func(*http.Request) (*url.URL, error) {
	proxyFor := httpproxy.FromEnvironment().ProxyFunc()
	return func(req *http.Request) (*url.URL, error) { return proxyFor(req.URL) }
}

// proxyRefusal is a proxy's refusal to pass a request on, of which net/http would keep only the status text.
type proxyRefusal struct {
	proxy  string // its host and port, if known
	status int
}

func (p proxyRefusal) Error() string {
	return fmt.Sprintf("%s refused to connect, with %d %s", strings.TrimSpace("the proxy "+p.proxy), p.status, http.StatusText(p.status))
}

func checkProxyResponse(_ context.Context, proxy *url.URL, _ *http.Request, resp *http.Response) error {
	if resp.StatusCode == http.StatusOK {
		return nil
	}
	return proxyRefusal{proxy: proxy.Host, status: resp.StatusCode}
}

// isForbiddenByProxy reports whether a proxy refused by its own rules, so that a retry would get the same answer.
func isForbiddenByProxy(err error) bool {
	refusal, ok := errors.AsType[proxyRefusal](err)
	return ok && refusal.status < http.StatusInternalServerError &&
		refusal.status != http.StatusRequestTimeout && refusal.status != http.StatusTooManyRequests
}

// proxyAdvice is the remedy for a proxy that answered with status, or, if that is zero, could not be reached.
func (c *Client) proxyAdvice(status int) string {
	variable := strings.ToUpper(c.base.Scheme) + "_PROXY"
	bypass := fmt.Sprintf(" If IOMETE can be reached without the proxy, add %s to NO_PROXY.", c.base.Hostname())
	switch {
	case status == 0:
		return "The proxy cannot be reached. Check its address in " + variable + "." + bypass
	case status == http.StatusProxyAuthRequired:
		return "The proxy wants credentials. Put them in " + variable + ", as in http://USER:PASSWORD@proxy.example.com:3128." + bypass
	case status >= http.StatusInternalServerError:
		return "The proxy in " + variable + " cannot reach IOMETE. Check host, and that IOMETE is running." + bypass
	}
	return "Have the proxy in " + variable + " allow " + c.base.Host + "." + bypass
}
