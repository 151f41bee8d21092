// Package effective works out what each person may do from one inventory, and what
// differs between two. It makes no request.
package effective

import (
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
)

// Kind is a kind of access.
type Kind string

// The kinds of access. The last three come from data policies, and have no Source.
const (
	Permission Kind = "permission"
	Ownership  Kind = "ownership"
	AdminRole  Kind = "admin_role"
	Membership Kind = "membership" // of a domain. That of a group is a reason for access, not access
	Catalog    Kind = "catalog"
	Data       Kind = "data"
	Mask       Kind = "mask"
	RowFilter  Kind = "row_filter"
)

// Source is something that gives access to a user, or to everyone in a group.
type Source struct {
	Kind        Kind
	Actor       access.Actor
	Domain      *inventory.Domain  // nil for an admin role
	Bundle      *inventory.Bundle  // only for a permission or an ownership
	Permissions access.Permissions // only for a permission
	Name        string             // of the catalog or the admin role
	OwnsDomain  bool               // the actor has this ownership or catalog as the owner of the domain
}

// target is what a source gives access to.
type target struct {
	kind   Kind
	parent string // the id of a bundle or a domain
	name   string
}

func (s *Source) target() target {
	t := target{kind: s.Kind, name: s.Name}
	if s.Bundle != nil {
		t.parent = s.Bundle.ID
	} else if s.Domain != nil {
		t.parent = s.Domain.ID
	}
	return t
}

type sourceKey struct {
	target
	actor access.Actor
}

// Access is the sources of one inventory and the people behind them, which is far smaller than a row for each person and permission.
type Access struct {
	inst     inventory.Installation
	byActor  map[access.Actor][]*Source
	byKey    map[sourceKey]*Source
	groupsOf map[string][]string
}

// Of returns the access in an inventory, which must not change afterwards.
func Of(inst inventory.Installation) *Access {
	a := &Access{inst: inst, byActor: map[access.Actor][]*Source{}, byKey: map[sourceKey]*Source{}, groupsOf: inst.GroupsByUser()}
	for i := range inst.Domains {
		a.addDomain(&inst.Domains[i])
	}
	for name, u := range inst.Users {
		a.addRoles(access.Actor{Type: access.User, ID: name}, u.AdminRoles)
	}
	for name, g := range inst.Groups {
		a.addRoles(access.Actor{Type: access.Group, ID: name}, g.AdminRoles)
	}
	return a
}

func (a *Access) addDomain(d *inventory.Domain) {
	owner := d.Own().Owner
	for i := range d.Bundles {
		b := &d.Bundles[i]
		// From IOMETE 3.18, a domain's owner manages all its bundles.
		a.add(Source{Kind: Ownership, Actor: owner, Domain: d, Bundle: b, OwnsDomain: true})
		a.add(Source{Kind: Ownership, Actor: b.Owner, Domain: d, Bundle: b})
		for _, holder := range b.Held.Holders() {
			if held := b.Held[holder].Permissions; !held.Empty() {
				a.add(Source{Kind: Permission, Actor: holder, Domain: d, Bundle: b, Permissions: held})
			}
		}
	}
	for _, member := range d.Members {
		a.add(Source{Kind: Membership, Actor: member, Domain: d})
	}
	for _, catalog := range d.Catalogs {
		a.add(Source{Kind: Catalog, Actor: owner, Domain: d, Name: catalog, OwnsDomain: true})
		for _, member := range d.Members {
			a.add(Source{Kind: Catalog, Actor: member, Domain: d, Name: catalog})
		}
	}
}

func (a *Access) addRoles(actor access.Actor, roles []string) {
	for _, role := range roles {
		a.add(Source{Kind: AdminRole, Actor: actor, Name: role})
	}
}

// add keeps an actor's first source for each target.
func (a *Access) add(s Source) {
	if key := (sourceKey{s.target(), s.Actor}); s.Actor.ID != "" && a.byKey[key] == nil {
		a.byKey[key], a.byActor[s.Actor] = &s, append(a.byActor[s.Actor], &s)
	}
}

// People returns the usernames of everyone who has a source, in order.
func (a *Access) People() []string {
	people := map[string]bool{}
	for actor := range a.byActor {
		usernames, _ := a.inst.UsersOf(actor)
		for _, name := range usernames {
			people[name] = true
		}
	}
	return slices.Sorted(maps.Keys(people))
}

// SourcesOf returns a person's own sources, and then those of each of the person's groups.
func (a *Access) SourcesOf(username string) (sources []*Source) {
	for _, actor := range a.actorsOf(username) {
		sources = append(sources, a.byActor[actor]...)
	}
	return sources
}

// actorsOf returns the user and the user's groups, or nothing if there is no such user.
func (a *Access) actorsOf(username string) []access.Actor {
	user := access.Actor{Type: access.User, ID: username}
	if a.inst.Missing[user] {
		return nil
	}
	actors := []access.Actor{user}
	for _, name := range a.groupsOf[username] {
		actors = append(actors, access.Actor{Type: access.Group, ID: name})
	}
	return actors
}

// right is the unit of a change: a target and, if that is a bundle's permissions, one of them.
type right struct {
	target
	assetType, permission string
}

func (s *Source) rights() (rights []right) {
	if s.Kind != Permission {
		return []right{{target: s.target()}}
	}
	for _, assetType := range s.Permissions.AssetTypes() {
		for _, name := range s.Permissions[assetType] {
			rights = append(rights, right{s.target(), assetType, name})
		}
	}
	return rights
}

// giving returns the sources through which any of the actors has a right.
func (a *Access) giving(r right, actors ...access.Actor) (sources []*Source) {
	for _, actor := range actors {
		s := a.byKey[sourceKey{r.target, actor}]
		if s != nil && (s.Kind != Permission || slices.Contains(s.Permissions[r.assetType], r.permission)) {
			sources = append(sources, s)
		}
	}
	return sources
}

// owns reports whether any of the actors owns a bundle, and so may do everything on it.
func (a *Access) owns(bundleID string, actors []access.Actor) bool {
	return len(a.giving(right{target: target{kind: Ownership, parent: bundleID}}, actors...)) > 0
}
