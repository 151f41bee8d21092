package provider_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const (
	anyPolicyCreation = "^POST .*/policy$"
	onCardNumber      = `resources = [{ databases = ["lake.orders"], columns = ["card_number"] }]`
	butCardNumber     = `resources = [{ databases = ["lake.orders"], columns = ["card_number"], exclude_columns = true }]`
)

func (s *site) holdsDataPolicy(want mock.Policy) {
	s.t.Helper()
	held := s.PoliciesOf(want.Kind)
	for i := range held {
		held[i].ID = 0
	}
	tftest.Equal(s.t, "the server's policies", held, []mock.Policy{want})
}

func TestDataPolicyIsComparedByMeaning(t *testing.T) {
	t.Parallel()
	const rest = `
description      = "Orders"
enabled          = false
priority         = "OVERRIDE"
validity         = { start = "2027-01-01 00:00:00", end = "2027-06-30 23:59:59", time_zone = "Europe/Berlin" }
deny             = [{ roles = ["interns"], accesses = ["DROP"] }]
allow_exceptions = [{ users = ["lead"], accesses = ["SELECT"] }]
deny_exceptions  = [{ groups = ["leads"], accesses = ["DROP"] }]`
	full := dataPolicyBlock(rest, `
resources = [{ databases = ["lake.z", "lake.a"], tables = ["t"], exclude_tables = true }, { databases = ["archive.*"], exclude_databases = true }]
allow     = [{ users = ["Bo", "ana"], accesses = ["SELECT", "INSERT"] }, { groups = ["Data Team"], users = [], accesses = ["ALL"] }]`)
	respelled := dataPolicyBlock(rest, `
resources = [{ databases = ["archive.*"], exclude_databases = true, columns = ["*"] }, { databases = ["lake.a", "lake.z"], tables = ["t"], exclude_tables = true }]
allow     = [{ groups = ["Data Team"], accesses = ["ALL"] }, { users = ["ANA", "bo"], accesses = ["INSERT", "SELECT"] }]`)
	all := []string{"*"}
	want := mock.Policy{
		Name: "orders-read", Description: "Orders", Priority: "OVERRIDE",
		Validity: &mock.Validity{Start: "2027/01/01 00:00:00", End: "2027/06/30 23:59:59", TimeZone: "Europe/Berlin"},
		Resources: []mock.PolicyResource{{
			Databases: []string{"lake.a", "lake.z"}, Tables: []string{"t"}, Columns: all,
			DatabasesInclusion: "INCLUDE", TablesInclusion: "EXCLUDE", ColumnsInclusion: "INCLUDE",
		}, {
			Databases: []string{"archive.*"}, Tables: all, Columns: all,
			DatabasesInclusion: "EXCLUDE", TablesInclusion: "INCLUDE", ColumnsInclusion: "INCLUDE",
		}},
		Allow: []mock.PolicyItem{
			{Users: []string{"ana", "bo"}, Accesses: []string{"INSERT", "SELECT"}}, {Groups: []string{team.ID}, Accesses: []string{"ALL"}},
		},
		Deny:            []mock.PolicyItem{{Roles: []string{"interns"}, Accesses: []string{"DROP"}}},
		AllowExceptions: []mock.PolicyItem{{Users: []string{"lead"}, Accesses: []string{"SELECT"}}},
		DenyExceptions:  []mock.PolicyItem{{Groups: []string{"leads"}, Accesses: []string{"DROP"}}},
	}
	for name, opts := range map[string]mock.Options{
		"as sent":   {},
		"defaults":  {PolicyEcho: mock.EchoWithDefaults, NoPolicyGetStatus: http.StatusNotFound},
		"null":      {PolicyEcho: mock.EchoNullForEmpty, NoPolicyGetStatus: http.StatusMethodNotAllowed, UniquePolicyNames: true},
		"reordered": {PolicyEcho: mock.EchoReordered, PolicyListIsBrief: true},
	} {
		t.Run(name, func(t *testing.T) {
			s := newTeamSite(t, opts)
			s.apply(full).Lacks("matches nothing", "IOMETE has no")
			s.holdsDataPolicy(want)
			s.plan(respelled).Has("No changes")

			s.Write("terraform.tfstate", "")
			s.apply(full, importBlock(aDataPolicy, "1")).Has("1 imported, 0 added, 0 changed")

			s.EditPolicy(1, func(p *mock.Policy) {
				p.Enabled, p.Validity, p.Deny = true, nil, nil
				p.Resources[0].TablesInclusion = "INCLUDE"
				p.Allow = append(p.Allow, mock.PolicyItem{Users: []string{"intruder"}, Accesses: []string{"ALL"}})
			})
			s.Inject(mock.Fault{Match: "^PUT ", Drop: true, Commit: true})
			s.apply(full).Has(`"intruder"`, "0 added, 1 changed, 0 destroyed")
			s.wrote("PUT")
			s.holdsDataPolicy(want)

			s.apply(dataPolicyBlock(onOrders, allowAna, `description = ""`, "deny = []"))
			s.holdsDataPolicy(ordersRead())
			s.PlanIsEmpty()
		})
	}
}

