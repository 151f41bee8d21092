package inventory

import (
	"context"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// FewUsers is how many users are cheaper to look up one by one than in a list of unknown length.
const FewUsers = 100

// findUser narrows the request to one user and that user's groups. A deleted user may still hold something.
func (r *reader) findUser(ctx context.Context, inst *Installation) error {
	if r.request.User == "" {
		return nil
	}
	user := access.NewActor(access.User, r.request.User)
	r.request.User, r.request.Actors = user.ID, []access.Actor{user}
	if _, err := r.client.User(ctx, user.ID); failure.Is(err, failure.NotFound) {
		inst.MarkMissing(user)
		r.request.Members = true // a membership may be all that still has the name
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
	users, groups, isForEveryone := inst.names(r.request.AdminRoles)
	if err := inst.readGroups(ctx, r.client, groups, listUsers); err != nil {
		return err
	}
	if r.request.AdminRoles || isForEveryone || len(users) > FewUsers {
		listed, err := listUsers() // if it fails, everyone is looked up
		if err = inst.addListed(listed, err, isForEveryone); err != nil {
			return err
		}
	}
	return inst.FindMissing(ctx, r.client, actors(access.User, users))
}

// names returns those who own or hold something, whom a data policy names, and the members of domains.
// Of those members the users are optional, because without the list of users each costs a request.
func (inst Installation) names(withMemberUsers bool) (users, groups []string, isForEveryone bool) {
	seen := map[access.Actor]bool{}
	for _, d := range inst.Domains {
		for _, b := range d.Bundles {
			for _, a := range append(b.Held.Holders(), b.Owner) {
				seen[a] = true
			}
		}
		for _, a := range d.Members {
			if withMemberUsers || a.Type == access.Group {
				seen[a] = true
			}
		}
	}
	for _, p := range inst.DataPolicies {
		isForEveryone = isForEveryone || slices.ContainsFunc(p.AllRules(), datapolicy.Rule.IsForEveryone)
		for _, a := range NamedBy(p) {
			seen[a] = true
		}
	}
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
	if inst.AllUsers = true; inst.Users == nil {
		inst.Users = make(map[string]User, len(listed))
	}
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
	inst.leaveOutEach(AnyPart, "the existence of", failed)
	return err
}
