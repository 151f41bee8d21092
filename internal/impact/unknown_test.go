package impact_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// grantOn grants analyst one permission, by which the test tells the blocks apart.
func grantOn(label, permission, bundleID string, more ...string) string {
	return fmt.Sprintf("resource \"iomete_bundle_permission\" %q {\n bundle_id = %s\n actor_type = \"USER\"\n actor_id = \"analyst\"\n"+
		" permissions = { DOMAIN = [%q] }\n %s\n}\n", label, bundleID, permission, append(more, "")[0])
}

func domainBlock(label, id string, more ...string) string {
	return fmt.Sprintf("resource \"iomete_domain\" %q {\n id = %s\n owner = { type = \"GROUP\", id = \"auditors\" }\n %s\n}\n", label, id, append(more, "")[0])
}

func TestNewBundlesAreFollowedToTheirDomains(t *testing.T) {
	s := newSite(t, mock.Options{})
	if err := os.Mkdir(filepath.Join(s.cli().Dir, "team"), 0o700); err != nil {
		t.Fatal(err)
	}
	s.cli().Write("team/main.tf", tftest.Header+`variable "id" {}
variable "other" {}
output "bundle_id" { value = iomete_domain.this.bundle_id }
`+domainBlock("this", "var.id")+grantOn("inside", "LIST_SECRETS", "iomete_domain.this.bundle_id")+grantOn("passed", "VIEW_SECRETS", "var.other", `count = var.id == "m1" ? 1 : 0`))
	config := `
module "team" {
  for_each = toset(["m1", "m2"])
  source   = "./team"
  id       = each.key
  other    = iomete_domain.many["b"].bundle_id
}
data "iomete_bundle" "looked_up" { domain_id = iomete_domain.many["a"].id }
locals { grants = { x = { team = "only" } } }
` + domainBlock("many", "each.key", `for_each = toset(["a", "b"])`) + domainBlock("one", "each.key", `for_each = toset(["only"])`) +
		grantOn("by_output", "MANAGE_SECRETS", `module.team["m2"].bundle_id`) +
		grantOn("by_data_source", "CREATE_COMPUTE", "data.iomete_bundle.looked_up.id") +
		grantOn("by_key", "CREATE_SPARK_JOB", "iomete_domain.one[each.value.team].bundle_id", "for_each = local.grants") +
		grantOn("by_value", "VIEW_DATA_CATALOG", "each.value.bundle_id", "for_each = iomete_domain.one") +
		grantOn("computed", "CREATE_RESOURCE_BUNDLE", `iomete_domain.many[lower("A")].bundle_id`) +
		grantOn("swapped", "EXPORT_SQL_EDITOR", `iomete_domain.many[each.key == "a" ? "b" : "a"].bundle_id`, `for_each = toset(["a"])`)
	s.cli().Write("main.tf", config)
	s.cli().Run("get")
	report := s.impact(s.plan(config))
	wantChanges(t, report,
		"analyst gain LIST_SECRETS | the domain m1", "analyst gain LIST_SECRETS | the domain m2",
		"analyst gain VIEW_SECRETS | the domain b", "analyst gain MANAGE_SECRETS | the domain m2", "analyst gain CREATE_COMPUTE | the domain a",
		"analyst gain CREATE_SPARK_JOB | the domain only", "analyst gain VIEW_DATA_CATALOG | the domain only",
		`analyst gain EXPORT_SQL_EDITOR | the new domain of iomete_bundle_permission.swapped["a"]`,
		"analyst gain CREATE_RESOURCE_BUNDLE | a new domain of iomete_domain.many",
	)
	printed(t, report.WriteText).Has(
		`EXPORT_SQL_EDITOR in the new domain of iomete_bundle_permission.swapped["a"] granted directly`,
		"goes to whoever joins it: auditors.",
	)
}

