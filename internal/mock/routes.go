package mock

import (
	"io"
	"net/http"
	"strings"
)

// route is one endpoint. The table feeds both the router and the OpenAPI description.
type route struct {
	service string
	pattern string
	handle  func(*call) reply
	body    *schema
	absent  int // if not zero, this installation lacks the route and answers so
}

func (s *Server) routes() []route {
	notFoundIf := func(absent bool) int {
		if absent {
			return http.StatusNotFound
		}
		return 0
	}
	const (
		domains = "/api/v1/admin/domains"
		bundles = "/api/v1/bundles"
		grants  = bundles + "/{bundleId}/permissions"
	)
	return []route{
		{"core", "GET /api/v1/modules", s.modules, nil, 0},
		{"cluster", "GET /api/v2/domains/{domainId}/namespaces/list", s.listNamespaces, nil, 0},
		{"iam", "GET /api/v1/user", s.whoAmI, nil, 0},
		{"iam", "GET /api/v2/user", s.myDomains, nil, 0},
		{"iam", "GET /api/v1/users", s.listUsers, nil, 0},
		{"iam", "GET /api/v1/users/{username}", s.onUser(getUser), nil, 0},
		{"iam", "GET /api/v1/users/{username}/groups", s.onUser(userGroups), nil, 0},
		{"iam", "GET /api/v1/users/{username}/roles", s.onUser(userRoles), nil, 0},
		{"iam", "GET /api/v1/groups/{name}", s.getGroup, nil, 0},

		{"iam", "GET " + domains, s.listDomains, nil, 0},
		{"iam", "POST /api/v2/admin/domains", s.createDomain, createDomainSchema, notFoundIf(s.opts.FlagOff)},
		{"iam", "GET " + domains + "/{domainId}", s.onDomain(s.getDomain), nil, 0},
		{"iam", "PUT /api/v2/admin/domains/{domainId}", s.onDomain(s.updateDomain), updateDomainSchema, notFoundIf(s.opts.FlagOff)},
		{"iam", "DELETE " + domains + "/{domainId}", s.onDomain(s.deleteDomain), nil, s.opts.NoDeleteStatus},
		{"iam", "GET " + domains + "/{domainId}/members", s.onDomain(s.listMembers), nil, 0},
		{"iam", "POST " + domains + "/{domainId}/members", s.onDomain(s.addMembers), addMembersSchema, 0},
		{"iam", "DELETE " + domains + "/{domainId}/members/{memberId}", s.onDomain(removeMember), nil, 0},

		{"iam", "GET " + bundles, s.listBundles, nil, 0},
		{"iam", "POST " + bundles, s.createBundle, createBundleSchema, 0},
		{"iam", "GET " + bundles + "/{bundleId}", s.onBundle(getBundle), nil, notFoundIf(s.opts.NoBundleRoute)},
		{"iam", "PUT " + bundles + "/{bundleId}", s.onBundle(s.updateBundle), updateBundleSchema, 0},
		{"iam", "DELETE " + bundles + "/{bundleId}", s.onBundle(s.archiveBundle), nil, 0},
		{"iam", "GET " + bundles + "/assetTypes/{assetType}/permissions", s.getCatalog, nil, 0},
		{"iam", "GET " + bundles + "/{bundleId}/members", s.onBundle(s.listActors), nil, 0},
		{
			"iam", "GET " + bundles + "/{bundleId}/actor/{actorId}/actorType/{actorType}",
			s.onBundle(s.getActor), nil, notFoundIf(s.opts.ActorRoute == ActorRouteAbsent),
		},
		{"iam", "POST " + grants, s.onBundle(s.postGrants), grantSchemas[s.opts.PostBody], 0},
		{"iam", "PUT " + grants, s.onBundle(s.putGrant), putGrantSchema, 0},
		{"iam", "DELETE " + grants, s.onBundle(s.deleteGrants), deleteGrantSchema, 0},
	}
}

func (s *Server) newMux() *http.ServeMux {
	mux := http.NewServeMux()
	for _, rt := range s.routes() {
		if rt.absent != 0 {
			rt.handle = func(*call) reply { return refuse(rt.absent, "No such endpoint") }
		}
		mux.Handle(rt.pattern, s.authenticated(rt.handle))
	}
	if !s.opts.NoOpenAPI {
		mux.Handle("GET /openapi/{service}", s.authenticated(s.describe))
	}
	// The gateway serves the console on every path that it does not route.
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		_, _ = io.WriteString(w, "<!doctype html><html><title>IOMETE</title><div id=root></div></html>")
	})
	return mux
}

func (s *Server) authenticated(handle func(*call) reply) http.HandlerFunc {
	answer := func(r *http.Request) reply {
		defer s.lock()()
		token := r.Header.Get("X-API-Token")
		name, ok := strings.CutPrefix(token, tokenPrefix)
		if !ok || s.users[name] == nil || r.Header.Get("Authorization") != "Bearer "+token {
			return refuse(http.StatusUnauthorized, "Invalid access token")
		}
		return handle(&call{Request: r, username: name, user: s.users[name]})
	}
	return func(w http.ResponseWriter, r *http.Request) { answer(r).write(w) }
}
