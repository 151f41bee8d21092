package review_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
	"terraform-provider-iomete/internal/statefile"
)

// These tests show that a review claims no more than it knows.

func onCatalog(name, catalog string, allow ...mock.PolicyItem) mock.Policy {
	resource := mock.PolicyResource{Databases: []string{catalog + ".*"}, Tables: []string{"*"}, Columns: []string{"*"}}
	return mock.Policy{Name: name, Enabled: true, Resources: []mock.PolicyResource{resource}, Allow: allow}
}

func toUser(name string, accesses ...string) mock.PolicyItem {
	return mock.PolicyItem{Users: []string{name}, Accesses: accesses}
}

func toGroup(name string, accesses ...string) mock.PolicyItem {
	return mock.PolicyItem{Groups: []string{name}, Accesses: accesses}
}

func cardMask(rules ...mock.PolicyItem) mock.Policy {
	target := mock.PolicyTarget{Database: "hr.pay", Table: "staff", Column: "card"}
	return mock.Policy{Kind: mock.MaskPolicy, Name: "cards", Enabled: true, Targets: []mock.PolicyTarget{target}, Rules: rules}
}

// stateOf takes each resource as its type, a space, and its attributes.
func stateOf(t *testing.T, resources ...string) *statefile.State {
	for i, resource := range resources {
		resourceType, values, _ := strings.Cut(resource, " ")
		resources[i] = `{"mode": "managed", "type": "` + resourceType + `", "values": {` + values + `}}`
	}
	state, err := statefile.Read([]string{"-"}, strings.NewReader(`{"format_version": "1.0", "values": {"root_module": {"resources": [`+strings.Join(resources, ",")+`]}}}`))
	tftest.Equal(t, "the error", err, nil)
	return state
}

func messages(t *testing.T, report *review.Report) tftest.Output {
	var all []string
	for _, f := range report.Findings {
		all = append(all, f.Message)
	}
	return tftest.Text(t, strings.Join(all, "\n"))
}

func TestDataPoliciesAreShownWhole(t *testing.T) {
	s := newSite(t, mock.Options{})
	denial, disabled := onCatalog("no-drop", "hr"), onCatalog("old", "hr", toGroup("team", "SELECT"))
	denial.Deny, denial.DenyExceptions, denial.Priority = []mock.PolicyItem{toGroup("team", "DROP")}, []mock.PolicyItem{toUser("ana", "DROP")}, "OVERRIDE"
	disabled.Enabled = false
	for _, p := range []mock.Policy{
		onCatalog("hr", "hr", toUser("bo", "ALL")), denial, disabled,
		cardMask(mock.PolicyItem{Users: []string{"lee"}, Mask: "MASK_NONE"}, mock.PolicyItem{Groups: []string{"public"}, Mask: "MASK_HASH"}),
		{
			Kind: mock.FilterPolicy, Name: "eu", Enabled: true, Targets: []mock.PolicyTarget{{Database: "hr.pay", Table: "staff"}},
			Rules: []mock.PolicyItem{{Groups: []string{"team"}, Filter: "eu"}},
		},
		{Kind: mock.TagAccessPolicy, Name: "pii", Enabled: true, Tags: []string{"PII"}, Allow: []mock.PolicyItem{toUser("lee", "SELECT")}},
	} {
		s.AddPolicy(p)
	}
	report := s.review(review.Options{})
	printed(t, report.WriteTable).Has(
		"hr (id 1) on hr.* allows ALL (every access) to the user bo",
		"no-drop (id 2, overrides other policies) on hr.* denies DROP to the group team but does not deny DROP to the user ana",
		"old (id 3, disabled)",
		"on the column card of hr.pay.staff shows the real values to the user lee otherwise applies the mask MASK_HASH to everyone",
		"shows only the rows where eu to the group team", "on whatever has the tag PII",
	)
	printed(t, report.WriteJSON).Has(
		`{"id":"1","name":"hr","kind":"access","description":"","enabled":true,"priority":"NORMAL","validity":null,`+
			`"resources":[{"databases":["hr.*"],"tables":["*"],"columns":["*"]}],"allow":[{"users":["bo"],"accesses":["ALL"]}]}`,
		`"deny":[{"groups":["team"],"accesses":["DROP"]}]`, `"enabled":false`,
		`"mask_policies": [ {"id":"4"`, `[{"database":"hr.pay","table":"staff","column":"card"}]`, `"row_filter_policies": [ {"id":"5"`, `"tag_policies": [ {"id":"6"`,
	)
	tftest.Equal(t, "the rows, to which data policies add none", rows(report), salesRows)
}

