package inventory

import (
	"context"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// ReadOrigins reads the list of groups, which says where each comes from.
func (inst *Installation) ReadOrigins(ctx context.Context, c *iomete.Client) error {
	listed, err := c.AllGroups(ctx)
	if err != nil {
		inst.leaveOutPart(OriginsPart, "the list of groups", err)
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
	inst.leaveOutEach(AnyPart, "the members of", failed)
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
	inst.leaveOutEach(AnyPart, "the groups of", inst.withoutMissing(failed))
	return err
}

func (p *People) setGroupsOf(username string, groups []string) {
	p.UpdateUser(username, func(u *User) { u.GroupsRead = true })
	for _, name := range groups {
		p.AddGroupMember(name, username)
	}
}
