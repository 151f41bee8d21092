package export

import (
	"fmt"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
)

// renderGrants calls bundleID only if it writes something, so that no look-up goes unused.
func (f *domainFile) renderGrants(b inventory.Bundle, bundleID func() field) {
	grants, held := access.Grants{}, iomete.BundleGrants{}
	for _, a := range b.Held.Holders() {
		if !f.State.ManagesGrant(b.ID, a, b.Owner) {
			grants[a], held[a] = b.Held[a].Permissions, b.Held[a]
			f.granted.add(grants[a])
		}
	}
	if hidden := held.HiddenWarning(b.String()); hidden != nil {
		f.notes = append(f.notes, failure.Sentence(hidden)+" They are written as holding nothing. Remove them to revoke their grants.")
	}

	if f.Authoritative && !f.State.Manages(kind.BundlePolicy, b.ID) {
		if obstacle := f.obstacleToPolicy(b, grants); obstacle == "" {
			grants = f.renderPolicy(b, bundleID(), grants)
		} else if len(grants) > 0 || b.LacksGrants {
			f.notes = append(f.notes, fmt.Sprintf("The bundle %.100q of %s gets one resource for each grant instead of a policy, because %s.",
				b.Name, f.domain.ID, obstacle))
		}
	}
	for _, a := range access.Actors(grants) {
		fields := append(withActor(bundleID(), a), field{"permissions", permissionsObject(grants[a])})
		f.unlessManaged(kind.BundlePermission, kind.BundlePermission.ActorID(b.ID, a), append(f.namesOf(b), a.ID), fields...)
	}
}

// obstacleToPolicy says why the bundle cannot have a policy, or returns "".
func (f *domainFile) obstacleToPolicy(b inventory.Bundle, grants access.Grants) string {
	switch {
	case f.State.HasGrantsOn(b.ID):
		return "a state already manages grants on it one by one"
	case b.LacksGrants:
		return "a policy would revoke the grant that is left out"
	case grants.Count() > access.MaxBundlePolicyNames:
		return fmt.Sprintf("it has over %d permission names", access.MaxBundlePolicyNames)
	}
	return ""
}

// renderPolicy returns what it leaves to a resource of its own: the owner's grant, which a policy does not import.
func (f *domainFile) renderPolicy(b inventory.Bundle, bundleID field, grants access.Grants) (rest access.Grants) {
	entries := map[access.ActorType][]field{}
	for _, a := range access.Actors(grants) {
		if a == b.Owner {
			rest = access.Grants{a: grants[a]}
		} else {
			entries[a.Type] = append(entries[a.Type], field{a.ID, permissionsObject(grants[a])})
		}
	}
	fields := []field{bundleID}
	if users := entries[access.User]; users != nil {
		fields = append(fields, field{"users", object(users...)})
	}
	if groups := entries[access.Group]; groups != nil {
		fields = append(fields, field{"groups", object(groups...)})
	}
	f.unlessManaged(kind.BundlePolicy, b.ID, f.namesOf(b), fields...)
	return rest
}
