package mock

import (
	"io"
	"net/http"
	"slices"
)

type handler func(*call) reply

// route is one endpoint. The tables feed both the router and the OpenAPI description.
type route struct {
	pattern string
	handle  handler
	body    *schema
	absent  int // if not zero, this installation lacks the route and answers so; 200 is the console's page
}

// services returns the routes of each service that has an OpenAPI description.
func (s *Server) services() map[string][]route {
	return map[string][]route{
		"core":    slices.Concat(s.flagRoutes(), s.catalogRoutes()),
		"cluster": s.namespaceRoutes(),
		"iam":     slices.Concat(s.identityRoutes(), s.domainRoutes(), s.bundleRoutes(), s.policyRoutes()),
	}
}

func notFoundIf(absent bool) int {
	if absent {
		return http.StatusNotFound
	}
	return 0
}

func (s *Server) flagRoutes() []route {
	return []route{
		{pattern: "GET /api/v1/modules", handle: s.modules},
		{pattern: "GET /api/v1/feature-flags/values", handle: s.featureFlags, absent: notFoundIf(s.opts.NoFeatureFlags)},
	}
}

func (s *Server) namespaceRoutes() []route {
	const v2, v3 = "/api/v2/domains/{domainId}/namespaces", "/api/v3/domains/{domainId}/namespaces"
	return []route{
		{pattern: "GET /api/v2/admin/namespaces", handle: needs(DomainManager, s.listClusterNamespaces)},
		{pattern: "GET " + v2 + "/list", handle: s.listNamespaceBundles},
		{pattern: "POST " + v2 + "/{namespace}", handle: s.onDomain(s.assignOnDefaultPlane)},
		{pattern: "DELETE " + v2 + "/{namespace}", handle: s.onDomain(s.unassignNamespace)},
		{pattern: "GET " + v3, handle: s.listAssignments, absent: s.opts.NoV3Status},
		{pattern: "POST " + v3, handle: s.onDomain(s.assignOnAnyPlane), body: assignNamespaceSchema, absent: s.opts.NoV3Status},
	}
}

func (s *Server) catalogRoutes() []route {
	const all, one = "/api/v1/admin/spark/settings/catalogs", "/api/v1/admin/spark/settings/catalogs/{catalog}"
	return []route{
		{pattern: "GET " + all, handle: needs(DataSecurityManager, s.listCatalogs)},
		{pattern: "POST " + all + "/permissions/bulk", handle: needs(DataSecurityManager, s.grantCatalogsInBulk), body: bulkCatalogSchema},
		{pattern: "GET " + all + "/domain/{domainId}/permissions", handle: needs(DataSecurityManager, s.listDomainCatalogs)},
		{pattern: "GET " + one, handle: s.onCatalog(getCatalog)},
		{pattern: "GET " + one + "/permissions", handle: s.onCatalog(s.listCatalogDomains)},
		{pattern: "POST " + one + "/permissions", handle: s.onCatalog(s.grantCatalog), body: grantCatalogSchema},
		{pattern: "DELETE " + one + "/permissions/{domainId}", handle: s.onCatalog(s.revokeCatalog)},
	}
}

func (s *Server) identityRoutes() []route {
	const users, groups = "/api/v1/admin/identity/users", "/api/v1/admin/identity/groups"
	write := func(handle handler) handler { return needs(IAMManager, handle) }
	read := func(handle handler) handler {
		return func(c *call) reply {
			if len(c.roles) == 0 {
				return forbidden
			}
			return handle(c)
		}
	}
	return []route{
		{pattern: "GET /api/v1/user", handle: whoAmI},
		{pattern: "GET /api/v2/user", handle: s.myDomains},
		{pattern: "GET /api/v1/users", handle: s.listUsers},
		{pattern: "GET /api/v1/users/{username}", handle: s.onUser(getUser)},
		{pattern: "GET /api/v1/users/{username}/groups", handle: s.onUser(s.userGroups)},
		{pattern: "GET /api/v1/users/{username}/roles", handle: s.onUser(s.userRoles)},
		{pattern: "GET /api/v1/groups", handle: s.listGroups},
		{pattern: "GET /api/v1/groups/{name}", handle: s.onGroup(s.getGroup)},

		{pattern: "POST " + users, handle: write(s.createUser), body: createUserSchema},
		{pattern: "GET " + users + "/{username}", handle: read(s.onUser(getUser))},
		{pattern: "DELETE " + users + "/{username}", handle: write(s.onUser(s.deleteUser))},
		{pattern: "GET " + users + "/{username}/roles", handle: read(s.onUser(s.userRoles))},

		{pattern: "POST " + groups, handle: write(s.createGroup), body: createGroupSchema},
		{pattern: "GET " + groups + "/{name}", handle: read(s.onGroup(s.getGroup))},
		{pattern: "DELETE " + groups + "/{name}", handle: write(s.onGroup(s.deleteGroup))},
		{pattern: "GET " + groups + "/{name}/roles", handle: read(s.onGroup(groupRoles))},
		{pattern: "GET " + groups + "/{name}/users", handle: read(s.onGroup(s.listGroupMembers))},
		{pattern: "POST " + groups + "/{name}/users", handle: write(s.onGroup(s.addGroupMembers)), body: stringList},
		{pattern: "DELETE " + groups + "/{name}/users", handle: write(s.onGroup(removeGroupMembers)), body: stringList},
	}
}

