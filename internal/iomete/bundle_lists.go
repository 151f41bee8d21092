package iomete

import (
	"cmp"
	"context"
	"slices"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// The scopes of the bundle search. Without one, servers before 4.0.2 answer 500.
const (
	scopeDomain = "DOMAIN"
	scopeAll    = "ALL"
	scopeOwned  = "OWNED"
)

// BundleList is a domain's resource bundles, ordered by name.
type BundleList struct {
	Bundles    []Bundle
	Incomplete error // says so if the server may have listed only some

	// seenPartial is set if the list is not merely in doubt: no scope that could show every bundle does.
	seenPartial bool
	// ownerless are listed without their owner, and so are left out of Bundles.
	ownerless []Bundle
}

// listedBundleJSON is an entry of a list, where one that the caller may not read must not spoil the others.
type listedBundleJSON struct{ bundleJSON }

func (b listedBundleJSON) MissingField() string { return rest.FirstEmpty("bundleId", b.BundleID) }

func (b Bundle) isOwnerless() bool { return b.Owner.ID == "" || !b.Owner.Type.Valid() }

func errNoOwner() error {
	return failure.Errorf(failure.Unexpected, `%s answered without a usable "owner"`, getBundles.at())
}

// leaveOutOwnerless fails if no bundle has an owner, because then it is the reply that cannot be read.
func (l *BundleList) leaveOutOwnerless(domainID string) error {
	var readable []Bundle
	var names []string
	for _, b := range l.Bundles {
		if b.isOwnerless() {
			l.ownerless, names = append(l.ownerless, b), append(names, b.Name)
		} else {
			readable = append(readable, b)
		}
	}
	if l.Bundles = readable; len(names) == 0 {
		return nil
	} else if len(readable) == 0 {
		return errNoOwner()
	}
	leftOut := failure.Errorf(failure.LeftOut, "the domain %q lists these bundles without their owners: %.100q", domainID, names)
	if l.Incomplete != nil {
		leftOut.Detail += ". Also, " + l.Incomplete.Error()
	}
	l.Incomplete = leftOut
	return nil
}

// bundleSearch is the search for a domain's bundles of one type.
type bundleSearch struct {
	client               *Client
	domainID, bundleType string
	onePass, noRetries   bool
}

func (s bundleSearch) in(ctx context.Context, scope string) ([]Bundle, error) {
	r := getBundles.at().Where("domain", s.domainID).Where("bundleType", s.bundleType).Where("scope", scope).About(s.domainID)
	if s.bundleType == DomainBundle {
		r = r.ShortList()
	}
	if s.noRetries {
		r = r.Once()
	}
	if s.onePass {
		r = r.OnePass(rest.AllPages)
	}
	listed, err := rest.List[listedBundleJSON](ctx, s.client.rest, r)
	var found []Bundle
	for _, entry := range listed {
		// The filters are checked again, in case the server ignores one.
		b := entry.bundle()
		b.Domain, b.Type = cmp.Or(b.Domain, s.domainID), cmp.Or(b.Type, s.bundleType)
		if b.Domain == s.domainID && b.Type == s.bundleType && !entry.archived() {
			s.client.shareWarmUp(s.domainID, b.ID)
			if !b.isOwnerless() {
				s.client.rememberBundle(b)
			}
			found = append(found, b)
		}
	}
	return found, err
}

func isScopeRefused(err error) bool { return rest.Rejected(err) || rest.IsRouteMissing(err) }

// inScopeAll searches with the scope that the server may not know. Until it has worked, a 500 is not sent again.
func (s bundleSearch) inScopeAll(ctx context.Context) (found []Bundle, accepted bool, err error) {
	quirks := &s.client.quirks
	if quirks.scopeAllRefused.Load() {
		return nil, false, nil
	}
	s.noRetries = !quirks.scopeAllWorks.Load()
	isTrial := s.noRetries
	if found, err = s.in(ctx, scopeAll); isTrial && err != nil && !isScopeRefused(err) {
		s.noRetries = false // a transient failure gets its retries
		found, err = s.in(ctx, scopeAll)
	}
	if isTrial && isScopeRefused(err) {
		quirks.scopeAllRefused.Store(true)
		return nil, false, nil
	} else if err == nil {
		quirks.scopeAllWorks.Store(true)
	}
	return found, true, err
}

func (c *Client) searchOwnBundle(ctx context.Context, domainID string) ([]Bundle, error) {
	found, err := bundleSearch{client: c, domainID: domainID, bundleType: DomainBundle}.in(ctx, scopeDomain)
	if slices.ContainsFunc(found, Bundle.isOwnerless) {
		return nil, errNoOwner()
	}
	return found, err
}

// ResourceBundles lists a domain's resource bundles.
func (c *Client) ResourceBundles(ctx context.Context, domainID string) (BundleList, error) {
	return c.resourceBundles(ctx, domainID, thisRun)
}

func (c *Client) resourceBundles(ctx context.Context, domainID string, fresh freshness) (BundleList, error) {
	return c.bundles.of(domainID).read(ctx, fresh, func() (BundleList, error) { return c.readResourceBundles(ctx, domainID, false) })
}

// readResourceBundles unites the scopes DOMAIN and ALL, since either is only inferred to show every bundle.
// Where one is refused, OWNED, which the vendor tests, shows whether the other leaves some out.
func (c *Client) readResourceBundles(ctx context.Context, domainID string, onePass bool) (BundleList, error) {
	search := bundleSearch{client: c, onePass: onePass, domainID: domainID, bundleType: ResourceBundle}
	var owned []Bundle
	inDomain, domainErr := search.in(ctx, scopeDomain)
	err := domainErr
	if isScopeRefused(domainErr) {
		owned, err = search.in(ctx, scopeOwned) // if this fails too, the scope was not the cause
	}
	if err != nil {
		return BundleList{}, err
	}
	inAll, allAccepted, err := search.inScopeAll(ctx)
	if !allAccepted && domainErr == nil {
		owned, err = search.in(ctx, scopeOwned)
	}
	if err != nil {
		return BundleList{}, err
	}

	list := BundleList{Bundles: uniteBundles(inDomain, inAll, owned)}
	if slices.ContainsFunc(list.Bundles, func(b Bundle) bool { return b.Name == "" }) {
		return BundleList{}, failure.Errorf(failure.Unexpected, `%s answered without a usable "name"`, getBundles.at())
	}
	list.seenPartial = !allAccepted && (domainErr != nil || len(list.Bundles) > len(inDomain))
	// An empty list is also what scope=DOMAIN would give if it showed nothing but the domain's own bundle.
	if list.seenPartial || !allAccepted && len(inDomain) == 0 {
		list.Incomplete = failure.Errorf(failure.PartialList,
			"the server would not list all bundles of the domain %q, so those of other owners may be missing", domainID)
	}
	err = list.leaveOutOwnerless(domainID)
	return list, err
}

// uniteBundles returns each bundle once, ordered by name.
func uniteBundles(lists ...[]Bundle) []Bundle {
	all := slices.Concat(lists...)
	slices.SortStableFunc(all, func(a, b Bundle) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	return slices.CompactFunc(all, func(a, b Bundle) bool { return a.ID == b.ID })
}
