package impact

import (
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

func bundleObject(id string) effective.Object { return effective.Object{Type: kind.Bundle, Parent: id} }

func grantObject(bundleID string, a access.Actor) effective.Object {
	return effective.Object{Type: kind.BundlePermission, Parent: bundleID, Actor: a}
}

// newBundleID stands for an id that the apply will give. No real id has a space.
func newBundleID(b *statefile.Block) string { return "of " + b.Address }

// writeParent creates a group, a domain or a bundle, or changes an owner.
func (o *overlay) writeParent(b *statefile.Block, v *statefile.Values) {
	if b.Type == kind.Group {
		o.UpdateGroup(v.Name, func(g *inventory.Group) { g.MembersRead = true })
		return
	}
	if b.Updates {
		if _, bundle := o.FindBundle(b.Before.BundleID); bundle == nil {
			o.absent[b] = "bundle"
		} else if b.Type != kind.DomainNamespace {
			o.record(b, bundleObject(bundle.ID))
			bundle.Owner = v.Actor
		}
		return
	}
	bundle := inventory.Bundle{
		Bundle: iomete.Bundle{ID: newBundleID(b), Domain: v.Domain, Name: v.Name, Type: iomete.ResourceBundle, Owner: v.Actor},
		Held:   iomete.BundleGrants{},
	}
	o.record(b, bundleObject(bundle.ID))
	if b.Type == kind.Domain {
		if isKnown(v.Domain) && o.FindDomain(v.Domain) != nil {
			o.duplicate = b
		}
		bundle.Type = iomete.DomainBundle
		o.Domains = append(o.Domains, inventory.Domain{ID: v.Domain, MembersRead: true, Bundles: []inventory.Bundle{bundle}})
	} else if d := o.domainOf(b); d != nil {
		if b.Type == kind.DomainNamespace {
			bundle.Namespace = iomete.Namespace{Name: v.Name, DataPlane: v.DataPlane}
		}
		d.Bundles = append(d.Bundles, bundle)
	}
}

func (o *overlay) deleteBundle(b *statefile.Block, id string) {
	d, bundle := o.FindBundle(id)
	if bundle == nil {
		return
	}
	o.record(b, bundleObject(id))
	for holder := range bundle.Held {
		o.record(b, grantObject(id, holder))
	}
	d.Bundles = slices.DeleteFunc(d.Bundles, func(other inventory.Bundle) bool { return other.ID == id })
}

func (o *overlay) revoke(b *statefile.Block, v *statefile.Values) {
	_, bundle := o.FindBundle(v.BundleID)
	for holder := range v.Grants {
		if o.record(b, grantObject(v.BundleID, holder)); bundle != nil {
			delete(bundle.Held, holder)
		}
	}
}

// grant leaves alone the entries that an update does not change. If the server holds something else there, the apply stops.
func (o *overlay) grant(b *statefile.Block, v *statefile.Values) {
	bundle := o.bundleOf(b)
	if bundle == nil {
		o.absent[b] = "bundle"
		return
	}
	for holder, permissions := range v.Grants {
		if b.Updates {
			if before, wasListed := b.Before.Grants[holder]; wasListed && before.Equal(permissions) {
				continue
			}
		}
		if b.Type == kind.BundlePermission && b.Creates { // it never takes the place of a grant that is there
			permissions = permissions.Union(bundle.Held[holder].Permissions)
		}
		o.record(b, grantObject(bundle.ID, holder))
		bundle.Held[holder] = iomete.ActorGrants{Permissions: permissions}
	}
	for holder := range bundle.Held {
		if _, isListed := v.Grants[holder]; b.Type == kind.BundlePolicy && !isListed && holder != bundle.Owner {
			o.record(b, grantObject(bundle.ID, holder))
			delete(bundle.Held, holder)
		}
	}
}

// bundleOf returns the bundle that a block grants on, or nil. One that cannot be told is the block's own, in a domain without an id.
func (o *overlay) bundleOf(b *statefile.Block) *inventory.Bundle {
	id := b.After.BundleID
	if len(b.NewBundles) == 1 {
		id = newBundleID(b.NewBundles[0])
	}
	if id != access.Unknown {
		_, bundle := o.FindBundle(id)
		return bundle
	}
	bundle := untoldBundle(b)
	bundle.ID, bundle.Held = newBundleID(b), iomete.BundleGrants{}
	d := o.ensureDomain("")
	d.Bundles = append(d.Bundles, bundle)
	return &d.Bundles[len(d.Bundles)-1]
}

// untoldBundle returns the bundle of a grant whose plan does not say which it is. Its name says all that is known.
func untoldBundle(grant *statefile.Block) (bundle inventory.Bundle) {
	makers := grant.NewBundles
	if len(makers) == 0 {
		bundle.Name = "a bundle " + access.Unknown
		return bundle
	}
	first := makers[0]
	isOneType, isOneDomain, blocks := true, true, []string{first.Block}
	for _, b := range makers {
		isOneType, isOneDomain = isOneType && b.Type == first.Type, isOneDomain && b.After.Domain == first.After.Domain
		if !slices.Contains(blocks, b.Block) {
			blocks = append(blocks, b.Block)
		}
	}
	noun := "bundle"
	if isOneType && first.Type == kind.Domain {
		noun, bundle.Type = "domain", iomete.DomainBundle
	} else if isOneType && first.Type == kind.DomainNamespace {
		noun, bundle.Namespace.Name = "namespace", first.After.Name
	}
	bundle.Name = "a new " + noun + " of " + strings.Join(blocks, " or ")
	if grant.Address != grant.Block { // its key tells the reader which, and keeps two teams from being folded into one
		bundle.Name = "the new " + noun + " of " + grant.Address
	}
	if isOneDomain {
		bundle.Name += " in the domain " + first.After.Domain
	}
	return bundle
}
