package review

import (
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
)

// alignUsers tells who has been created or deleted, since what is open to everyone comes and goes with a user.
func (r *Report) alignUsers(e *Earlier, before, after *inventory.Installation) {
	wasListed := map[string]bool{}
	for _, name := range e.users {
		wasListed[name] = true
	}
	knewAll := e.about.AllUsers || e.about.Filters.User != nil
	for name := range before.Users {
		user := access.NewActor(access.User, name)
		if _, exists := after.Users[name]; !exists && after.AllUsers && (wasListed[name] || e.isOfRelease020()) {
			after.MarkMissing(user)
		} else if !after.Missing[user] {
			after.AddUser(name) // the list's silence says nothing about someone whom it never had
		}
	}
	for name, u := range after.Users {
		if _, existed := before.Users[name]; !existed && knewAll && !u.Unlisted {
			before.MarkMissing(access.NewActor(access.User, name))
		}
	}
}

// alignGroups makes the reasons right where a review knows a group only if it gives access.
func (r *Report) alignGroups(before, after *inventory.Installation) {
	if r.opts.User != "" {
		keepWhatLeftGroupsHeld(*before, after)
		return
	}
	current := r.savedGroups()
	for _, name := range slices.Concat(current, slices.Collect(maps.Keys(before.Groups))) {
		// Where a group gave nothing, it does no harm to assume the same members.
		was, wasSaved := before.Groups[name]
		is, exists := after.Groups[name]
		if !wasSaved && !before.Missing[access.NewActor(access.Group, name)] {
			before.UpdateGroup(name, func(g *inventory.Group) { g.Members, g.MembersRead = is.Members, is.MembersRead })
		} else if _, isSaved := slices.BinarySearch(current, name); exists && wasSaved && !isSaved {
			after.UpdateGroup(name, func(g *inventory.Group) { g.Members, g.MembersRead = was.Members, was.MembersRead })
		}
	}
}

// keepWhatLeftGroupsHeld is for one user's review, which does not read a group that the user has left. Its grants would pass for revoked.
func keepWhatLeftGroupsHeld(before inventory.Installation, after *inventory.Installation) {
	for g := range grantsOf(before.Domains...) {
		_, isMember := after.Groups[g.actor.ID]
		if _, b := after.FindBundle(g.bundle.ID); b != nil && g.actor.Type == access.Group && !isMember {
			b.Held[g.actor] = g.ActorGrants
		}
	}
	for name, was := range before.Groups {
		if _, isMember := after.Groups[name]; !isMember {
			after.UpdateGroup(name, func(g *inventory.Group) { g.AdminRoles, g.MembersRead = was.AdminRoles, true })
		}
	}
}
