package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const accessOutputs = `
output "admins" { value = [data.iomete_access.it.admins] }
output "rows" { value = [for r in data.iomete_access.it.access : "${r.user} ${r.permission} ${r.via} ${coalesce(r.group, "direct")}"] }
output "findings" { value = [for f in data.iomete_access.it.findings : "${f.kind} ${f.actor_id}"] }`

func TestAccessDataSource(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddMember("sales", team)
	s.SetGrant(s.bundle, team, listSecrets)
	s.SetGrant(s.bundle, bo, listSecrets)
	s.AddGroupMember(leads.ID, "bo")
	s.apply(block("data", "access", `username = "BO"`), accessOutputs)
	tftest.Equal(t, "the rows", s.OutputJSON("rows"), `["bo * owner `+leads.ID+`","bo LIST_SECRETS grant direct"]`)
	tftest.Equal(t, "the findings", s.OutputJSON("findings"), `["not_a_member bo"]`)
	s.requested("/roles|/policy|/catalogs|feature-flags", 0)
	s.wrote()
	tftest.Equal(t, "the admins without include_admins", s.OutputJSON("admins"), `[null]`)

	s.SetRoles(leads, mock.DomainManager)
	s.SetRoles(mock.User(mock.Admin), mock.DomainManager) // it needs no other role
	s.apply(block("data", "access", `include_admins = true`), accessOutputs)
	tftest.Text(t, s.OutputJSON("admins")).Has(`{"roles":["DOMAIN_MANAGER"],"user":"bo"}`)

	s.planFails(block("data", "access", `permission = "LIST_SECRET"`)).Has("Unknown permission", "LIST_SECRETS")
	s.planFails(block("data", "access", `domain_ids = []`)).Has("at least 1")
}

func TestAccessDataSourceIsNeverPartial(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddDomain(mock.Domain{ID: "closed", Private: true}, bo)
	s.planFails(block("data", "access")).Has("Access cannot be read in full", "Left out of closed", "Set domain_ids")
	s.plan(block("data", "access", `domain_ids = ["sales"]`))
}

func TestAccessDataSourceAsksForAFilter(t *testing.T) {
	s := newSite(t, mock.Options{})
	var names []string
	for i := range 101 {
		s.AddUser(fmt.Sprint("user", i), "many")
		names = append(names, fmt.Sprint("P", i))
	}
	s.SetGrant(s.bundle, mock.Group("many"), perms{"DOMAIN": names})
	s.planFails(block("data", "access")).Has("Too many rows", "Set domain_ids, username or permission")
	s.plan(block("data", "access", `permission = "P1"`), accessOutputs).Has("user100 P1 grant many").Lacks("P2")
}

func TestAccessExampleNoticesAGrant(t *testing.T) {
	s := newExample(t, "data-sources/iomete_access", "data-source.tf")
	s.SetGrant(s.bundleNamed("analytics", "analytics"), analysts, perms{"DOMAIN": {"VIEW_SECRETS"}})
	s.Run("plan").Has("These people can view secrets: analyst, engineer")
}

func TestAccessDataSourceWarnsOfHiddenNamespaces(t *testing.T) {
	s := newSite(t, mock.Options{NamespacesNeedMembership: true})
	s.AddNamespace("sales", "compute", mock.DefaultPlane)
	s.plan(block("data", "access")).Has("Warning", "lists no namespace")
}
