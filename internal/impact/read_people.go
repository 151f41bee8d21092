package impact

import (
	"context"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

// fewPeople is how many people are asked for their groups in any case, since that needs no admin role.
const fewPeople = 10

// readPeople finds out whom the plan affects, and in which other groups they are: they may keep through those what they lose.
func (r *reading) readPeople(ctx context.Context) error {
	policies := effective.Compare(r.snapshot(r.live), r.snapshot(r.sketch.Installation))
	isEveryone := r.findAffected(policies.Changed())
	for _, b := range r.blocks {
		if b.Type == kind.Group && b.Creates && !b.Deletes { // or else the apply fails
			r.live.MarkMissing(access.NewActor(access.Group, b.After.Name))
		}
	}
	groups := r.affectedOf(access.Group)
	if err := r.live.ReadGroups(ctx, r.client, groups); err != nil {
		return err
	}
	for _, name := range groups {
		for _, member := range r.live.Groups[name].Members {
			r.affected[access.NewActor(access.User, member)] = true
		}
	}
	if isEveryone {
		if err := r.live.ReadAllUsers(ctx, r.client); err != nil {
			return err
		}
	}
	users, others := r.affectedOf(access.User), r.unread(append(r.groupsInDomains(), policies.Groups(r.changingGroups...)...))
	if isEveryone {
		users = sortedSet(slices.AppendSeq(users, maps.Keys(r.live.Users)))
	}
	var err error
	if len(others) > 0 && len(users) <= max(fewPeople, len(others)) {
		err = r.live.ReadGroupsOfUsers(ctx, r.client, users)
	} else {
		err = r.live.ReadGroups(ctx, r.client, others)
	}
	if err != nil {
		return err
	}
	for _, step := range []func(context.Context) error{r.findMissingUsers, r.readOrigins, r.readAdminRoles} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (r *reading) snapshot(inst inventory.Installation) effective.Snapshot {
	return effective.Snapshot{Installation: inst, At: r.opts.Now}
}

// findAffected collects the actors of all that the plan changes, and reports whether a changed policy may apply to anyone.
func (r *reading) findAffected(changed []*datapolicy.Policy) (isEveryone bool) {
	var actors []access.Actor
	for object := range r.sketch.causes {
		actors = append(actors, object.Actor)
		if object.Type == kind.Group {
			actors = append(actors, access.NewActor(access.Group, object.Name))
		}
		for _, inst := range []inventory.Installation{r.live, r.sketch.Installation} {
			switch object.Type {
			case kind.Bundle:
				if d, b := inst.FindBundle(object.Parent); b != nil {
					actors = append(actors, b.Owner, d.Own().Owner)
				}
			case kind.DomainCatalog:
				if d := inst.FindDomain(object.Parent); d != nil {
					actors = append(append(actors, d.Members...), d.Own().Owner)
				}
			}
		}
	}
	for _, p := range changed {
		actors = append(actors, inventory.NamedBy(*p)...)
		isEveryone = isEveryone || slices.ContainsFunc(p.AllRules(), func(rule datapolicy.Rule) bool {
			return rule.IsForEveryone() || len(rule.Roles) > 0 || rule.Doubt != "" || slices.ContainsFunc(rule.Users, datapolicy.IsPlaceholder)
		})
	}
	r.affected = map[access.Actor]bool{}
	for _, a := range actors {
		if isKnown(a.ID) {
			r.affected[a] = true
		}
	}
	return isEveryone
}

func (r *reading) affectedOf(t access.ActorType) (names []string) {
	for _, a := range access.Actors(r.affected) {
		if a.Type == t {
			names = append(names, a.ID)
		}
	}
	return names
}

// groupsInDomains returns the groups that own or hold something in the reading, are members there, or change.
func (r *reading) groupsInDomains() []string {
	names := slices.Clone(r.changingGroups)
	for _, d := range r.live.Domains {
		for _, a := range d.Actors() {
			if a.Type == access.Group {
				names = append(names, a.ID)
			}
		}
	}
	return names
}

// unread returns those of the groups that have not been asked about.
func (r *reading) unread(groups []string) []string {
	return slices.DeleteFunc(sortedSet(groups), func(name string) bool {
		group := access.NewActor(access.Group, name)
		return r.affected[group] || r.live.Missing[group]
	})
}

func (r *reading) findMissingUsers(ctx context.Context) error {
	var users []access.Actor
	for _, name := range r.affectedOf(access.User) {
		users = append(users, access.NewActor(access.User, name))
	}
	return r.live.FindMissing(ctx, r.client, users)
}

// readOrigins finds out which of the affected groups are synced. Those that the plan manages are not.
func (r *reading) readOrigins(ctx context.Context) error {
	groups := slices.DeleteFunc(r.affectedOf(access.Group), func(name string) bool {
		return r.live.Missing[access.NewActor(access.Group, name)] || slices.ContainsFunc(r.plan.Blocks, func(b *statefile.Block) bool {
			return b.Type == kind.Group && b.Before != nil && b.Before.Name == name
		})
	})
	if len(groups) == 0 {
		return nil
	}
	return r.live.ReadOrigins(ctx, r.client)
}

// readAdminRoles reads the roles of the groups that people join or leave and, if there are any, the other ways in which those people have roles.
func (r *reading) readAdminRoles(ctx context.Context) error {
	groups := slices.DeleteFunc(slices.Clone(r.changingGroups), func(name string) bool { return r.live.Missing[access.NewActor(access.Group, name)] })
	if err := r.live.ReadGroupRoles(ctx, r.client, groups); err != nil {
		return err
	}
	var users []string
	for object := range lay(r.blocks, r.live).causes {
		if object.Type == kind.GroupMember && isKnown(object.Actor.ID) && len(r.live.Groups[object.Parent].AdminRoles) > 0 {
			users = append(users, object.Actor.ID)
		}
	}
	users = sortedSet(users)
	if err := r.live.ReadGroupsOfUsers(ctx, r.client, users); err != nil {
		return err
	}
	groupsOf := r.live.GroupsByUser()
	groups = nil
	for _, user := range users {
		groups = append(groups, groupsOf[user]...)
	}
	if err := r.live.ReadGroupRoles(ctx, r.client, groups); err != nil {
		return err
	}
	err := r.live.ReadUserRoles(ctx, r.client, users)
	r.live.DropInheritedRoles()
	return err
}
