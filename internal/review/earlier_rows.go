package review

import (
	"fmt"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// bundleInRows is what the rows say of one bundle.
type bundleInRows struct {
	domain, name string
	owners       map[access.Actor]bool
	grants       map[access.Actor]map[string][]string
}

func (e *Earlier) addRow(row Row) error {
	e.rows++
	if slices.Contains([]string{row.User, row.Domain, row.BundleID, row.AssetType, row.Permission}, "") || row.Via != ViaGrant && row.Via != ViaOwner {
		return fmt.Errorf("row %d of its access is not whole", e.rows)
	}
	actor := access.NewActor(access.User, row.User)
	e.people[actor.ID] = true
	if row.Group != nil {
		e.memberships[[2]string{*row.Group, actor.ID}] = true
		actor = access.NewActor(access.Group, *row.Group)
	}
	b := e.bundles[row.BundleID]
	if b == nil {
		b = &bundleInRows{domain: row.Domain, name: row.Bundle, owners: map[access.Actor]bool{}, grants: map[access.Actor]map[string][]string{}}
		e.bundles[row.BundleID] = b
	}
	if row.Via == ViaOwner {
		b.owners[actor] = true
		return nil
	}
	if b.grants[actor] == nil {
		b.grants[actor] = map[string][]string{}
	}
	if names := b.grants[actor][row.AssetType]; !slices.Contains(names, row.Permission) {
		b.grants[actor][row.AssetType] = append(names, row.Permission)
	}
	return nil
}

// domainsInRows works out the domains of a review of release 0.2.0, in which a domain's owner has rows on all its bundles.
func (e *Earlier) domainsInRows(now inventory.Installation) []savedDomain {
	byDomain := map[string][]savedBundle{}
	for _, id := range slices.Sorted(maps.Keys(e.bundles)) {
		inRows := e.bundles[id]
		b := savedBundle{ID: id, Name: inRows.name, Type: iomete.ResourceBundle}
		if _, current := now.FindBundle(id); current != nil {
			b.Type, b.Namespace = current.Type, current.Namespace.Name
		} else if d := now.FindDomain(inRows.domain); inRows.name == inRows.domain && (d == nil || d.Own().ID == "") {
			b.Type = iomete.DomainBundle
		}
		if bundles := byDomain[inRows.domain]; b.Type == iomete.DomainBundle {
			byDomain[inRows.domain] = slices.Insert(bundles, 0, b)
		} else {
			byDomain[inRows.domain] = append(bundles, b)
		}
	}
	return convert(slices.Sorted(maps.Keys(byDomain)), func(id string) savedDomain {
		bundles := byDomain[id]
		var domainOwner access.Actor
		for i, b := range bundles {
			bundles[i].Owner = domainOwner
			for _, owner := range access.Actors(e.bundles[b.ID].owners) {
				if owner != domainOwner {
					bundles[i].Owner = owner
				}
			}
			if b.Type == iomete.DomainBundle {
				domainOwner = bundles[i].Owner
			}
		}
		return savedDomain{ID: id, Bundles: bundles}
	})
}
