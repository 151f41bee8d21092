package provider_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestGrantUnderEveryAnswer(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{
		"defaults":                        {},
		"1 documented body, else 400":     {PostBody: mock.DocumentedBody},
		"1 documented body, else 500":     {PostBody: mock.DocumentedBody, WrongBodyStatus: 500},
		"1 documented body, else 204":     {PostBody: mock.DocumentedBody, WrongBodyStatus: 204},
		"2 and 3 duplicate actor, PUT":    {PostBody: mock.BothBodies, DuplicateActor: true, DuplicateStatus: 500},
		"3 PUT needs a row":               {PutNeedsRow: true},
		"4 empty rows stay":               {EmptyPut: mock.EmptyKeepsRow, DuplicateStatus: 400},
		"5 and 6 only the guide's routes": {ActorRoute: mock.ActorRouteAbsent, PostBody: mock.DocumentedBody, NoBundleRoute: true, Paging: mock.PagedWithoutTotal},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			want := grants{}
			for i := range 25 { // more than a page, and all before "ana"
				want[mock.User(fmt.Sprint("a", i))] = listSecrets
				s.SetGrant(s.bundle, mock.User(fmt.Sprint("a", i)), listSecrets)
			}
			s.neverLacks(ana, "DOMAIN", "LIST_SECRETS")
			for _, step := range []struct {
				config string
				held   perms
			}{
				{`{ DOMAIN = ["LIST_SECRETS"], COMPUTE = ["VIEW"] }`, perms{"DOMAIN": {"LIST_SECRETS"}, "COMPUTE": {"VIEW"}}},
				{listView, perms{"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}},
				{`{ DOMAIN = ["LIST_SECRETS"], COMPUTE = ["EXECUTE"] }`, perms{"DOMAIN": {"LIST_SECRETS"}, "COMPUTE": {"EXECUTE"}}},
			} {
				s.apply(grant(ana, step.config)).Has("0 destroyed").Lacks("Warning")
				want[ana] = step.held
				s.holds(want)
			}
			s.PlanIsEmpty()
			s.Watch(nil)
			s.apply()
			delete(want, ana)
			s.holds(want)
		})
	}
}

func TestGrantUsesPostPutAndDelete(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(grant(ana, list))
	s.wrote("POST")
	s.apply(grant(ana, listView))
	s.wrote("PUT")
	s.apply()
	s.wrote("DELETE")
	s.holds(nil)
}

func TestWorkingBodyIsRemembered(t *testing.T) {
	s := newSite(t, mock.Options{PostBody: mock.DocumentedBody})
	s.do(0, []string{namedGrant("a", ana, list), namedGrant("b", bo, list), namedGrant("c", team, list)}, "apply", "-auto-approve", "-parallelism=1")
	s.requested("^POST", 4)
	s.holds(grants{ana: listSecrets, bo: listSecrets, team: listSecrets})
}

func TestRefusedEmptyListWarnsOfTheLapse(t *testing.T) {
	s := newSite(t, mock.Options{EmptyPut: mock.EmptyRefused})
	s.apply(grant(ana, `{ DOMAIN = ["LIST_SECRETS"], COMPUTE = ["VIEW"] }`))
	s.apply(grant(ana, list)).Has("Warning: Access lapsed briefly")
	s.wrote("PUT", "DELETE", "POST")
	s.holds(grants{ana: listSecrets})
}

func TestLapseIsReportedWhenTheApplyThenFails(t *testing.T) {
	s := newSite(t, mock.Options{EmptyPut: mock.EmptyRefused})
	s.apply(grant(ana, `{ DOMAIN = ["LIST_SECRETS"], COMPUTE = ["VIEW"] }`))
	s.Inject(mock.Fault{Match: "^POST", Meanwhile: func() { s.SetGrant(s.bundle, ana, perms{"NAMESPACE": {"USE"}}) }})
	s.applyFails(grant(ana, list)).Has("Warning: Access lapsed briefly", "Changed by someone else")
	s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS"}, "NAMESPACE": {"USE"}}})
	s.stateHas(aGrant, "permissions", `{"DOMAIN":["LIST_SECRETS"],"NAMESPACE":["USE"]}`)
}

