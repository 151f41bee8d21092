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
