package iomete

import (
	"context"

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
