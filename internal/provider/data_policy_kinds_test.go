package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// policyOfEachKind is an access policy, a mask and a row filter, with the ids 1, 2 and 3, that have one rule for each list of users.
type policyOfEachKind [][]string

func (users policyOfEachKind) config(more ...string) []string {
	rules := func(rest string) (all []string) {
		for _, names := range users {
			all = append(all, fmt.Sprintf(`{ users = ["%s"], %s }`, strings.Join(names, `", "`), rest))
		}
		return all
	}
	deny := "deny = [" + strings.Join(rules(`accesses = ["SELECT"]`), ", ") + "]"
	return append(more, dataPolicyBlock(onOrders, deny), maskBlock(rules(`mask = "CUSTOM", expression = "0"`)...), rowFilterBlock(rules(`filter = "a = 1"`)...))
}

// policies gives the extra fields to the first rule.
func (users policyOfEachKind) policies(extra mock.Extra) []mock.Policy {
	rules := func(rule mock.PolicyItem) (all []mock.PolicyItem) {
		for _, names := range users {
			rule.Users = names
			all = append(all, rule)
		}
		all[0].Extra = extra
		return all
	}
	access := ordersRead()
	access.Allow, access.Deny = nil, rules(mock.PolicyItem{Accesses: []string{"SELECT"}})
	return []mock.Policy{
		access, cardsPolicy(mock.MaskPolicy, rules(mock.PolicyItem{Mask: "CUSTOM", Expression: "0"})...),
		cardsPolicy(mock.FilterPolicy, rules(mock.PolicyItem{Filter: "a = 1"})...),
	}
}

var eachPolicyAddress = []string{aDataPolicy, aMask, aRowFilter}

// addPolicies returns the blocks that import them.
func (s *site) addPolicies(policies []mock.Policy) (imports []string) {
	for i, p := range policies {
		imports = append(imports, importBlock(eachPolicyAddress[i], fmt.Sprint(s.AddPolicy(p))))
	}
	return imports
}

func (s *site) holdsDataPolicies(want []mock.Policy) {
	s.t.Helper()
	for _, p := range want {
		s.holdsDataPolicy(p)
	}
}

func TestRuleWithAnUnknownFieldIsNotSplitMergedOrTurnedOver(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.AddUsers("cy")
	condition, before := mock.Extra{"condition": `"at night"`}, policyOfEachKind{{"ana", "bo"}, {"lead"}}
	s.apply(before.config(s.addPolicies(before.policies(condition))...)...).Has("3 imported, 0 added, 0 changed")
	for _, after := range []policyOfEachKind{{{"ana"}, {"bo"}, {"lead"}}, {{"ana", "bo", "lead"}}, {{"cy"}, {"lead"}}} {
		out := s.planFails(after.config()...)
		for _, address := range eachPolicyAddress {
			s.errorOn(out, address).Has(`["condition"]`, "first add the new rules beside the old one")
		}
	}

	// The field stays with an edit that leaves no doubt.
	fewer := policyOfEachKind{{"ana"}, {"lead"}}
	edited, want := fewer.config(), fewer.policies(condition)
	edited[1], want[1].Rules[0].Expression = strings.Replace(edited[1], `"0"`, `"1"`, 1), "1"
	s.apply(edited...)
	s.holdsDataPolicies(want)

	// The remedy turns the rule over without the field.
	s.apply(policyOfEachKind{{"ana"}, {"cy"}, {"lead"}}.config()...)
	s.apply(policyOfEachKind{{"cy"}, {"lead"}}.config()...)
	s.holdsDataPolicies(policyOfEachKind{{"cy"}, {"lead"}}.policies(nil))
}

