// Package access models who may do what: actors, their permissions and the
// differences between two sets of them. It does no I/O.
package access

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// ActorType tells users from groups. A service account is a user.
type ActorType string

// The actor types, spelled as in configurations and on the wire.
const (
	User  ActorType = "USER"
	Group ActorType = "GROUP"
)

// Valid reports whether t is one of the two actor types.
func (t ActorType) Valid() bool { return t == User || t == Group }

// Actor is a user or a group. Build it with NewActor, so that == means "the same actor".
type Actor struct {
	Type ActorType `json:"type"`
	ID   string    `json:"id"`
}

// NewActor folds a username to lower case, as IOMETE does. Group names are exact.
func NewActor(t ActorType, id string) Actor {
	if t == User {
		id = strings.ToLower(id)
	}
	return Actor{Type: t, ID: id}
}

// String names the actor for a message: user "ana".
func (a Actor) String() string {
	return fmt.Sprintf("%s %.255q", strings.ToLower(string(a.Type)), a.ID)
}

// Compare orders actors by type, then by name.
func (a Actor) Compare(b Actor) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.ID, b.ID))
}

// Includes reports whether a is the given user or one of that user's groups.
func (a Actor) Includes(username string, groups []string) bool {
	if a.Type == Group {
		return slices.Contains(groups, a.ID)
	}
	return a == NewActor(User, username)
}

// Actors returns the keys of m in order.
func Actors[V any](m map[Actor]V) []Actor {
	return slices.SortedFunc(maps.Keys(m), Actor.Compare)
}

// Name lists the first few actors for a message, and counts the rest.
func Name(actors []Actor) string {
	const most = 5
	var names []string
	for _, a := range actors[:min(most, len(actors))] {
		names = append(names, a.String())
	}
	if len(actors) > most {
		names = append(names, fmt.Sprintf("and %d more", len(actors)-most))
	}
	return strings.Join(names, ", ")
}

// SameText reports whether Terraform, which composes all Unicode, takes two texts for the same.
func SameText(a, b string) bool { return norm.NFC.String(a) == norm.NFC.String(b) }
