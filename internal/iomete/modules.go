package iomete

import "context"

// DomainFlag is the feature flag that gives domains their bundles.
const DomainFlag = "domainLevelBundleAuthorization"

type flagsJSON map[string]bool

func (f flagsJSON) lacks() string {
	if f == nil {
		return "map of flags"
	}
	return ""
}

// Flags returns the installation's feature flags. It asks once a run.
func (c *Client) Flags(ctx context.Context) (map[string]bool, error) {
	return c.flags.read(ctx, thisRun, func() (map[string]bool, error) {
		return get[flagsJSON](ctx, c, getModules.at())
	})
}

// RequireFlag fails unless domain authorization is on.
func (c *Client) RequireFlag(ctx context.Context) error {
	flags, err := c.Flags(ctx)
	if err == nil && !flags[DomainFlag] {
		return Errorf(FlagOff, "the feature flag %s is off on %s", DomainFlag, c.base.Host)
	}
	return err
}
