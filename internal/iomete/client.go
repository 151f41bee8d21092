// Package iomete is the client of IOMETE's identity API. It keeps the API's
// quirks to itself: callers see values and kinds of error, never a status code.
package iomete

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"terraform-provider-iomete/internal/access"
)

// Client talks to one installation for the length of one run. It is safe for concurrent use.
type Client struct {
	config  Config
	base    *url.URL
	header  http.Header
	http    *http.Client
	quoter  quoter
	warming sync.Map // the id of a new domain or its bundle → when its 403s start to count

	// What the run has learnt about the installation.
	postBody       bodyChoice
	noActorRoute   atomic.Bool
	listsCarryRows shared[bool]

	flags    shared[map[string]bool]
	username shared[string]
	domains  shared[[]domainJSON]
	catalogs sharedBy[string, Catalog]
	exists   sharedBy[access.Actor, bool]
	groups   sharedBy[string, []string]
	roles    sharedBy[string, []string]
	actors   sharedBy[string, Holdings]
	members  sharedBy[string, map[access.Actor]string]
	bundles  sharedBy[string, BundleList]
	moves    moves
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
	return c, nil
}

// Address is the installation's base URL.
func (c *Client) Address() string { return c.base.String() }

// Warnings returns what is unsafe about the settings.
func (c *Client) Warnings() []error { return c.config.warnings(c.base) }

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Map calls f on each item, as many at once as the client sends requests, and
// returns the results in order. After an error it starts no more, but lets those
// under way finish, because a write that is cut off has an unknown outcome.
func Map[In, Out any](ctx context.Context, c *Client, items []In, f func(context.Context, In) (Out, error)) ([]Out, error) {
	results := make([]Out, len(items))
	group, failed := errgroup.WithContext(context.WithoutCancel(ctx))
	group.SetLimit(c.config.MaxConcurrent)
	for i, item := range items {
		group.Go(func() (err error) {
			if failed.Err() == nil {
				results[i], err = f(ctx, item)
			}
			return err
		})
	}
	err := group.Wait()
	return results, err
}
