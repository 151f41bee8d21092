package inventory

import (
	"maps"
	"slices"

	"terraform-provider-iomete/internal/iomete"
)

// Clone returns a copy in which any list or map can be changed. A grant's permissions, a domain's
// Settings and the inside of a data policy are shared, so replace those whole.
func (inst Installation) Clone() Installation {
	inst.DataPolicies, inst.LeftOut = slices.Clone(inst.DataPolicies), slices.Clone(inst.LeftOut)
	inst.Domains = slices.Clone(inst.Domains)
	for i, d := range inst.Domains {
		inst.Domains[i] = d.clone()
	}
	inst.Users, inst.Groups, inst.Missing = maps.Clone(inst.Users), maps.Clone(inst.Groups), maps.Clone(inst.Missing)
	for name, u := range inst.Users {
		u.AdminRoles = slices.Clone(u.AdminRoles)
		inst.Users[name] = u
	}
	for name, g := range inst.Groups {
		g.Members, g.AdminRoles = slices.Clone(g.Members), slices.Clone(g.AdminRoles)
		inst.Groups[name] = g
	}
	return inst
}

func (d Domain) clone() Domain {
	d.Members, d.Namespaces, d.Catalogs = slices.Clone(d.Members), slices.Clone(d.Namespaces), slices.Clone(d.Catalogs)
	d.Bundles, d.LeftOut = slices.Clone(d.Bundles), slices.Clone(d.LeftOut)
	for i, b := range d.Bundles {
		d.Bundles[i].Held = make(iomete.BundleGrants, len(b.Held))
		maps.Copy(d.Bundles[i].Held, b.Held)
	}
	return d
}
