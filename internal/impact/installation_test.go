package impact_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const otherInstallation = "the plan is of another installation"

func TestAPlanOfAnotherInstallation(t *testing.T) {
	staging, production := newSite(t, mock.Options{}), another(t, mock.Options{IDSeed: 7})
	member := func(installation string) values {
		return values{"domain_id": "analytics", "actor_type": "USER", "actor_id": "admin", "installation": installation}
	}
	domain := values{"id": "analytics", "bundle_id": staging.own, "owner": values{"type": "GROUP", "id": "Data Engineers"}}
	for _, c := range []change{
		create("iomete_group.new", values{"name": "new", "installation": staging.url}),
		create("iomete_domain_member.new", member("bundle "+staging.own)),
		remove("iomete_domain_member.old", member("bundle "+staging.own)),
		create("iomete_bundle_permission.new", grant(staging.own, mock.User("admin"), "VIEW_SECRETS")),
		remove("iomete_bundle_permission.old", grant(staging.own, mock.User("admin"), "VIEW_SECRETS")),
		{"iomete_domain.same", "no-op", domain, domain},
	} {
		staging.impact(planOf(c))
		production.refuses(planOf(c), otherInstallation)
	}

	// One block of this installation does not vouch for the others.
	here := create("iomete_bundle_permission.here", grant(production.own, mock.User("admin"), "VIEW_SECRETS"))
	production.refuses(planOf(here, create("iomete_domain_member.there", member("bundle "+staging.own))), otherInstallation)
	production.refuses(planOf(here, create("iomete_bundle_permission.there", grant(staging.own, mock.User("admin"), "VIEW_SECRETS"))),
		"iomete_bundle_permission.there, but its bundle does not exist")
	policy := production.Policies()[0]
	policy.Name = "of-staging"
	before := policyValues(policy)
	policy.Enabled = false
	production.refuses(planOf(here, change{"iomete_data_access_policy.there", "update", before, policyValues(policy)}), "its policy has another name")
}

func TestAnInstallationThatHasMoved(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.cli().Write("main.tf", `resource "iomete_group" "old" { name = "old" }`)
	s.cli().Run("apply", "-auto-approve")
	planned := func(config string) string { // as if the state were from before the move
		return strings.ReplaceAll(s.plan(config), fmt.Sprintf(`"installation":%q`, s.url), `"installation":"https://old.example.com"`)
	}
	s.refuses(planned(""), otherInstallation, "https://old.example.com")
	s.impact(planned(`data "iomete_bundle" "any" { domain_id = "analytics" }`))
}

func TestPlansThatAreNotWhole(t *testing.T) {
	s := newSite(t, mock.Options{})
	const config = `
resource "iomete_group" "a" { name = "a" }
resource "iomete_group" "b" { name = "b" }
`
	report := s.impact(s.plan(config, "-target=iomete_group.a"))
	tftest.Equal(t, "partial", report.About.PartialPlan, true)
	printed(t, report.WriteText).Has("Nobody's access changes. The plan is partial.", "-target")
	tftest.Equal(t, "partial", s.impact(s.plan(config)).About.PartialPlan, false)

	s.cli().Write("main.tf", config+`data "iomete_user" "nobody" { username = "nobody" }`)
	s.cli().Exit(1, "plan", "-out=tfplan")
	s.refuses(s.cli().Run("show", "-json", "tfplan").Text, "planning ended with an error")
}
