package rest

import (
	"bytes"
	"context"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/hashicorp/go-retryablehttp"

	"terraform-provider-iomete/internal/failure"
)

// Request is one call. Its methods return a changed copy.
type Request struct {
	method, path string
	route        string // the path with its placeholders
	query        url.Values
	body         []byte
	subject      string
	ifDenied     string
	bestEffort   bool
	once         bool
	short        bool
	onePass      bool
	maxPages     int
}

// NewRequest fills the placeholders of a path such as /things/{id}, escaping each value once.
func NewRequest(method, path string, values ...string) Request {
	r := Request{method: method, route: path}
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if !strings.HasPrefix(segment, "{") {
			continue
		}
		segments[i] = url.PathEscape(values[0])
		if strings.Trim(values[0], ".") == "" { // or a server would take it for a step up the path
			segments[i] = strings.ReplaceAll(values[0], ".", "%2E")
		}
		values = values[1:]
	}
	r.path = strings.Join(segments, "/")
	return r
}

// About names what the request is about, for Config.RetryForbidden.
func (r Request) About(subject string) Request {
	r.subject = subject
	return r
}

// IfDenied sets the remedy for IOMETE's own 403.
func (r Request) IfDenied(remedy string) Request {
	r.ifDenied = remedy
	return r
}

// Where adds a query parameter.
func (r Request) Where(name, value string) Request {
	query := url.Values{name: {value}}
	maps.Copy(query, r.query)
	r.query = query
	return r
}

// Sending sets the JSON body.
func (r Request) Sending(body []byte) Request {
	r.body = body
	return r
}

// BestEffort marks a request on whose answer nothing depends, so that it is not worth a long wait.
func (r Request) BestEffort() Request {
	r.bestEffort = true
	return r
}

// Once marks a request that is never retried, because its failure is an answer.
func (r Request) Once() Request {
	r.once = true
	return r
}

// ShortList marks a list that is known to come whole, or to be far shorter than a page.
func (r Request) ShortList() Request {
	r.short = true
	return r
}

// OnePass has List read only once, for a caller that has another way to notice an entry that was
// skipped. A list of more than maxPages pages is the error TooLarge, unless that is AllPages.
func (r Request) OnePass(maxPages int) Request {
	r.onePass, r.maxPages = true, maxPages
	return r
}

func (r Request) String() string { return r.method + " " + r.path }

// Do returns the body of a successful response.
func (c *Client) Do(ctx context.Context, r Request) ([]byte, error) {
	for round := 0; ; round++ {
		body, err := c.send(ctx, r)
		if !c.denialWillPass(r, err) || !c.Pause(ctx, round) {
			return body, err
		}
	}
}

func (c *Client) denialWillPass(r Request, err error) bool {
	return failure.Is(err, failure.Forbidden) && c.config.RetryForbidden != nil && c.config.RetryForbidden(r.subject)
}

func (c *Client) send(ctx context.Context, r Request) ([]byte, error) {
	address := c.Address() + r.path
	if r.query != nil {
		address += "?" + r.query.Encode()
	}
	req, err := retryablehttp.NewRequestWithContext(ctx, r.method, address, nil)
	if err != nil {
		return nil, c.networkError(ctx, r, err)
	}
	req.Header = c.header.Clone()
	// Given a nil slice, retryablehttp would announce a body over HTTP/2, which some gateways refuse.
	if len(r.body) > 0 {
		req.Header.Set("Content-Type", "application/json")
		if err := req.SetBody(r.body); err != nil {
			return nil, c.networkError(ctx, r, err)
		}
	}
	var waitsToRetry bool
	resp, err := c.retrier(r, &waitsToRetry).Do(req)
	if err != nil {
		r.observed(ctx, 0, nil)
		if waitsToRetry { // so the server has acted on no attempt of a write
			return nil, Unsent(c.networkError(ctx, r, err))
		}
		return nil, c.networkError(ctx, r, err)
	}
	defer func() { _ = resp.Body.Close() }()
	var copied bytes.Buffer // the transport holds the whole body, so this takes one allocation
	if _, err := io.Copy(&copied, resp.Body); err != nil {
		return nil, c.networkError(ctx, r, err)
	}
	body := copied.Bytes()
	r.observed(ctx, resp.StatusCode, body)
	return body, c.responseError(r, resp, body)
}

func succeeded(status int) bool {
	return status >= http.StatusOK && status < http.StatusMultipleChoices
}
