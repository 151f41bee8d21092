package provider

import (
	"iter"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
)

type bundlePolicyModel struct {
	ID       types.String `tfsdk:"id"`
	BundleID types.String `tfsdk:"bundle_id"`
	Users    types.Map    `tfsdk:"users"`
	Groups   types.Map    `tfsdk:"groups"`
}

// bundlePolicyEntry is one key of users or groups.
type bundlePolicyEntry struct {
	actor       access.Actor
	spelling    string
	permissions types.Map
}

func (e bundlePolicyEntry) path() path.Path {
	if e.actor.Type == access.User {
		return path.Root("users").AtMapKey(e.spelling)
	}
	return path.Root("groups").AtMapKey(e.spelling)
}

func (m bundlePolicyModel) entries() iter.Seq[bundlePolicyEntry] {
	return func(yield func(bundlePolicyEntry) bool) {
		for i, actorType := range []access.ActorType{access.User, access.Group} {
			for name, permissions := range elements[types.Map]([]types.Map{m.Users, m.Groups}[i]) {
				if !yield(bundlePolicyEntry{access.NewActor(actorType, name), name, permissions}) {
					return
				}
			}
		}
	}
}

// grants has a key for every listed actor, even one that is to hold nothing.
func (m bundlePolicyModel) grants() access.Grants {
	all := access.Grants{}
	for e := range m.entries() {
		all[e.actor] = permissionsOf(e.permissions)
	}
	return all
}

// fromAPI returns m as it is when the server holds held. Spellings stay, and so do entries that list nothing.
func (m bundlePolicyModel) fromAPI(held iomete.BundleGrants) bundlePolicyModel {
	values := map[access.ActorType]map[string]attr.Value{access.User: {}, access.Group: {}}
	listed := map[access.Actor]bool{}
	for e := range m.entries() {
		listed[e.actor] = true
		if h := held[e.actor]; h.Permissions.Equal(permissionsOf(e.permissions)) {
			values[e.actor.Type][e.spelling] = e.permissions
		} else if h.Holds() {
			values[e.actor.Type][e.spelling] = permissionsValue(h.Permissions, e.permissions)
		}
	}
	for a, h := range held {
		if h.Holds() && !listed[a] {
			values[a.Type][a.ID] = permissionsValue(h.Permissions, types.Map{})
		}
	}
	value := func(entries map[string]attr.Value, like types.Map) types.Map {
		if len(entries) == 0 && like.IsNull() {
			return types.MapNull(permissionsType)
		}
		return types.MapValueMust(permissionsType, entries)
	}
	m.ID, m.Users, m.Groups = m.BundleID, value(values[access.User], m.Users), value(values[access.Group], m.Groups)
	return m
}
