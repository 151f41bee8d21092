package kind

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
)

// ID joins the parts of an id, with a username in lower case. It returns "" while any part is not known.
func (t *Type) ID(parts ...string) string {
	if slices.Contains(parts, "") {
		return ""
	}
	return strings.Join(t.folded(parts), "/")
}

// ActorID is the id of an actor's membership of a domain, or of its grant on a bundle.
func (t *Type) ActorID(parentID string, a access.Actor) string {
	return t.ID(parentID, string(a.Type), a.ID)
}

// Parse undoes ID, or says why id is not one of this type.
func (t *Type) Parse(id string) ([]string, error) {
	parts := t.Split(id)
	if len(parts) != len(t.Parts) {
		return nil, fmt.Errorf("%q does not have %d parts", id, len(t.Parts))
	}
	var problems []error
	for i, part := range t.Parts {
		problems = append(problems, part.Check(parts[i]))
	}
	if err := errors.Join(problems...); err != nil {
		return nil, err
	}
	return t.folded(parts), nil
}

// Split takes an id apart without checking it. The result is too short if the id has too few parts.
func (t *Type) Split(id string) []string {
	wide := slices.IndexFunc(t.Parts, func(p Part) bool { return p.mayHoldSlash })
	pieces := strings.Split(id, "/")
	extra := len(pieces) - len(t.Parts)
	if wide < 0 || extra <= 0 {
		return strings.SplitN(id, "/", len(t.Parts))
	}
	return slices.Replace(pieces, wide, wide+extra+1, strings.Join(pieces[wide:wide+extra+1], "/"))
}

// Pattern spells the form of an id, such as <domain_id>/<catalog>.
func (t *Type) Pattern() string {
	var names []string
	for _, part := range t.Parts {
		names = append(names, "<"+part.Name+">")
	}
	return strings.Join(names, "/")
}

// folded returns the parts with any username in lower case, as IOMETE stores it.
func (t *Type) folded(parts []string) []string {
	parts = slices.Clone(parts)
	for i, part := range t.Parts {
		if part.Name == username.Name || part.Name == actorID.Name && access.ActorType(parts[i-1]) == access.User {
			parts[i] = access.NewActor(access.User, parts[i]).ID
		}
	}
	return parts
}

var policyNumber = regexp.MustCompile(`^(0|[1-9][0-9]*)$`)

func checkPolicyNumber(id string) error {
	if !policyNumber.MatchString(id) {
		return fmt.Errorf("%q is not the id of a data policy, which is its number and not its name", id)
	}
	return nil
}
