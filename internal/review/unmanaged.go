package review

import (
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
)

// isManaged reports whether the states hold the row's grant or ownership, and do not lack its user among a group's members.
func (r *Report) isManaged(s *effective.Source, row Row) bool {
	state := r.opts.State
	switch {
	case row.Group != nil && r.joinedByHand(*row.Group, row.User):
		return false
	case s.OwnsDomain:
		return state.HasOwner(kind.Domain, s.Domain.ID, s.Actor)
	case s.Kind == effective.Ownership:
		return state.HasOwner(kind.Bundle, s.Bundle.ID, s.Actor)
	}
	granted, _ := state.Granted(s.Bundle.ID, s.Actor)
	return slices.Contains(granted[row.AssetType], row.Permission)
}

// joinedByHand is false for a group that the states leave to the console or a directory.
func (r *Report) joinedByHand(group, user string) bool {
	return r.opts.State.ManagesMembersOf(group) && !r.opts.State.Manages(kind.GroupMember, kind.GroupMember.ID(group, user))
}

func (r *Report) findUnmanagedGrant(all *findings, g grant) {
	granted, isListed := r.opts.State.Granted(g.bundle.ID, g.actor)
	if extra := g.Permissions.Minus(granted); !isListed {
		all.add(Unmanaged, g.domainID, g.actor, "The %s has a grant on %s that no state manages: %s.", g.actor, describe(*g.bundle), g.ActorGrants)
	} else if !r.matching(extra).Empty() {
		all.add(Unmanaged, g.domainID, g.actor, "The %s holds more on %s than any state grants: %s.", g.actor, describe(*g.bundle), extra)
	}
}

func (r *Report) findUnmanagedInDomain(all *findings, d inventory.Domain) {
	state := r.opts.State
	for _, b := range d.Bundles {
		of, id := kind.Bundle, b.ID
		if b.ID == d.Own().ID {
			of, id = kind.Domain, d.ID
		}
		if r.concerns(b.Owner) && state.Manages(of, id) && !state.HasOwner(of, id, b.Owner) {
			all.add(Unmanaged, d.ID, b.Owner, "The %s owns %s, but the state has another owner.", b.Owner, describe(b))
		}
	}
	if r.opts.Permission != "" { // neither a membership nor a catalog holds a permission
		return
	}
	for _, a := range d.Members {
		if r.concerns(a) && !state.Manages(kind.DomainMember, kind.DomainMember.ActorID(d.ID, a)) {
			all.add(Unmanaged, d.ID, a, "The %s is a member of the domain, and no state manages that.", a)
		}
	}
	for _, name := range d.Catalogs {
		if r.opts.User == "" && !state.Manages(kind.DomainCatalog, kind.DomainCatalog.ID(d.ID, name)) {
			all.add(Unmanaged, d.ID, access.Actor{}, "The catalog %.255q is granted to the domain, and no state manages that.", name)
		}
	}
}

// findUnmanagedGroupMembers looks at the groups whose members were read, which are those that give access.
func (r *Report) findUnmanagedGroupMembers(all *findings) {
	for _, group := range slices.Sorted(maps.Keys(r.inst.Groups)) {
		for _, name := range r.inst.Groups[group].Members {
			if user := access.NewActor(access.User, name); r.joinedByHand(group, name) {
				all.add(Unmanaged, "", user, "The %s is in the group %.255q, and the state that manages its members does not list that user.", user, group)
			}
		}
	}
}

func (r *Report) findUnmanagedPolicy(all *findings, p datapolicy.Policy) {
	if of := p.Kind.Type(); of != nil && !r.opts.State.Manages(of, p.ID) {
		all.add(Unmanaged, "", access.Actor{}, "No state manages %s.", p.Title())
	}
}
