package mock

import (
	"cmp"
	"strings"
)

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

func compareActors(a, b Actor) int {
	return cmp.Or(strings.Compare(a.ID, b.ID), strings.Compare(a.Type, b.Type))
}

func (s *Server) exists(a Actor) bool {
	if a.Type == "GROUP" {
		return s.groups.has(a.ID)
	}
	return s.users.has(a.ID)
}

// acceptable reports whether an actor may be named in a write.
func (s *Server) acceptable(a Actor) bool {
	return a.valid() && (!s.opts.RefusesUnknownActor || s.exists(a))
}