func TestWhatWasAddedByHandIsUnmanaged(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddCatalogs("hr", "crm")
	s.GrantCatalog("hr", "sales")
	s.GrantCatalog("crm", "sales")
	s.SetGrant(s.jobs, mock.User("lee"), view)
	s.AddMember("sales", mock.User("lee"))
	s.AddPolicy(onCatalog("kept", "hr", toUser("lee", "SELECT")))
	s.AddPolicy(onCatalog("by-hand", "hr", toUser("bo", "ALL")))
	s.AddPolicy(cardMask(mock.PolicyItem{Users: []string{"bo"}, Mask: "MASK"}))
	state := stateOf(t,
		`iomete_domain "id": "sales", "bundle_id": "`+s.own+`", "owner": {"type": "GROUP", "id": "leads"}`,
		`iomete_bundle "id": "`+s.jobs+`", "owner": {"type": "USER", "id": "lee"}`,
		`iomete_domain_member "id": "sales/GROUP/team"`, `iomete_domain_catalog "id": "sales/crm"`, `iomete_group_member "id": "team/Ana"`,
		`iomete_bundle_permission "id": "`+s.own+`/GROUP/team", "permissions": {"DOMAIN": ["VIEW_SECRETS"]}`,
		`iomete_bundle_permission "id": "`+s.own+`/USER/ana", "permissions": {"DOMAIN": ["LIST_SECRETS"]}`,
		`iomete_bundle_policy "id": "`+s.jobs+`", "users": {"Bo": {"COMPUTE": ["VIEW"]}}`,
		`iomete_data_access_policy "id": "1"`, `iomete_data_access_policy "id": "3"`,
	)
	report := s.review(review.Options{State: state})
	tftest.Equal(t, "the rows", rows(report), []string{
		"ana sales/jobs * * owner",
		"ana sales/sales DOMAIN LIST_SECRETS grant managed",
		"ana sales/sales DOMAIN VIEW_SECRETS grant",
		"ana sales/sales DOMAIN VIEW_SECRETS grant team managed",
		"bo sales/jobs COMPUTE VIEW grant managed",
		"bo sales/sales DOMAIN VIEW_SECRETS grant team",
		"lee sales/jobs * * owner leads managed",
		"lee sales/jobs COMPUTE VIEW grant",
		"lee sales/sales * * owner leads managed",
	})
	messages(t, report).Has(
		`No state manages the data access policy "by-hand"`, `No state manages the data mask policy "cards"`, `user "bo" is in the group "team"`,
		`catalog "hr" is granted`, `"ana" owns the bundle "jobs", but the state has another owner`, `"ana" holds more on the domain`,
		`"lee" is a member of the domain`, `"lee" has a grant on the bundle "jobs" that no state manages`,
	)
	tftest.Equal(t, "the number of findings", len(report.Findings), 8)
	for _, p := range report.DataPolicies {
		tftest.Equal(t, "whether the policy "+p.Name+" is managed", *p.Managed, p.Name == "kept")
	}
	printed(t, report.WriteCSV).Has("via,group,managed", "grant,,false", "grant,team,true")
	tftest.Equal(t, "one user's findings", findings(s.review(review.Options{State: state, User: "lee"})), []string{"unmanaged sales USER lee", "unmanaged sales USER lee"})

	_, err := s.run(review.Options{State: stateOf(t, `iomete_domain_member "id": "sales/GROUP/team", "installation": "bundle staging"`)})
	tftest.Text(t, fmt.Sprint(err)).Has("another installation")
}