func TestDataPolicyIsValidatedAtPlan(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	validity := func(start, end, zone string) string {
		return fmt.Sprintf("validity = { start = %q, end = %q, time_zone = %q }", start, end, zone)
	}
	cases := []struct{ name, arguments, want string }{
		{"é", onOrders, "letters, digits, hyphens and underscores"},
		{"access", joinLines(onOrders, `deny = [{ users = ["ana"], accesses = ["SELCT"] }]`), `deny: "SELCT" is not an access. Did you mean "SELECT"?`},
		{"database", `resources = [{ databases = ["orders"] }]`, "not of the form catalog.database"},
		{"time", joinLines(onOrders, validity("2027-02-30 00:00:00", "", "UTC")), "not a date and time"},
		{"order", joinLines(onOrders, validity("2027-02-01 00:00:00", "2027-01-01 00:00:00", "UTC")), "not after the start"},
		{"zone", joinLines(onOrders, validity("2027-02-01 00:00:00", "", "Europe/Berln")), "not a time zone"},
		{"blank", joinLines(onOrders, validity("", "", "")), "Give start, end or both"},
		{"nobody", joinLines(onOrders, `allow = [{ accesses = ["ALL"] }]`), "is for nobody"},
		{"null-name", joinLines(onOrders, `allow = [{ users = [null], accesses = ["ALL"] }]`), "A name is empty"},
		{"no-database", "resources = [{ databases = [] }]", "names no database"},
		{"line-end", `resources = [{ databases = ["lake.orders\r"] }]`, "Control character in a name"},
	}
	var config []string
	for _, c := range cases {
		config = append(config, namedPolicy("data_access_policy", c.name, c.arguments))
	}
	out := s.planFails(config...)
	for _, c := range cases {
		s.errorOn(out, "iomete_data_access_policy."+c.name).Has(c.want)
	}
}

func TestDataPolicyWithUnknownValuesIsValidatedBeforeItIsWritten(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	late := func(access string) []string {
		return []string{
			fmt.Sprintf(`resource "terraform_data" "late" { input = [{ users = ["ana"], accesses = [%q] }] }`, access),
			dataPolicyBlock(onOrders, "allow = terraform_data.late.output"),
		}
	}
	s.applyFails(late("FLY")...).Has("2 to add", `"FLY" is not an access`)
	s.wrote()
	s.apply(late("INSERT")...)
	s.apply(late("SELECT")...)
	s.holdsDataPolicy(ordersRead())
}

func TestWhatTheConsoleAcceptedCanBeImportedAndKept(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.AddPolicy(mock.Policy{
		Name: "old-one", Enabled: true, Resources: []mock.PolicyResource{{Databases: []string{"*"}}},
		Allow: []mock.PolicyItem{{Groups: []string{"public"}, Accesses: []string{"ALL"}}, {}},
	})
	s.do(0, []string{importBlock(aDataPolicy, "1")}, "plan", "-generate-config-out=generated.tf")
	s.Run("apply", "-auto-approve").Has("1 imported, 0 added, 0 changed").Lacks("Warning")
	s.Write("generated.tf", strings.Replace(s.Read("generated.tf"), "old-one", "new-one", 1))
	s.apply().Has("1 changed")
	tftest.Equal(t, "the name", s.Policies()[0].Name, "new-one")
	s.planFails(importBlock(aDataPolicy+"2", "new-one"), strings.Replace(dataPolicyBlock(onOrders), `"it"`, `"it2"`, 1)).Has("its number and not its name")
}

func TestExclusionThatIsStoredAsAnInclusionIsCaught(t *testing.T) {
	const caught = "an exclusion became an inclusion"
	s := newTeamSite(t, mock.Options{IgnoresInclusionTypes: true})
	s.applyFails(dataPolicyBlock(butCardNumber, allowAna)).Has(caught, "It was deleted again")
	s.Inject(mock.Fault{Match: anyPolicyCreation, Times: 1, Drop: true, Commit: true})
	s.applyFails(dataPolicyBlock(butCardNumber, allowAna)).Has(caught, "It was deleted again")
	tftest.Equal(t, "the policies", s.Policies(), nil)
	s.stateIsEmpty()

	s.Inject(mock.Fault{Match: "^DELETE ", Times: 1, Status: http.StatusBadRequest})
	s.applyFails(dataPolicyBlock(butCardNumber, allowAna)).Has(caught, "It is in force")
	tftest.Equal(t, "its status", s.State()[aDataPolicy].Status, "tainted")

	s.apply(dataPolicyBlock(onOrders, allowAna))
	s.applyFails(dataPolicyBlock(butCardNumber, allowAna)).Has(caught, "The earlier version was put back")
	s.holdsDataPolicy(ordersRead())

	// Here the server holds after the update just what it held before.
	s.apply(dataPolicyBlock(onCardNumber, allowAna))
	before := s.State()
	s.applyFails(dataPolicyBlock(butCardNumber, allowAna)).Has(caught).Lacks("Apply again")
	tftest.Equal(t, "the state", s.State(), before)
}

