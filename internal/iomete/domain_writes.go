package iomete

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// domainInput has every field in an update too: the server may require those of a creation, and clear those left out.
type domainInput struct {
	ID          string       `json:"id"`
	Name        string       `json:"name"`
	Description *string      `json:"description,omitempty"`
	ColorHex    string       `json:"colorHex,omitempty"`
	IsPrivate   bool         `json:"isPrivate,omitempty"`
	Owner       identityJSON `json:"owner"`
}

func (d Domain) input() domainInput {
	return domainInput{ID: d.ID, Name: d.Name, Description: &d.Description, ColorHex: d.Color, IsPrivate: d.IsPrivate(), Owner: identityOf(d.Owner)}
}

// createBody leaves out an empty description, because a creation is not known to take that field.
func (d Domain) createBody() []byte {
	input := d.input()
	if d.Description == "" {
		input.Description = nil
	}
	return rest.Encode(input)
}

func (d Domain) updateBody() []byte { return rest.Encode(d.input()) }

func (d Domain) same(other Domain) bool {
	return d.Name == other.Name && d.Description == other.Description && strings.EqualFold(d.Color, other.Color) && d.Owner == other.Owner
}

// fulfils allows any colour where none was asked for, because the server may give it one.
func (d Domain) fulfils(want Domain) bool {
	want.Color = cmp.Or(want.Color, d.Color)
	return d.same(want)
}

// domainSender returns a function that sends a write, and outdates what the run has read of the domain.
func (c *Client) domainSender(id string, r rest.Request) func(context.Context) ([]byte, error) {
	return func(ctx context.Context) ([]byte, error) {
		reply, err := c.domains.sender(c, r)(ctx)
		bundleID, _ := c.ownBundleID.of(id).peek()
		c.bundle.of(bundleID).forget()
		c.ownBundleID.of(id).forget()
		c.bundles.of(id).forget()
		c.assigned.of(id).forget()
		c.myDomains.forget()
		return reply, err
	}
}

// CreateDomain creates a domain. Once it exists the error is nil, and whatever
// failed after that is a warning: a caller that started over would burn the id.
func (c *Client) CreateDomain(ctx context.Context, want Domain) (bundleID string, warning, err error) {
	if err := c.RequireFlag(ctx); err != nil {
		return "", nil, err
	}
	// This read decides whether a domain found after a lost reply is ours, so it must not fail quietly.
	if _, err := c.bareDomain(ctx, want.ID); err == nil {
		return "", nil, failure.Errorf(failure.Exists, "the domain %q exists", want.ID)
	} else if !failure.Is(err, failure.NotFound) {
		return "", nil, err
	}

	c.expectWarmUp(want.ID)
	c.members.forget(want.ID)
	c.bundleNames.forget(want.ID)
	var got Domain
	created := false
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the creation of the domain %q", want.ID), creates: true,
		send: c.domainSender(want.ID, postDomain.at().Sending(want.createBody())),
		readBack: func(ctx context.Context, response writeResponse) (seen readBackResult, err error) {
			var echo domainJSON
			if created = response.accepted; created && rest.Decode(response.reply, &echo) == nil {
				bundleID = echo.Bundle.BundleID
				c.shareWarmUp(want.ID, bundleID)
			}
			got, err = c.Domain(ctx, want.ID)
			bundleID = cmp.Or(got.BundleID, bundleID)
			switch {
			case failure.Is(err, failure.NotFound):
				created = false
				return unchanged, nil
			case err == nil && !response.accepted && (got.Name != want.Name || got.Owner != want.Owner):
				return different, nil
			case response.lost && got.Name == want.Name:
				created = true // even if its owner cannot be read
			}
			return stored, err
		},
	})
	switch {
	case err == nil:
		return bundleID, c.finishDomain(ctx, got, want), nil
	case created:
		return bundleID, err, nil
	case failure.Is(err, failure.Refused):
		return "", nil, fmt.Errorf("%w. The id of a deleted domain stays reserved, so if %q was ever used, choose another", err, want.ID)
	}
	return "", nil, err
}

// finishDomain sets what the creation dropped, and reports what it cannot set.
func (c *Client) finishDomain(ctx context.Context, got, want Domain) error {
	want.KeepColor = want.Color == ""
	_, warning, err := c.changeDomain(ctx, got, want)
	if want.IsPrivate() && !got.IsPrivate() {
		return failure.Errorf(failure.Unconfirmed, "IOMETE does not show the domain %q as private. "+
			"Private domains need IOMETE 4.0.3 and their feature flag", want.ID).
			WithRemedy("Check it in the console before you rely on it. Privacy cannot be set later, so a private domain would need another id.")
	}
	return cmp.Or(err, warning)
}

// UpdateDomain changes a domain in one write, so that a transfer is the last
// call. It returns what the server holds, or the zero value if that is unknown.
// Without a colour, it clears the one that there is, and the server may pick another.
func (c *Client) UpdateDomain(ctx context.Context, want Domain) (got Domain, warning, err error) {
	before, err := c.Domain(ctx, want.ID)
	if err != nil {
		return Domain{}, nil, err
	}
	return c.changeDomain(ctx, before, want)
}

func (c *Client) changeDomain(ctx context.Context, before, want Domain) (got Domain, warning, err error) {
	want.BundleID, want.Private = before.BundleID, cmp.Or(before.Private, want.Private)
	want.Name, want.Description, want.Owner.ID = asStored(want.Name, before.Name), asStored(want.Description, before.Description), asStored(want.Owner.ID, before.Owner.ID)
	if want.KeepColor {
		want.Color = before.Color
	}
	return update(ctx, c, ownedUpdate[Domain]{
		what:   fmt.Sprintf("the domain %q", want.ID),
		before: before, want: want,
		send: c.domainSender(want.ID, putDomain.at(want.ID).Sending(want.updateBody())),
		read: func(ctx context.Context) (Domain, error) { return c.Domain(ctx, want.ID) },
	})
}

// DeleteDomain deletes a domain and confirms that it is gone. While its workloads
// stop, the server answers 409, and the call waits for as long as ctx allows.
func (c *Client) DeleteDomain(ctx context.Context, id string) error {
	c.deleted.of(catalogDomain(id)).Store(true)
	defer c.bundle.forgetAll() // its bundles go with it
	defer c.members.forget(id)
	var busy error
	for round := 0; ; round++ {
		err := c.commit(ctx, write{
			what: fmt.Sprintf("the deletion of the domain %q", id),
			send: c.domainSender(id, deleteDomain.at(id)),
			readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
				_, err := c.bareDomain(ctx, id)
				return storedIfGone(err)
			},
		})
		timeRanOutWhileBusy := err != nil && busy != nil && ctx.Err() != nil
		switch {
		case rest.IsRouteMissing(err), failure.Is(err, failure.NotStored):
			return failure.Errorf(failure.NotDeleted, "the domain %q still exists: %v. Domains can be deleted only from IOMETE 4.0.2", id, err)
		case rest.HasStatus(err, http.StatusConflict):
			busy = err
		case !timeRanOutWhileBusy:
			return err
		}
		if !c.rest.Pause(ctx, round) {
			return failure.Errorf(failure.NotDeleted, "the domain %q was still busy when time ran out: %v. Stop its workloads, and apply again. "+
				"To wait longer, raise timeouts.delete and apply that first, with the domain still in the configuration: a deletion uses the limit that is in the state", id, busy)
		}
	}
}