func TestUnknownValuesAreUncertainChanges(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.own, mock.User("analyst"), mock.Permissions{"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}})
	report := s.impact(s.plan(fmt.Sprintf(`
resource "terraform_data" "later" { input = "x" }
locals { later = terraform_data.later.output }
import {
  to = iomete_bundle_permission.name
  id = "%[1]s/USER/analyst"
}
resource "iomete_bundle_permission" "name" {
  bundle_id   = %[1]q
  actor_type  = "USER"
  actor_id    = "analyst"
  permissions = { DOMAIN = ["LIST_SECRETS", "CREATE_COMPUTE", local.later] }
}
resource "iomete_bundle_permission" "actor" {
  bundle_id   = %[1]q
  actor_type  = "GROUP"
  actor_id    = local.later
  permissions = { DOMAIN = ["MANAGE_SECRETS"] }
}
resource "iomete_bundle_policy" "bundle" {
  bundle_id = local.later
  users     = { etl-bot = { COMPUTE = ["VIEW"] } }
}
resource "iomete_group_member" "group" {
  group    = local.later
  username = "marketing.lead"
}
resource "iomete_domain_catalog" "domain" {
  domain_id = local.later
  catalog   = "finance"
}
resource "iomete_data_access_policy" "data" {
  name      = "data"
  resources = [{ databases = [local.later] }]
  allow     = [{ users = ["marketing.lead"], accesses = ["SELECT"] }]
}
resource "iomete_data_access_policy" "accesses" {
  name      = "accesses"
  resources = [{ databases = ["analytics.sales"] }]
  deny      = [{ users = ["analyst"], accesses = [local.later] }]
}
resource "iomete_row_filter_policy" "filter" {
  name      = "filter"
  resources = [{ database = "analytics.sales", table = "orders" }]
  rules     = [{ users = ["etl-bot"], filter = local.later }]
}`, s.own)))
	wantChanges(t, report,
		"analyst gain CREATE_COMPUTE | the domain analytics",
		"analyst gain? (known after apply) | the domain analytics", "analyst loss? VIEW_SECRETS | the domain analytics",
		"(known after apply) gain? MANAGE_SECRETS | the domain analytics",
		"etl-bot gain? VIEW | COMPUTE in a bundle (known after apply)", "(known after apply) loss? (known after apply) | a bundle (known after apply)",
		"marketing.lead changed? (known after apply) | whatever the group (known after apply) holds",
		"(known after apply) changed? (known after apply) | the domain (known after apply)",
		"marketing.lead gain? SELECT | every catalog except spark_catalog.*, with email masked",
		"analyst loss? SELECT | analytics.sales.*",
		"etl-bot loss? (known after apply) | analytics.sales.orders",
	)
	printed(t, report.WriteText).Has(
		"1 person gains access, 3 people have an uncertain change, and access may change for people who cannot be named.",
		"an access in a rule is known only after apply",
		"a value that is known only after apply may give it back", "the plan does not know group yet (iomete_group_member.group)")
}

func TestSensitiveValuesAreNeverPrinted(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("mole", "Project Nightjar")
	s.AddUser("spy")
	config := `
variable "group" {
  default   = "Project Nightjar"
  sensitive = true
}
resource "iomete_row_filter_policy" "filter" {
  name      = "filter"
  resources = [{ database = "analytics.sales", table = "orders" }]
  rules     = [{ groups = [var.group], filter = sensitive("key = 'hunter2'\n") }]
}
resource "iomete_data_access_policy" "data" {
  name      = "data"
  resources = [{ databases = [sensitive("finance.Merger")] }]
  allow     = [{ groups = [var.group], accesses = ["SELECT"] }]
}
`
	s.cli().Write("main.tf", config)
	s.cli().Run("apply", "-auto-approve")
	// The policies do not change, so their values come from the server. The filter comes to apply to analyst.
	report := s.impact(s.plan(config + `
resource "iomete_group_member" "joins" {
  for_each = toset(["analyst"])
  group    = var.group
  username = each.key
}
resource "iomete_bundle_policy" "jobs" {
  bundle_id = iomete_bundle.jobs.id
  users     = sensitive({ MOLE = { SPARK_JOB = ["RUN"] }, spy = { SPARK_JOB = ["RUN"] } })
}
resource "iomete_bundle" "jobs" {
  domain_id = "analytics"
  name      = "jobs"
  owner     = { type = "USER", id = "engineer" }
}`))
	for _, write := range []func(io.Writer) error{report.WriteText, report.WriteMarkdown, report.WriteJSON} {
		printed(t, write).Lacks("Nightjar", "hunter2", "erger", "mole", "MOLE", "spy", "RUN", mock.Token(mock.Admin)).
			Has("analytics.sales.orders", "through the group (sensitive value)", "(sensitive name 1)", "(sensitive name 2)", "the bundle jobs of the domain analytics")
	}

	// Here only the prior state has the policies, and their marks.
	report = s.impact(s.plan(config+`
resource "iomete_group_member" "joins" {
  group    = var.group
  username = "analyst"
}`, "-target=iomete_group_member.joins"))
	printed(t, report.WriteJSON).Lacks("hunter2", "erger").Has("analytics.sales.orders")
}