func TestFindingsInDataPolicies(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddPolicy(onCatalog("stale", "hr", toUser("gone", "SELECT"), toGroup("Team", "SELECT"), toUser("Ana", "SELECT"), toUser("{OWNER}", "ALL")))
	s.AddPolicy(onCatalog("open", "crm", toGroup("public", "SELECT")))
	s.AddPolicy(onCatalog("open-too", "crm", toUser("{USER}", "ALL")))
	off, denial := onCatalog("off", "hr", toGroup("public", "ALL")), onCatalog("denial", "hr")
	off.Enabled, denial.Deny = false, off.Allow
	s.AddPolicy(off)
	s.AddPolicy(denial)

	report := s.review(review.Options{})
	tftest.Equal(t, "the findings", findings(report), []string{
		"missing_actor  GROUP Team", "missing_actor  USER ana", "missing_actor  USER gone", "open_to_everyone  GROUP public", "open_to_everyone  USER {USER}",
	})
	messages(t, report).Has(`Everyone is allowed SELECT on crm.*, by the data access policy "open"`, "Case counts")
	tftest.Equal(t, "the findings about domains alone", findings(s.review(review.Options{DomainsOnly: true})), nil)
}

func TestASyncedGroupIsNotKnownToBeEmpty(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGroup(mock.GroupInfo{Name: "emea", Origin: mock.OriginLDAP})
	s.SetGroup(mock.GroupInfo{Name: "unused", Origin: mock.OriginLDAP})
	s.AddSubGroup("emea", "team")
	s.SetGrant(s.jobs, mock.Group("emea"), view)
	report := s.review(review.Options{})
	tftest.Equal(t, "the findings", findings(report), nil)
	printed(t, report.WriteTable).Has(`may have more people in sub-groups, whom IOMETE does not list: "emea" and "team".`).Lacks("Revoke")
	tftest.Equal(t, "the findings about domains alone", findings(s.review(review.Options{DomainsOnly: true})), nil)
}

func TestOnlyAnLDAPGroupHasSubGroups(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGroup(mock.GroupInfo{Name: "sso", Origin: mock.OriginIDP})
	s.SetGrant(s.jobs, mock.Group("sso"), view)
	report := s.review(review.Options{})
	tftest.Equal(t, "the findings", findings(report), []string{"empty_group sales GROUP sso"})
	printed(t, report.WriteTable).Lacks("sub-groups")
}

func TestADeletedUser(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddDomain(mock.Domain{ID: "ops"}, mock.User("lee"))
	s.AddMember("ops", mock.User("ana"))
	s.AddPolicy(onCatalog("hr", "hr", toUser("ana", "SELECT"), toUser("only-here", "SELECT")))
	s.DeleteUser("ana")

	report := s.review(review.Options{User: "Ana"})
	tftest.Equal(t, "the rows", rows(report), nil)
	tftest.Equal(t, "the findings", findings(report), []string{
		"missing_actor  USER ana", "missing_actor ops USER ana", "missing_actor sales USER ana", "missing_owner sales USER ana",
	})
	printed(t, report.WriteTable).Has(`The user "ana" does not exist, and so has no access`, "hr (id 1)").Lacks("incomplete")
	tftest.Equal(t, "the same in a review of everyone", slices.DeleteFunc(findings(s.review(review.Options{})), func(f string) bool {
		return !strings.HasSuffix(f, " ana")
	}), findings(report))
	tftest.Equal(t, "a name in a policy alone", findings(s.review(review.Options{User: "only-here"})), []string{"missing_actor  USER only-here"})

	_, err := s.run(review.Options{User: "anna"})
	tftest.Text(t, fmt.Sprint(err)).Has(`no user "anna", and nothing that was read mentions`)
}

