package inventory

import (
	"context"
	"slices"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// These read one part that needs no domain, and drop what no resource can manage, as KeepManageable does.

// ReadBundle reads the grants on one bundle.
func ReadBundle(ctx context.Context, c *iomete.Client, bundleID string) (iomete.Holdings, []Gap, error) {
	held, err := c.Holdings(ctx, bundleID)
	var d Domain
	b := d.withManageableGrants(Bundle{Bundle: iomete.Bundle{Name: bundleID}, Held: held})
	return b.Held, d.Gaps, err
}

// ReadDataPolicies reads the data access policies.
func ReadDataPolicies(ctx context.Context, c *iomete.Client) ([]datapolicy.Policy, []Gap, error) {
	policies, err := c.DataPolicies(ctx)
	inst := Installation{DataPolicies: policies}
	inst.KeepManageable()
	return inst.DataPolicies, inst.Gaps, err
}

// ReadLocalGroups reads the groups that no directory syncs, each as an import would see it.
func ReadLocalGroups(ctx context.Context, c *iomete.Client) (groups []iomete.Group, gaps []Gap, err error) {
	if groups, err = c.AllGroups(ctx); err != nil {
		return nil, nil, err
	}
	groups = slices.DeleteFunc(slices.Clone(groups), iomete.Group.IsSynced)
	leaveOut := func(what string, why error) { gaps = append(gaps, Gap{What: what, Why: why}) }
	groups = keep(groups, leaveOut, func(g iomete.Group) (string, error) { return "a group", CheckSpelling(g.Name) })
	// The list is not known to carry the descriptions.
	groups, err = parallel.Map(ctx, c, groups, func(ctx context.Context, g iomete.Group) (iomete.Group, error) { return c.Group(ctx, g.Name) })
	return groups, gaps, err
}
