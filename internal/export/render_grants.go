package export

import (
	"fmt"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

func (f *domainFile) renderGrants(b bundle, label string, bundleID field) {
	if hidden := b.held.HiddenWarning(b.ID); hidden != nil {
		f.notes = append(f.notes, failure.Sentence(hidden)+" They are written as holding nothing. Remove them to revoke their grants.")
	}
	grants, complete := access.Grants{}, true
	for _, a := range b.held.Holders() {
		names := []string{a.ID}
		for _, asset := range b.held[a].Permissions.AssetTypes() {
			names = append(append(names, asset), b.held[a].Permissions[asset]...)
		}
		if err := unwritable(names...); err != nil {
			f.leaveOut(fmt.Sprintf("a grant on the bundle %.100q", b.Name), err)
			complete = false
			continue
		}
		grants[a] = b.held[a].Permissions
	}

	noPolicy := fmt.Sprintf("The bundle %.100q of %s gets one resource for each grant instead of a policy, because ", b.Name, f.id)
	switch {
	case !f.authoritative:
	case !complete:
		f.notes = append(f.notes, noPolicy+"a policy would revoke the grant that is left out.")
	case grants.Count() > access.MaxPolicyNames:
		f.notes = append(f.notes, noPolicy+fmt.Sprintf("it has over %d permission names.", access.MaxPolicyNames))
	default:
		grants = f.renderPolicy(b, label, bundleID, grants)
	}
	for _, a := range access.Actors(grants) {
		fields := append(withActor(bundleID, a), field{"permissions", permissionsObject(grants[a])})
		f.labelled("iomete_bundle_permission", actorLabel(label, a), access.ScopedID(b.ID, a), fields...)
	}
}

// renderPolicy returns what it leaves to a resource of its own: the owner's grant, which a policy does not import.
func (f *domainFile) renderPolicy(b bundle, label string, bundleID field, grants access.Grants) (rest access.Grants) {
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
	f.labelled("iomete_bundle_policy", label, b.ID, fields...)
	return rest
}
