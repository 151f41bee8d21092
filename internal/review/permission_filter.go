package review

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/printable"
)

// checkPermission refuses a name that is neither granted nor in a catalog, so that a typing mistake does not read as "nobody".
func (r *reviewer) checkPermission(ctx context.Context, inst inventory.Installation) error {
	if r.Permission == "" {
		return nil
	}
	names, assetTypes := map[string]bool{}, map[string]bool{}
	for _, assetType := range access.KnownAssetTypes { // no route lists them, so any other is known only from a grant
		assetTypes[assetType] = true
	}
	for g := range grantsOf(inst) {
		for assetType, held := range g.Permissions {
			assetTypes[assetType] = true
			for _, name := range held {
				names[name] = true
			}
		}
	}
	if names[r.Permission] {
		return nil
	}
	catalogs, err := parallel.Map(ctx, r.client, slices.Sorted(maps.Keys(assetTypes)), func(ctx context.Context, assetType string) (iomete.PermissionList, error) {
		catalog, err := r.client.PermissionList(ctx, assetType)
		if failure.Is(err, failure.NotFound) {
			err = nil
		}
		return catalog, err
	})
	for _, catalog := range catalogs {
		for name := range catalog {
			names[name] = true
		}
	}
	switch {
	case names[r.Permission]:
		return nil
	case err != nil:
		return failure.Errorf(failure.KindOf(err), "no grant that was read holds %q, and the catalog cannot say whether there is such a permission: %v", r.Permission, err)
	}
	valid := slices.Sorted(maps.Keys(names))
	remedy := "The names are " + printable.Escape(join(valid)) + "."
	if near := access.NearMiss(r.Permission, valid); near != "" {
		remedy = fmt.Sprintf("Did you mean %q?", near)
	}
	return failure.Errorf(failure.UnknownPermission, "there is no permission %q in IOMETE's catalog or in any grant that was read", r.Permission).WithRemedy(remedy)
}

// matching returns what the permission filter lets through.
func (r *reviewer) matching(p access.Permissions) access.Permissions {
	if r.Permission == "" {
		return p
	}
	kept := access.Permissions{}
	for assetType, names := range p {
		if slices.Contains(names, r.Permission) {
			kept[assetType] = []string{r.Permission}
		}
	}
	return kept
}
