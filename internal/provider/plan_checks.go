package provider

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// Terraform plans each resource again during the apply, just before it writes. So
// these checks skip what is unknown, and see it then.

// keptOn is the bundle whose present grants outlast the plan. A replacement revokes them first.
func keptOn(bundleID types.String, replacing bool) types.String {
	if replacing {
		return types.StringNull()
	}
	return bundleID
}

// checkNames refuses the names in added that the catalog lacks, unless the actor holds them on the bundle already.
func (r *run) checkNames(ctx context.Context, diags *diag.Diagnostics, at path.Path, bundleID types.String, a access.Actor, added access.Permissions) {
	if len(added[access.DomainAsset]) > 0 {
		if err := r.client.RequireFlag(ctx); err != nil {
			fail(diags, "grant permissions on a domain", err)
			return
		}
	}
	if !r.validateNames {
		return
	}
	strange, catalogs := access.Permissions{}, map[string][]string{}
	for _, asset := range added.AssetTypes() {
		catalog, err := r.client.Catalog(ctx, asset)
		if err != nil {
			diags.AddWarning(summaryUnchecked, fmt.Sprintf("The names on %q are sent as they are. %s", asset, failure.Sentence(err)))
			continue
		}
		for _, name := range added[asset] {
			if _, listed := catalog[name]; !listed {
				strange[asset], catalogs[asset] = append(strange[asset], name), slices.Collect(maps.Keys(catalog))
			}
		}
	}
	if !strange.Empty() && known(bundleID) && a.ID != "" {
		held, _ := r.client.Holding(ctx, bundleID.ValueString(), a) // if unreadable, it excuses nothing
		strange = strange.Minus(held.Permissions)
	}
	for _, asset := range strange.AssetTypes() {
		for _, name := range strange[asset] {
			diags.AddAttributeError(at.AtMapKey(asset), summaryUnknownPermission, fmt.Sprintf(
				"IOMETE has no permission %q on %q. Did you mean %q?\n\nThe data source iomete_available_permissions lists the names. "+
					"To send a name that the catalog lacks, set validate_permissions = false in the provider block.",
				name, asset, r.client.Quote(access.Nearest(name, catalogs[asset]))))
		}
	}
}

// checkActors warns of the actors that do not exist. Failing to find out blocks nothing.
func (r *run) checkActors(ctx context.Context, diags *diag.Diagnostics, actors []access.Actor, at func(access.Actor) path.Path) {
	named := slices.DeleteFunc(actors, func(a access.Actor) bool { return a.ID == "" })
	for _, a := range r.client.MissingActors(ctx, named) {
		diags.AddAttributeWarning(at(a), summaryUnknownActor, fmt.Sprintf("IOMETE has no %s. Check the spelling: "+
			"group names are exact. Whoever gets that name later may get this access.", a))
	}
}

func (r *run) checkActor(ctx context.Context, diags *diag.Diagnostics, at path.Path, a access.Actor) {
	r.checkActors(ctx, diags, []access.Actor{a}, func(access.Actor) path.Path { return at })
}

// checkOwner warns of a new owner that does not exist, or that leaves the caller out.
// before is the zero value for a new object.
func (r *run) checkOwner(ctx context.Context, diags *diag.Diagnostics, before, after access.Actor, private bool) {
	if after == before || after.ID == "" {
		return
	}
	at := path.Root("owner")
	r.checkActor(ctx, diags, at.AtName("id"), after)

	me, err := r.client.Username(ctx)
	var groups, roles []string
	if err == nil {
		var groupsErr, rolesErr error
		groups, groupsErr = r.client.Groups(ctx, me)
		roles, rolesErr = r.client.AdminRoles(ctx, me)
		err = errors.Join(groupsErr, rolesErr)
	}
	admin := slices.Contains(roles, iomete.AdminRole)
	notMe := fmt.Sprintf("The owner becomes %s, which does not include %q, whose token this is. ", after, me)
	switch {
	case after.Includes(me, groups):
	case err != nil && before.ID != "":
		diags.AddAttributeWarning(at, summaryShutOut, fmt.Sprintf("The owner becomes %s, and whether that includes "+
			"this token could not be checked. %s", after, failure.Sentence(err)))
	case err != nil:
	case !admin:
		diags.AddAttributeWarning(at, summaryShutOut, notMe+"After the apply, this token can neither read nor change the bundle "+
			"and its grants, so apply any change to those first. Choose a group that you belong to, or go on with another token.")
	case private || before.Includes(me, groups):
		diags.AddAttributeWarning(at, summaryShutOut, notMe+"After the apply, only its admin role lets it in, "+
			"which may not be enough for a private domain.")
	}
}
