package provider_test

import (
	"bytes"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"

	"terraform-provider-iomete/internal/mock"
)

// meddle does in the console something to about two of the objects, or beside them.
func (s *sequence) meddle(c drawnConfig) {
	all := c.instances()
	for _, in := range all {
		if s.random.IntN(len(all)) < 2 && look(s.Server).has(in.subject) {
			s.t.Logf("%s: changed by hand", in.address)
			s.changeByHand(in.subject)
		}
	}
}

func (s *sequence) changeByHand(what subject) {
	deletes := s.oneIn(4)
	switch what.kind {
	case "domain", "bundle":
		switch {
		case !deletes:
			s.EditBundle(what.bundleOn(s.Server), func(b *mock.Bundle) { b.Owner = bo })
		case what.kind == "domain":
			s.DeleteDomain(what.domain)
		default:
			s.ArchiveBundle(what.bundleOn(s.Server))
		}
	case "bundle_permission":
		s.SetGrant(what.bundleHolder().bundleOn(s.Server), what.actor, pick(s, nil, s.drawPermissions(what.on), s.drawPermissions(what.on)))
	case "bundle_policy":
		s.SetGrant(what.bundleHolder().bundleOn(s.Server), pick(s, drawnActors...), pick(s, nil, s.drawPermissions(what.on)))
	case "domain_member":
		s.RemoveMember(what.domain, what.actor)
	case "domain_namespace":
		s.RemoveNamespace(what.domain, what.name, mock.DefaultPlane)
	case "domain_catalog":
		s.RevokeCatalog(what.name, what.domain)
	case "group":
		if deletes {
			s.DeleteGroup(what.name)
		} else {
			s.AddGroupMember(what.name, lead.ID)
		}
	case "group_member":
		s.RemoveGroupMember(what.name, what.actor.ID)
	default:
		if id := what.dataPolicyOn(s.Server).ID; deletes {
			s.DeletePolicy(id)
		} else {
			s.EditPolicy(id, func(p *mock.Policy) { p.Enabled = !p.Enabled })
		}
	}
}

// gateway stands before the mock. It can make one write of an apply fail, and looks at the server after each.
type gateway struct {
	server *mock.Server

	mu         sync.Mutex
	writes     int
	failAt     int    // the number of the write that fails, however often it is sent. Zero is none
	failed     string // that write: its method, path and body
	afterWrite func()
}

// during sets what happens to the writes of one run, and returns the one that failed, if any.
func (g *gateway) during(run func(), failAt int, afterWrite func()) (failed string) {
	g.mu.Lock()
	g.writes, g.failAt, g.failed, g.afterWrite = 0, failAt, "", afterWrite
	g.mu.Unlock()
	run()
	g.mu.Lock()
	defer g.mu.Unlock()
	failed, g.failAt, g.failed, g.afterWrite = g.failed, 0, "", nil
	return failed
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodGet {
		g.server.ServeHTTP(w, r)
		return
	}
	body, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(body))
	write := r.Method + " " + r.URL.Path + "/ " + string(body)
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.writes++; g.writes == g.failAt || write == g.failed {
		g.failed = write
		http.Error(w, `{"errorMessage":"injected fault"}`, http.StatusServiceUnavailable)
		return
	}
	if g.server.ServeHTTP(w, r); g.afterWrite != nil {
		g.afterWrite()
	}
}

// isWrittenBy reports whether a request, as gateway.failed has it, writes the object.
func (s subject) isWrittenBy(write string, m *mock.Server) bool {
	quoted := func(text string) string { return `"` + text + `"` }
	var marks []string
	switch s.kind {
	case "domain":
		marks = []string{"/admin/domains/ ", quoted(s.domain)}
	case "domain_member":
		marks = []string{"/" + s.domain + "/members/", quoted(s.actor.ID)}
	case "bundle":
		marks = []string{"/bundles/ ", quoted(s.domain), quoted(s.name)}
	case "bundle_permission":
		marks = []string{s.bundleHolder().bundleOn(m) + "/permissions/", quoted(s.actor.ID)}
	case "domain_namespace":
		marks = []string{"/" + s.domain + "/namespaces/", s.name}
	case "domain_catalog":
		marks = []string{"/catalogs/" + s.name + "/", s.domain}
	case "group":
		marks = []string{"/groups/ ", quoted(s.name)}
	case "group_member":
		marks = []string{"/groups/" + s.name + "/users/", quoted(s.actor.ID)}
	default:
		marks = []string{"/policy/", quoted(s.name)}
	}
	return !slices.ContainsFunc(marks, func(mark string) bool { return !strings.Contains(write, mark) })
}