func TestAPolicyForRolesMayConcernAnyone(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddPolicy(onCatalog("for-a-role", "hr", mock.PolicyItem{Roles: []string{"auditor"}, Accesses: []string{"ALL"}}))
	printed(t, s.review(review.Options{User: "bo"}).WriteTable).Has("for-a-role (id 1)", `may apply to anyone: "for-a-role" names the role auditor`)
}

func TestAdminsWhomTheListOfUsersLacks(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("root", "operators")
	s.SetRoles(mock.Group("operators"), mock.IAMManager)
	s.SetRoles(mock.User("bo"), mock.DomainManager)
	s.Inject(mock.Fault{Match: `/api/v1/users\?`, Status: 200, Body: `{"items": [{"username": "ana"}, {"username": "lee"}], "total": 2}`})
	printed(t, s.review(review.Options{}).WriteTable).
		Has("admin: DATA_SECURITY", "bo: DOMAIN_MANAGER", "root: IAM_MANAGER", `list of users lacks "admin", "bo" and "root"`)
}

func TestRolesWhereTheUsersRouteMissesInheritedOnes(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetRoles(mock.Group("leads"), mock.IAMManager)
	s.Inject(mock.Fault{Match: "/identity/users/.*/roles", Status: 404})
	s.Inject(mock.Fault{Match: "/api/v1/users/lee/roles", Status: 200, Body: "[]"})
	for _, user := range []string{"", "lee"} {
		printed(t, s.review(review.Options{User: user}).WriteTable).Has("lee: IAM_MANAGER").Lacks("incomplete")
	}
	s.Inject(mock.Fault{Match: "/identity/groups/.*/roles", Status: 403})
	for _, user := range []string{"", "lee"} {
		printed(t, s.review(review.Options{User: user}).WriteTable).Has("incomplete", `the admin roles of group "leads"`)
	}
}

func TestAnAccessToDataIsNoPermission(t *testing.T) {
	s := newSite(t, mock.Options{})
	for name, remedy := range map[string]string{"SELECT": "who-can SELECT CATALOG", "insert": "who-can INSERT", "delete": `Did you mean "DELETE"`} {
		_, err := s.run(review.Options{Permission: name})
		tftest.Text(t, failure.Remedy(err)).Has(remedy)
	}
	tftest.Equal(t, "the owners' rows for a name that is both", len(rows(s.review(review.Options{Permission: "DELETE"}))), 3)
}

func TestTheNotesFitTheInstallation(t *testing.T) {
	t.Parallel()
	const roles, tags = "resource groups", "tag policies"
	for name, opts := range map[string]mock.Options{"off": {}, "before 4.0.2": {NoFeatureFlags: true}, "on": {ResourceGroupRoles: true}} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			notes := func() tftest.Output {
				var decoded struct{ Notes []string }
				tftest.Equal(t, "the error", json.Unmarshal([]byte(printed(t, s.review(review.Options{}).WriteJSON).Text), &decoded), nil)
				return tftest.Text(t, strings.Join(decoded.Notes, "\n"))
			}
			tftest.Equal(t, "whether the roles are mentioned", strings.Contains(notes().Has("owners of service accounts").Lacks(tags).Text, roles), name == "on")
			s.AddPolicy(mock.Policy{Kind: mock.TagMaskPolicy, Name: "pii", Enabled: true, Tags: []string{"PII"}, Rules: []mock.PolicyItem{{Users: []string{"bo"}, Mask: "MASK"}}})
			s.Inject(mock.Fault{Match: "feature-flags", Status: 503})
			notes().Has(tags, `"pii"`, "did not say whether roles on "+roles)
		})
	}
}
