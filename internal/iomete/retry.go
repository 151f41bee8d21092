package iomete

import (
	"context"
	"math/rand/v2"
	"net/http"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

const (
	maxWait = 30 * time.Second
	warmUp  = time.Minute // how long a new domain may deny its own creator
)

// retrier resends a read after any passing failure, and a write only if the
// server cannot have acted on it. Other writes are commit's to resend.
func (c *Client) retrier(r request) *retryablehttp.Client {
	retries := c.config.MaxRetries
	if r.advisory {
		retries = min(retries, 1)
	}
	return &retryablehttp.Client{
		HTTPClient:   c.http,
		RetryMax:     retries,
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
		Backoff: func(_, _ time.Duration, attempt int, resp *http.Response) time.Duration {
			last := &Error{}
			if resp != nil {
				last.status, last.retryAfter = resp.StatusCode, resp.Header.Get("Retry-After")
			}
			return c.backoff(attempt, last)
		},
		CheckRetry: func(ctx context.Context, resp *http.Response, err error) (bool, error) {
			var e *Error
			if err != nil {
				e = c.networkError(ctx, r, err)
			} else {
				e = &Error{Kind: kindOfStatus(resp.StatusCode)}
			}
			if r.method == http.MethodGet {
				return Is(e, RateLimited, Unreachable, ServerFailed), nil
			}
			return e.Kind == RateLimited || e.Kind == Unreachable && e.unsent, nil
		},
	}
}

// backoff doubles with each attempt, or follows Retry-After, up to maxWait. The
// jitter only adds, so that the server's wish is never undercut.
func (c *Client) backoff(attempt int, last *Error) time.Duration {
	resp := &http.Response{StatusCode: last.status, Header: http.Header{"Retry-After": {last.retryAfter}}}
	wait := retryablehttp.DefaultBackoff(c.config.RetryWait, maxWait, attempt, resp)
	if wait < 0 || wait > maxWait {
		wait = maxWait
	}
	return wait + rand.N(wait/4+c.config.RetryWait/4+1) //nolint:gosec // Jitter needs no secrecy.
}

// pause waits before the next round of a poll, and reports whether ctx allows one.
func (c *Client) pause(ctx context.Context, round int) bool {
	return sleep(ctx, c.backoff(min(round, 3), &Error{}))
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// expectWarmUp has 403s about a domain that this run created retried for a while.
func (c *Client) expectWarmUp(domainID string) { c.warming.Store(domainID, time.Now().Add(warmUp)) }

// shareWarmUp extends a domain's warm-up, if it has one, to one of its bundles.
func (c *Client) shareWarmUp(domainID, bundleID string) {
	if until, ok := c.warming.Load(domainID); ok {
		c.warming.Store(bundleID, until)
	}
}

func (c *Client) warmingUp(id string) bool {
	value, _ := c.warming.Load(id)
	until, _ := value.(time.Time)
	return time.Now().Before(until)
}