func TestRefusedEmptyListNeverCostsANameThatCannotComeBack(t *testing.T) {
	s := newSite(t, mock.Options{EmptyPut: mock.EmptyRefused})
	migrated := perms{"SPARK_JOB": {"CONSUME"}, "COMPUTE": {"VIEW"}}
	s.SetGrant(s.bundle, ana, migrated)
	s.applyFails(grant(ana, `{ SPARK_JOB = ["CONSUME"] }`), importBlock(aGrant, s.bundle+"/USER/ana")).Has("could not be granted again")
	s.holds(grants{ana: migrated})
}

func TestServerThatCannotAddAnAssetTypeCausesNoLapse(t *testing.T) {
	s := newSite(t, mock.Options{DuplicateActor: true, PutNeedsRow: true})
	s.apply(grant(ana, list))
	s.applyFails(grant(ana, `{ DOMAIN = ["LIST_SECRETS"], COMPUTE = ["VIEW"] }`)).Has(`remove user "ana", apply, and add it again`)
	s.holds(grants{ana: listSecrets})
	s.stateHas(aGrant, "permissions", `{"DOMAIN":["LIST_SECRETS"]}`)
}

func TestLeftoverEmptyRowBesideAMissingOne(t *testing.T) {
	s := newSite(t, mock.Options{EmptyPut: mock.EmptyKeepsRow, PutNeedsRow: true})
	s.neverLacks(ana, "DOMAIN", "LIST_SECRETS")
	s.apply(grant(ana, `{ DOMAIN = ["LIST_SECRETS"], NAMESPACE = ["USE"] }`))
	s.apply(grant(ana, list))
	s.apply(grant(ana, `{ DOMAIN = ["LIST_SECRETS"], NAMESPACE = ["USE"], COMPUTE = ["VIEW"] }`)).Lacks("Warning")
	s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS"}, "NAMESPACE": {"USE"}, "COMPUTE": {"VIEW"}}})
}

func TestHandMadeGrantIsNotOverwritten(t *testing.T) {
	s := newSite(t, mock.Options{})
	odd := mock.Group(`R&D "${x}" with a name so long that a careless message would wrap it over two lines`)
	s.SetGrant(s.bundle, odd, listSecrets)
	config := strings.Replace(grant(odd, listView), "${", "$${", 1)
	out := s.applyFails(config).Has("Already exists", "LIST_SECRETS")
	s.wrote()
	s.stateIsEmpty()

	s.apply(config, pasted(t, out)).Has("1 imported, 0 added, 1 changed")
	s.holds(grants{odd: {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}})
}

func TestTwoBlocksForOneActor(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.applyFails(namedGrant("a", ana, list), namedGrant("b", mock.User("ANA"), `{ COMPUTE = ["VIEW"] }`)).Has("Two blocks manage one object")
	s.wrote("POST")
	tftest.Equal(t, "resources in the state", len(s.State()), 1)
	tftest.Equal(t, "asset types held", len(s.Grants(s.bundle)[ana]), 1)
}

func TestHalfRefusedUpdate(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(grant(ana, `{ COMPUTE = ["VIEW"], DOMAIN = ["LIST_SECRETS"] }`))
	wider := grant(ana, `{ COMPUTE = ["VIEW", "EXECUTE"], DOMAIN = ["LIST_SECRETS", "VIEW_SECRETS"] }`)
	s.Inject(mock.Fault{Match: "^PUT", Skip: 1, Status: 400})
	s.applyFails(wider).Has("IOMETE refused the request", "injected fault")
	s.holds(grants{ana: {"COMPUTE": {"EXECUTE", "VIEW"}, "DOMAIN": {"LIST_SECRETS"}}})
	s.stateHas(aGrant, "permissions", `{"COMPUTE":["EXECUTE","VIEW"],"DOMAIN":["LIST_SECRETS"]}`)

	s.Heal()
	s.apply(wider).Has(`+ "VIEW_SECRETS"`).Lacks(`+ "EXECUTE"`)
	s.wrote("PUT")
}

