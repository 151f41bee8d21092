package provider_test

import (
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestDataAccessDataSource(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddCatalogs("finance")
	reads := func(item mock.PolicyItem) []mock.PolicyItem {
		item.Accesses = []string{"SELECT"}
		return []mock.PolicyItem{item}
	}
	s.AddPolicy(mock.Policy{
		Name: "read", Enabled: true, Deny: reads(mock.PolicyItem{Users: []string{"bo"}}),
		Allow:     reads(mock.PolicyItem{Groups: []string{team.ID}, Roles: []string{"readers"}}),
		Resources: []mock.PolicyResource{{Databases: []string{"finance.*"}, Tables: []string{"*"}, Columns: []string{"card"}, ColumnsInclusion: "EXCLUDE"}},
	})
	question := func(lines ...string) string {
		return block("data", "data_access", append(lines, `access = "SELECT"`, `table = "invoices"`)...)
	}
	const address, database = "data.iomete_data_access.it", `database = "finance.pay"`

	s.as("lead")
	s.planFails(question(database)).Has("Access cannot be read in full", "the data access policies", "READ_ONLY_ADMIN")
	s.SetRoles(lead, mock.ReadOnlyAdmin)
	s.apply(question(database), `output "it" { value = {
		allowed = `+address+`.allowed, unknown = `+address+`.unknown, ana = `+address+`.people[1], bo = `+address+`.people[2].decision
	} }`)
	tftest.Equal(t, "the answer", s.OutputJSON("it"), `{"allowed":["ana"],"ana":{"decision":"some_columns","doubts":[],"masks":[],"part":"all except the column card",`+
		`"reasons":[{"effect":"allow","group":"Data Team","policy":"read","policy_id":"1","via":"group Data Team"}],"row_filter":null,"user":"ana"},`+
		`"bo":"denied","unknown":["admin","lead"]}`)
	s.wrote()

	s.planFails(question(`database = "finanse.pay"`)).Has(`Did you mean "finance"?`)
	s.planFails(block("data", "data_access", `access = "SELCT"`, `database = "finance"`, `column = "c"`)).Has(`Did you mean "SELECT"?`, "catalog.database", `"table" must be specified`)
}

func TestDataAccessExampleNoticesALostMask(t *testing.T) {
	s := newExample(t, "data-sources/iomete_data_access", "data-source.tf")
	s.DeletePolicy(s.PoliciesOf(mock.MaskPolicy)[0].ID)
	s.Run("plan").Has("These people may see customers' emails: analyst, engineer, etl-bot.")
}
