package mock

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
)

type user struct {
	name, email, firstName, lastName string

	groups []string
	roles  []Role
}

// AddUser creates a user if it is missing, and puts it in exactly these groups, which are created too.
func (s *Server) AddUser(name string, groups ...string) {
	defer s.lock()()
	u := s.ensureUser(name)
	s.leaveAllGroups(u)
	for _, group := range groups {
		s.ensureGroup(group).add(u)
	}
}

// AddUsers creates those of the users that are missing.
func (s *Server) AddUsers(names ...string) {
	defer s.lock()()
	for _, name := range names {
		s.ensureUser(name)
	}
}

// Users returns all usernames, in order.
func (s *Server) Users() []string {
	defer s.lock()()
	return s.users.list()
}

// DeleteUser removes a user from the installation and its groups. As in IOMETE, its grants and what it owns stay.
func (s *Server) DeleteUser(name string) {
	defer s.lock()()
	if u := s.users.get(strings.ToLower(name)); u != nil {
		s.dropUser(u)
	}
}

// SetRoles replaces the admin roles of a user or a group, which is created if it is missing.
func (s *Server) SetRoles(a Actor, roles ...Role) {
	defer s.lock()()
	if a.Type == "GROUP" {
		s.ensureGroup(a.ID).roles = slices.Clone(roles)
		return
	}
	s.ensureUser(a.ID).roles = slices.Clone(roles)
}

func (s *Server) ensureUser(name string) *user {
	name = strings.ToLower(name)
	if !s.users.has(name) {
		s.users.put(name, &user{name: name, email: name + "@example.com"})
	}
	return s.users.get(name)
}

func (s *Server) leaveAllGroups(u *user) {
	for _, name := range u.groups {
		s.groups.get(name).members.remove(u.name)
	}
	u.groups = nil
}

func (s *Server) dropUser(u *user) {
	s.leaveAllGroups(u)
	s.users.remove(u.name)
	if s.opts.IdentitySoftDelete {
		u.roles = nil
		s.deletedUsers[u.name] = u
	}
}

func (s *Server) onUser(handle func(*user) reply) handler {
	return func(c *call) reply {
		u := s.users.get(strings.ToLower(c.PathValue("username")))
		if u == nil {
			return notFound("User")
		}
		return handle(u)
	}
}

type userJSON struct {
	Username  string `json:"username"`
	Email     string `json:"email"`
	FirstName string `json:"firstName,omitempty"`
	LastName  string `json:"lastName,omitempty"`
}

func (u *user) json() userJSON {
	return userJSON{Username: u.name, Email: u.email, FirstName: u.firstName, LastName: u.lastName}
}

func (s *Server) listUsers(c *call) reply {
	names := s.users.keys
	if search := strings.ToLower(c.FormValue("searchText")); search != "" {
		names = filter(names, func(name string) bool {
			return strings.Contains(name, search) || containsFold(s.users.get(name).email, search)
		})
	}
	return paged(s.opts, c, names, func(name string) userJSON { return s.users.get(name).json() })
}

func containsFold(text, part string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(part))
}

func getUser(u *user) reply { return ok(item[userJSON]{Item: u.json()}) }

type named struct {
	Name string `json:"name"`
}

func nameJSON[T ~string](name T) named { return named{Name: string(name)} }

// userRoles lists each role once, with the groups that it is inherited from.
func (s *Server) userRoles(u *user) reply {
	type roleJSON struct {
		Name   Role     `json:"name"`
		Groups []string `json:"groups"`
	}
	if s.opts.AdminListsNoRole && u.name == Admin {
		return ok([]roleJSON{})
	}
	roles := slices.Clone(u.roles)
	for _, name := range u.groups {
		roles = append(roles, s.groups.get(name).roles...)
	}
	slices.Sort(roles)
	return ok(convert(slices.Compact(roles), func(role Role) roleJSON {
		gives := func(group string) bool { return slices.Contains(s.groups.get(group).roles, role) }
		return roleJSON{Name: role, Groups: filter(u.groups, gives)}
	}))
}

var usernamePattern = regexp.MustCompile(`^[a-z0-9_.-]{1,128}$`)

func (s *Server) createUser(c *call) reply {
	in, err := decode[userJSON](c)
	name := strings.ToLower(in.Username)
	switch {
	case err != nil || !usernamePattern.MatchString(name) || in.Email == "":
		return badInput("Invalid user")
	case s.users.has(name):
		return refuse(http.StatusConflict, "A user of this name exists")
	}
	u := s.deletedUsers[name]
	if u == nil {
		u = &user{name: name, email: in.Email, firstName: in.FirstName, lastName: in.LastName}
	}
	delete(s.deletedUsers, name)
	s.users.put(name, u)
	return respond(http.StatusCreated, struct {
		userJSON
		TemporaryPassword string `json:"temporaryPassword"`
	}{userJSON: u.json(), TemporaryPassword: "temporary-" + name})
}

func (s *Server) deleteUser(u *user) reply {
	s.dropUser(u)
	return noContent
}