func TestAcceptedWriteThatIsNotStored(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(grant(ana, listView))
	s.Inject(mock.Fault{Match: "^(PUT|DELETE)", Status: 204})
	s.applyFails(grant(ana, list)).Has("Change not stored")
	s.applyFails().Has("Change not stored")
	s.stateHas(aGrant, "permissions", `{"DOMAIN":["LIST_SECRETS","VIEW_SECRETS"]}`)
}

func TestUsernameCaseChangesNothing(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("ana.silva")
	s.apply(grant(mock.User("Ana.Silva"), listView)).Lacks("Warning")
	s.holds(grants{mock.User("ana.silva"): {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}})
	s.apply(grant(mock.User("Ana.Silva"), listView)).Has("No changes")
	s.stateHas(aGrant, "actor_id", `"Ana.Silva"`)
	s.plan(grant(mock.User("ANA.SILVA"), listView)).Has("No changes")

	s.Run("state", "rm", aGrant)
	s.Run("import", aGrant, s.bundle+"/USER/Ana.silva")
	s.PlanIsEmpty()
	s.apply(grant(mock.User("ANA.SILVA"), list)).Has("0 added, 1 changed, 0 destroyed")
}

func TestGroupNamesAreExact(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(grant(team, list))
	s.apply(grant(mock.Group("data team"), list)).Has("1 added, 0 changed, 1 destroyed", "No such user or group")
	s.holds(grants{mock.Group("data team"): listSecrets})
}

func TestDriftIsRepaired(t *testing.T) {
	t.Parallel()
	for name, drift := range map[string]perms{
		"a permission":  {"DOMAIN": {"LIST_SECRETS", "MANAGE_SECRETS"}},
		"an asset type": {"DOMAIN": {"LIST_SECRETS"}, "COMPUTE": {"VIEW"}},
		"removed":       nil,
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.apply(grant(ana, list))
			s.SetGrant(s.bundle, ana, drift)
			s.apply(grant(ana, list)).Has("Plan:")
			s.holds(grants{ana: listSecrets})
		})
	}
}

func TestEmptyPermissionsMeanNothingIsHeld(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(grant(ana, `{}`), namedGrant("b", bo, `{ DOMAIN = ["LIST_SECRETS"], COMPUTE = [] }`))
	s.PlanIsEmpty()
	s.SetGrant(s.bundle, ana, listSecrets)
	s.apply(grant(ana, `{}`), namedGrant("b", bo, `{ DOMAIN = [] }`)).Has("2 changed")
	s.holds(nil)
	s.PlanIsEmpty()
}

func TestLostReplyMakesOneGrant(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fault mock.Fault
		posts int
	}{
		"dropped after the commit":  {mock.Fault{Drop: true, Commit: true}, 1},
		"504 after the commit":      {mock.Fault{Status: 504, Commit: true}, 1},
		"dropped before the commit": {mock.Fault{Drop: true}, 2},
		"429":                       {mock.Fault{Status: 429}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			c.fault.Match, c.fault.Times = "^POST", 1
			s.Inject(c.fault)
			s.apply(grant(ana, list))
			s.requested("^POST", c.posts)
			s.holds(grants{ana: listSecrets})
			s.stateHas(aGrant, "permissions", `{"DOMAIN":["LIST_SECRETS"]}`)
		})
	}
}

func TestConflictOnFirstAttemptIsNotAdopted(t *testing.T) {
	t.Parallel()
	for _, status := range []int{409, 400, 500} {
		t.Run(http.StatusText(status), func(t *testing.T) {
			s := newSite(t, mock.Options{DuplicateStatus: status})
			s.Inject(mock.Fault{Match: "^POST", Meanwhile: func() { s.SetGrant(s.bundle, ana, listSecrets) }})
			s.applyFails(grant(ana, list)).Has("Already exists", "import {")
			s.wrote("POST")
			s.stateIsEmpty()
		})
	}
}

