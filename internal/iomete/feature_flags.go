package iomete

import (
	"context"
	"net/http"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// DomainFlag is the feature flag that gives domains their bundles.
const DomainFlag = "domainLevelBundleAuthorization"

type flagsJSON map[string]bool

func (f flagsJSON) MissingField() string {
	if f == nil {
		return "map of flags"
	}
	return ""
}

// Flags returns the installation's feature flags. It asks once a run.
func (c *Client) Flags(ctx context.Context) (map[string]bool, error) {
	return c.flags.read(ctx, thisRun, func() (map[string]bool, error) {
		return rest.Get[flagsJSON](ctx, c.rest, getModules.at())
	})
}

// RequireFlag fails unless domain authorization is on.
func (c *Client) RequireFlag(ctx context.Context) error {
	flags, err := c.Flags(ctx)
	if err == nil && !flags[DomainFlag] {
		return failure.Errorf(failure.FlagOff, "the feature flag %s is off on %s", DomainFlag, c.rest.Host())
	}
	return err
}

// ResourceGroupRolesOn reports whether roles on resource groups count. Before IOMETE 4.0.2 there are none, and no route to ask.
func (c *Client) ResourceGroupRolesOn(ctx context.Context) (bool, error) {
	flags, err := rest.Get[flagsJSON](ctx, c.rest, rest.NewRequest(http.MethodGet, "/api/v1/feature-flags/values").BestEffort())
	if rest.IsRouteMissing(err) {
		return false, nil
	}
	return flags["resourceGroupRoles"], err
}
