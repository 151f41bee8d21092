package mock_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestTokens(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddToken("Ana", "any form")
	w.as("nobody").send("GET /api/v1/user", "", 401).Has(`"errorMessage"`, `"status":401`)
	good := mock.Token("ana")
	for name, c := range map[string]struct {
		apiToken, authorization string
		status                  int
	}{
		"the first header alone":  {apiToken: good, status: 200},
		"the second header alone": {authorization: "Bearer " + good, status: 200},
		"an added token":          {apiToken: "any form", status: 200},
		"a gateway's password":    {apiToken: good, authorization: "Basic eDp5", status: 200},
		"neither":                 {status: 401},
		"a bad first":             {apiToken: "ana", authorization: "Bearer " + good, status: 401},
		"a bad second":            {apiToken: good, authorization: "Bearer bad", status: 401},
		"two users":               {apiToken: good, authorization: "Bearer " + mock.Token("lead"), status: 401},
	} {
		r, reply := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/api/v1/user", nil), httptest.NewRecorder()
		if c.apiToken != "" {
			r.Header.Set("X-API-Token", c.apiToken)
		}
		r.Header.Set("Authorization", c.authorization)
		w.ServeHTTP(reply, r)
		tftest.Equal(t, name, reply.Code, c.status)
	}
}

func TestEachAdminRouteNeedsItsRole(t *testing.T) {
	for role, requests := range map[mock.Role][]string{
		mock.DomainManager: {
			"GET " + domains, "GET " + members, "POST /api/v2/admin/domains", "DELETE " + domains + "/sales",
			"GET /api/v2/admin/namespaces", "POST " + v3, "POST " + v2 + "/spark", "DELETE " + v2 + "/assigned",
		},
		mock.IAMManager: {
			"POST " + groups, "DELETE " + groups + "/leads", "POST " + groups + "/leads/users", "DELETE " + groups + "/leads/users",
			"GET " + groups + "/leads", "GET " + groups + "/leads/users", "GET " + groups + "/leads/roles",
			"POST " + users, "DELETE " + users + "/lead", "GET " + users + "/lead", "GET " + users + "/lead/roles",
		},
		mock.DataSecurityManager: {
			"GET " + catalogs, "GET " + catalogs + "/c", "GET " + catalogs + "/c/permissions", "GET " + catalogs + "/domain/sales/permissions",
			"POST " + catalogs + "/c/permissions", "POST " + catalogs + "/permissions/bulk", "DELETE " + catalogs + "/c/permissions/sales",
			"GET " + policies, "POST " + policies, "GET " + policies + "/1", "PUT " + policies + "/1", "DELETE " + policies + "/1",
			"GET " + masks, "POST " + masks, "PUT " + filters + "/1", "GET " + security + "/tag/access/policy", "GET " + checkAna,
		},
	} {
		for _, request := range requests {
			for _, held := range []mock.Role{"", mock.DomainManager, mock.IAMManager, mock.DataSecurityManager, mock.ReadOnlyAdmin} {
				w := newWire(t, mock.Options{})
				w.AddNamespace("sales", "assigned", mock.DefaultPlane)
				if held != "" {
					w.AddGroupMember("admins", "ana")
					w.SetRoles(mock.Group("admins"), held)
				}
				mayRead := held == mock.ReadOnlyAdmin || role == mock.IAMManager && held != ""
				allowed := held == role || mayRead && strings.HasPrefix(request, "GET")
				tftest.Equal(t, request+" is allowed to "+string(held), w.as("ana").do(request, "").Code != 403, allowed)
			}
		}
	}
}

func TestListedRoles(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.SetRoles(mock.Group("leads"), mock.IAMManager)
	w.get(users + "/lead/roles").Has(`[{"name":"IAM_MANAGER","groups":["leads"]}]`)
	w.get(groups + "/leads/roles").Has(`[{"name":"IAM_MANAGER"}]`)
	w.send("DELETE "+groups+"/leads", "", 204)
	w.get(users + "/lead/roles").Has(`[]`).Lacks("IAM")
	w.get("/api/v1/users/admin/roles").Has("DOMAIN_MANAGER", "IAM_MANAGER", "DATA_SECURITY_AND_AUDIT_MANAGER")

	w = newWire(t, mock.Options{AdminListsNoRole: true})
	tftest.Equal(t, "the admin's roles", w.get("/api/v1/users/admin/roles").Text, "[]")
	w.get(domains)
}

func TestDomainOwnerManagesResourceBundles(t *testing.T) {
	for opts, status := range map[mock.Options]int{{}: 200, {DomainOwnerManagesNothing: true}: 403} {
		w := newWire(t, opts)
		w.as("lead").send("GET /api/v1/bundles/"+w.AddBundle("sales", "jobs", mock.User("ana")), "", status)
		w.as("lead").get("{b}")
	}
}

func TestAdminMayBeBarredFromGrantingOnADomain(t *testing.T) {
	w := newWire(t, mock.Options{OnlyOwnerGrantsOnDomain: true})
	w.send(post, mapBody, 403)
	w.as("lead").send(post, mapBody, 204)
	w.get(anasGrants).Has(granted)
}

func TestCreatingABundleNeedsThePermission(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddGroupMember("team", "ana")
	w.AddMember("sales", mock.Group("team"))
	w.as("ana").send("POST /api/v1/bundles", newBundle, 403)
	w.SetGrant(w.bundle, mock.Group("team"), mock.Permissions{"DOMAIN": {"CREATE_RESOURCE_BUNDLE"}})
	w.as("ana").send("POST /api/v1/bundles", newBundle, 200)
	w.as("lead").send("POST /api/v1/bundles", newBundle, 409)
}

func TestPrivateDomain(t *testing.T) {
	for opts, status := range map[mock.Options]int{{}: 403, {AdminsManagePrivate: true}: 200} {
		w := newWire(t, opts)
		w.EditDomain("sales", func(d *mock.Domain) { d.Private = true })
		w.send("GET {b}/members", "", status)
		w.send("POST /api/v1/bundles", newBundle, status)
		w.as("lead").get("{b}/members")
		w.get(bundleList + "DOMAIN").Has(w.bundle)
		w.send("POST "+catalogs+"/spark_catalog/permissions", `{"domains":["sales"]}`, 403)
	}
}

func TestEntriesThatCannotBeRead(t *testing.T) {
	w := newWire(t, mock.Options{UnreadableEntries: true})
	tftest.Equal(t, "the domains", w.DomainIDs(), []string{mock.RestrictedDomain, "sales", mock.UnmigratedDomain})
	w.get(domains + "/" + mock.UnmigratedDomain).Lacks("bundle")
	for _, b := range w.Bundles(mock.RestrictedDomain) {
		w.send("GET /api/v1/bundles/"+b.ID, "", 403)
	}
	w.EditBundle(w.bundle, func(b *mock.Bundle) { b.Forbidden = true })
	w.as("lead").send("GET {b}", "", 403)
}
