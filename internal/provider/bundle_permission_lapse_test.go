package provider_test

import (
	"net/http"
	"testing"

	"terraform-provider-iomete/internal/mock"
)

// Each of the two resources, as the configuration that gives ana some permissions.
var grantingBlocks = map[string]func(permissions string) string{
	aGrant:  func(permissions string) string { return grant(ana, permissions) },
	aPolicy: func(permissions string) string { return policy(users("ana = " + permissions)) },
}

func TestGatewaysRefusalOfAPutRemovesNobody(t *testing.T) {
	t.Parallel()
	for address, config := range grantingBlocks {
		t.Run(address, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.apply(config(list))
			s.neverLacks(ana, "DOMAIN", "LIST_SECRETS")
			s.Inject(mock.Fault{Match: "^PUT", Times: 1, Status: http.StatusBadRequest, Body: "<html>Bad Request</html>"})
			s.applyFails(config(listView)).Has("answered 400 with a web page", "A gateway refused", `the bundle of the domain "sales"`)
			s.wrote("PUT")
			s.apply(config(listView))
			s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}})
		})
	}
}

func TestActorWithARetiredNameIsNotRemovedWithoutThePermissionList(t *testing.T) {
	t.Parallel()
	for address, config := range grantingBlocks {
		t.Run(address, func(t *testing.T) {
			s := newSite(t, mock.Options{PermissionEntries: mock.EntriesLabelOnly})
			migrated := perms{"DOMAIN": {"LIST_SECRETS", "VIEW"}}
			s.SetGrant(s.bundle, ana, migrated)
			id := map[string]string{aGrant: s.bundle + "/USER/ana", aPolicy: s.bundle}[address]
			s.applyFails(config(`{ DOMAIN = ["LIST_SECRETS", "VIEW", "VIEW_SECRETS"] }`), importBlock(address, id)).
				Has("the permission list cannot say whether", "apply with -replace")
			s.wrote("PUT")
			s.holds(grants{ana: migrated})

			// The remedy, once only names that the console offers are left.
			s.do(0, []string{config(listView)}, "apply", "-auto-approve", "-replace="+address)
			s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}})
		})
	}
}

// turnFlagOff has the server hide a bundle, as it may hide every domain's own while the flag is off.
func (s *site) turnFlagOff(hiddenBundle string) {
	s.Inject(mock.Fault{Match: "/modules", Status: http.StatusOK, Body: `{}`})
	s.Inject(mock.Fault{Match: "/bundles/" + hiddenBundle, Status: http.StatusNotFound})
}

func TestGrantThatTheFlagHidesDoesNotPassForRevoked(t *testing.T) {
	t.Parallel()
	for address, config := range grantingBlocks {
		t.Run(address, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.apply(config(viewCompute))
			s.turnFlagOff(s.bundle)
			s.Exit(1, "destroy", "-auto-approve").Has("Domain authorization is off", `the bundle of the domain "sales"`)
			s.Exit(1, "destroy", "-auto-approve", "-refresh=false").Has("Domain authorization is off")
			s.asReleased() // whose state does not say which kind of bundle it is
			s.Exit(1, "destroy", "-auto-approve").Has("Domain authorization is off", "terraform state rm")
			s.stateHas(address, "bundle_id", `"`+s.bundle+`"`)
			s.holds(grants{ana: {"COMPUTE": {"VIEW"}}})
		})
	}
}

func TestGrantOnAnArchivedBundleIsGoneWhateverTheFlag(t *testing.T) {
	s := newSite(t, mock.Options{FlagOff: true})
	jobs := s.AddBundle("sales", "jobs", leads)
	config := block("resource", "bundle_permission", `bundle_id = "`+jobs+`"`, actorArguments(ana), "permissions = "+viewCompute)
	s.SetGrant(jobs, ana, perms{"COMPUTE": {"EXECUTE", "VIEW"}})
	out := s.applyFails(config).Has(`the grant to user "ana" on the bundle "jobs" of the domain "sales"`, "holds EXECUTE and VIEW on COMPUTE")
	s.apply(config, pasted(t, out))
	s.ArchiveBundle(jobs)
	s.apply()
	s.stateIsEmpty()
}

func TestOtherAssetTypesReturnWhereTheWrongBodyIsIgnored(t *testing.T) {
	s := newSite(t, mock.Options{PostBody: mock.DocumentedBody, WrongBodyStatus: 204, DuplicateActor: true, GrantPut: mock.PutReplacesActor})
	s.apply(grant(ana, `{ COMPUTE = ["VIEW"] }`))
	s.apply(grant(ana, `{ COMPUTE = ["VIEW"], DOMAIN = ["LIST_SECRETS"] }`)).Has("Access lapsed briefly")
	s.holds(grants{ana: {"COMPUTE": {"VIEW"}, "DOMAIN": {"LIST_SECRETS"}}})
}
