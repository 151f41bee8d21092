package iomete

import (
	"cmp"
	"context"
	"slices"

	"terraform-provider-iomete/internal/failure"
)

// DomainBundleID returns the id of a domain's own bundle, in as few requests as the token allows.
// Domain ids repeat from one installation to the next, and bundle ids do not. The result is empty
// if the domain has no bundle. NotFound means that the domain is confirmed gone.
func (c *Client) DomainBundleID(ctx context.Context, domainID string) (string, error) {
	d, err := c.bareDomain(ctx, domainID)
	if !failure.Is(err, failure.Forbidden) {
		return d.BundleID, err
	}
	mine, mineErr := c.MyDomains(ctx)
	if i := slices.IndexFunc(mine, func(d MyDomain) bool { return d.ID == domainID }); i >= 0 {
		return mine[i].Bundle.BundleID, nil
	}
	return "", cmp.Or(mineErr, err)
}
