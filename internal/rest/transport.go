package rest

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"io"
	"net/http"
	"time"

	"github.com/hashicorp/go-cleanhttp"
	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"

	"terraform-provider-iomete/internal/failure"
)

const (
	maxResponseBytes = 32 << 20
	maxSilence       = 15 * time.Second // on an HTTP/2 connection before a ping, and again before the ping counts as lost
)

// transport makes one attempt at a request, within the limits on concurrency,
// rate, time and size. It reads the whole body, so that a reply which breaks off
// is retried like one that never came.
type transport struct {
	*http.Transport
	config Config
	quoter quoter
	slots  *semaphore.Weighted
	pace   *rate.Limiter
}

func newTransport(config Config, tlsConfig *tls.Config, q quoter) *transport {
	pooled := cleanhttp.DefaultPooledTransport()
	pooled.TLSClientConfig = tlsConfig
	pooled.Proxy, pooled.OnProxyConnectResponse = proxyFromEnvironment(), checkProxyResponse
	// An HTTP/2 connection outlives a request that timed out. Without pings, every retry would go down the same dead one.
	silence := min(maxSilence, config.RequestTimeout)
	pooled.HTTP2 = &http.HTTP2Config{SendPingTimeout: silence, PingTimeout: silence}
	pooled.MaxIdleConns, pooled.MaxIdleConnsPerHost = config.MaxConcurrent, config.MaxConcurrent
	return &transport{
		Transport: pooled,
		config:    config,
		quoter:    q,
		slots:     semaphore.NewWeighted(int64(config.MaxConcurrent)),
		pace:      rate.NewLimiter(cmp.Or(rate.Limit(config.RequestsPerSecond), rate.Inf), 1),
	}
}

func (t *transport) RoundTrip(req *http.Request) (*http.Response, error) {
	if err := t.slots.Acquire(req.Context(), 1); err != nil {
		return nil, err
	}
	defer t.slots.Release(1)
	if err := t.pace.Wait(req.Context()); err != nil {
		return nil, err
	}

	// The clock starts here: waiting for a turn is not the server's slowness.
	ctx, cancel := context.WithTimeout(req.Context(), t.config.RequestTimeout)
	defer cancel()
	started := time.Now()
	exchange := Exchange{Method: req.Method, URI: t.quoter.quote(req.URL.RequestURI())}
	defer func() {
		exchange.Duration = time.Since(started)
		t.config.Log(ctx, exchange)
	}()

	resp, err := cmp.Or[http.RoundTripper](t.config.Transport, t.Transport).RoundTrip(req.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	exchange.Status = resp.StatusCode
	body, err := readBounded(resp)
	if err != nil {
		return nil, err
	}
	resp.Body = io.NopCloser(bytes.NewReader(body))
	return resp, nil
}

func readBounded(resp *http.Response) ([]byte, error) {
	defer func() { _ = resp.Body.Close() }()
	if resp.ContentLength <= maxResponseBytes {
		body, err := io.ReadAll(io.LimitReader(resp.Body, maxResponseBytes+1))
		if len(body) <= maxResponseBytes {
			return body, err
		}
	}
	return nil, failure.Errorf(failure.TooLarge, "the response is over %d MiB", maxResponseBytes>>20)
}
