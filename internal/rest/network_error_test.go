package rest_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// countAttempts counts the attempts of a client that sends one request at a time.
func countAttempts(config *rest.Config) *int {
	attempts := new(int)
	config.Log = func(context.Context, rest.Exchange) { *attempts++ }
	return attempts
}

func TestRefusedConnectionIsReportedSoonAndWaitedForOnce(t *testing.T) {
	config := settingsFor("http://" + tftest.RefusingAddress(t))
	attempts := countAttempts(&config)
	c := connect(t, config)
	requireKind(t, send(t, c, readModules), failure.Unreachable).Has("Nothing accepts connections at " + config.Host).Lacks("request_timeout")
	tftest.Equal(t, "the attempts", *attempts, 4)
	tftest.Equal(t, "whether the write is known not to have run", rest.NotExecuted(send(t, c, writeThing)), true)
	tftest.Equal(t, "the attempts after a second request", *attempts, 5)
}

// redirectedDials makes the client dial whatever address returns.
func redirectedDials(address func() (string, error)) http.RoundTripper {
	return &http.Transport{DisableKeepAlives: true, DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		to, err := address()
		if err != nil {
			return nil, &net.OpError{Op: "dial", Net: network, Err: err}
		}
		return new(net.Dialer).DialContext(ctx, network, to)
	}}
}

func TestRestartingServerGetsEveryRetry(t *testing.T) {
	server := httptest.NewServer(answerEmpty)
	defer server.Close()
	config, down := settingsFor(server.URL), tftest.RefusingAddress(t)
	refusals := make(chan struct{}, config.MaxRetries)
	config.Transport = redirectedDials(func() (string, error) {
		select {
		case <-refusals:
			return down, nil
		default:
			return server.Listener.Addr().String(), nil
		}
	})
	c := connect(t, config)
	requireKind(t, send(t, c, readModules), "")
	for _, r := range []rest.Request{readModules, writeThing} {
		for range config.MaxRetries {
			refusals <- struct{}{}
		}
		requireKind(t, send(t, c, r), "")
		tftest.Equal(t, "the refusals left", len(refusals), 0)
	}
}

func TestUnknownName(t *testing.T) {
	config := settingsFor("iomete.example.com")
	config.Transport = redirectedDials(func() (string, error) { return "", &net.DNSError{Err: "no such host", IsNotFound: true} })
	requireKind(t, tryRead(t, config), failure.Unreachable).Has("The name iomete.example.com is not in DNS")
}

func TestProxyThatRefuses(t *testing.T) {
	for name, test := range map[string]struct {
		scheme, remedy   string
		status, attempts int
	}{
		"forbidden":               {scheme: "https", status: 403, attempts: 1, remedy: "Have the proxy in HTTPS_PROXY allow iomete.localhost"},
		"credentials":             {scheme: "https", status: 407, attempts: 1, remedy: "Put them in HTTPS_PROXY"},
		"credentials, plain HTTP": {scheme: "http", status: 407, attempts: 1, remedy: "Put them in HTTP_PROXY"},
		"no upstream":             {scheme: "https", status: 502, attempts: 4, remedy: "cannot reach IOMETE"},
	} {
		t.Run(name, func(t *testing.T) {
			proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(test.status) }))
			defer proxy.Close()
			t.Setenv(strings.ToUpper(test.scheme)+"_PROXY", "http://ana:hunter2@"+proxy.Listener.Addr().String())
			config := settingsFor(test.scheme + "://" + tftest.ProxiedHost)
			attempts := countAttempts(&config)
			err := send(t, connect(t, config), writeThing)
			requireKind(t, err, failure.Unreachable).
				Has("the proxy", http.StatusText(test.status), test.remedy, "add iomete.localhost to NO_PROXY").Lacks("hunter2")
			tftest.Equal(t, "the attempts", *attempts, test.attempts)
			tftest.Equal(t, "whether the write is known not to have run", rest.NotExecuted(err), true)
		})
	}
}

func TestProxyThatIsDown(t *testing.T) {
	t.Setenv("HTTPS_PROXY", tftest.RefusingAddress(t))
	requireKind(t, tryRead(t, settingsFor(tftest.ProxiedHost)), failure.Unreachable).Has("The proxy cannot be reached", "HTTPS_PROXY")
}

func TestProxyCredentialsWorkAsAdvised(t *testing.T) {
	config := http2.serve(t, answerEmpty)
	server := strings.TrimPrefix(config.Host, "https://")
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Proxy-Authorization") != "Basic YW5hOmh1bnRlcjI=" {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		upstream, err := new(net.Dialer).DialContext(r.Context(), "tcp", server)
		if err != nil {
			t.Error(err)
			return
		}
		client, _, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(upstream, client); _ = upstream.Close() }()
		_, _ = io.Copy(client, upstream)
		_ = client.Close()
	}))
	defer proxy.Close()
	config.Host = tftest.ProxiedHost
	t.Setenv("HTTPS_PROXY", proxy.URL)
	requireKind(t, tryRead(t, config), failure.Unreachable).Has("the proxy "+proxy.Listener.Addr().String(), "http://USER:PASSWORD@")
	t.Setenv("HTTPS_PROXY", "http://ana:hunter2@"+proxy.Listener.Addr().String())
	requireKind(t, tryRead(t, config), "")
}
