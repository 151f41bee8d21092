package iomete

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// ActorGrants is what one actor holds on one bundle.
type ActorGrants struct {
	Permissions access.Permissions
	// Hidden is set if the actor has grants that the server will not show, as after
	// a user's deletion. Permissions is then empty, or its prior ones.
	Hidden bool

	// HasRows counts even empty ones, which hold nothing but can make a POST a duplicate.
	HasRows bool
}

// Holds reports whether the actor has, or may have, any permission.
func (h ActorGrants) Holds() bool { return h.Hidden || !h.Permissions.Empty() }

// isShown reports whether the server has listed the actor with its permissions.
func (h ActorGrants) isShown() bool { return h.HasRows && !h.Hidden }

// String spells h for a message.
func (h ActorGrants) String() string {
	if h.Hidden {
		return "permissions that the server does not show"
	}
	return h.Permissions.String()
}

// BundleGrants is what each actor holds on one bundle.
type BundleGrants map[access.Actor]ActorGrants

// Holders returns the actors that have, or may have, any permission, in order.
func (h BundleGrants) Holders() []access.Actor {
	return slices.DeleteFunc(access.Actors(h), func(a access.Actor) bool { return !h[a].Holds() })
}

func (h BundleGrants) hidden() []access.Actor {
	return slices.DeleteFunc(access.Actors(h), func(a access.Actor) bool { return !h[a].Hidden })
}

// WithPrior returns a copy in which the Hidden actors hold their prior permissions.
func (h BundleGrants) WithPrior(prior access.Grants) BundleGrants {
	filled := BundleGrants{}
	for a, held := range h {
		if held.Hidden {
			held.Permissions = prior[a]
		}
		filled[a] = held
	}
	return filled
}

// HiddenWarning names the actors whose permissions the server will not show. It is nil if there are none.
func (h BundleGrants) HiddenWarning(bundleName string) error {
	hidden := h.hidden()
	if len(hidden) == 0 {
		return nil
	}
	return failure.Errorf(failure.Hidden, "%s lists %s, but does not say with which permissions, so they are not verified", bundleName, access.Name(hidden))
}