func TestUpdateKeepsTheFieldsThatTheSchemaLacks(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	condition := func(value string) mock.Extra { return mock.Extra{"conditions": `["` + value + `"]`} }
	rule := func(user, access string, extra mock.Extra) mock.PolicyItem {
		return mock.PolicyItem{Users: []string{user}, Accesses: []string{access}, Extra: extra}
	}
	allow := func(ana, bo string) string {
		return fmt.Sprintf(`allow = [{ users = ["ana"], accesses = [%q] }, { users = ["bo"], accesses = [%q] }]`, ana, bo)
	}
	want := ordersRead()
	want.Extra, want.Resources[0].Extra = mock.Extra{"labels": `["pii"]`, "version": "9007199254740993"}, mock.Extra{"isRecursive": "true"}
	// Two rules, and a validity, that the schema cannot tell from one rule and from none.
	want.Allow = []mock.PolicyItem{rule("ana", "SELECT", condition("office")), rule("ana", "SELECT", condition("vpn")), rule("bo", "READ", condition("night"))}
	want.Validity = &mock.Validity{TimeZone: "UTC", Extra: mock.Extra{"recurrences": `["weekdays"]`}}
	s.AddPolicy(want)

	s.apply(dataPolicyBlock(onCardNumber, allow("SELECT", "WRITE")), importBlock(aDataPolicy, "1")).Has("1 changed")
	want.Resources[0].Columns, want.Allow[2].Accesses = []string{"card_number"}, []string{"WRITE"}
	s.holdsDataPolicy(want)

	s.apply(dataPolicyBlock(onCardNumber, allow("ALL", "WRITE"), `validity = { end = "2027-01-01 00:00:00", time_zone = "UTC" }`))
	want.Allow[0].Accesses, want.Allow[1].Accesses, want.Validity.End = []string{"ALL"}, []string{"ALL"}, "2027/01/01 00:00:00"
	s.holdsDataPolicy(want)

	s.apply(dataPolicyBlock(onCardNumber, allow("ALL", "WRITE")))
	want.Validity.End = ""
	s.holdsDataPolicy(want)

}

func TestAllowForEveryoneWarns(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	named := func(name, rules string) string { return namedPolicy("data_access_policy", name, onOrders, rules) }
	s.apply(named("by-user", `allow = [{ users = ["{USER}"], accesses = ["SELECT"] }]`),
		named("by-group", `allow = [{ groups = ["public"], accesses = ["SELECT"] }, { users = ["{USER}"], accesses = ["DROP"] }]`),
		named("closed", `deny = [{ groups = ["public"], accesses = ["ALL"] }]`),
	).Has("Warning: Data opened to everyone", `"by-user" gives SELECT to every user`, `"by-group" gives DROP and SELECT to every user`).
		Lacks(`"closed" gives`, "IOMETE has no")
	tftest.Equal(t, "the users", s.dataPolicyNamed("by-user").Allow[0].Users, []string{"{USER}"})
	s.PlanIsEmpty().Lacks("Warning")
}

func TestDataPolicyNeverGetsATwin(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	// The gateway gives up on the first request, which the server stores only as the second arrives.
	s.Inject(mock.Fault{Match: anyPolicyCreation, Times: 1, Status: http.StatusGatewayTimeout})
	s.Inject(mock.Fault{Match: anyPolicyCreation, Meanwhile: sync.OnceFunc(func() { s.AddPolicy(ordersRead()) })})
	config := dataPolicyBlock(onOrders, allowAna)
	s.apply(config)
	s.holdsDataPolicy(ordersRead())
	s.stateHas(aDataPolicy, "id", fmt.Sprintf(`"%d"`, s.Policies()[0].ID))

	s.AddPolicy(mock.Policy{Name: "taken", Resources: ordersRead().Resources})
	s.applyFails(strings.Replace(config, "orders-read", "taken", 1)).Has("Already exists", "Choose another name")
	s.wrote()
}

func TestSummaryOfADataPolicyNeverPassesForAllOfIt(t *testing.T) {
	t.Parallel()
	for _, empty := range []string{"null", "[]"} {
		t.Run(empty, func(t *testing.T) {
			s := newTeamSite(t, mock.Options{})
			s.AddPolicy(ordersRead())
			s.Inject(mock.Fault{Match: `^GET .*/policy(\?|$)`, Status: http.StatusOK,
				Body: fmt.Sprintf(`[{"id": 1, "name": "orders-read", "resources": %[1]s, "allowPolicyItems": %[1]s}]`, empty)})
			tftest.Text(t, query(t, s.Server, "iomete_data_access_policy", `{}`, 0).resources[0]).Has(`"lake.orders"`, `"ana"`)
		})
	}
}
