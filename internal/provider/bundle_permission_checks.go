package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/report"
)

// newPermissions are the names that one block adds for one actor.
type newPermissions struct {
	at       path.Path
	bundleID types.String
	actor    access.Actor
	added    access.Permissions
	// replacing is set if the block's present grants are revoked first.
	replacing bool
}

// check refuses what the server would refuse, before anything is revoked for it.
func (n newPermissions) check(ctx context.Context, call lifecycle.Call) {
	if len(n.added[access.DomainAsset]) > 0 && !n.checkDomainAsset(ctx, call) || !call.ValidatePermissions {
		return
	}
	unlisted := access.Permissions{}
	for _, asset := range n.added.AssetTypes() {
		list, err := call.Client.PermissionList(ctx, asset)
		if err != nil && !isSlipOfAssetType(asset, err) {
			call.Diagnostics.AddWarning(string(failure.NamesUnchecked), fmt.Sprintf("The names on %q are sent as they are. %s", asset, failure.Sentence(err)))
			continue
		}
		for _, name := range n.added[asset] {
			if _, listed := list[name]; !listed {
				unlisted[asset] = append(unlisted[asset], name)
			}
		}
	}
	// What the actor holds already need not be sent, so it need not be in the permission list.
	if !unlisted.Empty() && !n.replacing && known(n.bundleID) && n.actor.ID != "" {
		held, _ := call.Client.ActorGrants(ctx, n.bundleID.ValueString(), n.actor) // if unreadable, it excuses nothing
		unlisted = unlisted.Minus(held.Permissions)
	}
	for _, asset := range unlisted.AssetTypes() {
		n.refuse(ctx, call, asset, unlisted[asset])
	}
}

// checkDomainAsset reports whether permissions on a domain can be granted at all, and warns if the bundle is no domain's.
func (n newPermissions) checkDomainAsset(ctx context.Context, call lifecycle.Call) bool {
	if err := call.Client.RequireFlag(ctx); err != nil {
		report.Failure(call.Diagnostics, "grant permissions on a domain", err)
		return false
	}
	if !known(n.bundleID) {
		return true
	}
	if b, err := call.Client.CachedBundle(ctx, n.bundleID.ValueString()); err == nil && b.Type == iomete.ResourceBundle {
		call.Diagnostics.AddAttributeWarning(n.at.AtMapKey(access.DomainAsset), string(failure.NoEffect), fmt.Sprintf(
			"%.100q is a resource bundle, and DOMAIN permissions belong on a domain's own bundle. IOMETE may refuse them here, or store them "+
				"to no effect. Grant them on the bundle_id of %s.", b.Name, domainName(b.Domain)))
	}
	return true
}

// isSlipOfAssetType reports whether the server does not know an asset type that is nearly a known one.
// Any other is accepted, because there are asset types whose names nobody has published.
func isSlipOfAssetType(asset string, listErr error) bool {
	near := access.NearMiss(asset, access.KnownAssetTypes)
	return near != "" && near != asset && failure.Is(listErr, failure.NotFound, failure.Refused, failure.Unexpected)
}

func (n newPermissions) refuse(ctx context.Context, call lifecycle.Call, asset string, names []string) {
	at := n.at.AtMapKey(asset)
	list, err := call.Client.PermissionList(ctx, asset)
	if err != nil {
		call.Diagnostics.AddAttributeError(at, string(failure.UnknownAssetType),
			fmt.Sprintf("IOMETE does not know the asset type %q. Did you mean %q?", asset, access.NearMiss(asset, access.KnownAssetTypes)))
		return
	}
	for _, name := range names {
		call.Diagnostics.AddAttributeError(at, string(failure.UnknownPermission),
			fmt.Sprintf("IOMETE has no permission %q on %q. %s", name, asset, permissionHint(ctx, call.Client, name, list)))
	}
}

// permissionHint suggests only a near miss. A far-fetched one could be followed, and grant something else.
func permissionHint(ctx context.Context, client *iomete.Client, name string, list iomete.PermissionList) string {
	valid := slices.Sorted(maps.Keys(list))
	if near := access.NearMiss(name, valid); near != "" {
		return fmt.Sprintf("Did you mean %q?", client.Quote(near))
	}
	for i := range valid {
		valid[i] = client.Quote(valid[i])
	}
	hint := "Its permissions are " + strings.Join(valid, ", ") + "."
	homes := slices.DeleteFunc(slices.Clone(access.KnownAssetTypes), func(other string) bool {
		list, _ := client.PermissionList(ctx, other) // what cannot be read is not suggested
		_, listed := list[name]
		return !listed
	})
	if len(homes) > 0 {
		hint += fmt.Sprintf(" %s is a permission on %s.", name, strings.Join(homes, " and "))
	}
	return hint + "\n\nIf the actor used to hold it, from a migration or an older IOMETE, it cannot be granted again. Delete it from the configuration."
}
