package impact

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

// overlay is an inventory as the apply would leave it.
type overlay struct {
	inventory.Installation
	causes map[effective.Object][]string // each object that the plan changes, with the addresses of the blocks that do so
	absent map[*statefile.Block]string   // the blocks that write to something that the inventory lacks, and what that is

	duplicate *statefile.Block // one that creates a domain which the inventory has, as after the apply
}

// lay lays the blocks of a plan over a copy of the inventory.
func lay(blocks []*statefile.Block, live inventory.Installation) *overlay {
	o := &overlay{Installation: live.Clone(), causes: map[effective.Object][]string{}, absent: map[*statefile.Block]string{}}
	// The provider never deletes what another block of the same apply has made, so the deletions can come first.
	for _, b := range blocks {
		if b.Deletes {
			o.delete(b, b.Before)
		}
	}
	for _, types := range [][]*kind.Type{{kind.Group, kind.Domain}, {kind.Bundle, kind.DomainNamespace}} { // what others refer to
		for _, b := range blocks {
			if (b.Creates || b.Updates) && slices.Contains(types, b.Type) {
				o.writeParent(b, b.After)
			}
		}
	}
	for _, b := range blocks {
		if b.Creates || b.Updates {
			o.write(b, b.After)
		}
	}
	return o
}

func (o *overlay) record(b *statefile.Block, object effective.Object) {
	if !slices.Contains(o.causes[object], b.Address) {
		o.causes[object] = append(o.causes[object], b.Address)
	}
}

func memberObject(domainID string, a access.Actor) effective.Object {
	return effective.Object{Type: kind.DomainMember, Parent: domainID, Actor: a}
}

func catalogObject(domainID, name string) effective.Object {
	return effective.Object{Type: kind.DomainCatalog, Parent: domainID, Name: name}
}

// delete passes over what is gone already, since Terraform plans the deletion of a removed block before it refreshes.
func (o *overlay) delete(b *statefile.Block, v *statefile.Values) {
	d := o.FindDomain(v.Domain)
	switch b.Type {
	case kind.Domain:
		o.deleteDomain(b, d)
	case kind.Bundle, kind.DomainNamespace:
		o.deleteBundle(b, v.BundleID)
	case kind.BundlePermission, kind.BundlePolicy:
		o.revoke(b, v)
	case kind.DomainMember:
		if o.record(b, memberObject(v.Domain, v.Actor)); d != nil {
			d.Members = without(d.Members, v.Actor)
		}
	case kind.DomainCatalog:
		if o.record(b, catalogObject(v.Domain, v.Name)); d != nil {
			d.Catalogs = without(d.Catalogs, v.Name)
		}
	case kind.Group:
		o.record(b, effective.Object{Type: kind.Group, Name: v.Name})
		for _, member := range o.Groups[v.Name].Members {
			o.record(b, effective.GroupMember(v.Name, member))
		}
		o.MarkMissing(access.NewActor(access.Group, v.Name))
	case kind.GroupMember:
		o.record(b, effective.GroupMember(v.Name, v.Actor.ID))
		if _, exists := o.Groups[v.Name]; exists {
			o.UpdateGroup(v.Name, func(g *inventory.Group) { g.Members = without(g.Members, v.Actor.ID) })
		}
	default:
		o.removePolicy(b, v.Policy)
	}
}

func (o *overlay) deleteDomain(b *statefile.Block, d *inventory.Domain) {
	if d == nil {
		return
	}
	for len(d.Bundles) > 0 {
		o.deleteBundle(b, d.Bundles[0].ID)
	}
	for _, member := range d.Members {
		o.record(b, memberObject(d.ID, member))
	}
	for _, name := range d.Catalogs {
		o.record(b, catalogObject(d.ID, name))
	}
	id := d.ID
	o.Domains = slices.DeleteFunc(o.Domains, func(other inventory.Domain) bool { return other.ID == id })
}

func (o *overlay) write(b *statefile.Block, v *statefile.Values) {
	switch b.Type {
	case kind.BundlePermission, kind.BundlePolicy:
		o.grant(b, v)
	case kind.DomainMember:
		if d := o.domainOf(b); d != nil {
			o.record(b, memberObject(d.ID, v.Actor))
			d.Members = append(without(d.Members, v.Actor), v.Actor)
		}
	case kind.DomainCatalog:
		if d := o.domainOf(b); d != nil {
			o.record(b, catalogObject(d.ID, v.Name))
			d.Catalogs = append(without(d.Catalogs, v.Name), v.Name)
		}
	case kind.GroupMember:
		if isKnown(v.Name) {
			o.record(b, effective.GroupMember(v.Name, v.Actor.ID))
			o.AddGroupMember(v.Name, v.Actor.ID)
		}
	case kind.DataAccessPolicy, kind.DataMaskPolicy, kind.RowFilterPolicy:
		if b.Updates && !o.removePolicy(b, b.Before.Policy) {
			o.absent[b] = "policy"
		}
		o.record(b, effective.DataPolicy(v.Policy))
		o.DataPolicies = append(o.DataPolicies, v.Policy)
	}
}

// domainOf returns the domain that a block writes to, or nil. All domains whose ids are unknown count as one.
func (o *overlay) domainOf(b *statefile.Block) *inventory.Domain {
	if b.After.Domain == access.Unknown {
		return o.ensureDomain(access.Unknown)
	}
	d := o.FindDomain(b.After.Domain)
	if d == nil {
		o.absent[b] = "domain"
	}
	return d
}

func (o *overlay) ensureDomain(id string) *inventory.Domain {
	if o.FindDomain(id) == nil {
		o.Domains = append(o.Domains, inventory.Domain{ID: id, MembersRead: true})
	}
	return o.FindDomain(id)
}

func (o *overlay) removePolicy(b *statefile.Block, p datapolicy.Policy) (existed bool) {
	i := policyIndex(o.Installation, p)
	if i >= 0 {
		o.record(b, effective.DataPolicy(o.DataPolicies[i]))
		o.DataPolicies = slices.Delete(o.DataPolicies, i, i+1)
	}
	return i >= 0
}

func policyIndex(inst inventory.Installation, p datapolicy.Policy) int {
	return slices.IndexFunc(inst.DataPolicies, func(other datapolicy.Policy) bool { return other.Kind == p.Kind && other.ID == p.ID })
}

func isDataPolicy(b *statefile.Block) bool {
	return valuesOf(b)[0].Policy.Kind.Type() == b.Type
}

func without[T comparable](all []T, one T) []T {
	return slices.DeleteFunc(all, func(other T) bool { return other == one })
}
