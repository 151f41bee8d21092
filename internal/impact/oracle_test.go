package impact_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/impact"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/mock"
)

var sequences = flag.Int("sequences", 1, "how many sequences of configurations TestDrawnPlans draws")

func (s *site) readAll() effective.Snapshot {
	s.t.Helper()
	inst, err := inventory.Read(s.t.Context(), s.client(), inventory.Request{
		Members: true, Namespaces: true, Catalogs: true, Bundles: true, Grants: true, DataPolicies: true, People: true, AdminRoles: true,
	})
	if err != nil || len(inst.AllLeftOut()) > 0 {
		s.t.Fatal(err, inst.AllLeftOut())
	}
	return effective.Snapshot{Installation: inst, At: now}
}

// applyAsPredicted requires impact to say just what differs between full readings before and after the apply.
func (s *site) applyAsPredicted(config string, args ...string) *impact.Report {
	s.t.Helper()
	report, before := s.impact(s.plan(config, args...)), s.readAll()
	s.cli().Run("apply", "tfplan")
	var predicted effective.Changes
	for c := range report.Changes.All() {
		if len(c.Addresses) == 0 || c.Why == "" {
			s.t.Errorf("%+v has no block or no reason", c)
		}
		c.Certain = c.Certain || c.Kind == effective.AdminRole && c.Direction == effective.Loss // which only the apply can settle
		predicted.Add(c)
	}
	tftest.Equal(s.t, "the prediction for\n"+config, briefs(predicted), briefs(effective.Diff(before, s.readAll())))
	return report
}

// team has a block of every type.
const team = `
resource "iomete_group" "team" { name = "sellers" }
resource "iomete_group_member" "team" {
  for_each = toset(["analyst", "Marketing.Lead"])
  group    = iomete_group.team.name
  username = each.key
}
resource "iomete_domain" "team" {
  id                  = "sales"
  owner               = { type = "GROUP", id = "finance-leads-group" }
  deletion_protection = false
}
resource "iomete_domain_member" "team" {
  domain_id  = iomete_domain.team.id
  actor_type = "GROUP"
  actor_id   = iomete_group.team.name
}
resource "iomete_bundle_permission" "team" {
  bundle_id   = iomete_domain.team.bundle_id
  actor_type  = "GROUP"
  actor_id    = iomete_domain_member.team.actor_id
  permissions = { DOMAIN = ["VIEW_SECRETS", "CREATE_COMPUTE"] }
}
resource "iomete_domain_namespace" "team" {
  domain_id = iomete_domain.team.id
  namespace = "finance-compute"
}
resource "iomete_bundle_policy" "namespace" {
  bundle_id = iomete_domain_namespace.team.bundle_id
  users     = { etl-bot = { NAMESPACE = ["USE"] } }
  groups    = { (iomete_group.team.name) = { NAMESPACE = ["USE"] } }
}
resource "iomete_bundle" "jobs" {
  domain_id = iomete_domain.team.id
  name      = "jobs"
  owner     = { type = "USER", id = "engineer" }
}
resource "iomete_domain_catalog" "team" {
  domain_id = iomete_domain.team.id
  catalog   = "finance"
}
resource "iomete_data_access_policy" "team" {
  name      = "finance-read"
  resources = [{ databases = ["finance.*"] }]
  allow     = [{ groups = [iomete_group.team.name], accesses = ["SELECT"] }]
}
resource "iomete_data_mask_policy" "team" {
  name      = "cards"
  resources = [{ database = "finance.billing", table = "invoices", column = "card" }]
  rules     = [{ groups = ["public"], mask = "MASK_HASH" }]
}
resource "iomete_row_filter_policy" "team" {
  name      = "regions"
  resources = [{ database = "finance.billing", table = "invoices" }]
  rules     = [{ users = ["analyst"], filter = "region = 'EU'" }]
}
`

