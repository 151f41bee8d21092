package inventory

import (
	"context"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
)

// readListedAdmins asks about every listed user, because no route lists the holders of a role.
func (r *reader) readListedAdmins(ctx context.Context, admins *Installation, listUsers func() ([]iomete.User, error)) error {
	listed, err := listUsers()
	if err != nil {
		admins.leaveOutPart(AdminsPart, "the admins", err)
		return fatalOnly(err)
	}
	_ = admins.addListed(listed, nil, true)
	return admins.readUserRoles(ctx, r.client, usernames(listed), r.counter(len(listed), r.request.UserProgress))
}

// readRolesOfUser asks the user's groups too, because the user's own route may miss their roles.
func (r *reader) readRolesOfUser(ctx context.Context, admins *Installation) error {
	if err := admins.readUserRoles(ctx, r.client, []string{r.request.User}, r.counter(1, r.request.UserProgress)); err != nil {
		return err
	}
	return admins.ReadGroupRoles(ctx, r.client, slices.Collect(maps.Keys(admins.Groups)))
}

// readAdminGroups asks about every group, and then for the members of those that have a role.
// That finds the admins whom the list of users lacks, and the roles that a user's own route may miss.
func (r *reader) readAdminGroups(ctx context.Context, inst *Installation, listUsers func() ([]iomete.User, error)) error {
	if !r.request.AdminRoles || r.request.User != "" {
		return nil
	}
	if err := inst.ReadOrigins(ctx, r.client); err != nil {
		return err
	}
	names := slices.Collect(maps.Keys(inst.Groups))
	if err := inst.ReadGroupRoles(ctx, r.client, names); err != nil {
		return err
	}
	return inst.readGroups(ctx, r.client, slices.DeleteFunc(names, func(name string) bool { return len(inst.Groups[name].AdminRoles) == 0 }), listUsers)
}

// completeAdmins brings together the roles that were read beside the rest, those of the others who were met, and those of the groups.
func (r *reader) completeAdmins(ctx context.Context, inst *Installation, admins Installation) error {
	if !r.request.AdminRoles {
		return nil
	}
	inst.LeftOut = append(inst.LeftOut, admins.LeftOut...)
	if r.request.User != "" {
		inst.People = admins.People
	} else if err := inst.ReadUserRoles(ctx, r.client, r.addListedAdmins(ctx, inst, admins)); err != nil {
		return err
	}
	for _, g := range inst.Groups {
		for _, name := range g.Members {
			if len(g.AdminRoles) > 0 {
				inst.UpdateUser(name, func(u *User) {
					u.AdminRoles = slices.Compact(slices.Sorted(slices.Values(slices.Concat(u.AdminRoles, g.AdminRoles))))
				})
			}
		}
	}
	return nil
}

// addListedAdmins returns the users who exist, and whom the list lacks. The caller may be one.
func (r *reader) addListedAdmins(ctx context.Context, inst *Installation, listed Installation) (unlisted []string) {
	if inst.AllUsers = listed.AllUsers; !listed.AllUsers {
		return nil
	}
	if caller, err := r.client.Username(ctx); err == nil {
		inst.AddUser(access.NewActor(access.User, caller).ID)
	}
	for name := range inst.Users {
		if _, isListed := listed.Users[name]; !isListed {
			inst.UpdateUser(name, func(u *User) { u.Unlisted = true })
			unlisted = append(unlisted, name)
		}
	}
	for name, admin := range listed.Users {
		inst.UpdateUser(name, func(u *User) { u.AdminRoles = admin.AdminRoles })
	}
	return unlisted
}

// ReadUserRoles reads the admin roles of users.
func (inst *Installation) ReadUserRoles(ctx context.Context, c *iomete.Client, names []string) error {
	return inst.readUserRoles(ctx, c, names, func() {})
}

func (inst *Installation) readUserRoles(ctx context.Context, c *iomete.Client, names []string, countOne func()) error {
	users := slices.DeleteFunc(actors(access.User, names), func(a access.Actor) bool { return inst.Missing[a] })
	ask := func(ctx context.Context, user access.Actor) ([]string, error) {
		defer countOne()
		return c.UserAdminRoles(ctx, user.ID)
	}
	failed, err := askEach(ctx, c, users, ask, func(user access.Actor, roles []string) {
		inst.UpdateUser(user.ID, func(u *User) { u.AdminRoles = roles })
	})
	inst.leaveOutEach(AdminsPart, "the admin roles of", failed)
	return err
}

// ReadGroupRoles reads the admin roles that groups give their members.
func (inst *Installation) ReadGroupRoles(ctx context.Context, c *iomete.Client, names []string) error {
	failed, err := askEach(ctx, c, actors(access.Group, names), byName(c.GroupAdminRoles), func(group access.Actor, roles []string) {
		inst.UpdateGroup(group.ID, func(g *Group) { g.AdminRoles = roles })
	})
	inst.leaveOutEach(AdminsPart, "the admin roles of", inst.withoutMissing(failed))
	return err
}
