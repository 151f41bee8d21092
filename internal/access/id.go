package access

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var domainID = regexp.MustCompile(`^[a-z0-9_-]+$`)

// CheckDomainID reports why id cannot be a domain's id.
func CheckDomainID(id string) error {
	if !domainID.MatchString(id) {
		return fmt.Errorf("%q is not a domain id, which is made of lower-case letters, digits, - and _", id)
	}
	return nil
}

// CheckBundleID reports why id cannot be a bundle's id. IOMETE issues UUIDs, but
// nothing promises that, so only what would break an import id is refused.
func CheckBundleID(id string) error {
	if id == "" || strings.ContainsAny(id, "/ \t\r\n") {
		return fmt.Errorf("%q is not a bundle id, which is not empty and has no slash or space", id)
	}
	return nil
}

// CheckName reports why name cannot be the name of anything.
func CheckName(name string) error {
	if strings.TrimSpace(name) == "" {
		return errors.New("the name is empty")
	}
	return nil
}

// CheckNameWithoutSlash is for the parts of an id that a slash would make ambiguous.
func CheckNameWithoutSlash(name string) error {
	if strings.Contains(name, "/") {
		return fmt.Errorf("%q has a slash, which this kind of name cannot have", name)
	}
	return CheckName(name)
}

// CheckActorType reports why t is not an actor type.
func CheckActorType(t string) error {
	if !ActorType(t).Valid() {
		return fmt.Errorf("%q is not an actor type, which is USER or GROUP", t)
	}
	return nil
}

// ScopedID is the id of an actor's place in a bundle or a domain: <scope>/<type>/<name>.
func ScopedID(scope string, a Actor) string {
	return scope + "/" + string(a.Type) + "/" + a.ID
}

// ParseScopedID undoes ScopedID. The name is all that follows the second slash.
func ParseScopedID(id string, checkScope func(string) error) (string, Actor, error) {
	parts := strings.SplitN(id, "/", 3)
	if len(parts) != 3 {
		return "", Actor{}, fmt.Errorf("%q does not have three parts", id)
	}
	if err := errors.Join(checkScope(parts[0]), CheckActorType(parts[1]), CheckName(parts[2])); err != nil {
		return "", Actor{}, err
	}
	return parts[0], NewActor(ActorType(parts[1]), parts[2]), nil
}
