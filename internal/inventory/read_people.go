package inventory

import (
	"context"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// fewUsers is how many users are cheaper to look up one by one than in a list of unknown length.
const fewUsers = 100

// findUser narrows the request to one user and that user's groups. A deleted user may still hold something.
func (r *reader) findUser(ctx context.Context, inst *Installation) error {
	if r.request.User == "" {
		return nil
	}
	user := access.NewActor(access.User, r.request.User)
	r.request.User, r.request.Actors = user.ID, []access.Actor{user}
	if _, err := r.client.User(ctx, user.ID); failure.Is(err, failure.NotFound) {
		inst.MarkMissing(user)
		return nil
	} else if err != nil {
		return err
	}
	groups, err := r.client.GroupsOfUser(ctx, user.ID)
	inst.setGroupsOf(user.ID, groups)
	r.request.Actors = append(r.request.Actors, actors(access.Group, groups)...)
	return err
}

func (r *reader) readPeople(ctx context.Context, inst *Installation, listUsers func() ([]iomete.User, error)) error {
	if !r.request.People || r.request.User != "" {
		return nil
	}
	users, groups, isForEveryone := inst.names()
	if err := inst.readGroups(ctx, r.client, groups, listUsers); err != nil {
		return err
	}
	if r.request.AdminRoles || isForEveryone || len(users) > fewUsers {
		listed, err := listUsers() // if it fails, everyone is looked up
		if err = inst.addListed(listed, err, isForEveryone); err != nil {
			return err
		}
	}
	return inst.FindMissing(ctx, r.client, actors(access.User, users))
}

// names returns those who own or hold something, whom a data policy names, and the groups that make their people members of a domain.
func (inst Installation) names() (users, groups []string, isForEveryone bool) {
	seen := map[access.Actor]bool{}
	for _, d := range inst.Domains {
		for _, b := range d.Bundles {
			for _, a := range append(b.Held.Holders(), b.Owner) {
				seen[a] = true
			}
		}
		for _, a := range d.Members {
			seen[a] = seen[a] || a.Type == access.Group
		}
	}
	for _, p := range inst.DataPolicies {
		isForEveryone = isForEveryone || slices.ContainsFunc(p.AllRules(), datapolicy.Rule.IsForEveryone)
		for _, a := range NamedBy(p) {
			seen[a] = true
		}
	}
	maps.DeleteFunc(seen, func(_ access.Actor, isNeeded bool) bool { return !isNeeded })
	for _, a := range access.Actors(seen) {
		if a.Type == access.User {
			users = append(users, a.ID)
		} else {
			groups = append(groups, a.ID)
		}
	}
	return users, groups, isForEveryone
}

// NamedBy returns the users and groups in a data policy's rules, in order, without the names that stand for everyone.
func NamedBy(p datapolicy.Policy) []access.Actor {
	var named []access.Actor
	for _, rule := range p.AllRules() {
		users := slices.DeleteFunc(slices.Clone(rule.Users), datapolicy.IsPlaceholder)
		groups := slices.DeleteFunc(slices.Clone(rule.Groups), func(name string) bool { return name == datapolicy.PublicGroup })
		named = slices.Concat(named, actors(access.User, users), actors(access.Group, groups))
	}
	slices.SortFunc(named, access.Actor.Compare)
	return slices.Compact(named)
}

// The methods below add to a reading. What they cannot read goes into LeftOut: an error means that no further request can succeed.

// ReadAllUsers reads the list of users.
func (inst *Installation) ReadAllUsers(ctx context.Context, c *iomete.Client) error {
	if inst.AllUsers {
		return nil
	}
	listed, err := c.Users(ctx)
	return inst.addListed(listed, err, true)
}

func (inst *Installation) addListed(listed []iomete.User, err error, isNeeded bool) error {
	if err != nil {
		if isNeeded {
			inst.leaveOut("the list of users", err)
		}
		return fatalOnly(err)
	}
	inst.AllUsers = true
	for _, u := range listed {
		inst.AddUser(u.Username)
	}
	return nil
}

// FindMissing looks up those of the actors of whom nothing is known yet.
func (inst *Installation) FindMissing(ctx context.Context, c *iomete.Client, all []access.Actor) error {
	unknown := slices.DeleteFunc(slices.Clone(all), func(a access.Actor) bool {
		_, isUser := inst.Users[a.ID]
		return inst.Missing[a] || a.Type == access.User && isUser || a.Type == access.Group && len(inst.Groups[a.ID].Members) > 0
	})
	failed, err := askEach(ctx, c, unknown, c.ActorExists, func(a access.Actor, exists bool) {
		if !exists {
			inst.MarkMissing(a)
		} else if a.Type == access.User {
			inst.AddUser(a.ID)
		}
	})
	inst.leaveOutEach("the existence of", failed)
	return err
}

// ReadOrigins reads the list of groups, which says where each comes from.
func (inst *Installation) ReadOrigins(ctx context.Context, c *iomete.Client) error {
	listed, err := c.AllGroups(ctx)
	if err != nil {
		inst.leaveOut("the list of groups, which says which are synced from a directory", err)
		return fatalOnly(err)
	}
	for _, group := range listed {
		inst.UpdateGroup(group.Name, func(g *Group) { g.Origin = group.Origin })
	}
	return nil
}

// ReadGroups reads the members of groups.
func (inst *Installation) ReadGroups(ctx context.Context, c *iomete.Client, names []string) error {
	return inst.readGroups(ctx, c, names, func() ([]iomete.User, error) { return c.Users(ctx) })
}

func (inst *Installation) readGroups(ctx context.Context, c *iomete.Client, names []string, listUsers func() ([]iomete.User, error)) error {
	unread := slices.DeleteFunc(actors(access.Group, names), func(a access.Actor) bool { return inst.Missing[a] || inst.Groups[a.ID].MembersRead })
	failed, err := askEach(ctx, c, unread, byName(c.GroupMembers), func(group access.Actor, members []string) {
		inst.UpdateGroup(group.ID, func(g *Group) { g.Members, g.MembersRead = members, true })
		for _, name := range members {
			inst.AddUser(name)
		}
	})
	var refused []access.Actor
	for _, group := range access.Actors(inst.withoutMissing(failed)) {
		if !failure.IsTransient(failed[group]) {
			refused = append(refused, group)
			delete(failed, group)
		}
	}
	inst.leaveOutEach("the members of", failed)
	if err != nil || len(refused) == 0 {
		return err
	}
	return inst.readGroupsFromUsers(ctx, c, refused, listUsers)
}

// readGroupsFromUsers asks every user for their groups, which needs no admin role.
func (inst *Installation) readGroupsFromUsers(ctx context.Context, c *iomete.Client, groups []access.Actor, listUsers func() ([]iomete.User, error)) error {
	listed, err := listUsers()
	if err != nil {
		inst.leaveOut("the members of "+access.Name(groups), err)
		return fatalOnly(err)
	}
	leftOutBefore := len(inst.LeftOut)
	if err := inst.ReadGroupsOfUsers(ctx, c, usernames(listed)); err != nil {
		return err
	}
	if len(inst.LeftOut) == leftOutBefore {
		for _, group := range groups {
			inst.UpdateGroup(group.ID, func(g *Group) { g.MembersRead = true })
		}
	}
	return inst.FindMissing(ctx, c, groups)
}

// ReadGroupsOfUsers adds users to the Members of their groups.
func (inst *Installation) ReadGroupsOfUsers(ctx context.Context, c *iomete.Client, names []string) error {
	unread := slices.DeleteFunc(actors(access.User, names), func(a access.Actor) bool { return inst.Missing[a] || inst.Users[a.ID].GroupsRead })
	failed, err := askEach(ctx, c, unread, byName(c.GroupsOfUser), func(user access.Actor, groups []string) { inst.setGroupsOf(user.ID, groups) })
	inst.leaveOutEach("the groups of", inst.withoutMissing(failed))
	return err
}

func (p *People) setGroupsOf(username string, groups []string) {
	p.UpdateUser(username, func(u *User) { u.GroupsRead = true })
	for _, name := range groups {
		p.AddGroupMember(name, username)
	}
}
