package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// reads requires a data source's value, or the part of it that the selector picks.
func (s *site) reads(typeName, selector, wantJSON string, arguments ...string) tftest.Output {
	s.t.Helper()
	out := s.apply(block("data", typeName, arguments...), fmt.Sprintf("output \"it\" { value = data.iomete_%s.it%s }", typeName, selector))
	tftest.Equal(s.t, typeName+selector, s.OutputJSON("it"), wantJSON)
	s.wrote()
	return out
}

const inSales = `domain_id = "sales"`

func TestDomainBundleIsFoundInThreeWays(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ user, broken, used string }{
		"the search":       {"lead", "/v2/user", `bundles\?.*scope=DOMAIN`},
		"the user":         {"lead", `/bundles\?`, "/v2/user"},
		"the admin domain": {mock.Admin, `/bundles\?`, "/admin/domains/sales"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.as(c.user)
			s.Inject(mock.Fault{Match: c.broken, Status: 403})
			s.reads("bundle", "", `{"data_plane":null,"description":null,"domain_id":"sales","id":"`+s.bundle+
				`","name":"sales","namespace":null,"owner":{"id":"leads","type":"GROUP"},"type":"DOMAIN"}`, inSales)
			s.requested(c.used, 1)
		})
	}
}

func TestBundleLookUpsAreExact(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddBundle("sales", "eng-admins", leads)
	eng := s.AddBundle("sales", "eng", leads)
	s.reads("bundle", ".id", `"`+eng+`"`, inSales, `name = "eng"`)
	s.planFails(block("data", "bundle", inSales, `name = "Eng"`)).Has("Not found", `named "Eng"`)
	s.AddBundle("sales", "eng", bo)
	s.planFails(block("data", "bundle", inSales, `name = "eng"`)).Has("Several matches")
	s.planFails(block("data", "bundle", `domain_id = "nope"`)).Has(`there is no domain "nope"`)

	s.AddNamespace("sales", "spark-dev", "east")
	east := s.AddNamespace("sales", "spark", "east")
	s.reads("bundle", ".id", `"`+east+`"`, inSales, `namespace = "spark"`)
	west := s.AddNamespace("sales", "spark", "west")
	s.planFails(block("data", "bundle", inSales, `namespace = "spark"`)).Has("Several matches", "Set data_plane")
	s.reads("bundle", ".id", `"`+west+`"`, inSales, `namespace = "spark"`, `data_plane = "west"`)
	s.planFails(block("data", "bundle", inSales, `namespace = "a"`, `name = "b"`)).Has("cannot be specified when")
}

func TestAvailablePermissions(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.reads("available_permissions", "", `{"asset_type":"NAMESPACE","descriptions":{"USE":"May use"},"names":["USE"]}`, `asset_type = "NAMESPACE"`)
	s.reads("available_permissions", `.descriptions["LIST_SECRETS"]`, `"May list secrets"`)
	s.planFails(block("data", "available_permissions", `asset_type = "compute"`)).Has(`no permissions for the asset type "compute"`)
}

func TestDomainDataSources(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddDomain(mock.Domain{ID: "analytics"}, bo)
	s.EditDomain("sales", func(d *mock.Domain) { d.Name, d.Description = "Sales", "Deals" })
	sales := `{"bundle_id":"` + s.bundle + `","color_hex":null,"description":"Deals","id":"sales","name":"Sales","owner":{"id":"leads","type":"GROUP"},"private":false}`
	s.reads("domain", "", sales, `id = "sales"`)
	s.reads("domains", ".domains[1]", sales)
	s.planFails(block("data", "domain", `id = "nope"`)).Has(`there is no domain "nope"`)
}

// The owner could list "sales" alone, which would pass for every domain.
func TestDomainsRefusesANonAdmin(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddDomain(mock.Domain{ID: "analytics"}, bo)
	s.as("lead")
	s.planFails(block("data", "domains")).Has("Access denied", "DOMAIN_MANAGER")
}

func TestCurrentUserAndModules(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.reads("current_user", "", `{"domains":[],"groups":[],"username":"admin"}`)
	s.as("lead")
	s.reads("current_user", "", `{"domains":[{"bundle_id":"`+s.bundle+`","id":"sales","is_owner":true}],"groups":["leads"],"username":"lead"}`)
	s.reads("modules", ".domain_authorization_enabled", "true")
	s.Inject(mock.Fault{Match: "modules", Status: 200, Body: `{"other":true}`})
	s.reads("modules", "", `{"domain_authorization_enabled":false,"flags":{"other":true}}`)
}

func TestBundleMembers(t *testing.T) {
	s := newSite(t, mock.Options{ActorRoute: mock.ActorMissingIfDeleted})
	s.SetGrant(s.bundle, ana, listSecrets)
	s.SetGrant(s.bundle, mock.User("ghost"), listSecrets)
	s.reads("bundle_members", "", `{"bundle_id":"`+s.bundle+`","groups":{},"users":{"ana":{"DOMAIN":["LIST_SECRETS"]},"ghost":{}}}`,
		"bundle_id = local.bundle").Has(`lists user "ghost"`)
}

func TestEffectiveAccess(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.bundle, ana, listSecrets)
	s.SetGrant(s.bundle, team, perms{"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}})
	s.SetGrant(s.bundle, mock.Group("ana"), perms{"DOMAIN": {"MANAGE_SECRETS"}})
	const here = "bundle_id = local.bundle"
	s.reads("effective_access", "", `{"admin_roles":[],"bundle_id":"`+s.bundle+`","is_owner":false,`+
		`"permissions":{"DOMAIN":["LIST_SECRETS","VIEW_SECRETS"]},"sources":[`+
		`{"actor_id":"ana","actor_type":"USER","permissions":{"DOMAIN":["LIST_SECRETS"]}},`+
		`{"actor_id":"Data Team","actor_type":"GROUP","permissions":{"DOMAIN":["LIST_SECRETS","VIEW_SECRETS"]}}],"username":"Ana"}`,
		here, `username = "Ana"`)
	s.reads("effective_access", ".is_owner", "true", here, `username = "lead"`)
	s.SetRoles(mock.User(mock.Admin), mock.DomainManager)
	s.reads("effective_access", ".admin_roles", `["DOMAIN_MANAGER"]`, here, `username = "admin"`)
	s.planFails(block("data", "effective_access", here, `username = "ghost"`)).Has(`there is no user "ghost"`)
}
