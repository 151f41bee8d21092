package tftest

import (
	"net/http"
	"net/http/httptest"
)

// InMemory is a transport that hands each request straight to a handler, for tests of many runs that are not about the network.
// It cannot drop a connection.
type InMemory struct{ http.Handler }

// RoundTrip implements http.RoundTripper.
func (m InMemory) RoundTrip(sent *http.Request) (*http.Response, error) {
	received, reply := sent.Clone(sent.Context()), httptest.NewRecorder()
	received.RequestURI = sent.URL.RequestURI()
	if received.Body == nil {
		received.Body = http.NoBody
	}
	m.ServeHTTP(reply, received)
	if err := sent.Context().Err(); err != nil {
		return nil, err
	}
	return reply.Result(), nil
}
