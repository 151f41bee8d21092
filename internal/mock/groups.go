package mock

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"
)

// The places that a group can come from.
const (
	OriginIOMETE = "IOMETE"
	OriginLDAP   = "LDAP"
	OriginIDP    = "IDP"
)

// GroupInfo is a group without its members.
type GroupInfo struct {
	Name, Description string
	Origin            string // OriginIOMETE if empty
}

type group struct {
	GroupInfo
	members   *table[string, *user]
	roles     []Role
	directory []string // the members that the directory of a synced group lists
	parents   []string // the groups that it is an LDAP sub-group of
}

// AddGroups creates those of the groups that are missing.
func (s *Server) AddGroups(names ...string) {
	defer s.lock()()
	for _, name := range names {
		s.ensureGroup(name)
	}
}

// SetGroup creates or overwrites a group, with exactly these members. Missing users are created.
func (s *Server) SetGroup(info GroupInfo, members ...string) {
	defer s.lock()()
	g := s.ensureGroup(info.Name)
	info.Origin = cmp.Or(info.Origin, OriginIOMETE)
	g.GroupInfo, g.directory = info, slices.Clone(members)
	s.setMembers(g, members)
}

// GroupInfo returns a group, if it exists.
func (s *Server) GroupInfo(name string) (GroupInfo, bool) {
	defer s.lock()()
	if g := s.groups.get(name); g != nil {
		return g.GroupInfo, true
	}
	return GroupInfo{}, false
}

// Groups returns all group names, in order.
func (s *Server) Groups() []string {
	defer s.lock()()
	return s.groups.list()
}

// DeleteGroup removes a group with its memberships and admin roles. Its grants stay.
func (s *Server) DeleteGroup(name string) {
	defer s.lock()()
	if g := s.groups.get(name); g != nil {
		s.dropGroup(g)
	}
}

// AddGroupMember puts a user in a group. Either is created if it is missing.
func (s *Server) AddGroupMember(group, username string) {
	defer s.lock()()
	s.ensureGroup(group).add(s.ensureUser(username))
}

// RemoveGroupMember takes a user out of a group.
func (s *Server) RemoveGroupMember(group, username string) {
	defer s.lock()()
	s.groups.get(group).remove(username)
}

// GroupMembers returns the usernames in a group, in order. It is nil if there are none, or no such group.
func (s *Server) GroupMembers(group string) []string {
	defer s.lock()()
	if g := s.groups.get(group); g != nil {
		return g.members.list()
	}
	return nil
}

// SyncDirectory is a full sync: each synced group gets back the members that SetGroup gave it.
func (s *Server) SyncDirectory() {
	defer s.lock()()
	for _, g := range s.groups.values() {
		if g.Origin != OriginIOMETE {
			s.setMembers(g, g.directory)
		}
	}
}

func (s *Server) ensureGroup(name string) *group {
	if !s.groups.has(name) {
		s.groups.put(name, &group{GroupInfo: GroupInfo{Name: name, Origin: OriginIOMETE}, members: newTable[string, *user](strings.Compare)})
	}
	return s.groups.get(name)
}

func (s *Server) setMembers(g *group, usernames []string) {
	g.empty()
	for _, name := range usernames {
		g.add(s.ensureUser(name))
	}
}

func (s *Server) dropGroup(g *group) {
	g.empty()
	s.groups.remove(g.Name)
	if s.opts.IdentitySoftDelete {
		s.deletedGroups[g.Name] = g.GroupInfo
	}
}

func (g *group) add(u *user) {
	if !g.members.has(u.name) {
		g.members.put(u.name, u)
		u.groups = append(u.groups, g.Name)
	}
}

func (g *group) remove(username string) {
	if u := g.members.get(strings.ToLower(username)); u != nil {
		g.members.remove(u.name)
		u.groups = slices.DeleteFunc(u.groups, func(name string) bool { return name == g.Name })
	}
}

func (g *group) empty() {
	for _, name := range slices.Backward(g.members.list()) {
		g.remove(name)
	}
}

func (s *Server) onGroup(handle func(*call, *group) reply) handler {
	return func(c *call) reply {
		g := s.groups.get(c.PathValue("name"))
		if g == nil {
			return notFound("Group")
		}
		return handle(c, g)
	}
}

type groupJSON struct {
	Name        string  `json:"name"`
	Description *string `json:"description,omitempty"`
	Origin      string  `json:"origin,omitempty"`
}

func (s *Server) groupJSON(g *group) groupJSON {
	if s.opts.NoGroupDescription {
		return groupJSON{Name: g.Name}
	}
	return groupJSON{Name: g.Name, Description: &g.Description}
}

// getGroup leaves out the origin, which only the list is known to give.
func (s *Server) getGroup(_ *call, g *group) reply { return ok(item[groupJSON]{Item: s.groupJSON(g)}) }

func (s *Server) listGroups(c *call) reply {
	return paged(s.opts, c, s.groups.keys, func(name string) groupJSON {
		g := s.groups.get(name)
		entry := s.groupJSON(g)
		entry.Origin = g.Origin
		return entry
	})
}

func (s *Server) createGroup(c *call) reply {
	in, err := decode[struct {
		Name        string `json:"name"`
		Description string `json:"description"`
	}](c)
	switch {
	case err != nil || strings.TrimSpace(in.Name) == "" || utf8.RuneCountInString(in.Name) > 255:
		return badInput("Invalid group")
	case s.groups.has(in.Name):
		return refuse(http.StatusConflict, "A group of this name exists")
	}
	g := s.ensureGroup(in.Name)
	g.Description = in.Description
	if old, revived := s.deletedGroups[in.Name]; revived {
		g.GroupInfo = old
		delete(s.deletedGroups, in.Name)
	}
	return respond(http.StatusCreated, item[groupJSON]{Item: s.groupJSON(g)})
}

func (s *Server) deleteGroup(_ *call, g *group) reply {
	s.dropGroup(g)
	return noContent
}

func groupRoles(_ *call, g *group) reply { return ok(convert(g.roles, nameJSON)) }

func (s *Server) addGroupMembers(c *call, g *group) reply {
	names, err := decode[[]string](c)
	if err != nil {
		return badInput("Invalid usernames")
	}
	names = convert(names, strings.ToLower)
	for _, name := range names {
		switch {
		case !s.users.has(name):
			return notFound("User")
		case g.members.has(name) && s.opts.RepeatStatus != http.StatusOK:
			return refuse(s.opts.RepeatStatus, "Already a member")
		}
	}
	if s.opts.GroupPostReplaces {
		g.empty()
	}
	for _, name := range names {
		g.add(s.users.get(name))
	}
	return noContent
}

func removeGroupMembers(c *call, g *group) reply {
	names, err := decode[[]string](c)
	if err != nil {
		return badInput("Invalid usernames")
	}
	for _, name := range names {
		g.remove(name)
	}
	return noContent
}
