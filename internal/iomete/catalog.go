package iomete

import (
	"context"
	"encoding/json"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// Catalog maps the permission names of one asset type to their descriptions.
type Catalog map[string]string

// permissionJSON is a bare name, or an object.
type permissionJSON struct{ Name, Description string }

func (p *permissionJSON) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &p.Name) == nil {
		return nil
	}
	type object permissionJSON
	return json.Unmarshal(data, (*object)(p))
}

func (p permissionJSON) MissingField() string { return rest.FirstEmpty("name", p.Name) }
func (p permissionJSON) Key() string          { return p.Name }

// Catalog returns the permissions that can be granted on an asset type. It asks once a run.
func (c *Client) Catalog(ctx context.Context, assetType string) (Catalog, error) {
	catalog, err := c.catalogs.of(assetType).read(ctx, thisRun, func() (Catalog, error) {
		all, err := rest.List[permissionJSON](ctx, c.rest, getCatalog.at(assetType).ShortList().BestEffort())
		if rest.SaysMissing(err) {
			return nil, nil // an answer, and so worth keeping
		}
		catalog := Catalog{}
		for _, p := range all {
			catalog[p.Name] = p.Description
		}
		return catalog, err
	})
	if err == nil && len(catalog) == 0 {
		return nil, failure.Errorf(failure.NotFound, "IOMETE lists no permissions for the asset type %q. Asset types are written like DOMAIN or SPARK_JOB", assetType)
	}
	return catalog, err
}
