package impact_test

import (
	"fmt"
	"net/http"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/mock"
)

func listsEverything(o mock.Options) bool {
	return !o.FlagOff && !o.UnreadableEntries && o.ScopeAll == mock.Options{}.ScopeAll
}

func TestJoiningAGroupBringsAllThatItHas(t *testing.T) {
	t.Parallel()
	for name, opts := range tftest.AnswerSets(mock.Questions, listsEverything) {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			s.SetRoles(mock.Group("analysts-group"), mock.ReadOnlyAdmin)
			s.AddDomain(mock.Domain{ID: "hr"}, mock.Group("analysts-group"))
			report := s.impact(planOf(create("iomete_group_member.new", groupMember("analysts-group", "Marketing.Lead"))))
			wantChanges(t, report,
				"marketing.lead gain READ_ONLY_ADMIN | the installation",
				"marketing.lead gain ownership | the domain hr",
				"marketing.lead gain SELECT | analytics.*, with email masked and the rows of customers filtered",
				"marketing.lead gain EXPORT_SQL_EDITOR | the domain analytics", "marketing.lead gain VIEW_DATA_CATALOG | the domain analytics",
				"marketing.lead gain CONSUME | COMPUTE in the bundle nightly-jobs of the domain analytics",
				"marketing.lead gain VIEW | COMPUTE in the bundle nightly-jobs of the domain analytics",
				"marketing.lead gain membership | the domain analytics", "marketing.lead gain analytics | the domain analytics",
			)
			for c := range report.Changes.All() {
				tftest.Equal(t, "the blocks of "+brief(c), c.Addresses, []string{"iomete_group_member.new"})
			}
		})
	}
}

func TestANewGroupInheritsWhatItsNameHolds(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.DeleteGroup("analysts-group")
	report := s.impact(planOf(create("iomete_group.new", values{"name": "analysts-group"}), create("iomete_group_member.new", groupMember("analysts-group", "admin"))))
	printed(t, report.WriteText).Has("admin gains SELECT on analytics.*", "EXPORT_SQL_EDITOR and VIEW_DATA_CATALOG in the domain analytics")
}

func TestWhatIsKeptAnotherWayIsNoLoss(t *testing.T) {
	s := newSite(t, mock.Options{})
	held := []string{"CREATE_COMPUTE", "VIEW_DATA_CATALOG"} // analysts-group holds the second too
	for _, name := range []string{"analyst", "engineer"} {  // Data Engineers own the domain
		s.SetGrant(s.own, mock.User(name), mock.Permissions{"DOMAIN": held})
	}
	wantChanges(t, s.impact(planOf(
		remove("iomete_bundle_permission.analyst", grant(s.own, mock.User("analyst"), held...)),
		remove("iomete_bundle_permission.engineer", grant(s.own, mock.User("engineer"), held...)),
	)), "analyst loss CREATE_COMPUTE | the domain analytics")
}

func TestABundlePolicyRevokesWhatWasGrantedByHand(t *testing.T) {
	s := newSite(t, mock.Options{})
	before := values{"bundle_id": s.own, "groups": values{"analysts-group": values{"DOMAIN": []string{"EXPORT_SQL_EDITOR", "VIEW_DATA_CATALOG"}}}}
	after := values{"bundle_id": s.own, "groups": values{"analysts-group": values{"DOMAIN": []string{"VIEW_DATA_CATALOG"}}}}
	wantChanges(t, s.impact(planOf(change{"iomete_bundle_policy.own", "update", before, after})),
		"analyst loss EXPORT_SQL_EDITOR | the domain analytics",
		"etl-bot loss CREATE_SPARK_JOB | the domain analytics", "etl-bot loss LIST_SECRETS | the domain analytics")
}

func TestADenyThatGoesIsAGainAndALaterStartIsUncertain(t *testing.T) {
	s := newSite(t, mock.Options{})
	policy := mock.Policy{
		Name: "no-pay", Enabled: true, Priority: "NORMAL",
		Resources: []mock.PolicyResource{{Databases: []string{"analytics.pay"}, Tables: []string{"*"}, Columns: []string{"*"}}},
		Deny:      []mock.PolicyItem{{Groups: []string{"analysts-group"}, Accesses: []string{"ALL"}}},
	}
	policy.ID = s.AddPolicy(policy)
	wantChanges(t, s.impact(planOf(remove("iomete_data_access_policy.deny", policyValues(policy)))), "analyst gain SELECT | analytics.pay.*")

	policy.Name, policy.Deny, policy.Validity = "later", nil, &mock.Validity{Start: "2027/03/01 00:00:00", TimeZone: "UTC"}
	policy.ID, policy.Allow = 0, []mock.PolicyItem{{Users: []string{"marketing.lead"}, Accesses: []string{"SELECT"}}}
	report := s.impact(planOf(create("iomete_data_access_policy.later", policyValues(policy))))
	wantChanges(t, report, "marketing.lead gain? SELECT | analytics.pay.*")
	printed(t, report.WriteText).Lacks("obody").Has("1 person has an uncertain change.", "marketing.lead may gain", "from 2027-03-01 00:00:00 UTC")
}

