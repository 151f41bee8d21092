package mock

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"time"
)

// Fault disturbs the requests that it matches.
type Fault struct {
	Match string // a regular expression over "METHOD /escaped/path?query"
	Skip  int    // matches to let through first
	Times int    // matches to disturb; zero means all

	Delay      time.Duration
	Meanwhile  func() // someone else's change, made just before the request is handled
	Afterwards func() // called once the request has been handled

	// Status or Drop replaces the reply. The request then has no effect, unless Commit is set.
	Status int
	Body   string // an IOMETE error if empty
	Header http.Header
	Drop   bool // close the connection without a reply
	Commit bool

	// StoreLate holds the request until the client has hung up, and handles it this much later.
	// With Status or Drop, that reply is given at once and the time counts from then.
	StoreLate time.Duration

	matches func(Request) bool
	seen    int
}

// Inject adds a fault. Of several that match a request, the earliest applies.
func (s *Server) Inject(f Fault) {
	defer s.lock()()
	f.matches = matcher(f.Match)
	s.faults = append(s.faults, &f)
}

// Heal removes all faults.
func (s *Server) Heal() {
	defer s.lock()()
	s.faults = nil
}

func matcher(pattern string) func(Request) bool {
	re := regexp.MustCompile(pattern)
	return func(r Request) bool { return re.MatchString(r.Method + " " + r.URI) }
}

func (s *Server) faultFor(r Request) Fault {
	for _, f := range s.faults {
		if !f.matches(r) {
			continue
		}
		f.seen++
		if f.seen > f.Skip && (f.Times == 0 || f.seen <= f.Skip+f.Times) {
			return *f
		}
	}
	return Fault{}
}

func (s *Server) storeLate(w http.ResponseWriter, r *http.Request, f Fault) {
	late := r.Clone(context.WithoutCancel(r.Context()))
	// Deferred, because dropping a connection panics.
	defer func() { time.AfterFunc(f.StoreLate, func() { s.handle(httptest.NewRecorder(), late, f) }) }()
	if f.replacesReply() {
		f.reply(w)
		return
	}
	<-r.Context().Done()
}

func (f Fault) replacesReply() bool { return f.Drop || f.Status != 0 }

func (f Fault) reply(w http.ResponseWriter) {
	if f.Drop {
		panic(http.ErrAbortHandler) // net/http's way to cut a connection
	}
	maps.Copy(w.Header(), f.Header)
	w.WriteHeader(f.Status)
	standard := fmt.Sprintf(`{"errorMessage":"injected fault","errorCode":"","status":%d}`, f.Status)
	_, _ = io.WriteString(w, cmp.Or(f.Body, standard))
}
