package inventory

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// These read one part that needs no domain, and drop what no resource can manage, as KeepManageable does.

// ReadBundle reads the grants on one bundle.
func ReadBundle(ctx context.Context, c *iomete.Client, bundleID string) (iomete.BundleGrants, []LeftOut, error) {
	held, err := c.BundleGrants(ctx, bundleID)
	var d Domain
	b := d.withManageableGrants(Bundle{Bundle: iomete.Bundle{Name: bundleID}, Held: held})
	return b.Held, d.LeftOut, err
}

// ReadDataPolicies reads the data policies of one kind.
func ReadDataPolicies(ctx context.Context, c *iomete.Client, kind datapolicy.Kind) ([]datapolicy.Policy, []LeftOut, error) {
	policies, err := c.DataPolicies(ctx, kind)
	inst := Installation{DataPolicies: slices.Clone(policies)}
	inst.KeepManageable()
	return inst.DataPolicies, inst.LeftOut, err
}

// ReadGroupMembers reads the usernames of one group's members.
func ReadGroupMembers(ctx context.Context, c *iomete.Client, group string) (usernames []string, leftOut []LeftOut, err error) {
	usernames, err = c.GroupMembers(ctx, group)
	leaveOut := func(what string, why error) { leftOut = append(leftOut, LeftOut{What: what, Why: why}) }
	usernames = keep(usernames, leaveOut, func(name string) (string, error) {
		if strings.Contains(name, "/") {
			return "a member", fmt.Errorf("an import id cannot hold the slash in the username %.100q", name)
		}
		return "a member", CheckSpelling(name)
	})
	return usernames, leftOut, err
}

// ReadLocalGroups reads the groups that no directory syncs, each as an import would see it.
func ReadLocalGroups(ctx context.Context, c *iomete.Client) (groups []iomete.Group, leftOut []LeftOut, err error) {
	if groups, err = c.AllGroups(ctx); err != nil {
		return nil, nil, err
	}
	groups = slices.DeleteFunc(slices.Clone(groups), iomete.Group.IsSynced)
	leaveOut := func(what string, why error) { leftOut = append(leftOut, LeftOut{What: what, Why: why}) }
	groups = keep(groups, leaveOut, func(g iomete.Group) (string, error) { return "a group", CheckSpelling(g.Name) })
	// The list is not known to carry the descriptions.
	groups, err = parallel.Map(ctx, c, groups, func(ctx context.Context, g iomete.Group) (iomete.Group, error) { return c.Group(ctx, g.Name) })
	return groups, leftOut, err
}
