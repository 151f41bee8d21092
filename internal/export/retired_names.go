package export

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// grantedNames maps an asset type and a permission name to the number of written grants that hold it.
type grantedNames map[string]map[string]int

func (g grantedNames) add(p access.Permissions) {
	for assetType, names := range p {
		if g[assetType] == nil {
			g[assetType] = map[string]int{}
		}
		for _, name := range names {
			g[assetType][name]++
		}
	}
}

// retiredNames warns of each written name that the permission list lacks. A list that cannot be read blocks nothing.
func retiredNames(ctx context.Context, c *iomete.Client, granted grantedNames) []string {
	notes, _ := parallel.Map(ctx, c, slices.Sorted(maps.Keys(granted)), func(ctx context.Context, assetType string) (notes []string, _ error) {
		list, err := c.PermissionList(ctx, assetType)
		for _, name := range slices.Sorted(maps.Keys(granted[assetType])) {
			if _, listed := list[name]; err == nil && !listed {
				notes = append(notes, fmt.Sprintf("IOMETE no longer lists the permission %.100q on %.100q (grants that hold it: %d). "+
					"It imports, but once it is revoked it cannot be granted again: delete it from the configuration then.",
					name, assetType, granted[assetType][name]))
			}
		}
		return notes, nil
	})
	return slices.Concat(notes...)
}
