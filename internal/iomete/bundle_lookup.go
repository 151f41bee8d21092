package iomete

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// BundleOfDomain returns a domain's own bundle, to an admin and to a mere owner alike.
func (c *Client) BundleOfDomain(ctx context.Context, domainID string) (Bundle, error) {
	if err := c.RequireFlag(ctx); err != nil {
		return Bundle{}, err
	}
	return c.domainBundle(ctx, domainID, "")
}

// DomainBundleID returns the id of a domain's own bundle, in as few requests as the token allows.
// Domain ids repeat from one installation to the next, and bundle ids do not. The result is empty
// if the domain has no bundle. NotFound means that the domain is confirmed gone.
func (c *Client) DomainBundleID(ctx context.Context, domainID string) (string, error) {
	return c.ownBundleID.of(domainID).read(ctx, thisRun, func() (string, error) {
		d, err := c.bareDomain(ctx, domainID)
		if !failure.Is(err, failure.Forbidden) {
			return d.BundleID, err
		}
		mine, mineErr := c.myDomain(ctx, domainID)
		if mine.ID == "" {
			return "", cmp.Or(mineErr, err)
		}
		return mine.Bundle.BundleID, nil
	})
}

// domainBundle tries the guide's three ways of discovery. bundleID may be empty.
func (c *Client) domainBundle(ctx context.Context, domainID, bundleID string) (Bundle, error) {
	found, searchErr := c.searchOwnBundle(ctx, domainID)
	found = slices.DeleteFunc(found, func(b Bundle) bool { return bundleID != "" && b.ID != bundleID })
	switch {
	case len(found) > 0:
		return only(found, fmt.Sprintf("bundle of the domain %q", domainID), "Report this with the output of doctor")
	case searchErr != nil && !rest.Rejected(searchErr) && !failure.Is(searchErr, failure.Forbidden, failure.Unexpected):
		return Bundle{}, searchErr
	}
	if bundleID == "" {
		mine, _ := c.myDomain(ctx, domainID) // if it fails, the third way gives the error
		bundleID = mine.Bundle.BundleID
	}
	if bundleID == "" {
		d, err := c.bareDomain(ctx, domainID)
		if failure.Is(err, failure.Forbidden) {
			return Bundle{}, failure.Errorf(failure.Forbidden, "the domain %q does not exist, or this token may not see it: %v", domainID, err)
		} else if bundleID = d.BundleID; bundleID == "" {
			return Bundle{}, cmp.Or[error](err, searchErr, failure.Errorf(failure.NotFound, "the domain %q has no bundle. Has the migration job run?", domainID))
		}
	}
	c.shareWarmUp(domainID, bundleID)
	return c.Bundle(ctx, bundleID, domainID)
}

// BundleNamed returns the resource bundle of exactly this name.
func (c *Client) BundleNamed(ctx context.Context, domainID, name string) (Bundle, error) {
	listed, err := c.bundles.of(domainID).find(ctx, func(l BundleList) bool { return len(l.named(name)) > 0 }, func() (BundleList, error) {
		return c.readResourceBundles(ctx, domainID, false)
	})
	if err != nil {
		return Bundle{}, err
	}
	return listed.onlyNamed(domainID, name)
}

func (l BundleList) named(name string) []Bundle {
	return slices.DeleteFunc(slices.Clone(l.Bundles), func(b Bundle) bool { return !access.SameText(b.Name, name) })
}

func (l BundleList) onlyNamed(domainID, name string) (Bundle, error) {
	what := fmt.Sprintf("bundle named %q in the domain %q", name, domainID)
	if l.Incomplete != nil {
		what += " among those that the server lists for this token"
	}
	return only(l.named(name), what, "Use the bundle's id instead")
}

func only[T any](matches []T, what, ifSeveral string) (T, error) {
	var none T
	switch len(matches) {
	case 0:
		return none, failure.Errorf(failure.NotFound, "there is no %s. Names are matched exactly", what)
	case 1:
		return matches[0], nil
	}
	return none, failure.Errorf(failure.Ambiguous, "there is more than one %s. %s", what, ifSeveral)
}