func TestUserInAnotherCaseOnTheServerIsDrift(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	config := policyOfEachKind{{"Ana"}, {"bo"}}.config()
	s.apply(config...)
	for _, kind := range []mock.PolicyKind{mock.AccessPolicy, mock.MaskPolicy, mock.FilterPolicy} {
		s.EditPolicy(s.PoliciesOf(kind)[0].ID, func(p *mock.Policy) { append(p.Deny, p.Rules...)[0].Users[0] = "Ana" })
	}
	s.apply(config...).Has(`"Ana (wrong case)"`, "3 changed")
	s.holdsDataPolicies(policyOfEachKind{{"ana"}, {"bo"}}.policies(nil))
	s.PlanIsEmpty()
}

func TestImportInAnotherOrderWithANameThatIsNotKnownYet(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	policies := policyOfEachKind{{"ana"}, {"bo"}}.policies(nil)
	config := policyOfEachKind{{"${terraform_data.late.output}"}, {"bo"}}.config(`resource "terraform_data" "late" { input = "ANA" }`)
	config[1] = policyOfEachKind{{"bo"}, {"${terraform_data.late.output}"}}.config()[0]
	// The order of a mask's rules counts, and that of its resources does not.
	for i, column := range map[int]string{1: `, column = "number"`, 2: ""} {
		second := policies[i].Targets[0]
		second.Table = "archive"
		policies[i].Targets = append(policies[i].Targets, second)
		config[i+1] = strings.Replace(config[i+1], " }]", ` }, { database = "lake.orders", table = "${lower(terraform_data.late.output) == "ana" ? "archive" : ""}"`+column+" }]", 1)
	}
	s.apply(append(config, s.addPolicies(policies)...)...).Has("3 imported")
	s.wrote()
	s.PlanIsEmpty()
}

func TestManyPoliciesAreDownloadedInStepWithTheWork(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	config := policyOfEachKind{{"ana"}}.config()
	const each = 40
	for i := range config {
		config[i] = strings.NewReplacer("name = \"", fmt.Sprintf("count = %d\nname = \"${count.index}-", each), "lake.orders", "lake.d${count.index}").Replace(config[i])
	}
	s.apply(config...).Has("120 added").Lacks("Warning")
	for kind, path := range map[mock.PolicyKind]string{mock.AccessPolicy: "access", mock.MaskPolicy: "mask", mock.FilterPolicy: "filter"} {
		tftest.Equal(t, "the number of policies", len(s.PoliciesOf(kind)), each)
		s.requested("^GET .*/"+path+"/policy/", each)
		if listings := s.Count("^GET .*/" + path + `/policy\?page=0&size=100`); listings == 0 || listings > 10 {
			t.Errorf("%d creations listed the %s policies %d times", each, path, listings)
		}
	}
	s.apply().Has("120 destroyed")
	s.requested(`^GET .*/policy\?`, 0)
}

func TestListEachKindOfPolicy(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{PolicyIDsPerKind: true})
	for _, p := range (policyOfEachKind{{"bo"}, {"ana"}}).policies(nil) {
		m.AddPolicy(p)
	}
	for typeName, want := range map[string]string{"iomete_data_mask_policy": `"column":"number"`, "iomete_row_filter_policy": `"users":["bo"]},{"filter":"a = 1"`} {
		q := query(t, m, typeName, `{}`, 0)
		tftest.Equal(t, "the identities of "+typeName, q.identities, []string{`{"id":"1"}`})
		tftest.Text(t, q.resources[0]).Has(want)
	}
}

func TestEditKeepsTheServersFormOfUnicode(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	const decomposed = "e\u0301quipe"
	s.AddGroups(decomposed)
	want := cardsPolicy(mock.FilterPolicy, mock.PolicyItem{Groups: []string{decomposed, "leads"}, Filter: "team = '" + decomposed + "'"})
	want.Description = decomposed
	s.apply(rowFilterBlock(`{ users = ["ana"], groups = ["équipe", "leads"], filter = "team = 'équipe'" }`), importBlock(aRowFilter, fmt.Sprint(s.AddPolicy(want))))
	want.Description, want.Rules[0].Users, want.Rules[0].Groups = "", []string{"ana"}, []string{"leads", decomposed}
	s.holdsDataPolicy(want)
	s.PlanIsEmpty()
}
