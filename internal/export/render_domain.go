package export

import (
	"cmp"
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
)

const bundleLookUp = "data.iomete_bundle"

// domainFile is the file of one domain.
type domainFile struct {
	*part
	domain    inventory.Domain
	domainID  expression
	bundleIDs map[string]expression // references to the bundles of the resources written so far
}

func (f *domainFile) render() {
	d := f.domain
	f.bundleIDs = map[string]expression{}
	if d.Settings != nil && !f.State.Manages(kind.Domain, d.ID) {
		f.renderSettings(*d.Settings)
	}
	inDomain := field{"domain_id", f.domainID}
	for _, a := range d.Members {
		f.unlessManaged(kind.DomainMember, kind.DomainMember.ActorID(d.ID, a), []string{d.ID, a.ID}, withActor(inDomain, a)...)
	}
	for _, ns := range d.Namespaces {
		f.renderNamespace(ns)
	}
	for _, name := range d.Catalogs {
		f.unlessManaged(kind.DomainCatalog, kind.DomainCatalog.ID(d.ID, name), []string{d.ID, name}, inDomain, field{"catalog", text(name)})
	}
	for _, b := range d.Bundles {
		if b.IsResource {
			f.renderBundle(b)
		}
		f.renderGrants(b, sync.OnceValue(func() field { return field{"bundle_id", f.bundleID(b)} }))
	}
}

func (f *domainFile) renderSettings(d iomete.Domain) {
	fields := []field{{"id", text(d.ID)}, {"name", text(d.Name)}}
	fields = slices.Concat(fields, ifSet("description", d.Description), ifSet("color_hex", d.Color))
	if d.IsPrivate() {
		fields = append(fields, field{"private", "true"})
	}
	label := f.labels.ofDomain(kind.Domain.Name, d.ID)
	f.resource(kind.Domain, label, d.ID, append(fields, field{"owner", ownerObject(d.Owner)})...)
	f.domainID, f.bundleIDs[d.BundleID] = reference(kind.Domain.Name, label, "id"), reference(kind.Domain.Name, label, "bundle_id")
}

func (f *domainFile) renderNamespace(ns iomete.Namespace) {
	fields := []field{{"domain_id", f.domainID}, {"namespace", text(ns.Name)}}
	names := []string{f.domain.ID, ns.Name}
	if ns.DataPlane != iomete.DefaultDataPlane {
		fields, names = append(fields, field{"data_plane", text(ns.DataPlane)}), append(names, ns.DataPlane)
	}
	if label := f.unlessManaged(kind.DomainNamespace, kind.DomainNamespace.ID(f.domain.ID, ns.DataPlane, ns.Name), names, fields...); label != "" {
		f.bundleIDs[ns.BundleID] = reference(kind.DomainNamespace.Name, label, "bundle_id")
	}
}

func (f *domainFile) renderBundle(b inventory.Bundle) {
	fields := slices.Concat([]field{{"domain_id", f.domainID}, {"name", text(b.Name)}}, ifSet("description", b.Description))
	if label := f.unlessManaged(kind.Bundle, b.ID, f.namesOf(b), append(fields, field{"owner", ownerObject(b.Owner)})...); label != "" {
		f.bundleIDs[b.ID] = reference(kind.Bundle.Name, label, "id")
	}
}

// namesOf returns the names that start the label of a bundle, and of each grant on it.
func (f *domainFile) namesOf(b inventory.Bundle) []string {
	if b.Type == iomete.DomainBundle {
		return []string{f.domain.ID}
	}
	return []string{f.domain.ID, cmp.Or(b.Namespace.Name, b.Name)}
}

// bundleID returns the way to a bundle's id: a resource of this file, else a look-up, else the id itself.
// It never refers to a block of a given state, which may be in a child module or in another root.
func (f *domainFile) bundleID(b inventory.Bundle) expression {
	if ref, written := f.bundleIDs[b.ID]; written {
		return ref
	}
	isNamesake := func(other inventory.Bundle) bool { return other.ID != b.ID && other.Name == b.Name }
	switch {
	case b.Type == iomete.DomainBundle:
		return f.lookUp(f.labels.ofDomain(bundleLookUp, f.domain.ID))
	case b.IsResource && !slices.ContainsFunc(f.domain.Bundles, isNamesake):
		return f.lookUp(f.labels.of(bundleLookUp, b.ID, f.namesOf(b)...), field{"name", text(b.Name)})
	case f.canLookUp(b.Namespace):
		fields := append(ifSet("namespace", b.Namespace.Name), ifSet("data_plane", b.Namespace.DataPlane)...)
		return f.lookUp(f.labels.of(bundleLookUp, b.ID, f.namesOf(b)...), fields...)
	}
	return text(b.ID)
}

// canLookUp reports whether the namespace's name, with its data plane if that is known, finds it alone.
func (f *domainFile) canLookUp(ns iomete.Namespace) bool {
	isNamesake := func(other inventory.Bundle) bool { return other.Namespace.Name == ns.Name && other.Namespace != ns }
	isAmbiguous := ns.DataPlane == "" && slices.ContainsFunc(f.domain.Bundles, isNamesake)
	return inventory.CheckSpelling(ns.Name) == nil && !isAmbiguous
}

// lookUp spells out the domain's id. With a reference, any change to the domain would put off
// the look-up until the apply, and so replace every grant on the bundle.
func (f *domainFile) lookUp(label string, fields ...field) expression {
	f.blocks = append(f.blocks, block("data", kind.Bundle.Name, label, append([]field{{"domain_id", text(f.domain.ID)}}, fields...)...))
	return reference(bundleLookUp, label, "id")
}

func ifSet(name, value string) []field {
	if value == "" {
		return nil
	}
	return []field{{name, text(value)}}
}

func withActor(scope field, a access.Actor) []field {
	return []field{scope, {"actor_type", text(string(a.Type))}, {"actor_id", text(a.ID)}}
}
