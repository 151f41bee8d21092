package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const aPolicy = "iomete_bundle_policy.it"

func policy(lines ...string) string {
	return block("resource", "bundle_policy", append(lines, "bundle_id = local.bundle")...)
}

func users(entries ...string) string { return "users = {\n" + strings.Join(entries, "\n") + "\n}" }

func manyUsers(n int, permissions string) string {
	return fmt.Sprintf(`users = { for i in range(%d) : "u${i}" => %s }`, n, permissions)
}

func TestPolicyRevokesWhatIsMadeByHand(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := policy(users("Ana = "+list, "lead = {}"), "groups = {}")
	s.apply(config)
	s.apply(config).Has("No changes")
	s.stateHas(aPolicy, "users", `{"Ana":{"DOMAIN":["LIST_SECRETS"]},"lead":{}}`)

	s.SetGrant(s.bundle, bo, listSecrets)
	s.SetGrant(s.bundle, team, listSecrets)
	s.apply(config).Has(`- "bo"`, `- "Data Team"`)
	s.wrote("DELETE", "DELETE")
	s.holds(grants{ana: listSecrets})
}

func TestPolicyRefusesABundleWithGrants(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.bundle, bo, listSecrets)
	config := policy(users("ana = " + list))
	out := s.applyFails(config).Has(`already has grants to user "bo"`)
	s.wrote()
	s.stateIsEmpty()
	s.apply(config, pasted(t, out)).Has(`- "bo"`)
	s.wrote("POST", "DELETE")
	s.holds(grants{ana: listSecrets})
}

func TestReplacedPolicyGrantsAgainBesideAGrantMadeSinceThePlan(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := policy(users("ana = " + list))
	s.apply(config)
	s.Run("plan", "-replace", aPolicy, "-out", "saved")
	s.SetGrant(s.bundle, bo, listSecrets)
	out := s.Exit(1, "apply", "saved").Has(`someone has made a grant to user "bo".`)
	s.holds(grants{ana: listSecrets, bo: listSecrets})
	s.stateIsEmpty()
	s.apply(config, pasted(t, out)).Has(`- "bo"`)
	s.wrote("DELETE")
	s.holds(grants{ana: listSecrets})
}

func TestSecondPolicyBesideAnEmptyOneFailsThePlan(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(policy())
	second := strings.Replace(policy(users("ana = "+list)), `"it"`, `"second"`, 1)
	s.applyFails(policy(), second).Has("Two blocks manage one object", "Move the entries")
	s.wrote()
	s.apply(policy(users("ana = " + list)))
	s.holds(grants{ana: listSecrets})
}

func TestPolicyLeavesTheOwnerAloneUnlessListed(t *testing.T) {
	s := newSite(t, mock.Options{})
	owners := perms{"DOMAIN": {"LIST_SECRETS", "MANAGE_SECRETS"}}
	s.SetGrant(s.bundle, leads, owners)
	s.apply(policy(users("ana = " + list)))
	s.PlanIsEmpty()
	s.apply()
	s.holds(grants{leads: owners})

	// The first plan that lists the owner cannot show what the owner would lose.
	s.apply(policy())
	listed := policy("groups = { leads = " + list + " }")
	s.applyFails(listed).Has("the plan did not show")
	s.wrote()
	s.apply(listed).Has(`- "MANAGE_SECRETS"`)
	s.holds(grants{leads: listSecrets})
}

func TestPolicyRevokesNothingThatItsPlanDidNotShow(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(policy(users("ana = " + list)))
	config := []string{policy(users("ana = " + listView))}
	s.do(0, config, "plan", "-out=saved")
	s.SetGrant(s.bundle, bo, listSecrets)
	s.do(1, config, "apply", "saved").Has("Changed by someone else", `user "bo"`)
	s.wrote()
	s.apply(config...).Has(`- "bo"`)
	s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}})
}

func TestPolicyNoticesAGrantMadeDuringTheApply(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(policy())
	s.Inject(mock.Fault{Match: "^POST", Meanwhile: func() { s.SetGrant(s.bundle, bo, listSecrets) }})
	s.applyFails(policy(users("ana = "+list))).Has("during the apply", `user "bo"`)
	s.stateHas(aPolicy, "users", `{"ana":{"DOMAIN":["LIST_SECRETS"]},"bo":{"DOMAIN":["LIST_SECRETS"]}}`)
}

func TestPolicyGrantsBeforeItRevokes(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(policy(users("ana = "+list, "lead = "+list)))
	handOver := policy(users("bo = "+list, "lead = "+list))

	s.Inject(mock.Fault{Match: "^POST", Status: 403})
	s.applyFails(handOver)
	s.holds(grants{ana: listSecrets, lead: listSecrets})
	s.Heal()

	s.Inject(mock.Fault{Match: "^DELETE", Status: 403})
	s.applyFails(handOver)
	s.wrote("POST", "DELETE")
	s.holds(grants{ana: listSecrets, bo: listSecrets, lead: listSecrets})
	const one = `{"DOMAIN":["LIST_SECRETS"]}`
	s.stateHas(aPolicy, "users", `{"ana":`+one+`,"bo":`+one+`,"lead":`+one+`}`)

	s.Heal()
	s.apply(handOver)
	s.wrote("DELETE")
}

func TestHalfCreatedPolicyIsInState(t *testing.T) {
	s := newSite(t, mock.Options{PostBody: mock.DocumentedBody})
	s.as(mock.Admin, "max_concurrent_requests = 1")
	s.Inject(mock.Fault{Match: "^POST", Skip: 3, Status: 403})
	config := policy(users("ana = "+list, "bo = "+list))
	s.applyFails(config).Has("untaint")
	s.stateHas(aPolicy, "users", `{"ana":{"DOMAIN":["LIST_SECRETS"]}}`)
	s.Heal()
	s.apply(config)
	s.holds(grants{ana: listSecrets, bo: listSecrets})
}

