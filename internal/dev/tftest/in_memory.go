package tftest

import (
	"io"
	"net/http"
	"net/http/httptest"
)

// InMemory is a transport that hands each request straight to a handler, for tests of many runs that are not about the network.
// Unlike a socket, it lets the clock of testing/synctest advance.
type InMemory struct{ http.Handler }

// RoundTrip implements http.RoundTripper.
func (m InMemory) RoundTrip(sent *http.Request) (*http.Response, error) {
	if err := sent.Context().Err(); err != nil {
		return nil, err
	}
	received, reply := sent.Clone(sent.Context()), httptest.NewRecorder()
	received.RequestURI = sent.URL.RequestURI()
	if received.Body == nil {
		received.Body = http.NoBody
	}
	dropped := m.serve(reply, received)
	if err := sent.Context().Err(); err != nil {
		return nil, err
	}
	if dropped {
		return nil, io.EOF
	}
	return reply.Result(), nil
}

// serve reports whether the handler cut the connection.
func (m InMemory) serve(w http.ResponseWriter, r *http.Request) (dropped bool) {
	defer func() {
		cause := recover()
		if dropped = cause == http.ErrAbortHandler; cause != nil && !dropped { //nolint:errorlint // As net/http compares it.
			panic(cause)
		}
	}()
	m.ServeHTTP(w, r)
	return false
}
