package review

import (
	"context"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/parallel"
)

// fewUsers is how many users are cheaper to look up one by one than in a list of unknown length.
const fewUsers = 100

// directory says who is behind each actor that a review meets.
type directory struct {
	missing map[access.Actor]bool
	members map[access.Actor][]string // the usernames of each group that could be read
	gaps    []inventory.Gap
}

// usersOf returns the people that an actor stands for, and whether they are known.
func (d directory) usersOf(a access.Actor) (usernames []string, known bool) {
	switch {
	case d.missing[a]:
		return nil, true
	case a.Type == access.User:
		return []string{a.ID}, true
	}
	usernames, known = d.members[a]
	return usernames, known
}

func (r *reviewer) readDirectory(ctx context.Context, inst inventory.Installation) (directory, error) {
	d := directory{missing: map[access.Actor]bool{}, members: map[access.Actor][]string{}}
	if r.User != "" {
		for _, name := range r.groups {
			d.members[access.NewActor(access.Group, name)] = []string{r.User}
		}
		return d, nil
	}
	users, groups := actorsIn(inst)
	if err := r.readGroups(ctx, &d, groups); err != nil {
		return d, err
	}
	return d, r.findMissing(ctx, &d, r.unlisted(users))
}

// actorsIn returns those who own or hold something, and the groups that make their people members of a domain.
func actorsIn(inst inventory.Installation) (users, groups []access.Actor) {
	seen := map[access.Actor]bool{}
	for g := range grantsOf(inst) {
		seen[g.actor] = true
	}
	for _, d := range inst.Domains {
		for _, b := range d.Bundles {
			seen[b.Owner] = true
		}
		for _, a := range d.Members {
			if a.Type == access.Group {
				seen[a] = true
			}
		}
	}
	for _, a := range access.Actors(seen) {
		if a.Type == access.User {
			users = append(users, a)
		} else {
			groups = append(groups, a)
		}
	}
	return users, groups
}

// unlisted returns the users whom the list of users does not show, and who therefore need a look-up.
func (r *reviewer) unlisted(users []access.Actor) []access.Actor {
	if r.AccessOnly && len(users) <= fewUsers {
		return users
	}
	all, _ := r.listUsers() // if it fails, everyone is looked up
	listed := make(map[string]bool, len(all))
	for _, u := range all {
		listed[u.Username] = true
	}
	return slices.DeleteFunc(users, func(a access.Actor) bool { return listed[a.ID] })
}

func (r *reviewer) findMissing(ctx context.Context, d *directory, actors []access.Actor) error {
	exists, failed, err := askEach(ctx, r, actors, r.client.ActorExists)
	for a, found := range exists {
		d.missing[a] = !found
	}
	d.gaps = append(d.gaps, gapFor("the existence of", failed)...)
	return err
}

func (r *reviewer) readGroups(ctx context.Context, d *directory, groups []access.Actor) error {
	members, failed, err := askEach(ctx, r, groups, func(ctx context.Context, group access.Actor) ([]string, error) {
		return r.client.GroupMembers(ctx, group.ID)
	})
	if err != nil {
		return err
	}
	d.members = members
	var refused []access.Actor
	for _, group := range access.Actors(failed) {
		switch {
		case failure.Is(failed[group], failure.NotFound):
			d.missing[group] = true
		case inventory.IsRefusal(failed[group]):
			refused = append(refused, group)
		default:
			d.gaps = append(d.gaps, gapFor("the members of", map[access.Actor]error{group: failed[group]})...)
		}
	}
	if len(refused) == 0 {
		return nil
	}
	return r.readGroupsFromUsers(ctx, d, refused)
}

// readGroupsFromUsers asks every user for their groups, which needs no admin role.
func (r *reviewer) readGroupsFromUsers(ctx context.Context, d *directory, groups []access.Actor) error {
	users, err := r.everyone()
	if inventory.IsFatal(err) {
		return err
	} else if err != nil {
		d.gaps = append(d.gaps, inventory.Gap{What: "the members of " + access.Name(groups), Why: err})
		return nil
	}
	groupsOf, failed, err := askEach(ctx, r, users, func(ctx context.Context, user access.Actor) ([]string, error) {
		return r.client.Groups(ctx, user.ID)
	})
	if err != nil {
		return err
	}
	d.gaps = append(d.gaps, gapFor("the groups of", failed)...)
	members := map[string][]string{}
	for _, user := range users {
		for _, name := range groupsOf[user] {
			members[name] = append(members[name], user.ID)
		}
	}
	var empty []access.Actor
	for _, group := range groups {
		// If someone's groups are unknown, a group that nobody named may not be empty.
		if len(members[group.ID]) > 0 || len(failed) == 0 {
			d.members[group] = members[group.ID]
		}
		if len(members[group.ID]) == 0 {
			empty = append(empty, group)
		}
	}
	return r.findMissing(ctx, d, empty)
}

// everyone returns the users whom the review is about.
func (r *reviewer) everyone() (users []access.Actor, err error) {
	if r.User != "" {
		return []access.Actor{access.NewActor(access.User, r.User)}, nil
	}
	all, err := r.listUsers()
	for _, u := range all {
		users = append(users, access.NewActor(access.User, u.Username))
	}
	return users, err
}

// readAdmins asks about every user, because no route lists the holders of a role.
func (r *reviewer) readAdmins(ctx context.Context) (admins []Admin, gaps []inventory.Gap, err error) {
	users, err := r.everyone()
	if inventory.IsFatal(err) {
		return nil, nil, err
	} else if err != nil {
		return nil, []inventory.Gap{{What: "the admins", Why: err}}, nil
	}
	roles, failed, err := askEach(ctx, r, users, func(ctx context.Context, user access.Actor) ([]string, error) {
		defer r.advance(func(p *Progress) { p.UsersDone, p.Users = p.UsersDone+1, len(users) })
		return r.client.UserAdminRoles(ctx, user.ID)
	})
	for _, user := range users {
		if len(roles[user]) > 0 {
			admins = append(admins, Admin{User: user.ID, Roles: roles[user]})
		}
	}
	return admins, gapFor("the admin roles of", failed), err
}

// askEach asks one question about each actor, side by side. Only a fatal failure ends it early.
func askEach[T any](ctx context.Context, r *reviewer, actors []access.Actor, ask func(context.Context, access.Actor) (T, error)) (
	answers map[access.Actor]T, failed map[access.Actor]error, err error,
) {
	type reply struct {
		answer T
		err    error
	}
	replies, err := parallel.Map(ctx, r.client, actors, func(ctx context.Context, a access.Actor) (got reply, _ error) {
		if got.answer, got.err = ask(ctx, a); inventory.IsFatal(got.err) {
			return got, got.err
		}
		return got, nil
	})
	if err != nil {
		return nil, nil, err
	}
	answers, failed = map[access.Actor]T{}, map[access.Actor]error{}
	for i, got := range replies {
		if got.err == nil {
			answers[actors[i]] = got.answer
		} else {
			failed[actors[i]] = got.err
		}
	}
	return answers, failed, nil
}

// gapFor makes one gap of the failures of one question, of which there may be thousands.
func gapFor(question string, failed map[access.Actor]error) []inventory.Gap {
	actors := access.Actors(failed)
	if len(actors) == 0 {
		return nil
	}
	return []inventory.Gap{{What: fmt.Sprintf("%s %s", question, access.Name(actors)), Why: failed[actors[0]]}}
}