func TestLeavingAGroupWithAnAdminRole(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("ana", "admins")
	s.AddUser("bo", "admins", "auditors")
	s.SetRoles(mock.Group("admins"), mock.ReadOnlyAdmin)
	s.SetRoles(mock.Group("auditors"), mock.ReadOnlyAdmin)
	report := s.impact(planOf(remove("iomete_group.admins", values{"name": "admins"})))
	wantChanges(t, report, "ana loss? READ_ONLY_ADMIN | the installation")
	printed(t, report.WriteText).Has("the group admins is deleted", "also has the role directly (iomete_group.admins)")
}

func TestPeopleWhomTheServerDoesNotList(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGroup(mock.GroupInfo{Name: "parent", Origin: mock.OriginLDAP})
	s.SetGroup(mock.GroupInfo{Name: "synced", Origin: mock.OriginLDAP}, "analyst")
	s.DeleteUser("etl-bot")
	report := s.impact(planOf(
		create("iomete_bundle_permission.parent", grant(s.own, mock.Group("parent"), "VIEW_SECRETS")),
		create("iomete_bundle_permission.synced", grant(s.own, mock.Group("synced"), "CREATE_COMPUTE")),
		create("iomete_bundle_permission.typo", grant(s.own, mock.Group("audit"), "CREATE_COMPUTE")),
		create("iomete_bundle_permission.newcomer", grant(s.own, mock.User("newcomer"), "LIST_SECRETS")),
		remove("iomete_bundle_permission.deleted", grant(s.own, mock.User("etl-bot"), "LIST_SECRETS")),
	))
	wantChanges(t, report, "(others in the group parent) gain? VIEW_SECRETS | the domain analytics",
		"analyst gain CREATE_COMPUTE | the domain analytics", "newcomer gain? LIST_SECRETS | the domain analytics")
	printed(t, report.WriteText).Has("1 person has an uncertain change, and access may change for people who cannot be named.",
		"whom IOMETE does not list: parent and synced.", "the next group of that name: audit.", "there is no such user yet")
}

func TestATokenWithoutAnAdminRole(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.user = "engineer"
	wantChanges(t, s.impact(planOf(create("iomete_bundle_permission.new", grant(s.own, mock.Group("marketing-leads-group"), "VIEW_SECRETS")))),
		"marketing.lead gain VIEW_SECRETS | the domain analytics")

	report, err := s.try(planOf(create("iomete_group_member.new", groupMember("auditors", "analyst"))))
	if err != nil {
		t.Fatal(err)
	}
	printed(t, report.WriteText).Lacks(effective.NoChange).Has("No change was found, but some things could not be read.", "This answer is incomplete", "other domains")
}

func TestWhatCannotBeReadIsNeverPassedOver(t *testing.T) {
	s := newSite(t, mock.Options{})
	plan := planOf(create("iomete_bundle_permission.new", grant(s.own, mock.Group("analysts-group"), "VIEW_SECRETS")),
		create("iomete_group_member.new", groupMember("analysts-group", "etl-bot")))
	whole := briefs(s.impact(plan).Changes)
	requests := len(s.Requests())
	for _, status := range []int{http.StatusForbidden, http.StatusServiceUnavailable} {
		for skip := range requests {
			s.Inject(mock.Fault{Match: ".", Skip: skip, Times: 1, Status: status})
			if report, err := s.try(plan); err == nil && len(report.LeftOut) == 0 {
				tftest.Equal(t, fmt.Sprintf("the changes after a %d in %v", status, s.Requests()[min(skip, len(s.Requests())-1)]), briefs(report.Changes), whole)
			}
			s.Heal()
		}
	}
}

func TestAChangedGrantCostsAFewRequests(t *testing.T) {
	s := newSite(t, mock.Options{})
	plan := planOf(change{"iomete_bundle_permission.analysts", "update",
		grant(s.own, mock.Group("analysts-group"), "EXPORT_SQL_EDITOR", "VIEW_DATA_CATALOG"), grant(s.own, mock.Group("analysts-group"), "VIEW_DATA_CATALOG")})
	requests := func() int {
		wantChanges(t, s.impact(plan), "analyst loss EXPORT_SQL_EDITOR | the domain analytics")
		return len(s.Requests())
	}
	few := requests()
	for i := range 200 {
		s.AddUsers(fmt.Sprint("user-", i))
		s.SetGrant(s.AddDomain(mock.Domain{ID: fmt.Sprint("domain-", i)}, mock.User("admin")), mock.Group("analysts-group"), mock.Permissions{"DOMAIN": {"VIEW_SECRETS"}})
	}
	for i := range 10 {
		s.SetGrant(s.own, mock.User(fmt.Sprint("user-", i)), mock.Permissions{"DOMAIN": {"VIEW_SECRETS"}})
	}
	if many := requests(); few > 10 || many != few {
		t.Errorf("it made %d requests with one domain, and %d with 201: %v", few, many, s.Requests())
	}
}
