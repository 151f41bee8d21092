package mock

import (
	"maps"
	"net/http"
	"slices"
	"strings"
)

// Admin is the user who holds the DOMAIN_MANAGER role.
const Admin = "admin"

const tokenPrefix = "iomt_mock_" //nolint:gosec // The mock's tokens are public.

// Token returns the access token of a user.
func Token(username string) string { return tokenPrefix + username }

// Actor is a user or a group: Type is USER or GROUP.
type Actor struct {
	ID   string `json:"id"`
	Type string `json:"type"`
}

// User returns the actor for a username.
func User(name string) Actor { return Actor{ID: name, Type: "USER"} }

// Group returns the actor for a group name.
func Group(name string) Actor { return Actor{ID: name, Type: "GROUP"} }

func (a Actor) valid() bool { return a.ID != "" && (a.Type == "USER" || a.Type == "GROUP") }

func (a Actor) stored() Actor {
	if a.Type == "USER" {
		a.ID = strings.ToLower(a.ID)
	}
	return a
}

func sortedActors[V any](m map[Actor]V) []Actor {
	return slices.SortedFunc(maps.Keys(m), func(a, b Actor) int {
		if a.ID == b.ID {
			return strings.Compare(a.Type, b.Type)
		}
		return strings.Compare(a.ID, b.ID)
	})
}

type user struct {
	admin  bool
	groups []string
}

// AddUser creates a user, and the groups that it belongs to.
func (s *Server) AddUser(name string, groups ...string) {
	s.AddGroups(groups...)
	defer s.lock()()
	s.users[name] = &user{admin: name == Admin, groups: groups}
}

// AddGroups creates groups.
func (s *Server) AddGroups(names ...string) {
	defer s.lock()()
	for _, name := range names {
		s.groups[name] = true
	}
}

// DeleteUser removes a user and, like IOMETE, leaves its grants behind.
func (s *Server) DeleteUser(name string) {
	defer s.lock()()
	delete(s.users, name)
}

func (s *Server) exists(a Actor) bool {
	if a.Type == "GROUP" {
		return s.groups[a.ID]
	}
	return s.users[a.ID] != nil
}

func (s *Server) modules(*call) reply {
	flags := map[string]bool{"jupyterContainers": true}
	if !s.opts.FlagOff {
		flags["domainLevelBundleAuthorization"] = true
	}
	return ok(flags)
}

func (s *Server) whoAmI(c *call) reply {
	return ok(map[string]string{"id": "id-of-" + c.username, "username": c.username})
}

func (s *Server) myDomains(c *call) reply {
	type myBundle struct {
		BundleID string `json:"bundleId"`
		IsOwner  bool   `json:"isOwner"`
	}
	type myDomain struct {
		ID     string    `json:"id"`
		Bundle *myBundle `json:"bundle,omitempty"`
	}
	mine := []myDomain{}
	for _, d := range s.sortedDomains() {
		if !s.belongs(c, d) {
			continue
		}
		entry := myDomain{ID: d.ID}
		if !s.opts.FlagOff {
			entry.Bundle = &myBundle{d.BundleID, c.is(s.bundles[d.BundleID].Owner)}
		}
		mine = append(mine, entry)
	}
	return ok(map[string][]myDomain{"domains": mine})
}

type named struct {
	Name string `json:"name"`
}

func (s *Server) onUser(handle func(string, *user) reply) func(*call) reply {
	return func(c *call) reply {
		name := strings.ToLower(c.PathValue("username"))
		if s.users[name] == nil {
			return refuse(http.StatusNotFound, "User not found")
		}
		return handle(name, s.users[name])
	}
}

func profile(name string) map[string]string {
	return map[string]string{"username": name, "email": name + "@example.com"}
}

func (s *Server) listUsers(c *call) reply {
	var all []map[string]string
	for _, name := range slices.Sorted(maps.Keys(s.users)) {
		all = append(all, profile(name))
	}
	return paged(s.opts, c, all)
}

func getUser(name string, _ *user) reply {
	return ok(map[string]map[string]string{"item": profile(name)})
}

func userGroups(_ string, u *user) reply {
	groups := []named{}
	for _, name := range u.groups {
		groups = append(groups, named{name})
	}
	return ok(groups)
}

func userRoles(_ string, u *user) reply {
	if u.admin {
		return ok([]named{{"DOMAIN_MANAGER"}})
	}
	return ok([]named{})
}

func (s *Server) getGroup(c *call) reply {
	if !s.groups[c.PathValue("name")] {
		return refuse(http.StatusNotFound, "Group not found")
	}
	return ok(map[string]named{"item": {c.PathValue("name")}})
}
