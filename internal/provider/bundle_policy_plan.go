package provider

import (
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/report"
)

func (bundlePolicyResource) Validate(diags *diag.Diagnostics, m bundlePolicyModel) {
	const example = `{ "analysts-group" = { DOMAIN = ["CREATE_COMPUTE"] } }`
	spellings := map[access.Actor]string{}
	for e := range m.entries() {
		if other, twice := spellings[e.actor]; twice {
			diags.AddAttributeError(e.path(), string(failure.TwoSpellings), fmt.Sprintf("%q and %q are one user, "+
				"because IOMETE stores usernames in lower case. Merge the two entries.", other, e.spelling))
		}
		spellings[e.actor] = e.spelling
		if err := access.CheckName(e.spelling); err != nil {
			report.Invalid(diags, e.path(), err, example)
		} else if e.permissions.IsNull() {
			report.Invalid(diags, e.path(), errors.New("the permissions are null. Write {} for none"), example)
		}
		validatePermissions(diags, e.path(), e.permissions)
	}
	if err := checkBundlePolicySize(m.grants()); err != nil {
		diags.AddError(report.Explain(err))
	}
}

// checkBundlePolicySize fails unless one resource can hold the grants.
func checkBundlePolicySize(grants access.Grants) error {
	if names := grants.Count(); names > access.MaxBundlePolicyNames {
		return failure.Errorf(failure.BundlePolicyTooLarge, "the bundle policy has %d permission names, and the limit is %d: beyond it, each plan "+
			"takes minutes. Grant to groups instead of users, or use one iomete_bundle_permission for each actor", names, access.MaxBundlePolicyNames)
	}
	return nil
}

func (bundlePolicyResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[bundlePolicyModel]) {
	checkBundleID(ctx, call, change, change.After.BundleID)
	held := change.Before.grants()
	for e := range change.After.entries() {
		newPermissions{
			at: e.path(), bundleID: change.After.BundleID, actor: e.actor, replacing: change.Replaces != "",
			added: permissionsOf(e.permissions).Minus(held[e.actor]),
		}.check(ctx, call)
	}
}
