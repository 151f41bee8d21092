package iomete

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

type bundleInput struct {
	Name        string       `json:"name"`
	Description string       `json:"description"`
	Domain      string       `json:"domain,omitempty"`
	BundleType  string       `json:"bundleType,omitempty"`
	Owner       identityJSON `json:"owner"`
}

func (b Bundle) body() []byte {
	return rest.Encode(bundleInput{b.Name, b.Description, b.Domain, ResourceBundle, identityOf(b.Owner)})
}

func (b Bundle) updateBody() []byte {
	return rest.Encode(bundleInput{Name: b.Name, Description: b.Description, Owner: identityOf(b.Owner)})
}

func (b Bundle) same(other Bundle) bool {
	return b.Name == other.Name && b.Description == other.Description && b.Owner == other.Owner
}

func (c *Client) bundleSender(domainID string, r rest.Request) func(context.Context) ([]byte, error) {
	return c.bundles.of(domainID).sender(c, r.About(domainID))
}

// CreateBundle creates a resource bundle. The result has an id whenever a bundle
// of the name is known to exist: with the error Exists it is someone else's.
func (c *Client) CreateBundle(ctx context.Context, want Bundle) (got Bundle, warning, err error) {
	listed, err := c.resourceBundles(ctx, want.Domain, rightNow)
	if err != nil {
		return Bundle{}, nil, err
	}
	if i := slices.IndexFunc(listed.Bundles, func(b Bundle) bool { return b.Name == want.Name }); i >= 0 {
		return listed.Bundles[i], nil, failure.Errorf(failure.Exists, "the domain %q has a bundle named %q", want.Domain, want.Name)
	}
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the creation of the bundle %q", want.Name), creates: true,
		send: c.bundleSender(want.Domain, postBundle.at().Sending(want.body())),
		readBack: func(ctx context.Context, response writeResponse) (seen readBackResult, err error) {
			var echo bundleJSON
			var now Bundle
			if response.accepted && json.Unmarshal(response.reply, &echo) == nil && echo.BundleID != "" {
				got, got.ID = want, echo.BundleID
				c.shareWarmUp(want.Domain, got.ID)
				now, err = c.Bundle(ctx, got.ID, want.Domain)
			} else {
				now, err = c.bundleNamed(ctx, want.Domain, want.Name, rightNow)
			}
			switch {
			case failure.Is(err, failure.NotFound) && response.lost && listed.Incomplete != nil:
				got = Bundle{}
				return unchanged, err // a partial list proves no absence
			case failure.Is(err, failure.NotFound):
				got = Bundle{}
				return unchanged, nil
			case err != nil:
				return unchanged, err
			}
			if got = now; !now.same(want) {
				return different, nil
			}
			return stored, nil
		},
	})
	if readBackDenied(err) && got.ID != "" {
		return got, failure.Errorf(failure.Unconfirmed, "the bundle %q was created for %s, and this token may not read it", want.Name, want.Owner), nil
	} else if (rest.Rejected(err) || failure.Is(err, failure.Unconfirmed)) && got.ID == "" && listed.Incomplete != nil {
		err = fmt.Errorf("%w. Not every bundle is listed, so look for it in the console, and import it by its id if it is there", err)
	}
	return got, nil, err
}

// UpdateBundle changes a bundle's description and owner in one write. It returns
// what the server holds, or the zero value if that is unknown.
func (c *Client) UpdateBundle(ctx context.Context, want Bundle) (got Bundle, warning, err error) {
	read := func(ctx context.Context) (Bundle, error) { return c.Bundle(ctx, want.ID, want.Domain) }
	before, err := read(ctx)
	if err != nil {
		return Bundle{}, nil, err
	}
	return update(ctx, c, ownedUpdate[Bundle]{
		what:   fmt.Sprintf("the bundle %q", want.Name),
		before: before, want: want,
		send: c.bundleSender(want.Domain, putBundle.at(want.ID).Sending(want.updateBody())),
		read: read,
	})
}

// ArchiveBundle archives a bundle and confirms that it is gone.
func (c *Client) ArchiveBundle(ctx context.Context, b Bundle) error {
	err := c.commit(ctx, write{
		what: fmt.Sprintf("the archiving of the bundle %q", b.Name),
		send: c.bundleSender(b.Domain, deleteBundle.at(b.ID)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			_, err := c.Bundle(ctx, b.ID, b.Domain)
			return storedIfGone(err)
		},
	})
	if rest.Rejected(err) {
		return failure.Errorf(failure.NotArchived, "%v. If it still holds assets, that is why: move them to another bundle, or delete them", err)
	}
	return err
}
