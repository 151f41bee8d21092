package export_test

import (
	"fmt"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/mock"
)

func TestMasksAndFiltersKeepTheirOrderAndTheirText(t *testing.T) {
	s := newSite(t, mock.Options{PolicyIDsPerKind: true, PolicyEcho: mock.EchoReordered, NoTagPoliciesStatus: 403})
	const sql = "${file(\"x\")} %{ if true }\n\t'e\u0301' \\ {col}"
	on := []mock.PolicyTarget{{Database: "a.b", Table: "t", Column: "z"}, {Database: "a.b", Table: "u", Column: "c"}}
	s.AddPolicy(mock.Policy{Kind: mock.MaskPolicy, Name: "odd mask", Targets: on, Rules: []mock.PolicyItem{
		{Users: []string{"zed", "Analyst"}, Mask: "CUSTOM", Expression: sql, Extra: mock.Extra{"condition": `"x"`}}, {Groups: []string{"public"}, Mask: "MASK"},
	}})
	s.AddPolicy(mock.Policy{Kind: mock.FilterPolicy, Name: "odd-filter", Targets: on, Rules: []mock.PolicyItem{{Roles: []string{"z"}}, {Roles: []string{"a"}, Filter: sql}}})
	s.AddPolicy(mock.Policy{Kind: mock.FilterPolicy, Name: "no-rules", Targets: on})
	m := s.export(export.Options{}).onlyImports(19)
	m.Has(`"Analyst (wrong case)"`, `"odd mask" have fields that a configuration cannot show, ["condition"]`).Lacks("Left out")

	// The ids of the three kinds collide, and a state that has one of them manages no other.
	s.export(export.Options{State: inModule(t, kind.DataMaskPolicy.Name, `{"id": "1", "name": "customer-emails"}`)}).
		Lacks("customer-emails").Has("customers-by-region", "default-access")
}

func TestTwoBundlesOfOneNamePlanClean(t *testing.T) {
	s := newSite(t, mock.Options{})
	for _, owner := range []string{"analyst", "engineer"} {
		s.SetGrant(s.AddBundle("analytics", "twin", mock.User(owner)), mock.User("etl-bot"), use)
	}
	m := s.export(export.Options{Domains: []string{"analytics"}})
	m.Run("init")
	m.Run("apply", "-auto-approve").Has("16 imported, 0 added, 0 changed, 0 destroyed")
	m.PlanIsEmpty()
	tftest.Equal(t, "the writes", s.Writes(), nil)
}

func TestStateOfAnotherInstallationIsRefusedWithoutADomainInIt(t *testing.T) {
	s, dir := newSite(t, mock.Options{}), t.TempDir()
	state := inModule(t, kind.BundlePermission.Name, `{"id": "7f2a8b3c-1234-5678-abcd-ef9012345678/USER/etl-bot"}`)
	_, err := s.run(export.Options{Dir: dir, State: state})
	tftest.Text(t, fmt.Sprint(err)).Has("another installation")
	tftest.Equal(t, "the files", filesIn(dir), nil)
}