func (s *Server) domainRoutes() []route {
	const v1, v2 = "/api/v1/admin/domains", "/api/v2/admin/domains"
	noV2 := notFoundIf(s.opts.FlagOff)
	return []route{
		{pattern: "GET " + v1, handle: needs(DomainManager, s.listDomains)},
		{pattern: "POST " + v2, handle: needs(DomainManager, s.createDomain), body: domainSchema("id owner"), absent: noV2},
		{pattern: "GET " + v1 + "/{domainId}", handle: s.onDomain(s.getDomain)},
		{pattern: "PUT " + v2 + "/{domainId}", handle: s.onDomain(s.updateDomain), body: s.updateDomainSchema(), absent: noV2},
		{pattern: "DELETE " + v1 + "/{domainId}", handle: s.onDomain(s.deleteDomain), absent: s.opts.NoDeleteStatus},
		{pattern: "GET " + v1 + "/{domainId}/members", handle: s.onDomain(s.listMembers)},
		{pattern: "POST " + v1 + "/{domainId}/members", handle: s.onDomain(s.addMembers), body: addMembersSchema},
		{pattern: "DELETE " + v1 + "/{domainId}/members/{memberId}", handle: s.onDomain(removeMember)},
	}
}

func (s *Server) bundleRoutes() []route {
	const all, one = "/api/v1/bundles", "/api/v1/bundles/{bundleId}"
	noActorRoute := notFoundIf(s.opts.ActorRoute == ActorRouteAbsent)
	return []route{
		{pattern: "GET " + all, handle: s.listBundles},
		{pattern: "POST " + all, handle: s.createBundle, body: bundleSchema("name domain bundleType owner")},
		{pattern: "GET " + all + "/assetTypes/{assetType}/permissions", handle: s.getPermissionList},
		{pattern: "GET " + one, handle: s.onBundle(s.getBundle), absent: notFoundIf(s.opts.NoBundleRoute)},
		{pattern: "PUT " + one, handle: s.onBundle(s.updateBundle), body: s.updateBundleSchema()},
		{pattern: "DELETE " + one, handle: s.onBundle(s.archiveBundle)},
		{pattern: "GET " + one + "/members", handle: s.onBundle(s.listActors)},
		{pattern: "GET " + one + "/actor/{actorId}/actorType/{actorType}", handle: s.onBundle(s.getActor), absent: noActorRoute},
		{pattern: "POST " + one + "/permissions", handle: s.onBundle(s.postGrants), body: grantSchemas[s.opts.PostBody]},
		{pattern: "PUT " + one + "/permissions", handle: s.onBundle(s.putGrant), body: putGrantSchema},
		{pattern: "DELETE " + one + "/permissions", handle: s.onBundle(s.deleteGrants), body: deleteGrantSchema},
	}
}

func (s *Server) newMux() *http.ServeMux {
	mux := http.NewServeMux()
	for _, routes := range s.services() {
		for _, rt := range routes {
			switch rt.absent {
			case 0:
				mux.Handle(rt.pattern, s.authenticated(rt.handle))
			case http.StatusOK:
				// Left to the console, below.
			default:
				mux.Handle(rt.pattern, s.authenticated(func(*call) reply { return refuse(rt.absent, "No such endpoint") }))
			}
		}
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
