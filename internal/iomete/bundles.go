package iomete

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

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

// Bundle returns a bundle as it is right now. domainID, which may be empty, narrows the
// search on a server that has no route for one bundle. NotFound means that its absence is confirmed.
func (c *Client) Bundle(ctx context.Context, id, domainID string) (Bundle, error) {
	got, err := rest.Get[bundleJSON](ctx, c.rest, getBundle.at(id))
	b := got.bundle()
	b.Domain = cmp.Or(b.Domain, domainID)
	switch {
	case err == nil && got.archived():
		return Bundle{}, bundleGone(id)
	case err == nil && b.isComplete():
		c.rememberBundle(b)
		return b, nil
	case err != nil && !rest.IsRouteMissing(err) && !mayMeanArchived(err):
		return Bundle{}, err
	}
	// Absence from a search proves nothing by itself, but the member list is a documented route.
	if _, listErr := rest.GetPage[actorJSON](ctx, c.rest, getActors.at(id), 0, 1); mayMeanArchived(listErr) {
		if explained := c.explainMissingBundle(ctx, id, domainID, listErr); rest.SaysMissing(listErr) || failure.Is(explained, failure.NotFound) {
			return Bundle{}, explained
		}
	}
	found, err := c.searchByID(ctx, id, domainID)
	if err == nil && found.bundle.ID == "" {
		err = failure.Errorf(failure.Unexpected, "the bundle %q cannot be read by its id, and no search that this token may make lists it", id)
	}
	return found.bundle, err
}

// CachedBundle is Bundle for a check that many blocks make. Any list or search that has shown the bundle answers it.
func (c *Client) CachedBundle(ctx context.Context, id string) (Bundle, error) {
	return c.bundle.of(id).read(ctx, thisRun, func() (Bundle, error) { return c.Bundle(ctx, id, "") })
}

func (c *Client) rememberBundle(b Bundle) {
	c.bundle.of(b.ID).remember(b)
	if b.Type == DomainBundle {
		c.ownBundleID.of(b.Domain).remember(b.ID)
	}
}

// BundleSeen returns a bundle as this run last read it, and sends nothing.
func (c *Client) BundleSeen(id string) (Bundle, bool) { return c.bundle.of(id).peek() }

// String names the bundle for a message, as well as it is known.
func (b Bundle) String() string {
	switch {
	case b.Domain == "":
		return fmt.Sprintf("the bundle %q", cmp.Or(b.Name, b.ID))
	case b.Type == DomainBundle:
		return fmt.Sprintf("the bundle of the domain %.100q", b.Domain)
	}
	return fmt.Sprintf("the bundle %.100q of the domain %.100q", cmp.Or(b.Name, b.ID), b.Domain)
}

// BundleName names a bundle for a message: by its name and domain if the run has read it, and else by its id. It sends nothing.
func (c *Client) BundleName(id string) string {
	b, _ := c.BundleSeen(id)
	b.ID = id
	return b.String()
}
