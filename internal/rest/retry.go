package rest

import (
	"context"
	"math/rand/v2"
	"net/http"
	"time"

	"github.com/hashicorp/go-retryablehttp"

	"terraform-provider-iomete/internal/failure"
)

// retrier resends a read after any passing failure, and a write only if the
// server cannot have acted on it. Other writes are the caller's to resend.
// waiting is true between two attempts.
func (c *Client) retrier(r Request, waiting *bool) *retryablehttp.Client {
	retries := c.config.MaxRetries
	if r.once {
		retries = 0
	} else if r.bestEffort {
		retries = min(retries, 1)
	}
	attempts := 0
	return &retryablehttp.Client{
		HTTPClient:     c.http,
		RetryMax:       retries,
		ErrorHandler:   retryablehttp.PassthroughErrorHandler,
		RequestLogHook: func(retryablehttp.Logger, *http.Request, int) { *waiting = false },
		Backoff: func(_, _ time.Duration, attempt int, resp *http.Response) time.Duration {
			*waiting = true
			var last attemptError
			if resp != nil {
				last.status, last.retryAfter = resp.StatusCode, resp.Header.Get("Retry-After")
			}
			return c.backoff(attempt, last)
		},
		CheckRetry: func(ctx context.Context, resp *http.Response, err error) (bool, error) {
			attempts++
			if err == nil {
				c.hasAnswered.Store(true)
				kind := kindOfStatus(resp.StatusCode)
				return kind == failure.RateLimited || kind == failure.ServerFailed && r.method == http.MethodGet, nil
			}
			e := c.networkError(ctx, r, err)
			switch {
			case e.Kind != failure.Unreachable, isForbiddenByProxy(err):
				return false, nil
			case causeOf(e).unsent:
				return c.mayConnectAgain(attempts), nil
			}
			return r.method == http.MethodGet, nil
		},
	}
}

// mayConnectAgain reports whether a failure to connect is worth another attempt. A server that has
// answered is probably restarting. One that never has is probably a wrong address, which the user
// should hear of soon, and without waiting again for each resource.
func (c *Client) mayConnectAgain(attempts int) bool {
	if c.hasAnswered.Load() {
		return true
	}
	if attempts > c.config.MaxConnectRetries {
		c.gaveUpConnecting.Store(true)
	}
	return !c.gaveUpConnecting.Load()
}

// backoff doubles with each attempt, or follows Retry-After, up to MaxRetryWait. The
// jitter only adds, so that the server's wish is never undercut.
func (c *Client) backoff(attempt int, last attemptError) time.Duration {
	resp := &http.Response{StatusCode: last.status, Header: http.Header{"Retry-After": {last.retryAfter}}}
	wait := retryablehttp.DefaultBackoff(c.config.RetryWait, c.config.MaxRetryWait, attempt, resp)
	if wait < 0 || wait > c.config.MaxRetryWait {
		wait = c.config.MaxRetryWait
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
