package provider

import (
	"iter"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
)

var (
	namesType       = types.SetType{ElemType: types.StringType}
	permissionsType = types.MapType{ElemType: namesType}
)

// elements ranges over a map in the order of its keys. A null or unknown map has none.
func elements[T attr.Value](m types.Map) iter.Seq2[string, T] {
	return func(yield func(string, T) bool) {
		all := m.Elements()
		for _, key := range slices.Sorted(maps.Keys(all)) {
			if value, isT := all[key].(T); isT && !yield(key, value) {
				return
			}
		}
	}
}

// permissionsOf returns the known part of a permissions value.
func permissionsOf(m types.Map) access.Permissions {
	raw := map[string][]string{}
	for asset, names := range elements[types.Set](m) {
		for _, element := range names.Elements() {
			if name, _ := element.(types.String); known(name) {
				raw[asset] = append(raw[asset], name.ValueString())
			}
		}
	}
	return access.NewPermissions(raw)
}

// permissionsValue returns p as a value. It keeps the empty sets of like, which mean the same as none.
func permissionsValue(p access.Permissions, like types.Map) types.Map {
	sets := map[string]attr.Value{}
	for asset, names := range elements[types.Set](like) {
		if known(names) && len(names.Elements()) == 0 {
			sets[asset] = names
		}
	}
	for asset, names := range p {
		sets[asset] = nameSet(names)
	}
	return types.MapValueMust(namesType, sets)
}

// textValue returns text as a value. Empty text is null, unless like is the empty string.
func textValue(text string, like types.String) types.String {
	if text == "" && (!known(like) || like.ValueString() != "") {
		return types.StringNull()
	}
	return types.StringValue(text)
}
