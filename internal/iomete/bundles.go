package iomete

import (
	"cmp"
	"context"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

// The types of bundle.
const (
	DomainBundle   = "DOMAIN"
	ResourceBundle = "RESOURCE"
)

// Bundle is what permissions are granted on.
type Bundle struct {
	ID, Domain, Name, Description, Type string
	Owner                               access.Actor
}

type bundleJSON struct {
	BundleID, Domain, Name, Description, BundleType string
	Owner                                           identityJSON
	Archived, IsArchived                            bool
}

func (b bundleJSON) Key() string { return b.BundleID }

func (b bundleJSON) MissingField() string {
	return rest.FirstEmpty("bundleId", b.BundleID, "owner.id", b.Owner.ID, "owner.type", validType(b.Owner.Type))
}

func (b bundleJSON) archived() bool { return b.Archived || b.IsArchived }

func (b bundleJSON) bundle() Bundle {
	return Bundle{b.BundleID, b.Domain, b.Name, b.Description, b.BundleType, b.Owner.actor()}
}

// search lists a domain's bundles of one type. Without a scope, servers before 4.0.2 answer 500.
func (c *Client) search(ctx context.Context, domainID, bundleType, scope string) ([]Bundle, error) {
	r := getBundles.at().Where("domain", domainID).Where("bundleType", bundleType).Where("scope", scope).About(domainID)
	if bundleType == DomainBundle {
		r = r.ShortList()
	}
	listed, err := rest.List[bundleJSON](ctx, c.rest, r)
	var found []Bundle
	for _, entry := range listed {
		// The filters are checked again, in case the server ignores one.
		b := entry.bundle()
		b.Domain, b.Type = cmp.Or(b.Domain, domainID), cmp.Or(b.Type, bundleType)
		if b.Domain == domainID && b.Type == bundleType && !entry.archived() {
			c.shareWarmUp(domainID, b.ID)
			found = append(found, b)
		}
	}
	return found, err
}

// BundleList is a domain's resource bundles, ordered by name.
type BundleList struct {
	Bundles    []Bundle
	Incomplete error // says so if the server would list only some
}

// ResourceBundles lists a domain's resource bundles.
func (c *Client) ResourceBundles(ctx context.Context, domainID string) (BundleList, error) {
	return c.resourceBundles(ctx, domainID, thisRun)
}

func (c *Client) resourceBundles(ctx context.Context, domainID string, fresh freshness) (BundleList, error) {
	return c.bundles.of(domainID).read(ctx, fresh, func() (l BundleList, err error) {
		all, err := c.search(ctx, domainID, ResourceBundle, "ALL")
		if rest.Rejected(err) {
			l.Incomplete = failure.Errorf(failure.PartialList, "the server would not list all bundles of the domain %q, "+
				"so those of other owners may be missing: %v", domainID, err)
			all, err = c.search(ctx, domainID, ResourceBundle, "OWNED")
			if more, moreErr := c.search(ctx, domainID, ResourceBundle, "DOMAIN"); !rest.Rejected(moreErr) {
				all, err = append(all, more...), cmp.Or(err, moreErr)
			}
		}
		if slices.ContainsFunc(all, func(b Bundle) bool { return b.Name == "" }) {
			err = failure.Errorf(failure.Unexpected, `%s answered without a usable "name"`, getBundles.at())
		}
		slices.SortFunc(all, func(a, b Bundle) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
		l.Bundles = slices.Compact(all)
		return l, err
	})
}

// Bundle returns a bundle by its id. domainID, which may be empty, narrows the
// search on a server that has no route for one bundle. NotFound means that its absence is confirmed.
func (c *Client) Bundle(ctx context.Context, id, domainID string) (Bundle, error) {
	got, err := rest.Get[bundleJSON](ctx, c.rest, getBundle.at(id))
	b := got.bundle()
	b.Domain = cmp.Or(b.Domain, domainID)
	switch {
	case err == nil && got.archived():
		return Bundle{}, bundleGone(id)
	case err == nil && b.Domain != "" && b.Type != "" && (b.Name != "" || b.Type == DomainBundle):
		return b, nil
	case err != nil && !rest.IsRouteMissing(err):
		return Bundle{}, err
	}
	// Absence from a search proves nothing, but the member list is a documented route.
	if _, err := rest.GetPage[actorJSON](ctx, c.rest, getActors.at(id), 0, 1); rest.SaysMissing(err) {
		return Bundle{}, c.explainMissingBundle(ctx, id, err)
	}
	return c.searchByID(ctx, id, domainID)
}

func (c *Client) searchByID(ctx context.Context, id, domainID string) (Bundle, error) {
	domains := []string{domainID}
	if domainID == "" {
		var err error
		if domains, _, err = c.DomainIDs(ctx); err != nil {
			return Bundle{}, err
		}
	}
	found, err := parallel.Map(ctx, c, domains, func(ctx context.Context, domainID string) ([]Bundle, error) {
		own, ownErr := c.search(ctx, domainID, DomainBundle, "DOMAIN")
		others, err := c.resourceBundles(ctx, domainID, rightNow)
		if err = cmp.Or(ownErr, err); failure.Is(err, failure.Forbidden) && len(domains) > 1 {
			err = nil // one closed domain must not hide the others
		}
		return append(own, others.Bundles...), err
	})
	for _, b := range slices.Concat(found...) {
		if b.ID == id {
			return b, nil
		}
	}
	return Bundle{}, cmp.Or[error](err, failure.Errorf(failure.Unexpected, "the bundle %q cannot be read by its id, and no search that this token may make lists it", id))
}

func bundleGone(id string) error {
	return failure.Errorf(failure.NotFound, "there is no bundle %q, or it is archived", id)
}

// explainMissingBundle turns an error from a bundle's member list into NotFound
// if that is what it means: IOMETE says 404, here and for the bundle, and not to everything.
func (c *Client) explainMissingBundle(ctx context.Context, id string, err error) error {
	if !rest.SaysMissing(err) {
		return err
	}
	b, bundleErr := rest.Get[bundleJSON](ctx, c.rest, getBundle.at(id))
	if bundleErr == nil && !b.archived() {
		return err
	} else if bundleErr != nil && !rest.IsRouteMissing(bundleErr) {
		return bundleErr
	}
	if _, err := c.Username(ctx); err != nil {
		return err
	}
	return bundleGone(id)
}
