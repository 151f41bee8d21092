package rest

import (
	"context"
	"math/rand/v2"
	"net/http"
	"time"

	"github.com/hashicorp/go-retryablehttp"

	"terraform-provider-iomete/internal/failure"
)

const maxWait = 30 * time.Second

// retrier resends a read after any passing failure, and a write only if the
// server cannot have acted on it. Other writes are the caller's to resend.
func (c *Client) retrier(r Request) *retryablehttp.Client {
	retries := c.config.MaxRetries
	if r.bestEffort {
		retries = min(retries, 1)
	}
	return &retryablehttp.Client{
		HTTPClient:   c.http,
		RetryMax:     retries,
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
		Backoff: func(_, _ time.Duration, attempt int, resp *http.Response) time.Duration {
			var last attemptError
			if resp != nil {
				last.status, last.retryAfter = resp.StatusCode, resp.Header.Get("Retry-After")
			}
			return c.backoff(attempt, last)
		},
		CheckRetry: func(ctx context.Context, resp *http.Response, err error) (bool, error) {
			var e *failure.Error
			if err != nil {
				e = c.networkError(ctx, r, err)
			} else {
				e = &failure.Error{Kind: kindOfStatus(resp.StatusCode)}
			}
			if r.method == http.MethodGet {
				return failure.Is(e, failure.RateLimited, failure.Unreachable, failure.ServerFailed), nil
			}
			return e.Kind == failure.RateLimited || e.Kind == failure.Unreachable && causeOf(e).unsent, nil
		},
	}
}

// backoff doubles with each attempt, or follows Retry-After, up to maxWait. The
// jitter only adds, so that the server's wish is never undercut.
func (c *Client) backoff(attempt int, last attemptError) time.Duration {
	resp := &http.Response{StatusCode: last.status, Header: http.Header{"Retry-After": {last.retryAfter}}}
	wait := retryablehttp.DefaultBackoff(c.config.RetryWait, maxWait, attempt, resp)
	if wait < 0 || wait > maxWait {
		wait = maxWait
	}
	return wait + rand.N(wait/4+c.config.RetryWait/4+1) //nolint:gosec // Jitter needs no secrecy.
}

// WaitToResend waits after a write failed with err, and reports whether another attempt is allowed.
func (c *Client) WaitToResend(ctx context.Context, attempt int, err error) bool {
	return attempt < c.config.MaxRetries && sleep(ctx, c.backoff(attempt, causeOf(err)))
}

// Pause waits before the next round of a poll, and reports whether ctx allows one.
func (c *Client) Pause(ctx context.Context, round int) bool {
	return sleep(ctx, c.backoff(min(round, 3), attemptError{}))
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
