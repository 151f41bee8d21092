package rest_test

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestOnlyARequestWithABodyAnnouncesOne(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		c := connect(t, p.serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			_, _ = fmt.Fprintf(w, "%d,%s,%s", r.ContentLength, r.Header.Get("Content-Type"), body) //nolint:gosec // An echo to the test itself.
		})))
		for _, method := range []string{http.MethodGet, http.MethodDelete, http.MethodPost} {
			echo, err := c.Do(t.Context(), rest.NewRequest(method, "/things"))
			requireKind(t, err, "")
			tftest.Equal(t, method, string(echo), "0,,")
		}
		echo, err := c.Do(t.Context(), writeThing)
		requireKind(t, err, "")
		tftest.Equal(t, "a write", string(echo), `7,application/json,{"a":1}`)
	})
}

func TestAWriteIsRetriedOnlyIfItWasNotExecuted(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		for name, test := range map[string]struct {
			fault  mock.Fault
			writes int
		}{
			"429": {fault: mock.Fault{Status: 429}, writes: 6}, "503": {fault: mock.Fault{Status: 503}, writes: 1}, "cut": {fault: mock.Fault{Drop: true}, writes: 1},
		} {
			m := mock.New(mock.Options{})
			m.Inject(test.fault)
			c := connect(t, p.serve(t, m))
			if send(t, c, readModules) == nil || send(t, c, writeThing) == nil {
				t.Fatalf("%s: a request succeeded", name)
			}
			tftest.Equal(t, name+": the reads and writes", []int{m.Count("^GET"), m.Count("^POST")}, []int{6, test.writes})
			tftest.Equal(t, name+": the last body", m.Writes()[test.writes-1].Body, `{"a":1}`)
		}
	})
}

// silencer is a listener whose first connection can go silent, as when a firewall forgets it.
type silencer struct {
	net.Listener
	accepted atomic.Int32
	silent   atomic.Bool
}

func (s *silencer) Accept() (net.Conn, error) {
	conn, err := s.Listener.Accept()
	if err == nil && s.accepted.Add(1) == 1 {
		conn = silencedConn{Conn: conn, silent: &s.silent}
	}
	return conn, err
}

type silencedConn struct {
	net.Conn
	silent *atomic.Bool
}

func (c silencedConn) Write(p []byte) (int, error) {
	if c.silent.Load() {
		return len(p), nil
	}
	return c.Conn.Write(p)
}

func TestSilentConnectionIsReplaced(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		var listener silencer
		config := p.serve(t, answerEmpty, func(s *httptest.Server) { listener.Listener, s.Listener = s.Listener, &listener })
		config.RequestTimeout, config.MaxRetries = 200*time.Millisecond, 15
		c := connect(t, config)
		requireKind(t, send(t, c, readModules), "")
		listener.silent.Store(true)
		requireKind(t, send(t, c, readModules), "")
		if listener.accepted.Load() < 2 {
			t.Error("no second connection was made")
		}
	})
}

func TestEndlessResponseIsRefusedAtOnce(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		for name, length := range map[string]string{"announced": "33554433", "chunked": ""} {
			var requests atomic.Int32
			err := tryRead(t, p.serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				requests.Add(1)
				if length != "" {
					w.Header().Set("Content-Length", length)
				}
				spaces := []byte(strings.Repeat(" ", 1<<16))
				for err := error(nil); err == nil; {
					_, err = w.Write(spaces)
				}
			})))
			requireKind(t, err, failure.TooLarge).Has("32 MiB")
			tftest.Equal(t, name+": the requests", requests.Load(), 1)
		}
	})
}

func TestServerTextIsShortAndHarmless(t *testing.T) {
	m := mock.New(mock.Options{})
	m.Inject(mock.Fault{Status: 400, Body: `{"errorMessage":"a\u001b[2J\nb\u202e iomt_mock\u0000_admin ` + strings.Repeat("é", 5000) + `"}`})
	tftest.Equal(t, "the error", tryRead(t, http1.serve(t, m)).Error(), "GET /api/v1/modules answered 400: a[2J b *** "+strings.Repeat("é", 144)+"…")
}

func TestConcurrencyIsBoundedAndConnectionsAreReused(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		m := mock.New(mock.Options{Latency: time.Millisecond})
		var now atomic.Int32
		config := p.serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if now.Add(1) > 3 {
				t.Error("more than 3 requests at once")
			}
			defer now.Add(-1)
			m.ServeHTTP(w, r)
		}))
		config.MaxConcurrent = 3
		c := connect(t, config)
		var requests sync.WaitGroup
		for range 120 {
			requests.Go(func() {
				if err := send(t, c, readModules); err != nil {
					t.Error(err)
				}
			})
		}
		requests.Wait()
		connections := map[string]bool{}
		for _, r := range m.Requests() {
			connections[r.Remote] = true
		}
		if len(connections) > 10 {
			t.Fatalf("%d connections for 120 requests", len(connections))
		}
	})
}

func TestRateLimitHoldsARequestBack(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		m := mock.New(mock.Options{})
		config := p.serve(t, m)
		config.RequestsPerSecond = 1e-6 // the second request's turn is days past the deadline, so nothing waits
		c := connect(t, config)
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		_, err := c.Do(ctx, readModules)
		requireKind(t, err, "")
		if _, err := c.Do(ctx, readModules); err == nil {
			t.Error("the second request was not held back")
		}
		tftest.Equal(t, "the requests", m.Count(""), 1)
	})
}