func TestTheLifeOfATeam(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("fin.lead", "finance-leads-group")
	for _, of := range kind.All {
		tftest.Text(t, team).Has(`resource "` + of.Name + `"`)
	}
	printed(t, s.applyAsPredicted(team).WriteText).Has(
		"5 people gain access, and nobody loses access.",
		"fin.lead gains ownership of the domain sales through the group finance-leads-group (iomete_domain.team)",
		"analyst and marketing.lead gain VIEW_SECRETS in the domain sales through the group sellers (iomete_bundle_permission.team and 2 more blocks)",
		"SELECT on finance.*, with card masked and the rows of invoices filtered",
		"etl-bot gains USE on the namespace finance-compute of the domain sales granted directly (iomete_bundle_policy.namespace)",
	)
	s.refuses(s.cli().Run("show", "-json", "tfplan").Text, "iomete_domain.team", "its domain exists already", "The plan is stale")

	edited := strings.NewReplacer(
		`{ type = "USER", id = "engineer" }`, `{ type = "USER", id = "etl-bot" }`, `{ type = "GROUP", id = "finance-leads-group" }`, `{ type = "USER", id = "admin" }`,
		`"VIEW_SECRETS", `, "", `etl-bot = {`, `engineer = {`, "MASK_HASH", "MASK_NONE", "'EU'", "'US'", `"SELECT"`, `"SELECT", "INSERT"`,
	).Replace(team)
	printed(t, s.applyAsPredicted(edited).WriteText).Has(
		"Anyone with the admin role DOMAIN_MANAGER can still do all that an owner can.",
		"fin.lead loses ownership of the domain sales the domain passes to the user admin (iomete_domain.team)",
		"the unmasked values of the column card of finance.billing.invoices (the mask MASK_HASH goes)",
		"analyst has a change in the filter on finance.billing.invoices: region = 'US'",
	)

	// What was added by hand goes with the domain and the group.
	sales, _ := s.Domain("sales")
	s.SetGrant(sales.BundleID, mock.Group("Data Engineers"), mock.Permissions{"DOMAIN": {"LIST_SECRETS"}})
	s.AddGroupMember("sellers", "etl-bot")
	printed(t, s.applyAsPredicted(edited, "-destroy").WriteText).Has(
		"Nobody gains access", "engineer loses LIST_SECRETS in the domain sales the domain is deleted (iomete_domain.team)",
	)
}

func TestMovingImportingAndForgettingChangeNothing(t *testing.T) {
	s := newSite(t, mock.Options{})
	block := func(label, name string) string {
		return fmt.Sprintf("resource \"iomete_domain_member\" %q {\n domain_id = \"analytics\"\n actor_type = \"USER\"\n actor_id = %q\n}\n", label, name)
	}
	s.cli().Write("main.tf", block("old", "admin")+block("gone", "marketing.lead"))
	s.cli().Run("apply", "-auto-approve")
	report := s.applyAsPredicted(block("new", "admin") + block("imported", "etl-bot") + `
moved {
  from = iomete_domain_member.old
  to   = iomete_domain_member.new
}
import {
  to = iomete_domain_member.imported
  id = "analytics/USER/etl-bot"
}
removed {
  from = iomete_domain_member.gone
  lifecycle { destroy = false }
}`)
	printed(t, report.WriteText).Has(effective.NoChange, "so that access stays: iomete_domain_member.gone.")
}

// drawer draws configurations over a few names, so that their blocks meet each other and what was made by hand.
type drawer struct {
	*rand.Rand
	blocks map[string]string // by address
}

var (
	people     = []string{"ana", "bo", "cy", "analyst", "engineer"}
	someGroups = []string{"red", "blue", "analysts-group"}
)

func pick[T any](d drawer, from ...T) T { return from[d.IntN(len(from))] }

func (d drawer) actor() mock.Actor {
	return pick(d, mock.User(pick(d, people...)), mock.Group(pick(d, someGroups...)))
}

func (d drawer) permissions() string {
	return pick(d, `{ DOMAIN = ["VIEW_SECRETS"] }`, `{ DOMAIN = ["VIEW_SECRETS", "CREATE_COMPUTE"] }`, `{ DOMAIN = ["EXPORT_SQL_EDITOR"] }`)
}

func (d drawer) names() string {
	return pick(d, fmt.Sprintf("users = [%q]", pick(d, people...)), fmt.Sprintf("groups = [%q]", pick(d, someGroups...)), `groups = ["public"]`)
}

