package iomete

import (
	"context"
	"net/http"

	"terraform-provider-iomete/internal/rest"
)

// ResourceGroupRolesOn reports whether roles on resource groups count. Before IOMETE 4.0.2 there are none, and no route to ask.
func (c *Client) ResourceGroupRolesOn(ctx context.Context) (bool, error) {
	flags, err := rest.Get[flagsJSON](ctx, c.rest, rest.NewRequest(http.MethodGet, "/api/v1/feature-flags/values").BestEffort())
	if rest.IsRouteMissing(err) {
		return false, nil
	}
	return flags["resourceGroupRoles"], err
}
