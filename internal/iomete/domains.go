package iomete

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// Domain is a tenant.
type Domain struct {
	ID, Name, Description, Color string
	Private                      *bool // nil if the server does not say
	BundleID                     string
	Owner                        access.Actor // that of its bundle

	// KeepColor has an update leave the colour as the server has it.
	KeepColor bool
}

// IsPrivate reports whether the domain is known to be private.
func (d Domain) IsPrivate() bool { return d.Private != nil && *d.Private }

type domainJSON struct {
	ID, Name, Description, ColorHex string
	IsPrivate                       *bool
	Bundle                          struct{ BundleID string }
}

func (d domainJSON) MissingField() string { return rest.FirstEmpty("id", d.ID, "name", d.Name) }
func (d domainJSON) Key() string          { return d.ID }

func (d domainJSON) domain() Domain {
	return Domain{ID: d.ID, Name: d.Name, Description: d.Description, Color: d.ColorHex, Private: d.IsPrivate, BundleID: d.Bundle.BundleID}
}

// Domain returns a domain with its owner. NotFound means that its absence is confirmed.
func (c *Client) Domain(ctx context.Context, id string) (Domain, error) {
	if err := c.RequireFlag(ctx); err != nil {
		return Domain{}, err
	}
	d, err := c.bareDomain(ctx, id)
	if err != nil {
		return d, err
	}
	return c.withOwner(ctx, d)
}

// bareDomain is a domain without its owner.
func (c *Client) bareDomain(ctx context.Context, id string) (Domain, error) {
	d, err := rest.Get[domainJSON](ctx, c.rest, getDomain.at(id))
	if err == nil && d.ID != id {
		return Domain{}, failure.Errorf(failure.Unexpected, "asked for the domain %q, IOMETE answered with %.100q", id, d.ID)
	} else if d.Bundle.BundleID != "" {
		c.ownBundleID.of(id).remember(d.Bundle.BundleID)
	}
	return d.domain(), c.explainMissingDomain(ctx, id, err)
}

// explainMissingDomain turns err into NotFound if that is what it means. A missing
// domain answers 400 or 404, as much else does, so only the list can confirm it.
func (c *Client) explainMissingDomain(ctx context.Context, id string, err error) error {
	if !rest.HasStatus(err, http.StatusBadRequest, http.StatusNotFound) {
		return err
	}
	all, listErr := c.BareDomains(ctx)
	switch {
	case listErr != nil:
		return failure.Errorf(failure.KindOf(listErr), "%v; and the domain list cannot say whether %q exists: %v", err, id, listErr)
	case slices.ContainsFunc(all, func(d Domain) bool { return d.ID == id }):
		return err
	}
	return failure.Errorf(failure.NotFound, "there is no domain %q", id)
}

// DomainSeen reports whether the server shows a domain of this id. Unlike NotFound, false is not confirmed.
func (c *Client) DomainSeen(ctx context.Context, id string) (bool, error) {
	_, err := rest.Get[domainJSON](ctx, c.rest, getDomain.at(id))
	if rest.FromAPI(err) && rest.HasStatus(err, http.StatusBadRequest, http.StatusNotFound) {
		return false, nil
	}
	return err == nil, err
}

var errNoBundle = errors.New("the domain has no bundle")

// HasNoBundle reports whether err is about a domain that exists without a bundle, as one does that was never migrated.
func HasNoBundle(err error) bool { return errors.Is(failure.Of(err).Cause, errNoBundle) }

// withOwner completes a domain from its bundle.
func (c *Client) withOwner(ctx context.Context, d Domain) (Domain, error) {
	b, err := c.domainBundle(ctx, d.ID, d.BundleID)
	if failure.Is(err, failure.NotFound) { // it must not pass for the absence of the domain
		e := failure.Errorf(failure.Unexpected, "the domain %q exists, but its bundle, which names the owner, was not found: %v", d.ID, err)
		e.Cause = errNoBundle
		return d, e.WithRemedy("Have an administrator run the migration job for this domain.")
	} else if err != nil {
		return d, err
	}
	d.BundleID, d.Owner = b.ID, b.Owner
	return d, nil
}

// BareDomains returns every domain without its owner, ordered by id. It needs the admin role.
func (c *Client) BareDomains(ctx context.Context) ([]Domain, error) {
	listed, err := c.domains.read(ctx, rightNow, func() ([]domainJSON, error) { return rest.List[domainJSON](ctx, c.rest, getDomains.at()) })
	var all []Domain
	for _, d := range listed {
		all = append(all, d.domain())
	}
	slices.SortFunc(all, func(a, b Domain) int { return cmp.Compare(a.ID, b.ID) })
	return all, err
}

// DomainIDs returns the ids of all domains for an admin, and of the caller's own for anyone else.
func (c *Client) DomainIDs(ctx context.Context) (ids []string, all bool, err error) {
	if domains, err := c.BareDomains(ctx); !failure.Is(err, failure.Forbidden) {
		for _, d := range domains {
			ids = append(ids, d.ID)
		}
		return ids, true, err
	}
	mine, err := c.MyDomains(ctx)
	for _, d := range mine {
		ids = append(ids, d.ID)
	}
	return ids, false, err
}
