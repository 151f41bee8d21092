package rest_test

import (
	"crypto/tls"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestMain(m *testing.M) { tftest.Main(m) }

var (
	readModules = rest.NewRequest(http.MethodGet, "/api/v1/modules")
	writeThing  = rest.NewRequest(http.MethodPost, "/things").Sending([]byte(`{"a":1}`))
	answerEmpty = http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
)

// protocol is a version of HTTP, as in http.Request.Proto.
type protocol string

const http1, http2 protocol = "HTTP/1.1", "HTTP/2.0"

func onBothProtocols(t *testing.T, test func(*testing.T, protocol)) {
	t.Helper()
	t.Parallel()
	for _, p := range []protocol{http1, http2} {
		t.Run(string(p), func(t *testing.T) { test(t, p) })
	}
}

// serve starts a TLS server that fails the test on another protocol, and returns the settings that reach it.
func (p protocol) serve(t *testing.T, handler http.Handler, adjust ...func(*httptest.Server)) rest.Config {
	t.Helper()
	ca := tftest.NewCertificate(t)
	pair, err := tls.X509KeyPair([]byte(ca.CertPEM), []byte(ca.KeyPEM))
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Proto != string(p) {
			t.Errorf("the request came over %s", r.Proto)
		}
		handler.ServeHTTP(w, r)
	}))
	server.EnableHTTP2 = p == http2
	server.Config.ErrorLog = log.New(io.Discard, "", 0) // tests fail handshakes on purpose
	server.TLS = &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{pair}}
	for _, f := range adjust {
		f(server)
	}
	server.StartTLS()
	t.Cleanup(server.Close)
	config := settingsFor(server.URL)
	config.CACertPEM = ca.CertPEM
	return config
}

func settingsFor(host string) rest.Config {
	config := rest.Defaults()
	config.Host, config.Token, config.RetryWait = host, mock.Token(mock.Admin), time.Microsecond
	return config
}

// withEnvironment returns the settings of the environment, for the server of config.
func withEnvironment(t *testing.T, config rest.Config) rest.Config {
	t.Helper()
	fromEnv, err := rest.FromEnvironment("test")
	requireKind(t, err, "")
	fromEnv.Host, fromEnv.Token, fromEnv.CACertPEM, fromEnv.RetryWait = config.Host, config.Token, config.CACertPEM, config.RetryWait
	return fromEnv
}

func connect(t *testing.T, config rest.Config) *rest.Client {
	t.Helper()
	c, err := rest.New(config)
	requireKind(t, err, "")
	t.Cleanup(c.Close)
	return c
}

func send(t *testing.T, c *rest.Client, r rest.Request) error {
	_, err := c.Do(t.Context(), r)
	return err
}

// tryRead returns the error of the settings, or else that of one read.
func tryRead(t *testing.T, config rest.Config) error {
	c, err := rest.New(config)
	if err != nil {
		return err
	}
	defer c.Close()
	return send(t, c, readModules)
}

// requireKind requires the kind of err, and returns its message and remedy.
func requireKind(t *testing.T, err error, kind failure.Kind) tftest.Output {
	t.Helper()
	if failure.KindOf(err) != kind || kind == "" && err != nil {
		t.Fatalf("want %q, got %q: %v", kind, failure.KindOf(err), err)
	}
	if err == nil {
		return tftest.Text(t, "")
	}
	return tftest.Text(t, err.Error()+"\n"+failure.Remedy(err))
}

func tempFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file.pem")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
