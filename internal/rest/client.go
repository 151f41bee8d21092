// Package rest is HTTP alone: settings, TLS, retries, limits, paging, and errors without secrets. It knows no route.
package rest

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
)

// Client sends requests to one address. It is safe for concurrent use.
type Client struct {
	config Config
	base   *url.URL
	header http.Header
	http   *http.Client
	quoter quoter

	warnings []error

	hasAnswered          atomic.Bool // some request got a response
	certificateRequested atomic.Bool // the server asked for a client certificate
	gaveUpConnecting     atomic.Bool // some request used up MaxConnectRetries
}

// New checks the settings and returns a client. It sends nothing. The error joins one Error for each bad setting.
func New(config Config) (*Client, error) {
	base, hostErr := config.baseURL()
	token, tokenErr := config.token()
	gatewayHeader, headerErr := config.gatewayHeader()
	roots, skipped, rootsErr := config.rootCAs()
	certificate, certificateErr := config.clientCertificate()
	if err := errors.Join(hostErr, tokenErr, headerErr, rootsErr, certificateErr); err != nil {
		return nil, err
	}
	c := &Client{
		config:   config,
		base:     base,
		header:   requestHeader(config.Version, token, gatewayHeader),
		quoter:   newQuoter(token, gatewayHeader),
		warnings: slices.Concat(config.insecureWarnings(base), apiPathWarnings(base), skipped),
	}
	c.http = &http.Client{
		Transport: newTransport(config, c.tlsConfig(roots, certificate), c.quoter),
		// Following would hand the token to another origin, or turn a write into a GET.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return c, nil
}

// Address is the installation's base URL.
func (c *Client) Address() string { return c.base.String() }

// Warnings returns what is unsafe about the settings, and then what could not be used of them.
func (c *Client) Warnings() []error { return c.warnings }

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Host is the host and port of the address.
func (c *Client) Host() string { return c.base.Host }

// Concurrency is how many requests may be under way at once.
func (c *Client) Concurrency() int { return c.config.MaxConcurrent }
