// Package mock is a stateful stand-in for IOMETE's identity API. It follows the
// public evidence, rough edges included, and shares no type with the client so
// that the two can disagree.
package mock

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"time"
)

// Server is one installation. It is safe for concurrent use.
type Server struct {
	opts Options
	mux  *http.ServeMux

	mu       sync.Mutex
	users    map[string]*user
	groups   map[string]bool
	domains  map[string]*domain
	reserved map[string]bool
	bundles  map[string]*bundle
	serial   int
	faults   []*Fault
	requests []Request
	watch    func(Actor, Permissions)
}

// Request is one request that the server received.
type Request struct {
	Method string
	URI    string // as sent: escaped, with the query
	Header http.Header
	Body   string
	Remote string // the connection it came on
}

// New returns an installation whose only content is the user Admin.
func New(opts Options) *Server {
	opts.WrongBodyStatus = cmp.Or(opts.WrongBodyStatus, http.StatusBadRequest)
	opts.DuplicateStatus = cmp.Or(opts.DuplicateStatus, http.StatusConflict)
	opts.PageCap = cmp.Or(opts.PageCap, 20)
	s := &Server{
		opts:     opts,
		users:    map[string]*user{Admin: {admin: true}},
		groups:   map[string]bool{},
		domains:  map[string]*domain{},
		reserved: map[string]bool{},
		bundles:  map[string]*bundle{},
	}
	s.mux = s.newMux()
	return s
}

// ServeHTTP records the request, applies any fault that matches, and answers.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 32<<20))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	fault := s.record(Request{r.Method, r.RequestURI, r.Header.Clone(), string(body), r.RemoteAddr})

	select {
	case <-time.After(s.opts.Latency + fault.Delay):
	case <-r.Context().Done():
		return
	}
	if fault.Meanwhile != nil {
		fault.Meanwhile()
	}
	if !fault.replacesReply() {
		s.mux.ServeHTTP(w, r)
		return
	}
	if fault.Commit {
		s.mux.ServeHTTP(httptest.NewRecorder(), r)
	}
	fault.reply(w)
}

func (s *Server) record(r Request) Fault {
	defer s.lock()()
	s.requests = append(s.requests, r)
	return s.faultFor(r)
}

func (s *Server) lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}

// Requests returns what was received since the last ForgetRequests.
func (s *Server) Requests() []Request {
	defer s.lock()()
	return slices.Clone(s.requests)
}

// Writes returns the requests that were not GETs.
func (s *Server) Writes() []Request {
	return slices.DeleteFunc(s.Requests(), func(r Request) bool { return r.Method == http.MethodGet })
}

// Count is the number of requests that match pattern, as in Fault.Match.
func (s *Server) Count(pattern string) int {
	matches := matcher(pattern)
	return len(slices.DeleteFunc(s.Requests(), func(r Request) bool { return !matches(r) }))
}

// ForgetRequests empties the record.
func (s *Server) ForgetRequests() {
	defer s.lock()()
	s.requests = nil
}