func TestPolicyRevokesADeletedUser(t *testing.T) {
	s := newSite(t, mock.Options{ActorRoute: mock.ActorMissingIfDeleted})
	config := policy(users("ana = " + list))
	s.apply(config)
	s.DeleteUser("ana")
	s.SetGrant(s.bundle, mock.User("ghost"), listSecrets)
	s.apply(config).Has(`- "ghost"`, "Permissions cannot be read")
	s.holds(grants{ana: listSecrets})
	s.apply()
	s.holds(nil)
}

func TestPolicyRevokesAHiddenGrantOnlyWhenItsEntryGoes(t *testing.T) {
	s := newSite(t, mock.Options{ActorRoute: mock.ActorMissingIfDeleted})
	ghost := mock.User("ghost")
	s.SetGrant(s.bundle, ghost, listSecrets)
	s.apply(policy(users("ghost = {}")), importBlock("iomete_bundle_policy.it", s.bundle)).Has("1 imported, 0 added, 0 changed")
	s.apply(policy(users("ghost = {}, ana = " + list)))
	s.holds(grants{ana: listSecrets, ghost: listSecrets})
	s.PlanIsEmpty()
	s.apply(policy(users("ana = " + list))).Has(`- "ghost"`)
	s.holds(grants{ana: listSecrets})
}

func TestPolicyOverSeveralPages(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{
		"with a total": {}, "without": {Paging: mock.PagedWithoutTotal, ActorRoute: mock.ActorRouteAbsent}, "ignored": {Paging: mock.PagingIgnored},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			s.apply(policy(manyUsers(45, list)))
			s.SetGrant(s.bundle, mock.User("zed"), listSecrets)
			s.apply(policy(manyUsers(45, list))).Has(`- "zed"`)
			s.wrote("DELETE")
			tftest.Equal(t, "grants", len(s.Grants(s.bundle)), 45)
		})
	}
}

func TestPolicyIsValidated(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.do(1, []string{policy(users("ana = "+list, "Ana = {}"))}, "validate").Has("One user listed twice", `"Ana" and "ana"`)
	s.do(0, []string{policy("groups = { ana = {}, Ana = {} }")}, "validate")
}

func TestPolicySizeIsLimited(t *testing.T) {
	s := newSite(t, mock.Options{})
	twenty := `{ DOMAIN = [for i in range(20) : "P${i}"] }`
	s.do(1, []string{policy(manyUsers(500, twenty), "groups = { one_more = "+list+" }")}, "validate").
		Has("Bundle policy too large", "10001 permission names", "Grant to groups", "iomete_bundle_permission")
}

func TestPolicyThatTradesPermissionsGrantsFirst(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.as(mock.Admin, "max_concurrent_requests = 1")
	const view = `{ DOMAIN = ["VIEW_SECRETS"] }`
	s.apply(policy(users("ana = "+list, "bo = "+view)))
	traded := policy(users("ana = "+view, "bo = "+list))
	s.Inject(mock.Fault{Match: "^PUT", Skip: 1, Status: 400})
	s.applyFails(traded)
	s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}, bo: {"DOMAIN": {"VIEW_SECRETS"}}})
	s.Heal()
	s.apply(traded)
	s.holds(grants{ana: {"DOMAIN": {"VIEW_SECRETS"}}, bo: listSecrets})
}

func TestPolicySwapsNamesThatTheServerNoLongerTakes(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.bundle, ana, perms{"DOMAIN": {"VIEW"}})
	s.SetGrant(s.bundle, bo, perms{"DOMAIN": {"VIEW"}})
	s.apply(policy(users("ana = "+list, "bo = "+list)), importBlock(aPolicy, s.bundle))
	s.holds(grants{ana: listSecrets, bo: listSecrets})
}

func TestDestroyingAPolicyRemovesOnlyTheActorsThatThePlanShowed(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(policy(users("ana = " + list)))
	s.do(0, nil, "plan", "-out=saved")
	s.SetGrant(s.bundle, ana, perms{"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}})
	s.SetGrant(s.bundle, bo, listSecrets)
	s.do(0, nil, "apply", "saved")
	s.holds(grants{bo: listSecrets})
}

func TestPolicyNamesTheGrantThatItCannotSpell(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := policy(users("ana = " + list))
	s.apply(config)
	s.SetGrant(s.bundle, mock.Group("Cafe\u0301"), listSecrets)
	s.planFails(config).Has("Name cannot be spelled", `"Cafe\u0301"`, "in the console")
	s.SetGrant(s.bundle, mock.Group("Cafe\u0301"), nil)
	s.PlanIsEmpty()
}

func TestPolicyThatListsNobodyPlansOnAHugeBundle(t *testing.T) {
	s := newSite(t, mock.Options{PageCap: 100, ListsPermissions: true})
	s.apply(policy())
	var names []string
	for i := range 101 {
		names = append(names, fmt.Sprint("P", i))
	}
	for i := range 100 {
		s.SetGrant(s.bundle, mock.User(fmt.Sprint("u", i)), perms{"DOMAIN": names})
	}
	s.Exit(0, "plan", "-destroy").Has("1 to destroy")
	s.Run("state", "rm", aPolicy)
	s.Exit(1, "import", aPolicy, s.bundle).Has("Bundle policy too large", "10100 permission names")
}
