package iomete

import (
	"context"
	"strconv"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/rest"
)

// Probe asks the installation single questions, for doctor. Each method makes one of the
// client's own requests, with no fallback and no read-back, and returns what came of it.
type Probe struct{ client *Client }

// Probe returns the client's probe.
func (c *Client) Probe() Probe { return Probe{client: c} }

func (p Probe) send(ctx context.Context, r rest.Request) (last rest.Observation) {
	// The status in the observation says all that the error would.
	_, _ = p.client.rest.Do(rest.WithObserver(ctx, func(o rest.Observation) { last = o }), r)
	return last
}

// FirstUsers reads the first page of the user list, which may be very long, and returns an error if it does not fit.
func (p Probe) FirstUsers(ctx context.Context) error {
	_, err := rest.GetPage[userEntryJSON](ctx, p.client.rest, getUsers.at(), 0, rest.SmallestCap)
	return err
}

// Domain reads a domain.
func (p Probe) Domain(ctx context.Context, id string) rest.Observation {
	return p.send(ctx, getDomain.at(id))
}

// Bundle reads a bundle.
func (p Probe) Bundle(ctx context.Context, id string) rest.Observation {
	return p.send(ctx, getBundle.at(id))
}

// BundleMembers reads one page of a bundle's member list.
func (p Probe) BundleMembers(ctx context.Context, id string, page int) rest.Observation {
	return p.send(ctx, getActors.at(id).Where("page", strconv.Itoa(page)).Where("size", strconv.Itoa(rest.PageSize)))
}

// Grant reads what an actor holds on a bundle.
func (p Probe) Grant(ctx context.Context, bundleID string, a access.Actor) rest.Observation {
	return p.send(ctx, getActor.at(bundleID, a.ID, string(a.Type)))
}

// BundlesInScope lists a domain's resource bundles with one value of the scope parameter.
func (p Probe) BundlesInScope(ctx context.Context, domainID, scope string) ([]Bundle, error) {
	return bundleSearch{client: p.client, domainID: domainID, bundleType: ResourceBundle}.in(ctx, scope)
}

// PostMapBody grants with the body that the vendor's own tests send.
func (p Probe) PostMapBody(ctx context.Context, bundleID string, a access.Actor, rows access.Permissions) rest.Observation {
	return p.send(ctx, postGrants.at(bundleID).Sending(mapBody(access.Grants{a: rows})))
}

// PostDocumentedBody grants with the body that the vendor's guide shows.
func (p Probe) PostDocumentedBody(ctx context.Context, bundleID string, a access.Actor, rows access.Permissions) rest.Observation {
	return p.send(ctx, postGrants.at(bundleID).Sending(documentedBody(a, rows)))
}

// PutGrant replaces the names that an actor holds on one asset type.
func (p Probe) PutGrant(ctx context.Context, bundleID string, a access.Actor, asset string, names []string) rest.Observation {
	return p.send(ctx, putGrant.at(bundleID).Sending(putBody(a, asset, names)))
}

// PutBundleChanges updates a bundle with a body that has only what can change.
func (p Probe) PutBundleChanges(ctx context.Context, b Bundle) rest.Observation {
	return p.send(ctx, putBundle.at(b.ID).Sending(rest.Encode(struct {
		Description string       `json:"description"`
		Owner       identityJSON `json:"owner"`
	}{Description: b.Description, Owner: identityOf(b.Owner)})))
}
