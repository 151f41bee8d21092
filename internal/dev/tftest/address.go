package tftest

import (
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
)

// RefusingAddress returns a loopback address that nothing listens on. It is the near end of a
// connection that stays open, so that no other test's server can be given the port.
func RefusingAddress(tb testing.TB) string {
	tb.Helper()
	server := httptest.NewServer(http.NotFoundHandler())
	tb.Cleanup(server.Close)
	conn, err := new(net.Dialer).DialContext(tb.Context(), "tcp", server.Listener.Addr().String())
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = conn.Close() })
	return conn.LocalAddr().String()
}
