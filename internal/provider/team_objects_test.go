package provider_test

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func namespaceBlock(name string, more ...string) string {
	return block("resource", "domain_namespace", append(more, inSales, fmt.Sprintf("namespace = %q", name))...)
}

func catalogBlock(name string) string {
	return block("resource", "domain_catalog", inSales, fmt.Sprintf("catalog = %q", name))
}

func groupBlock(name string, more ...string) string {
	return block("resource", "group", append(more, fmt.Sprintf("name = %q", name))...)
}

func groupMemberBlock(group, username string) string {
	return block("resource", "group_member", fmt.Sprintf("group = %q\nusername = %q", group, username))
}

func dataPolicyBlock(arguments ...string) string {
	return block("resource", "data_access_policy", append(arguments, `name = "orders-read"`)...)
}

const (
	aDataPolicy = "iomete_data_access_policy.it"
	onOrders    = `resources = [{ databases = ["lake.orders"] }]`
	allowAna    = `allow = [{ users = ["ana"], accesses = ["SELECT"] }]`
)

// ordersRead is what dataPolicyBlock(onOrders, allowAna) stands for.
func ordersRead() mock.Policy {
	return mock.Policy{
		Name: "orders-read", Enabled: true, Priority: "NORMAL",
		Resources: []mock.PolicyResource{{
			Databases: []string{"lake.orders"}, Tables: []string{"*"}, Columns: []string{"*"},
			DatabasesInclusion: "INCLUDE", TablesInclusion: "INCLUDE", ColumnsInclusion: "INCLUDE",
		}},
		Allow: []mock.PolicyItem{{Users: []string{"ana"}, Accesses: []string{"SELECT"}}},
	}
}

// newTeamSite is newSite with namespaces and catalogs that no domain has yet.
func newTeamSite(t *testing.T, opts mock.Options) *site {
	t.Helper()
	s := newSite(t, opts)
	s.AddClusterNamespaces(mock.DefaultPlane, "spark", "batch")
	s.AddCatalogs("lake", "archive")
	return s
}

// teamObject is one object of a resource type, and what someone at the console can do to it.
type teamObject struct {
	typeName, config string
	role             mock.Role
	count            func(*site) int // how many of it the server holds
	add, remove      func(*site)
}

func (o teamObject) address() string { return "iomete_" + o.typeName + ".it" }

func occurrences[T comparable](all []T, value T) int {
	return len(slices.DeleteFunc(all, func(other T) bool { return other != value }))
}

var teamObjects = []teamObject{{
	typeName: "domain_namespace", config: namespaceBlock("spark"), role: mock.DomainManager,
	count:  func(s *site) int { return len(s.Namespaces("sales")) },
	add:    func(s *site) { s.AddNamespace("sales", "spark", mock.DefaultPlane) },
	remove: func(s *site) { s.RemoveNamespace("sales", "spark", mock.DefaultPlane) },
}, {
	typeName: "domain_catalog", config: catalogBlock("lake"), role: mock.DataSecurityManager,
	count:  func(s *site) int { return occurrences(s.DomainCatalogs("sales"), "lake") },
	add:    func(s *site) { s.GrantCatalog("lake", "sales") },
	remove: func(s *site) { s.RevokeCatalog("lake", "sales") },
}, {
	typeName: "group", config: groupBlock("crew", `description = "The crew"`), role: mock.IAMManager,
	count: func(s *site) int { return occurrences(s.Groups(), "crew") },
	add: func(s *site) {
		s.SetGroup(mock.GroupInfo{Name: "crew", Description: "The crew", Origin: mock.OriginIOMETE})
	},
	remove: func(s *site) { s.DeleteGroup("crew") },
}, {
	typeName: "group_member", config: groupMemberBlock(team.ID, "bo"), role: mock.IAMManager,
	count:  func(s *site) int { return occurrences(s.GroupMembers(team.ID), "bo") },
	add:    func(s *site) { s.AddGroupMember(team.ID, "bo") },
	remove: func(s *site) { s.RemoveGroupMember(team.ID, "bo") },
}, {
	typeName: "data_access_policy", config: dataPolicyBlock(onOrders, allowAna), role: mock.DataSecurityManager,
	count:  func(s *site) int { return len(s.Policies()) },
	add:    func(s *site) { s.AddPolicy(ordersRead()) },
	remove: func(s *site) { s.DeletePolicy(s.Policies()[0].ID) },
}}

func eachTeamObject(t *testing.T, test func(t *testing.T, s *site, o teamObject)) {
	t.Helper()
	t.Parallel()
	for _, o := range teamObjects {
		t.Run(o.typeName, func(t *testing.T) { test(t, newTeamSite(t, mock.Options{}), o) })
	}
}

func (s *site) hasOf(o teamObject, want int) {
	s.t.Helper()
	tftest.Equal(s.t, "how many the server holds", o.count(s), want)
}

func TestTeamObjectIsCreatedRepairedAndDestroyed(t *testing.T) {
	eachTeamObject(t, func(_ *testing.T, s *site, o teamObject) {
		s.apply(o.config).Has("1 added").Lacks("Warning")
		s.hasOf(o, 1)
		s.PlanIsEmpty().Lacks("Warning")

		o.remove(s)
		s.apply(o.config).Has("1 added")
		s.hasOf(o, 1)

		s.apply().Has("1 destroyed").Lacks("Warning")
		s.hasOf(o, 0)
	})
}

func (s *site) dataPolicyNamed(name string) mock.Policy {
	s.t.Helper()
	for _, policy := range s.Policies() {
		if policy.Name == name {
			return policy
		}
	}
	s.t.Fatalf("no data access policy %s", name)
	return mock.Policy{}
}