func TestUnconfirmedGrantStaysInState(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "/actor/", Skip: 1, Status: 503})
	s.applyFails(grant(ana, list)).Has("Change not confirmed", "untaint")
	s.Heal()
	s.Run("untaint", aGrant)
	s.PlanIsEmpty()
	s.holds(grants{ana: listSecrets})
}

func TestDeletedUser(t *testing.T) {
	s := newSite(t, mock.Options{ActorRoute: mock.ActorMissingIfDeleted})
	s.apply(grant(ana, list))
	s.DeleteUser("ana")
	s.PlanIsEmpty().Has("Warning: Permissions cannot be read")
	s.apply(grant(ana, listView)).Has("Warning: Permissions cannot be read")
	s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}})
	s.apply()
	s.holds(nil)
	s.stateIsEmpty()
}

func TestOddNames(t *testing.T) {
	t.Parallel()
	for _, opts := range []mock.Options{{}, {ActorRoute: mock.ActorRouteAbsent}} {
		t.Run(fmt.Sprint("actor route ", opts.ActorRoute), func(t *testing.T) {
			s := newSite(t, opts)
			var before, after, imports []string
			want := grants{}
			for i, name := range []string{"a/b c", "50%25 ?x=#y&z+", "..", "数据 Ωμέγα", `q"\`, " padded "} {
				a, label := mock.Group(name), fmt.Sprint("g", i)
				s.AddGroups(name)
				before, after = append(before, namedGrant(label, a, listView)), append(after, namedGrant(label, a, list))
				imports = append(imports, importBlock("iomete_bundle_permission."+label, s.bundle+"/GROUP/"+name))
				want[a] = listSecrets
			}
			s.apply(before...).Lacks("Warning")
			s.apply(after...)
			s.holds(want)
			s.Write("terraform.tfstate", "")
			s.apply(append(after, imports...)...).Has("6 imported, 0 added, 0 changed")
			s.apply()
			s.holds(nil)
		})
	}
}

func TestUserAndGroupOfOneName(t *testing.T) {
	s := newSite(t, mock.Options{ActorRoute: mock.ActorRouteAbsent})
	twin := mock.Group("ana")
	s.SetGrant(s.bundle, twin, perms{"COMPUTE": {"VIEW"}})
	s.apply(grant(ana, list))
	s.PlanIsEmpty()
	s.apply()
	s.holds(grants{twin: {"COMPUTE": {"VIEW"}}})
}

func TestOwnersTokenSuffices(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.as("lead")
	s.apply(block("data", "bundle", `domain_id = "sales"`), strings.Replace(grant(ana, list), "local.bundle", "data.iomete_bundle.it.id", 1))
	s.holds(grants{ana: listSecrets})

	s.as("ana")
	s.planFails(grant(ana, list)).Has("Access denied", "owning group")
}

func TestRegrantWaitsForThePermissionList(t *testing.T) {
	s := newSite(t, mock.Options{EmptyPut: mock.EmptyRefused})
	migrated := perms{"SPARK_JOB": {"CONSUME", "RUN"}, "COMPUTE": {"VIEW"}}
	s.SetGrant(s.bundle, ana, migrated)
	s.Inject(mock.Fault{Match: "assetTypes", Status: 503})
	s.applyFails(grant(ana, `{ SPARK_JOB = ["CONSUME", "RUN"] }`), importBlock(aGrant, s.bundle+"/USER/ana")).Has("the permission list cannot say now")
	s.holds(grants{ana: migrated})
}

func TestUnseenWriteDoesNotChooseTheBody(t *testing.T) {
	s := newSite(t, mock.Options{PostBody: mock.DocumentedBody, WrongBodyStatus: 204, ActorRoute: mock.ActorMissingIfDeleted})
	s.apply(grant(ana, list))
	s.DeleteUser("ana")
	afterwards := strings.Replace(namedGrant("b", bo, list), "bundle_id", "depends_on = ["+aGrant+"]\nbundle_id", 1)
	s.apply(grant(ana, `{ DOMAIN = ["LIST_SECRETS"], COMPUTE = ["VIEW"] }`), afterwards).Has("Permissions cannot be read")
	tftest.Equal(t, "what bo holds", s.Grants(s.bundle)[bo], listSecrets)
}
