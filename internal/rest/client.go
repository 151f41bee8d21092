// Package rest is HTTP alone: settings, TLS, retries, limits, paging, and errors without secrets. It knows no route.
package rest

import (
	"errors"
	"net/http"
	"net/url"
)

// Client sends requests to one address. It is safe for concurrent use.
type Client struct {
	config Config
	base   *url.URL
	header http.Header
	http   *http.Client
	quoter quoter
}

// New checks the settings and returns a client. It sends nothing. The error joins one Error for each bad setting.
func New(config Config) (*Client, error) {
	base, hostErr := config.baseURL()
	header, headerErr := config.header()
	tlsConfig, tlsErr := config.tls()
	if err := errors.Join(hostErr, headerErr, tlsErr); err != nil {
		return nil, err
	}
	c := &Client{config: config, base: base, header: header, quoter: newQuoter(config)}
	c.http = &http.Client{
		Transport: newTransport(config, tlsConfig, c.quoter),
		// Following would hand the token to another origin, or turn a write into a GET.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	if config.Transport != nil {
		c.http.Transport = config.Transport
	}
	return c, nil
}

// Address is the installation's base URL.
func (c *Client) Address() string { return c.base.String() }

// Warnings returns what is unsafe about the settings.
func (c *Client) Warnings() []error { return c.config.warnings(c.base) }

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Host is the host and port of the address.
func (c *Client) Host() string { return c.base.Host }

// Concurrency is how many requests may be under way at once.
func (c *Client) Concurrency() int { return c.config.MaxConcurrent }
