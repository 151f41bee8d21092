package inventory

import (
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
)

// People is what was read about users and groups. A name that is in none of its maps was not asked about.
type People struct {
	Users    map[string]User
	AllUsers bool // the server's list of users was read
	Groups   map[string]Group
	Missing  map[access.Actor]bool // those who are confirmed not to exist
}

// User is a person or a service account.
type User struct {
	AdminRoles []string // in order, with those that come through a group
	GroupsRead bool     // each group of the user has the user among its Members
	Unlisted   bool     // the user exists, but the server's list of users lacks the name
}

// Group is a set of users.
type Group struct {
	Origin      string   // IOMETE, LDAP or IDP; empty if it is not known
	Members     []string // usernames, in order
	MembersRead bool     // if not, Members has only those whose own groups were read
	AdminRoles  []string
}

// MayHaveSubGroups reports whether the group is known to come from LDAP. No route lists the people in its sub-groups.
func (g Group) MayHaveSubGroups() bool { return g.Origin == iomete.LDAPOrigin }

// UsersOf returns the people that an actor stands for, and whether those are all that the server lists.
func (p People) UsersOf(a access.Actor) (usernames []string, complete bool) {
	switch {
	case p.Missing[a]:
		return nil, true
	case a.Type == access.User:
		return []string{a.ID}, true
	}
	return p.Groups[a.ID].Members, p.Groups[a.ID].MembersRead
}

// GroupsByUser returns each user's known groups, in order.
func (p People) GroupsByUser() map[string][]string {
	groups := map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(p.Groups)) {
		for _, user := range p.Groups[name].Members {
			groups[user] = append(groups[user], name)
		}
	}
	return groups
}

// UpdateUser changes what is known of a user, who then counts as existing.
func (p *People) UpdateUser(name string, change func(*User)) {
	p.Users = update(p.Users, name, change)
	delete(p.Missing, access.Actor{Type: access.User, ID: name})
}

// UpdateGroup changes what is known of a group, which then counts as existing.
func (p *People) UpdateGroup(name string, change func(*Group)) {
	p.Groups = update(p.Groups, name, change)
	delete(p.Missing, access.Actor{Type: access.Group, ID: name})
}

// AddUser notes that a user exists.
func (p *People) AddUser(name string) { p.UpdateUser(name, func(*User) {}) }

// AddGroupMember puts a user in a group.
func (p *People) AddGroupMember(group, username string) {
	p.AddUser(username)
	p.UpdateGroup(group, func(g *Group) {
		if i, found := slices.BinarySearch(g.Members, username); !found {
			g.Members = slices.Insert(g.Members, i, username)
		}
	})
}

// DropInheritedRoles leaves to each group the roles that it gives, so that they go when a user leaves it, and a change names it as the reason.
func (p *People) DropInheritedRoles() {
	for _, g := range p.Groups {
		for _, name := range g.Members {
			if u := p.Users[name]; len(u.AdminRoles) > 0 {
				u.AdminRoles = slices.DeleteFunc(slices.Clone(u.AdminRoles), func(role string) bool { return slices.Contains(g.AdminRoles, role) })
				p.Users[name] = u
			}
		}
	}
}

// MarkMissing notes that a user or a group does not exist.
func (p *People) MarkMissing(a access.Actor) {
	p.Missing = update(p.Missing, a, func(missing *bool) { *missing = true })
	if a.Type == access.User {
		delete(p.Users, a.ID)
	} else {
		delete(p.Groups, a.ID)
	}
}

func update[K comparable, V any](m map[K]V, key K, change func(*V)) map[K]V {
	if m == nil {
		m = map[K]V{}
	}
	value := m[key]
	change(&value)
	m[key] = value
	return m
}
