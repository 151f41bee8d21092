package iomete

import (
	"cmp"
	"context"
	"encoding/json"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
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

// UnmarshalJSON takes the bundle bare, or under "item".
func (b *bundleJSON) UnmarshalJSON(data []byte) error {
	type fields bundleJSON
	var envelope struct{ Item json.RawMessage }
	if json.Unmarshal(data, &envelope) == nil && envelope.Item != nil {
		data = envelope.Item
	}
	return json.Unmarshal(data, (*fields)(b))
}

func (b bundleJSON) MissingField() string {
	return rest.FirstEmpty("bundleId", b.BundleID, "owner.id", b.Owner.ID, "owner.type", validType(b.Owner.Type))
}

func (b bundleJSON) Key() string    { return b.BundleID }
func (b bundleJSON) archived() bool { return b.Archived || b.IsArchived }

func (b bundleJSON) bundle() Bundle {
	return Bundle{ID: b.BundleID, Domain: b.Domain, Name: b.Name, Description: b.Description, Type: b.BundleType, Owner: b.Owner.actor()}
}

// isComplete reports whether a reply had the fields that only inference promises.
func (b Bundle) isComplete() bool {
	return b.Domain != "" && b.Type != "" && (b.Name != "" || b.Type == DomainBundle)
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
	case err == nil && b.isComplete():
		c.bundlesSeen.Store(id, b)
		return b, nil
	case err != nil && !rest.IsRouteMissing(err) && !mayMeanArchived(err):
		return Bundle{}, err
	}
	// Absence from a search proves nothing by itself, but the member list is a documented route.
	if _, listErr := rest.GetPage[actorJSON](ctx, c.rest, getActors.at(id), 0, 1); mayMeanArchived(listErr) {
		if explained := c.explainMissingBundleIn(ctx, id, domainID, listErr); rest.SaysMissing(listErr) || failure.Is(explained, failure.NotFound) {
			return Bundle{}, explained
		}
	}
	found, err := c.searchByID(ctx, id, domainID)
	if err == nil && found.bundle.ID == "" {
		err = failure.Errorf(failure.Unexpected, "the bundle %q cannot be read by its id, and no search that this token may make lists it", id)
	}
	return found.bundle, err
}

// BundleSeen returns a bundle as this run last read it.
func (c *Client) BundleSeen(id string) (Bundle, bool) {
	value, _ := c.bundlesSeen.Load(id)
	b, ok := value.(Bundle)
	return b, ok
}
