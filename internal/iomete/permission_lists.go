package iomete

import (
	"context"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// PermissionList maps the permission names of one asset type to their descriptions.
type PermissionList map[string]string

// permissionJSON is an entry of a permission list: a bare name, or an object with the name in one of its fields.
type permissionJSON struct {
	raw   string
	texts map[string]string // its text fields, by their names in lower case
}

func (p *permissionJSON) UnmarshalJSON(data []byte) error {
	p.raw, p.texts = string(data), map[string]string{}
	fields := map[string]json.RawMessage{"name": data}
	if !strings.HasPrefix(p.raw, `"`) {
		clear(fields)
		if err := json.Unmarshal(data, &fields); err != nil {
			return err
		}
	}
	for field, value := range fields {
		var text string
		if json.Unmarshal(value, &text) == nil {
			p.texts[strings.ToLower(field)] = text
		}
	}
	return nil
}

func (p permissionJSON) MissingField() string { return "" } // nameField judges the entries together
func (p permissionJSON) Key() string          { return p.raw }
func (p permissionJSON) ListFields() []string { return []string{"permissions", "actions"} }

var permissionName = regexp.MustCompile(`^[A-Z][A-Z0-9_]*$`)

// nameField returns the field that holds a different permission name in each entry, or "".
// A field that all entries share, such as the asset type, is thus never taken for the name.
func nameField(entries []permissionJSON, assetType string) string {
	likeliest := []string{"name", "value", "id", "key", "code"}
	for _, field := range append(likeliest, slices.Sorted(maps.Keys(entries[0].texts))...) {
		names := map[string]bool{}
		for _, entry := range entries {
			if name := entry.texts[field]; permissionName.MatchString(name) && name != assetType {
				names[name] = true
			}
		}
		if len(names) == len(entries) {
			return field
		}
	}
	return ""
}

// PermissionList returns the permissions that can be granted on an asset type.
// NotFound means that the server lists none, and Unexpected that its list cannot be read.
func (c *Client) PermissionList(ctx context.Context, assetType string) (PermissionList, error) {
	return c.permissionLists.of(assetType).read(ctx, thisRun, func() (PermissionList, error) {
		r := getPermissionList.at(assetType).ShortList().BestEffort()
		entries, err := rest.List[permissionJSON](ctx, c.rest, r)
		if rest.SaysMissing(err) || err == nil && len(entries) == 0 {
			return nil, failure.Errorf(failure.NotFound, "IOMETE lists no permissions for the asset type %q. Asset types are written like DOMAIN or SPARK_JOB", assetType)
		} else if err != nil {
			return nil, err
		}
		field := nameField(entries, assetType)
		if field == "" {
			return nil, failure.Errorf(failure.Unexpected, "%s answered without a field that holds names such as VIEW", r)
		}
		list := PermissionList{}
		for _, entry := range entries {
			list[entry.texts[field]] = entry.description(field)
		}
		return list, nil
	})
}

func (p permissionJSON) description(nameField string) string {
	for _, field := range []string{"description", "label", "name"} {
		if field != nameField && p.texts[field] != "" {
			return p.texts[field]
		}
	}
	return ""
}
