package iomete

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

type bundleInput struct {
	Name        string       `json:"name"`
	Description string       `json:"description"`
	Domain      string       `json:"domain"`
	BundleType  string       `json:"bundleType"`
	Owner       identityJSON `json:"owner"`
}

// body serves an update too, since the server may require the fields of a creation there.
func (b Bundle) body() []byte {
	return rest.Encode(bundleInput{Name: b.Name, Description: b.Description, Domain: b.Domain, BundleType: ResourceBundle, Owner: identityOf(b.Owner)})
}

func (b Bundle) fulfils(want Bundle) bool { return b.same(want) }

func (b Bundle) same(other Bundle) bool {
	return b.Name == other.Name && b.Description == other.Description && b.Owner == other.Owner
}

func (c *Client) bundleSender(domainID string, r rest.Request) func(context.Context) ([]byte, error) {
	return c.bundles.of(domainID).sender(c, r.About(domainID))
}

// bundleInTheWay returns the bundle that has the name, or the zero value. One
// reading of the domain's list serves all of a run's creations that it has no name for.
func (c *Client) bundleInTheWay(ctx context.Context, domainID, name string) (Bundle, error) {
	taken, err := c.bundleNames.of(domainID).read(ctx, thisRun, func() (map[string]bool, error) {
		listed, err := withoutWrites(ctx, c.bundles.of(domainID), func() (BundleList, error) { return c.readResourceBundles(ctx, domainID, true) })
		return namesIn(slices.Concat(listed.Bundles, listed.ownerless), func(b Bundle) string { return norm.NFC.String(b.Name) }), err
	})
	if err != nil || !taken[name] {
		return Bundle{}, err
	}
	listed, err := c.resourceBundles(ctx, domainID, rightNow)
	listed.Bundles = slices.Concat(listed.Bundles, listed.ownerless)
	if named := listed.named(name); len(named) > 0 {
		return named[0], err
	}
	return Bundle{}, err
}

// CreateBundle creates a resource bundle. The result has an id whenever a bundle
// of the name is known to exist: with the error Exists it is someone else's.
func (c *Client) CreateBundle(ctx context.Context, want Bundle) (got Bundle, warning, err error) {
	assigning := c.assigning.of(want.Domain)
	assigning.RLock()
	defer assigning.RUnlock()
	if other, err := c.bundleInTheWay(ctx, want.Domain, want.Name); err != nil {
		return Bundle{}, nil, c.explainMissingDomain(ctx, want.Domain, err)
	} else if other.ID != "" {
		return other, nil, failure.Errorf(failure.Exists, "the domain %q has a bundle named %q", want.Domain, want.Name)
	}
	c.bundleNames.of(want.Domain).note(true, want.Name)
	creation := bundleCreation{client: c, want: want}
	err = c.commit(ctx, write{
		what: "the creation of " + want.String(), creates: true,
		send:     c.bundleSender(want.Domain, postBundle.at().Sending(want.body())),
		readBack: creation.readBack,
	})
	switch got = creation.got; {
	case readBackDenied(err) && got.ID != "":
		return got, failure.Errorf(failure.Unconfirmed, "%s was created for %s, and this token may not read it", want, want.Owner), nil
	case creation.mayBeUnlisted && (rest.Rejected(err) || failure.Is(err, failure.Unconfirmed)):
		err = fmt.Errorf("%w. Not every bundle is listed, so look for it in the console, and import it by its id if it is there", err)
	}
	return got, nil, err
}

// bundleCreation is what the read-backs of one creation have found.
type bundleCreation struct {
	client        *Client
	want, got     Bundle
	mayBeUnlisted bool // it was looked for in a list that proves no absence
}

func (bc *bundleCreation) readBack(ctx context.Context, response writeResponse) (readBackResult, error) {
	now, err := bc.find(ctx, response)
	switch {
	case failure.Is(err, failure.NotFound):
		if bc.got = (Bundle{}); response.lost && bc.mayBeUnlisted {
			return unchanged, err
		}
		return unchanged, nil
	case err != nil:
		return unchanged, err
	}
	if bc.got = now; !now.same(bc.want) {
		return different, nil
	}
	return stored, nil
}

// find reads the new bundle by the id in the reply, or else by its name.
func (bc *bundleCreation) find(ctx context.Context, response writeResponse) (Bundle, error) {
	c, domainID := bc.client, bc.want.Domain
	var echo bundleJSON
	if response.accepted && rest.Decode(response.reply, &echo) == nil && echo.BundleID != "" {
		bc.got = bc.want
		bc.got.ID = echo.BundleID
		c.shareWarmUp(domainID, echo.BundleID)
		return c.Bundle(ctx, echo.BundleID, domainID)
	}
	listed, err := c.resourceBundles(ctx, domainID, rightNow)
	if err != nil {
		return Bundle{}, err
	}
	b, err := listed.onlyNamed(domainID, bc.want.Name)
	bc.mayBeUnlisted = failure.Is(err, failure.NotFound) && listed.Incomplete != nil
	return b, err
}

// UpdateBundle changes a bundle's description and owner in one write. It returns
// what the server holds, or the zero value if that is unknown.
func (c *Client) UpdateBundle(ctx context.Context, want Bundle) (got Bundle, warning, err error) {
	read := func(ctx context.Context) (Bundle, error) { return c.Bundle(ctx, want.ID, want.Domain) }
	before, err := read(ctx)
	if err != nil {
		return Bundle{}, nil, err
	}
	want.Name, want.Description, want.Owner.ID = asStored(want.Name, before.Name), asStored(want.Description, before.Description), asStored(want.Owner.ID, before.Owner.ID)
	c.bundle.of(want.ID).forget()
	return update(ctx, c, ownedUpdate[Bundle]{
		what:   want.String(),
		before: before, want: want,
		send: c.bundleSender(want.Domain, putBundle.at(want.ID).Sending(want.body())),
		read: read,
	})
}

// ArchiveBundle archives a bundle and confirms that it is gone.
func (c *Client) ArchiveBundle(ctx context.Context, b Bundle) error {
	defer c.bundle.of(b.ID).forget()
	err := c.commit(ctx, write{
		what: "the archiving of " + b.String(),
		send: c.bundleSender(b.Domain, deleteBundle.at(b.ID)),
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			if response.accepted && c.answersAsArchived(ctx, b.ID) {
				return stored, nil
			}
			_, err := c.Bundle(ctx, b.ID, b.Domain)
			return storedIfGone(err)
		},
	})
	if err == nil {
		c.bundleNames.of(b.Domain).note(false, b.Name)
	}
	if rest.Rejected(err) {
		return failure.Errorf(failure.NotArchived, "%v. If it still holds assets, that is why: move them to another bundle, or delete them", err)
	}
	return err
}
