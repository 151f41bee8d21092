package iomete

import (
	"context"
	"net/http"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/rest"
)

// The admin roles that some routes need.
const (
	AdminRole        = "DOMAIN_MANAGER"
	IdentityRole     = "IAM_MANAGER"
	DataSecurityRole = "DATA_SECURITY_AND_AUDIT_MANAGER"
)

// Route is one endpoint that the client uses.
type Route struct {
	Service      string // whose OpenAPI description has it
	Method, Path string
	Bodies       []Body // the server must take at least one
	Fallback     string // what the client does without the route; empty if nothing works in its place
	Optional     bool   // it serves a part of the provider that many users do without
	role         string // the admin role that it needs, which a denial names
}

// Body is an example of what the client sends on a route, made by the code that sends it.
type Body struct {
	Name string
	JSON []byte
	// Optional are the fields that the client sends in case the server wants them, or sends again if it drops them.
	Optional []string
}

func (rt *Route) String() string { return rt.Method + " " + rt.Path }

var routes []*Route

func route(service, method, path, fallback string, bodies ...Body) *Route {
	rt := &Route{Service: service, Method: method, Path: path, Bodies: bodies, Fallback: fallback}
	routes = append(routes, rt)
	return rt
}

func (rt *Route) optional() *Route {
	rt.Optional = true
	return rt
}

// needing marks a route of an optional part that takes an admin role.
func (rt *Route) needing(role string) *Route {
	rt.role = role
	return rt.optional()
}

// at returns the request with the route's placeholders filled. The first is its subject, if it is a domain or a bundle.
func (rt *Route) at(values ...string) rest.Request {
	r := rest.NewRequest(rt.Method, rt.Path, values...)
	if _, first, _ := strings.Cut(rt.Path, "{"); strings.HasPrefix(first, "domain}") || strings.HasPrefix(first, "bundle}") {
		r = r.About(values[0])
	}
	if rt.role != "" {
		r = r.IfDenied("Give the token's user the admin role " + rt.role + ", or use the token of someone who has it.")
	}
	return r
}

// shortList reads a list that comes whole, or is far shorter than a page.
func shortList[T rest.Entry](ctx context.Context, c *Client, rt *Route, values ...string) ([]T, error) {
	return rest.List[T](ctx, c.rest, rt.at(values...).ShortList())
}

// Routes returns every endpoint that the client uses, but for the OpenAPI descriptions.
func Routes() []*Route { return routes }

var (
	someActor  = access.NewActor(access.User, "ana")
	someRows   = access.Permissions{access.DomainAsset: {"LIST_SECRETS"}}
	someDomain = Domain{ID: "sales", Name: "Sales", Description: "Sales", Color: "#336699", Owner: someActor}
	someBundle = Bundle{Domain: "sales", Name: "jobs", Description: "Jobs", Owner: someActor}
)

const (
	domainPath = "/api/v1/admin/domains/{domain}"
	bundlePath = "/api/v1/bundles/{bundle}"
	noWarning  = "a name that does not exist gets no warning"
)

var (
	getModules = route("core", http.MethodGet, "/api/v1/modules", "")

	getMe             = route("iam", http.MethodGet, "/api/v1/user", "")
	getMyDomains      = route("iam", http.MethodGet, "/api/v2/user", "")
	getUsers          = route("iam", http.MethodGet, "/api/v1/users", "users are looked up one by one")
	getGroupDirectory = route("iam", http.MethodGet, "/api/v1/groups", "groups are looked up one by one").optional()
	getUser           = route("iam", http.MethodGet, "/api/v1/users/{user}", noWarning)
	getGroup          = route("iam", http.MethodGet, "/api/v1/groups/{group}", noWarning).optional()
	getUserGroups     = route("iam", http.MethodGet, "/api/v1/users/{user}/groups", "")
	getUserRoles      = route("iam", http.MethodGet, "/api/v1/users/{user}/roles", "")

	getDomains = route("iam", http.MethodGet, "/api/v1/admin/domains", "")
	getDomain  = route("iam", http.MethodGet, domainPath, "")
	postDomain = route("iam", http.MethodPost, "/api/v2/admin/domains", "",
		Body{JSON: someDomain.createBody(), Optional: []string{"description", "colorHex", "isPrivate"}})
	putDomain = route("iam", http.MethodPut, "/api/v2/admin/domains/{domain}", "",
		Body{JSON: someDomain.updateBody(), Optional: []string{"id", "isPrivate"}})
	deleteDomain = route("iam", http.MethodDelete, domainPath, "domains cannot be deleted before IOMETE 4.0.2, so use removed blocks")

	getMembers   = route("iam", http.MethodGet, domainPath+"/members", "")
	postMember   = route("iam", http.MethodPost, domainPath+"/members", "", Body{JSON: memberBody(someActor)})
	deleteMember = route("iam", http.MethodDelete, domainPath+"/members/{membership}", "")

	getBundles   = route("iam", http.MethodGet, "/api/v1/bundles", "")
	postBundle   = route("iam", http.MethodPost, "/api/v1/bundles", "", Body{JSON: someBundle.body()})
	getBundle    = route("iam", http.MethodGet, bundlePath, "bundles are found through the search")
	putBundle    = route("iam", http.MethodPut, bundlePath, "", Body{JSON: someBundle.body(), Optional: []string{"name", "domain", "bundleType"}})
	deleteBundle = route("iam", http.MethodDelete, bundlePath, "")

	getPermissionList = route("iam", http.MethodGet, "/api/v1/bundles/assetTypes/{asset}/permissions", "permission names are not checked at plan")
	getActors         = route("iam", http.MethodGet, bundlePath+"/members", "")
	getActor          = route("iam", http.MethodGet, bundlePath+"/actor/{actor}/actorType/{type}", "grants are read from the member list")
	postGrants        = route("iam", http.MethodPost, bundlePath+"/permissions", "",
		Body{Name: "map", JSON: mapBody(access.Grants{someActor: someRows})},
		Body{Name: "documented", JSON: documentedBody(someActor, someRows)})
	putGrant = route("iam", http.MethodPut, bundlePath+"/permissions", "",
		Body{JSON: putBody(someActor, access.DomainAsset, someRows[access.DomainAsset])})
	deleteGrants = route("iam", http.MethodDelete, bundlePath+"/permissions", "", Body{JSON: rest.Encode(actorRefOf(someActor))})
)

// OpenAPI returns the installation's own description of a service.
func (c *Client) OpenAPI(ctx context.Context, service string) ([]byte, error) {
	return c.rest.Do(ctx, rest.NewRequest(http.MethodGet, "/openapi/{service}", service).Where("format", "json").BestEffort())
}
