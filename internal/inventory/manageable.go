package inventory

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/iomete"
)

// CheckSpelling says why a configuration cannot hold one of the names: Terraform
// rewrites all text to Unicode's composed form, and the provider refuses blanks.
func CheckSpelling(names ...string) error {
	for _, name := range names {
		if access.CheckName(name) != nil || !norm.NFC.IsNormalString(name) {
			return fmt.Errorf("a configuration cannot spell %+.100q", name)
		}
	}
	return nil
}

// KeepManageable leaves out all that no resource can import. What remains is what export writes and the list resources list.
func (inst *Installation) KeepManageable() {
	inst.Domains = keep(inst.Domains, inst.leaveOut, func(d Domain) (string, error) { return "a whole domain", access.CheckDomainID(d.ID) })
	inst.DataPolicies = keep(inst.DataPolicies, inst.leaveOut, func(p datapolicy.Policy) (string, error) {
		return p.Title(), checkDataPolicy(p)
	})
	for i := range inst.Domains {
		inst.Domains[i].keepManageable()
	}
}

// keep returns the items that pass the check, and reports the others.
func keep[T any](items []T, leaveOut func(what string, why error), check func(T) (what string, err error)) (kept []T) {
	for _, item := range items {
		if what, err := check(item); err != nil {
			leaveOut(what, err)
		} else {
			kept = append(kept, item)
		}
	}
	return kept
}

func (d *Domain) keepManageable() {
	if d.Settings != nil {
		if err := CheckSpelling(d.Settings.Owner.ID, norm.NFC.String(d.Settings.Name)); err != nil {
			d.leaveOut("the domain itself", err)
			d.Settings = nil
		}
	}
	d.Members = keep(d.Members, d.leaveOut, func(a access.Actor) (string, error) { return "a member", CheckSpelling(a.ID) })
	d.Catalogs = keep(d.Catalogs, d.leaveOut, func(name string) (string, error) { return "a catalog grant", CheckSpelling(name) })
	d.Namespaces = keep(d.Namespaces, d.leaveOut, func(ns iomete.Namespace) (string, error) {
		return "a namespace", CheckSpelling(ns.Name, ns.DataPlane)
	})
	d.Bundles = slices.DeleteFunc(d.Bundles, func(b Bundle) bool { return b.Unreadable })
	d.Bundles = keep(d.Bundles, d.leaveOut, func(b Bundle) (string, error) {
		if errors.Join(access.CheckBundleID(b.ID), CheckSpelling(b.ID)) != nil {
			return fmt.Sprintf("the bundle %.100q and its grants", b.Name), errors.New("its id is not one that can be imported")
		}
		return "", nil
	})
	for i, b := range d.Bundles {
		if err := d.checkResourceBundle(b); b.IsResource && err != nil {
			d.leaveOut(fmt.Sprintf("the bundle %.100q, though not its grants", b.Name), err)
			b.IsResource = false
		}
		d.Bundles[i] = d.withManageableGrants(b)
	}
}

func (d *Domain) checkResourceBundle(b Bundle) error {
	if d.listsNoNamespace && b.looksLikeNamespace() {
		return errors.New("it seems to belong to a namespace that the server does not list to this token")
	}
	return CheckSpelling(b.Name, b.Owner.ID)
}

func (d *Domain) withManageableGrants(b Bundle) Bundle {
	b.Held = maps.Clone(b.Held)
	for _, a := range b.Held.Holders() {
		names := []string{a.ID}
		for _, asset := range b.Held[a].Permissions.AssetTypes() {
			names = append(append(names, asset), b.Held[a].Permissions[asset]...)
		}
		if err := CheckSpelling(names...); err != nil {
			d.leaveOut(fmt.Sprintf("a grant on the bundle %.100q", b.Name), err)
			delete(b.Held, a)
			b.LacksGrants = true
		}
	}
	return b
}

func checkDataPolicy(p datapolicy.Policy) error {
	names := []string{p.Name}
	for _, r := range p.Resources {
		names = slices.Concat(names, r.Databases.Names, r.Tables.Names, r.Columns.Names)
	}
	for _, r := range p.AllRules() {
		names = slices.Concat(names, r.Users, r.Groups, r.Roles)
	}
	return CheckSpelling(names...)
}