// block draws a block whose label follows from its object, so that no two manage the same.
func (d drawer) block(s *site) (address, body string) {
	a, n := d.actor(), d.IntN(2)
	actor, owner := fmt.Sprintf("actor_type = %q\nactor_id = %q", a.Type, a.ID), fmt.Sprintf("owner = { type = %q, id = %q }", a.Type, a.ID)
	user, group := pick(d, "ana", "bo", "analyst"), pick(d, "red", "blue", "Data Engineers")
	entries := map[string]string{"USER": "users", "GROUP": "groups"}[a.Type]
	choice := pick(d, [][2]string{
		{"group_member." + user + "_" + group[:3], fmt.Sprintf("group = %q\nusername = %q", group, user)},
		{"group_member." + user + "_" + group[:3], fmt.Sprintf("group = %q\nusername = %q", group, user)},
		{"domain_member." + a.ID, "domain_id = \"hr\"\n" + actor},
		{"domain_catalog.hr", "domain_id = \"hr\"\ncatalog = " + pick(d, `"finance"`, `"marketing"`)},
		{"domain_namespace.hr", "domain_id = \"hr\"\nnamespace = \"finance-compute\""},
		{"bundle.hr", "domain_id = \"hr\"\nname = \"jobs\"\n" + owner},
		{"bundle_permission." + a.ID, fmt.Sprintf("bundle_id = %q\n%s\npermissions = %s", s.bundleOf("hr"), actor, d.permissions())},
		{"bundle_policy.ops", fmt.Sprintf("bundle_id = %q\n%s = { %q = %s }", s.bundleOf("ops"), entries, a.ID, d.permissions())},
		{fmt.Sprint("data_access_policy.p", n), fmt.Sprintf("name = \"p%d\"\nresources = [{ databases = [%q] }]\n%s = [{ %s, accesses = [%q] }]",
			n, pick(d, "analytics.*", "analytics.sales", "hr.*"), pick(d, "allow", "deny"), d.names(), pick(d, "SELECT", "ALL"))},
		{"data_mask_policy.name", fmt.Sprintf("name = \"m\"\nresources = [{ database = \"analytics.sales\", table = \"customers\", column = \"name\" }]\n"+
			"rules = [{ %s, mask = %q }]", d.names(), pick(d, "MASK_HASH", "MASK_NULL"))},
		{"row_filter_policy.pay", fmt.Sprintf("name = \"f\"\nresources = [{ database = \"hr.main\", table = \"pay\" }]\nrules = [{ %s, filter = \"x = %d\" }]", d.names(), n)},
	}...)
	return choice[0], choice[1]
}

func (s *site) bundleOf(domainID string) string {
	d, _ := s.Domain(domainID)
	return d.BundleID
}

func (d drawer) next(s *site) (config string) {
	for _, address := range slices.Sorted(maps.Keys(d.blocks)) {
		if d.IntN(3) == 0 {
			delete(d.blocks, address)
		}
	}
	for range 1 + d.IntN(6) {
		address, body := d.block(s)
		d.blocks[address] = body
	}
	for _, address := range slices.Sorted(maps.Keys(d.blocks)) {
		resourceType, label, _ := strings.Cut(address, ".")
		config += fmt.Sprintf("resource \"iomete_%s\" %q {\n%s\n}\n", resourceType, label, d.blocks[address])
	}
	return config
}

func TestDrawnPlans(t *testing.T) {
	t.Parallel()
	for seed := range *sequences {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s, d := newSite(t, mock.Options{}), drawer{rand.New(rand.NewPCG(uint64(seed), 1)), map[string]string{}} //nolint:gosec // It must be repeatable.
			s.AddUsers(people...)
			s.AddUser("cy", "red", "blue")
			for i := range pick(d, 0, 12) { // with more than a few people, the reading takes its other way
				s.AddUser(fmt.Sprint("u", i), pick(d, someGroups...), "Data Engineers")
			}
			s.SetRoles(mock.Group("red"), mock.ReadOnlyAdmin)
			s.SetRoles(mock.Group("blue"), pick(d, mock.ReadOnlyAdmin, mock.IAMManager))
			s.AddDomain(mock.Domain{ID: "ops"}, d.actor())
			s.SetGrant(s.AddDomain(mock.Domain{ID: "hr"}, d.actor()), mock.Group("Data Engineers"), mock.Permissions{"DOMAIN": {"VIEW_SECRETS"}})
			s.AddMember("hr", mock.Group("Data Engineers"))
			s.SetGrant(s.own, d.actor(), mock.Permissions{"DOMAIN": {"VIEW_DATA_CATALOG", "LIST_SECRETS"}})
			s.AddPolicy(mock.Policy{
				Name: "hr", Enabled: true, Resources: []mock.PolicyResource{{Databases: []string{"hr.*"}, Tables: []string{"*"}, Columns: []string{"*"}}},
				Allow: []mock.PolicyItem{{Groups: []string{"red", "analysts-group"}, Accesses: []string{"SELECT"}}},
				Deny:  []mock.PolicyItem{{Groups: []string{"blue"}, Accesses: []string{"ALL"}}},
			})
			for range 4 {
				s.applyAsPredicted(d.next(s))
			}
		})
	}
}
