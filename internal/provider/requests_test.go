package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func (s *site) addUsers(n int) {
	for i := range n {
		s.AddUser(fmt.Sprint("u", i))
	}
}

func manyGrants(n int) string {
	return block("resource", "bundle_permission", fmt.Sprint("count = ", n), "bundle_id = local.bundle",
		`actor_type = "USER"`, `actor_id = "u${count.index}"`, "permissions = "+list)
}

func (s *site) requestedAtMost(limit int) {
	s.t.Helper()
	if got := s.Count("."); got > limit {
		s.t.Errorf("%d requests, and the limit is %d", got, limit)
	}
}

// A whole apply, plan and all, with the most costly paging, a directory that is too long to read, and 1,000 of each that exist.
func TestRequestsOfAWholeApply(t *testing.T) {
	t.Parallel()
	const n = 30
	count, name := fmt.Sprint("count = ", n), `"u${count.index * 97}"`
	for kind, config := range map[string]string{
		"grants":        block("resource", "bundle_permission", count, "bundle_id = local.bundle", `actor_type = "USER"`, "actor_id = "+name, "permissions = "+list),
		"members":       block("resource", "domain_member", count, `domain_id = "sales"`, `actor_type = "USER"`, "actor_id = "+name),
		"group members": block("resource", "group_member", count, `group = "leads"`, "username = "+name),
		"bundles":       block("resource", "bundle", count, `domain_id = "sales"`, "name = "+name, `owner = { type = "USER", id = `+name+` }`),
	} {
		t.Run(kind, func(t *testing.T) {
			s := newSite(t, mock.Options{Paging: mock.PagedWithoutTotal})
			s.addUsers(3000)
			for i := range 1000 {
				old := mock.User(fmt.Sprint("old", i))
				s.SetGrant(s.bundle, old, listSecrets)
				s.AddMember("sales", old)
				s.AddUser(old.ID, leads.ID)
				s.AddBundle("sales", old.ID, leads)
			}
			s.apply(config).Has(fmt.Sprint(n, " added"))
			t.Log(s.Count("."), "requests")
			s.requestedAtMost(3*n + 150)
		})
	}
}

func TestRequestsOfGrants(t *testing.T) {
	const n = 40
	s := newSite(t, mock.Options{})
	s.addUsers(n)
	s.apply(manyGrants(n))
	// Each takes a write and a read-back. How many names are looked up before the list of users arrives depends on timing.
	tftest.Equal(t, "the requests that are not for users", s.Count(".")-s.Count("/api/v1/users"), 2*n+12)
	s.requestedAtMost(3*n + 150)
	s.requested("/actor/", n+4)
	s.requested("^POST", n)

	s.plan(manyGrants(n)).Has("No changes")
	s.requested(".", n+1)
	connections := map[string]bool{}
	for _, r := range s.Requests() {
		connections[r.Remote] = true
	}
	if len(connections) > 16 {
		t.Errorf("%d connections for %d requests", len(connections), n+1)
	}
}

func TestRequestsWhereTheListCarriesPermissions(t *testing.T) {
	const n = 40
	s := newSite(t, mock.Options{ListsPermissions: true})
	s.addUsers(n)
	s.apply(manyGrants(n))
	s.plan(manyGrants(n)).Has("No changes")
	s.requested(".", 1+2) // the probe, and two pages

	s.SetGrant(s.bundle, mock.User("u39"), perms{"COMPUTE": {"VIEW"}})
	s.plan(manyGrants(n)).Has("0 to add, 1 to change")
}

func TestRequestsOfAPolicy(t *testing.T) {
	const n = 250
	s := newSite(t, mock.Options{PageCap: 100})
	s.addUsers(n)
	s.apply(policy(manyUsers(n, list)))
	s.wrote("POST", "POST", "POST")
	s.requested("/actor/", n)
	s.requested("/api/v1/users", 2*3) // three pages, at plan and at apply

	s.plan(policy(manyUsers(n, list))).Has("No changes")
	s.requested(".", n+3)
}

func TestUsersThatTheListDoesNotShowAreLookedUp(t *testing.T) {
	const n = 100
	s := newSite(t, mock.Options{})
	s.addUsers(n - 1)
	s.plan(policy(manyUsers(n, list))).Has(`no user "u99"`).Lacks("similar warning")
	s.requested(`/api/v1/users\?`, 6)
	s.requested("/api/v1/users/", 1)

	s.Inject(mock.Fault{Match: `/api/v1/users\?`, Status: 403})
	s.plan(policy(manyUsers(n, list))).Has(`no user "u99"`).Lacks("similar warning")
	s.requested("/api/v1/users/", n)
}

func TestRequestsOfDomains(t *testing.T) {
	const n = 5
	s := newSite(t, mock.Options{Paging: mock.PagedWithoutTotal})
	config := block("resource", "domain", fmt.Sprint("count = ", n), `id = "d${count.index}"`, ownedBy(leads))
	s.apply(config)
	s.plan(config).Has("No changes")
	s.requested(".", 2*n+1)
}
