package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const domainID = "bench"

// Each grant is these three names, to one user.
var grant = mock.Permissions{"DOMAIN": {"CREATE_COMPUTE", "LIST_SECRETS", "VIEW_DATA_CATALOG"}}

// These blocks avoid for_each, whose cost in Terraform is quadratic and would flatter the ratios.
const (
	grantBlocks = `resource "iomete_bundle_permission" "all" {
  count       = local.users
  bundle_id   = local.bundle
  actor_type  = "USER"
  actor_id    = "user-${count.index}"
  permissions = local.grant
}`
	memberAndGrantBlocks = `resource "iomete_domain_member" "all" {
  count      = local.users
  domain_id  = local.domain
  actor_type = "USER"
  actor_id   = "user-${count.index}"
}

resource "iomete_bundle_permission" "all" {
  count       = local.users
  bundle_id   = local.bundle
  actor_type  = "USER"
  actor_id    = "user-${count.index}"
  permissions = local.grant
}`
	policyBlock = `resource "iomete_bundle_policy" "all" {
  bundle_id = local.bundle
  users     = { for i in range(local.users) : "user-${i}" => local.grant }
}`
)

func grants(users int) module {
	return oneDomain(fmt.Sprint(users, " grants"), users, users, grantBlocks)
}

func policy(users int) module {
	return oneDomain(fmt.Sprint("One policy of ", users, " actors"), users, 1, policyBlock)
}

func membersWithGrants(users int) module {
	m := oneDomain(fmt.Sprint(users, " members with their grants"), users, 2*users, memberAndGrantBlocks)
	checkGrants := m.check
	m.check = func(server *mock.Server) error {
		return errors.Join(checkGrants(server), same("members", server.Members(domainID), numberedUsers(users)))
	}
	return m
}

// oneDomain is a module whose blocks give each user the grant, on a domain that exists.
func oneDomain(name string, users, instances int, blocks string) module {
	return module{
		name: name, instances: instances,
		prepare: func(server *mock.Server) (map[string]string, error) {
			bundleID := server.AddDomain(mock.Domain{ID: domainID}, mock.User(mock.Admin))
			for _, user := range numberedUsers(users) {
				server.AddUser(user.ID)
			}
			permissions, err := json.Marshal(grant)
			locals := fmt.Sprintf("locals {\n  domain = %q\n  bundle = %q\n  users  = %d\n  grant  = %s\n}\n", domainID, bundleID, users, permissions)
			return map[string]string{"main.tf": tftest.Header + locals + blocks}, err
		},
		check: func(server *mock.Server) error {
			want := map[mock.Actor]mock.Permissions{}
			for _, user := range numberedUsers(users) {
				want[user] = grant
			}
			return same("grants", server.Grants(server.Bundles(domainID)[0].ID), want)
		},
	}
}

func numberedUsers(n int) (users []mock.Actor) {
	for i := range n {
		users = append(users, mock.User(fmt.Sprint("user-", i)))
	}
	return users
}

// same fails unless the server holds what it should, in any order.
func same[T any](what string, held, want T) error {
	anyOrder := cmp.Options{
		cmpopts.SortSlices(func(a, b string) bool { return a < b }),
		cmpopts.SortSlices(func(a, b mock.Actor) bool { return a.Type+a.ID < b.Type+b.ID }),
	}
	if diff := cmp.Diff(want, held, anyOrder); diff != "" {
		return fmt.Errorf("the server holds the wrong %s (-want +held):\n%.2000s", what, diff)
	}
	return nil
}
