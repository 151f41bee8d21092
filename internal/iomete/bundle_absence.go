package iomete

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"sync/atomic"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

func bundleGone(id string) error {
	return failure.Errorf(failure.NotFound, "there is no bundle %q, or it is archived", id)
}

// mayMeanArchived reports whether err is one of the ways in which an archived bundle may answer.
func mayMeanArchived(err error) bool {
	return rest.HasStatus(err, http.StatusNotFound, http.StatusBadRequest)
}

// explainMissingBundle turns an error from one of a bundle's routes into NotFound if that is what it means. domainID may be empty.
// The bundle's own route must agree. IOMETE's 404 then counts unless everything gets it; a bare 404 or a 400 only if no list has the bundle.
func (c *Client) explainMissingBundle(ctx context.Context, id, domainID string, err error) error {
	if !mayMeanArchived(err) {
		return err
	}
	b, bundleErr := rest.Get[bundleJSON](ctx, c.rest, getBundle.at(id))
	switch {
	case bundleErr == nil && b.archived():
		return bundleGone(id)
	case bundleErr == nil:
		return err
	case !rest.IsRouteMissing(bundleErr) && !mayMeanArchived(bundleErr):
		return bundleErr
	case rest.SaysMissing(err):
		if _, userErr := c.Username(ctx); userErr != nil {
			return err
		}
		return bundleGone(id)
	}
	isGone, listErr := c.isUnlisted(ctx, id, domainID)
	if listErr != nil {
		return failure.Errorf(failure.KindOf(listErr), "%v; and the bundle lists cannot say whether %q exists: %v", err, id, listErr)
	} else if !isGone {
		return err
	}
	c.quirks.archivedAnswersVaguely.Store(true)
	return bundleGone(id)
}

// isUnlisted reports whether the lists are whole and lack the bundle. A yes holds for the run, and serves all its grants.
func (c *Client) isUnlisted(ctx context.Context, id, domainID string) (bool, error) {
	search := func() (bool, error) {
		found, err := c.searchByID(ctx, id, domainID)
		if failure.Is(err, failure.NotFound) { // the bundle went with its domain
			return true, nil
		}
		if err != nil || found.bundle.ID != "" || found.listsAreIncomplete {
			return false, err
		}
		// The lists leave out the domains that are closed to this token, so the first answer must not be a passing fault.
		return c.refusesMemberList(ctx, id), nil
	}
	return c.bundleIsGone.of(id).find(ctx, func(isGone bool) bool { return isGone }, search)
}

// answersAsArchived is the read-back of an accepted archiving, once the lists have
// confirmed for another bundle what this server's bare 404 or 400 means.
func (c *Client) answersAsArchived(ctx context.Context, id string) bool {
	return c.quirks.archivedAnswersVaguely.Load() && c.refusesMemberList(ctx, id)
}

func (c *Client) refusesMemberList(ctx context.Context, id string) bool {
	_, err := rest.GetPage[actorJSON](ctx, c.rest, getActors.at(id), 0, 1)
	return mayMeanArchived(err)
}

type bundleSearchResult struct {
	bundle             Bundle // the zero value if no list has it
	listsAreIncomplete bool
}

// searchByID looks for a bundle in the lists of one domain, or of all if domainID
// is empty. NotFound means that the one domain is confirmed gone.
func (c *Client) searchByID(ctx context.Context, id, domainID string) (result bundleSearchResult, err error) {
	domains := []string{domainID}
	if domainID == "" {
		var seesAll bool
		if domains, seesAll, err = c.DomainIDs(ctx); err != nil {
			return result, err
		}
		result.listsAreIncomplete = !seesAll && len(domains) == 0
	}
	var opened atomic.Int32
	lists, err := parallel.Map(ctx, c, domains, func(ctx context.Context, domain string) (BundleList, error) {
		own, ownErr := c.searchOwnBundle(ctx, domain)
		list, err := c.resourceBundles(ctx, domain, rightNow)
		list.Bundles = append(own, list.Bundles...)
		err = c.explainMissingDomain(ctx, domain, cmp.Or(ownErr, err))
		if domainID == "" && failure.Is(err, failure.Forbidden, failure.NotFound) {
			return list, nil // one closed or deleted domain must not hide the others
		}
		opened.Add(1)
		return list, err
	})
	if len(domains) > 0 && opened.Load() == 0 {
		result.listsAreIncomplete = true
	}
	for _, list := range lists {
		if i := slices.IndexFunc(list.Bundles, func(b Bundle) bool { return b.ID == id }); i >= 0 {
			return bundleSearchResult{bundle: list.Bundles[i]}, nil
		}
		isLeftOut := slices.ContainsFunc(list.ownerless, func(b Bundle) bool { return b.ID == id })
		result.listsAreIncomplete = result.listsAreIncomplete || list.seenPartial || isLeftOut
	}
	return result, err
}
