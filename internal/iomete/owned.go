package iomete

import (
	"context"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// owned is a domain or a bundle.
type owned[T any] interface {
	owner() access.Actor
	same(T) bool         // in all that an update can change
	fulfils(want T) bool // as same, but for what the server may fill in
}

func (d Domain) owner() access.Actor { return d.Owner }
func (b Bundle) owner() access.Actor { return b.Owner }

// asStored returns the server's spelling of a text, unless the configuration wants another text. Terraform
// composes all Unicode, and the composed form of an owner's name would name somebody else.
func asStored(want, stored string) string {
	if access.SameText(want, stored) {
		return stored
	}
	return want
}

type ownedUpdate[T owned[T]] struct {
	what         string
	before, want T
	send         func(context.Context) ([]byte, error)
	read         func(context.Context) (T, error)
}

// update makes a change that may be a transfer, and returns the last that was seen.
func update[T owned[T]](ctx context.Context, c *Client, u ownedUpdate[T]) (got T, warning, err error) {
	if u.before.same(u.want) {
		return u.before, nil, nil
	}
	got = u.before
	err = c.commit(ctx, write{
		what: "the update of " + u.what,
		send: u.send,
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			now, err := u.read(ctx)
			if err != nil {
				return unchanged, err
			}
			got = now
			mayHaveArrived := response.accepted || response.lost
			switch {
			case now.same(u.want), mayHaveArrived && now.fulfils(u.want):
				return stored, nil
			case now.same(u.before):
				return unchanged, nil
			}
			return different, nil
		},
	})
	transfer := u.before.owner() != u.want.owner()
	switch {
	case transfer && readBackDenied(err):
		// That the caller may no longer read it is what a transfer away from the caller looks like.
		return u.want, failure.Errorf(failure.Unconfirmed, "%s went to %s, and this token may no longer read it", u.what, u.want.owner()), nil
	case transfer && failure.Is(err, failure.NotStored, failure.Conflict) && got.owner() == u.before.owner():
		return got, nil, failure.Errorf(failure.OwnerUnmoved, "%s is still owned by %s, not by %s: %v", u.what, got.owner(), u.want.owner(), err)
	}
	return got, nil, err
}
