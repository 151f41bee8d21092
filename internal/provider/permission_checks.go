package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/lifecycle"
)

// keptOn is the bundle whose present grants outlast the plan. A replacement revokes them first.
func keptOn(bundleID types.String, replacing bool) types.String {
	if replacing {
		return types.StringNull()
	}
	return bundleID
}

// checkNames refuses the names in added that the catalog lacks, unless the actor holds them on the bundle already.
func checkNames(ctx context.Context, call lifecycle.Call, at path.Path, bundleID types.String, a access.Actor, added access.Permissions) {
	if len(added[access.DomainAsset]) > 0 {
		if err := call.Client.RequireFlag(ctx); err != nil {
			fail(call.Diagnostics, "grant permissions on a domain", err)
			return
		}
	}
	if !call.ValidatePermissions {
		return
	}
	strange, catalogs := access.Permissions{}, map[string][]string{}
	for _, asset := range added.AssetTypes() {
		catalog, err := call.Client.Catalog(ctx, asset)
		if err != nil {
			call.Diagnostics.AddWarning(string(failure.NamesUnchecked), fmt.Sprintf("The names on %q are sent as they are. %s", asset, failure.Sentence(err)))
			continue
		}
		for _, name := range added[asset] {
			if _, listed := catalog[name]; !listed {
				strange[asset], catalogs[asset] = append(strange[asset], name), slices.Collect(maps.Keys(catalog))
			}
		}
	}
	if !strange.Empty() && known(bundleID) && a.ID != "" {
		held, _ := call.Client.Holding(ctx, bundleID.ValueString(), a) // if unreadable, it excuses nothing
		strange = strange.Minus(held.Permissions)
	}
	for _, asset := range strange.AssetTypes() {
		for _, name := range strange[asset] {
			call.Diagnostics.AddAttributeError(at.AtMapKey(asset), string(failure.UnknownPermission), fmt.Sprintf(
				"IOMETE has no permission %q on %q. Did you mean %q?\n\nThe data source iomete_available_permissions lists the names. "+
					"To send a name that the catalog lacks, set validate_permissions = false in the provider block.",
				name, asset, call.Client.Quote(access.Nearest(name, catalogs[asset]))))
		}
	}
}
