package mock

import "slices"

// AddSubGroup makes child an LDAP sub-group of parent. Both are created if they are missing, and
// become LDAP groups. What parent is granted then reaches the members of child. No route shows the link.
func (s *Server) AddSubGroup(parent, child string) {
	defer s.lock()()
	s.ensureGroup(parent).Origin = OriginLDAP
	g := s.ensureGroup(child)
	g.Origin, g.parents = OriginLDAP, append(g.parents, parent)
}

// inheritedGroups returns the user's groups, and then those that they are sub-groups of.
func (s *Server) inheritedGroups(u *user) []string {
	all := slices.Clone(u.groups)
	for i := 0; i < len(all); i++ {
		for _, parent := range s.groups.get(all[i]).parents {
			if s.groups.has(parent) && !slices.Contains(all, parent) {
				all = append(all, parent)
			}
		}
	}
	return all
}

func (s *Server) listGroupMembers(_ *call, g *group) reply {
	members := g.members.values()
	if s.opts.ListsInheritedMembers && g.Origin == OriginLDAP {
		members = filter(s.users.values(), func(u *user) bool { return slices.Contains(s.inheritedGroups(u), g.Name) })
	}
	return ok(convert(members, (*user).json))
}

func (s *Server) userGroups(u *user) reply {
	if s.opts.ListsInheritedMembers {
		return ok(convert(s.inheritedGroups(u), nameJSON))
	}
	return ok(convert(u.groups, nameJSON))
}
