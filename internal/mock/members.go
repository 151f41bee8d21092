package mock

import (
	"net/http"
)

// AddMember makes an actor a member of a domain.
func (s *Server) AddMember(domainID string, a Actor) {
	defer s.lock()()
	s.domains.get(domainID).members.put(a, s.newID())
}

// RemoveMember takes an actor out of a domain.
func (s *Server) RemoveMember(domainID string, a Actor) {
	defer s.lock()()
	s.domains.get(domainID).members.remove(a)
}

// Members returns a domain's members, ordered by name.
func (s *Server) Members(domainID string) []Actor {
	defer s.lock()()
	return s.domains.get(domainID).members.list()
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
	shown := d.members.keys
	if kind, search := c.FormValue("type"), c.FormValue("searchText"); kind != "" || search != "" {
		shown = filter(shown, func(a Actor) bool { return (kind == "" || kind == a.Type) && containsFold(a.ID, search) })
	}
	return paged(s.opts, c, shown, func(a Actor) memberJSON {
		return memberJSON{ID: d.members.get(a), Identity: identityJSON{Type: a.Type, Value: a.ID}}
	})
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
		case !s.acceptable(a):
			return badInput("Invalid member")
		case d.members.has(a):
			return refuse(http.StatusConflict, "Already a member")
		}
		added = append(added, a)
	}
	if s.opts.MemberPostReplaces {
		d.members.clear()
	}
	for _, a := range added {
		d.members.put(a, s.newID())
	}
	return noContent
}

func removeMember(c *call, d *domain) reply {
	wanted := c.PathValue("memberId")
	for a, id := range d.members.byKey {
		if id == wanted {
			d.members.remove(a)
			return noContent
		}
	}
	return notFound("Member")
}
