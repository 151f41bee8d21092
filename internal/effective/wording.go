package effective

import (
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

const namespaceAsset = "NAMESPACE"

// words returns the What and the On of a right that the source gives.
func (s *Source) words(r right) (what, on string) {
	switch s.Kind {
	case AdminRole:
		return s.Name, "the installation"
	case Membership:
		return string(Membership), "the domain " + s.Domain.ID
	case Catalog:
		return s.Name, "the domain " + s.Domain.ID
	case Ownership:
		return string(Ownership), BundleWords(s.Domain, s.Bundle)
	}
	isOnItself := r.assetType == access.DomainAsset && s.Bundle.Type == iomete.DomainBundle || r.assetType == namespaceAsset && s.Bundle.Namespace.Name != ""
	if isOnItself {
		return r.permission, BundleWords(s.Domain, s.Bundle)
	}
	return r.permission, r.assetType + " in " + BundleWords(s.Domain, s.Bundle)
}

// BundleWords names a bundle for a reader. In a domain without an id, the bundle's name must say all that is known.
func BundleWords(d *inventory.Domain, b *inventory.Bundle) string {
	switch ns := b.Namespace; {
	case d.ID == "":
		return b.Name
	case b.Type == iomete.DomainBundle:
		return "the domain " + d.ID
	case ns.Name != "" && ns.DataPlane != "" && ns.DataPlane != iomete.DefaultDataPlane:
		return "the namespace " + ns.Name + " (data plane " + ns.DataPlane + ") of the domain " + d.ID
	case ns.Name != "":
		return "the namespace " + ns.Name + " of the domain " + d.ID
	case d.HasTwin(*b):
		return "the bundle " + b.Name + " (" + b.ID + ") of the domain " + d.ID
	}
	return "the bundle " + b.Name + " of the domain " + d.ID
}

// ActorWords names a user or a group for a reader.
func ActorWords(a access.Actor) string { return "the " + strings.ToLower(string(a.Type)) + " " + a.ID }

func (w oneWay) reason(s *Source, user string, sourceDiffers bool) string {
	after := w.without.inst
	switch {
	case w.direction == Gain:
		return s.reasonForGain()
	case after.Missing[access.Actor{Type: access.User, ID: user}]:
		return "the user is deleted"
	case after.Missing[s.Actor]:
		return ActorWords(s.Actor) + " is deleted"
	case !sourceDiffers:
		return "by leaving " + ActorWords(s.Actor)
	}
	return s.reasonForLoss(after)
}

func (s *Source) reasonForGain() string {
	switch isThroughDomain := s.OwnsDomain && (s.Bundle == nil || s.Bundle.Type != iomete.DomainBundle); {
	case s.Actor.Type == access.Group && isThroughDomain:
		return "through " + ActorWords(s.Actor) + ", which owns the domain"
	case s.Actor.Type == access.Group:
		return "through " + ActorWords(s.Actor)
	case isThroughDomain:
		return "as the owner of the domain"
	case s.Kind == Ownership:
		return "named as the owner"
	case s.Kind == Membership:
		return "added directly"
	case s.Kind == Catalog:
		return "as a member of the domain"
	case s.Kind == AdminRole:
		return "the user is given the role"
	}
	return "granted directly"
}

// reasonForLoss says what has become of a source that the later inventory lacks.
func (s *Source) reasonForLoss(after inventory.Installation) string {
	if s.Kind == AdminRole {
		return "the role is taken from " + s.holderWords()
	}
	d := after.FindDomain(s.Domain.ID)
	if d == nil {
		return "the domain is deleted"
	}
	var b *inventory.Bundle
	if s.Bundle != nil {
		b = d.FindBundle(s.Bundle.ID)
	}
	switch {
	case s.Bundle != nil && b == nil && s.Bundle.Namespace.Name != "":
		return "the namespace is taken from the domain"
	case s.Bundle != nil && b == nil:
		return "the bundle is deleted"
	case s.Kind == Permission:
		return "revoked from " + s.holderWords()
	case s.Kind == Catalog && !slices.Contains(d.Catalogs, s.Name):
		return "the catalog is taken from the domain"
	case s.OwnsDomain:
		return "the domain passes to " + ActorWords(d.Own().Owner)
	case s.Kind == Ownership:
		return "the bundle passes to " + ActorWords(b.Owner)
	}
	return s.holderWords() + " is removed from the domain"
}

// holderWords does not name a user, so that people with the same change can be folded.
func (s *Source) holderWords() string {
	if s.Actor.Type == access.User {
		return "the user"
	}
	return ActorWords(s.Actor)
}
