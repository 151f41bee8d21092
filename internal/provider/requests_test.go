package provider_test

import (
	"fmt"
	"testing"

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

func TestRequestsOfGrants(t *testing.T) {
	const n = 40
	s := newSite(t, mock.Options{})
	s.addUsers(n)
	s.apply(manyGrants(n))
	// For each: the look-up at plan and at apply, the read, the write and the read-back. Then the flag and the catalog, twice.
	s.requested(".", 5*n+4)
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
	s.requested(".", 1+3) // the probe; then two pages, and the empty one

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
	s.requested(".", n+4)
}

func TestUsersThatTheListDoesNotShowAreLookedUp(t *testing.T) {
	const n = 100
	s := newSite(t, mock.Options{})
	s.addUsers(n - 1)
	s.plan(policy(manyUsers(n, list))).Has(`no user "u99"`).Lacks("similar warning")
	s.requested(`/api/v1/users\?`, 2)
	s.requested("/api/v1/users/", n-36) // those two pages also hold four other users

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
