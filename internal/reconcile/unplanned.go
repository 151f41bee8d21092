package reconcile

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
)

// Unplanned returns the actors for whom reaching want would undo a change that the plan did not show: it was
// made from prior, and the server now has have. An actor whom the plan removes altogether is never among them.
func Unplanned(have iomete.BundleGrants, prior, want access.Grants) []access.Actor {
	actors := slices.Concat(access.Actors(have), access.Actors(want)) // one that holds nothing may have changed too
	slices.SortFunc(actors, access.Actor.Compare)
	return slices.DeleteFunc(slices.Compact(actors), func(a access.Actor) bool {
		held := have[a].Permissions
		wanted, planned := want[a]
		switch {
		case !planned:
			return !have[a].Holds()
		case wanted.Empty() && !prior[a].Empty():
			return true
		}
		granted, revoked := held.Minus(prior[a]), prior[a].Minus(held)
		return granted.Minus(wanted).Empty() && revoked.Intersect(wanted).Empty()
	})
}

// Removals returns the part of want that removes actors altogether.
func Removals(prior, want access.Grants) access.Grants {
	removals := access.Grants{}
	for a, wanted := range want {
		if wanted.Empty() && !prior[a].Empty() {
			removals[a] = nil
		}
	}
	return removals
}
