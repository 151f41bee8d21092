// Package mock is a stateful stand-in for IOMETE's access APIs. It follows the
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
	"strings"
	"sync"
	"time"
)

// Server is one installation. It is safe for concurrent use.
type Server struct {
	opts Options
	mux  *http.ServeMux

	mu            sync.Mutex
	users         *table[string, *user]
	groups        *table[string, *group]
	tokens        map[string]string // those of AddToken, to usernames
	deletedUsers  map[string]*user
	deletedGroups map[string]GroupInfo
	domains       *table[string, *domain]
	reserved      map[string]bool // the ids of deleted domains
	bundles       map[string]*bundle
	namespaces    *table[Namespace, struct{}]
	catalogs      *table[string, struct{}]
	policies      map[PolicyKind]*table[int64, storedPolicy]
	policyFields  map[string]bool // the undocumented fields that this installation knows
	lastPolicyID  map[PolicyKind]int64
	columns       map[dataObject][]string // by table
	tags          map[dataObject][]string // by column
	dataRoles     map[string][]string     // to usernames
	serial        uint32
	faults        []*Fault
	requests      []Request
	watch         func(Actor, Permissions)
}

// Request is one request that the server received.
type Request struct {
	Method string
	URI    string // as sent: escaped, with the query
	Header http.Header
	Body   string
	Remote string // the connection it came on
}

// New returns an installation that holds only the user Admin and SparkCatalog.
func New(opts Options) *Server {
	opts.WrongBodyStatus = cmp.Or(opts.WrongBodyStatus, http.StatusBadRequest)
	opts.DuplicateStatus = cmp.Or(opts.DuplicateStatus, http.StatusConflict)
	opts.PageCap = cmp.Or(opts.PageCap, 20)
	opts.RepeatStatus = cmp.Or(opts.RepeatStatus, http.StatusConflict)
	if opts.NoScopeAll {
		opts.ScopeAll = ScopeAllBadInput
	}
	s := &Server{
		opts:          opts,
		users:         newTable[string, *user](strings.Compare),
		groups:        newTable[string, *group](strings.Compare),
		tokens:        map[string]string{},
		deletedUsers:  map[string]*user{},
		deletedGroups: map[string]GroupInfo{},
		domains:       newTable[string, *domain](strings.Compare),
		reserved:      map[string]bool{},
		bundles:       map[string]*bundle{},
		namespaces:    newTable[Namespace, struct{}](compareNamespaces),
		catalogs:      newTable[string, struct{}](strings.Compare),
		policies:      map[PolicyKind]*table[int64, storedPolicy]{},
		policyFields:  map[string]bool{},
		lastPolicyID:  map[PolicyKind]int64{},
		columns:       map[dataObject][]string{},
		tags:          map[dataObject][]string{},
		dataRoles:     map[string][]string{},
	}
	for _, kind := range policyKinds {
		s.policies[kind] = newTable[int64, storedPolicy](cmp.Compare)
	}
	s.AddCatalogs(SparkCatalog)
	s.SetRoles(User(Admin), DomainManager, IAMManager, DataSecurityManager, ReadOnlyAdmin)
	if opts.UnreadableEntries {
		s.addUnreadableDomains()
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
	fault := s.record(Request{Method: r.Method, URI: r.RequestURI, Header: r.Header.Clone(), Body: string(body), Remote: r.RemoteAddr})
	if fault.StoreLate > 0 {
		s.storeLate(w, r, fault)
		return
	}

	select {
	case <-time.After(s.opts.Latency + fault.Delay):
	case <-r.Context().Done():
		return
	}
	switch {
	case !fault.replacesReply():
		s.handle(w, r, fault)
		return
	case fault.Commit:
		s.handle(httptest.NewRecorder(), r, fault)
	case fault.Meanwhile != nil:
		fault.Meanwhile()
	}
	fault.reply(w)
}

func (s *Server) handle(w http.ResponseWriter, r *http.Request, fault Fault) {
	if fault.Meanwhile != nil {
		fault.Meanwhile()
	}
	s.mux.ServeHTTP(w, r)
	if fault.Afterwards != nil {
		fault.Afterwards()
	}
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
