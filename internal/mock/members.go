package mock

import (
	"net/http"
	"strings"
)

// AddMember makes an actor a member of a domain.
func (s *Server) AddMember(domainID string, a Actor) {
	defer s.lock()()
	s.domains[domainID].members[a] = s.newID()
}

// RemoveMember takes an actor out of a domain.
func (s *Server) RemoveMember(domainID string, a Actor) {
	defer s.lock()()
	delete(s.domains[domainID].members, a)
}

// Members returns a domain's members, ordered by name.
func (s *Server) Members(domainID string) []Actor {
	defer s.lock()()
	return sortedActors(s.domains[domainID].members)
}

type identityJSON struct {
	Type  string `json:"type"`
	Value string `json:"value"`
}

func (s *Server) listMembers(c *call, d *domain) reply {
	type memberJSON struct {
		ID       string       `json:"id"`
		Identity identityJSON `json:"identity"`
	}
	var all []memberJSON
	kind, search := c.FormValue("type"), c.FormValue("searchText")
	for _, a := range sortedActors(d.members) {
		if (kind == "" || kind == a.Type) && strings.Contains(a.ID, search) {
			all = append(all, memberJSON{d.members[a], identityJSON{a.Type, a.ID}})
		}
	}
	return paged(s.opts, c, all)
}

func (s *Server) addMembers(c *call, d *domain) reply {
	in, err := decode[[]identityJSON](c)
	if err != nil {
		return badInput("Invalid members")
	}
	var added []Actor
	for _, identity := range in {
		a := Actor{ID: identity.Value, Type: identity.Type}.stored()
		switch {
		case !a.valid() || s.opts.RefusesUnknownActor && !s.exists(a):
			return badInput("Invalid member")
		case d.members[a] != "":
			return refuse(http.StatusConflict, "Already a member")
		}
		added = append(added, a)
	}
	if s.opts.MemberPostReplaces {
		clear(d.members)
	}
	for _, a := range added {
		d.members[a] = s.newID()
	}
	return noContent
}

func removeMember(c *call, d *domain) reply {
	for a, id := range d.members {
		if id == c.PathValue("memberId") {
			delete(d.members, a)
			return noContent
		}
	}
	return refuse(http.StatusNotFound, "Member not found")
}
