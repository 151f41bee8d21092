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
		admins.leaveOut("the admins", err)
		return fatalOnly(err)
	}
	_ = admins.addListed(listed, nil, true)
	return admins.readUserRoles(ctx, r.client, usernames(listed), r.counter(len(listed), r.request.UserProgress))
}

// completeAdmins adds the listed admins to the reading, and asks about the users whom the list lacks.
func (r *reader) completeAdmins(ctx context.Context, inst *Installation, listed Installation) error {
	if !r.request.AdminRoles {
		return nil
	}
	if r.request.User != "" {
		return inst.readUserRoles(ctx, r.client, []string{r.request.User}, r.counter(1, r.request.UserProgress))
	}
	inst.LeftOut = append(inst.LeftOut, listed.LeftOut...)
	for name, admin := range listed.Users {
		inst.UpdateUser(name, func(u *User) { u.AdminRoles = admin.AdminRoles })
	}
	if inst.AllUsers = listed.AllUsers; !listed.AllUsers {
		return nil
	}
	unlisted := slices.DeleteFunc(slices.Sorted(maps.Keys(inst.Users)), func(name string) bool {
		_, isListed := listed.Users[name]
		return isListed
	})
	for _, name := range unlisted {
		inst.UpdateUser(name, func(u *User) { u.Unlisted = true })
	}
	return inst.ReadUserRoles(ctx, r.client, unlisted)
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
	inst.leaveOutEach("the admin roles of", failed)
	return err
}

// ReadGroupRoles reads the admin roles that groups give their members.
func (inst *Installation) ReadGroupRoles(ctx context.Context, c *iomete.Client, names []string) error {
	failed, err := askEach(ctx, c, actors(access.Group, names), byName(c.GroupAdminRoles), func(group access.Actor, roles []string) {
		inst.UpdateGroup(group.ID, func(g *Group) { g.AdminRoles = roles })
	})
	inst.leaveOutEach("the admin roles of", inst.withoutMissing(failed))
	return err
}
