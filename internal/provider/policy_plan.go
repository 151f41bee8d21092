package provider

import (
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-iomete/internal/access"
)

func (r *policyResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var m policyModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Config.Get(ctx, &m)) {
		return
	}
	const example = `{ "analysts-group" = { DOMAIN = ["CREATE_COMPUTE"] } }`
	spellings := map[access.Actor]string{}
	for e := range m.entries() {
		if other, twice := spellings[e.actor]; twice {
			diags.AddAttributeError(e.path(), summaryTwoSpellings, fmt.Sprintf("%q and %q are one user, "+
				"because IOMETE stores usernames in lower case. Merge the two entries.", other, e.spelling))
		}
		spellings[e.actor] = e.spelling
		if err := access.CheckName(e.spelling); err != nil {
			invalid(diags, e.path(), err, example)
		} else if e.permissions.IsNull() {
			invalid(diags, e.path(), errors.New("the permissions are null. Write {} for none"), example)
		}
		validatePermissions(diags, e.path(), e.permissions)
	}
	fitsPolicy(diags, m.grants())
}

// fitsPolicy reports whether one resource can hold the grants, and adds an error if not.
func fitsPolicy(diags *diag.Diagnostics, grants access.Grants) bool {
	names := grants.Count()
	if names > access.MaxPolicyNames {
		diags.AddError(summaryPolicySize, fmt.Sprintf("The policy has %d permission names, and the limit is %d: beyond it, each plan "+
			"takes minutes. Grant to groups instead of users, or use one iomete_bundle_permission for each actor.", names, access.MaxPolicyNames))
	}
	return names <= access.MaxPolicyNames
}

func (r *policyResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	replacing := r.beginPlan(ctx, req, resp) != ""
	if !r.worthChecking(req) {
		return
	}
	diags := &resp.Diagnostics
	before, after := planned[policyModel](ctx, req, diags)
	held := before.grants()
	newcomers := map[access.Actor]path.Path{}
	for e := range after.entries() {
		r.checkNames(ctx, diags, e.path(), keptOn(after.BundleID, replacing), e.actor, permissionsOf(e.permissions).Minus(held[e.actor]))
		if _, listed := held[e.actor]; !listed {
			newcomers[e.actor] = e.path()
		}
	}
	r.checkActors(ctx, diags, access.Actors(newcomers), func(a access.Actor) path.Path { return newcomers[a] })
}
