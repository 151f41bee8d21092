package provider

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
)

type availablePermissionsModel struct {
	AssetType    types.String      `tfsdk:"asset_type"`
	Names        []string          `tfsdk:"names"`
	Descriptions map[string]string `tfsdk:"descriptions"`
}

func availablePermissionsDataSource() datasource.DataSource {
	return &dataSource[availablePermissionsModel]{
		typeName: "iomete_available_permissions",
		doc:      "The permissions that can be granted on one asset type, from the server's permission list.",
		attributes: map[string]schema.Attribute{
			"asset_type": schema.StringAttribute{
				Optional: true, Computed: true, Validators: validAssetType.validators(),
				MarkdownDescription: "An asset type, such as `COMPUTE`, `SPARK_JOB`, `JUPYTER_CONTAINER` or `NAMESPACE`. Defaults to `DOMAIN`.",
			},
			"names":        namesResult("The permission names."),
			"descriptions": mapResult(types.StringType, "A map from each name to its description, which is empty if the server gives none."),
		},
		read: func(ctx context.Context, c *iomete.Client, m *availablePermissionsModel) (_, err error) {
			m.AssetType = types.StringValue(cmp.Or(m.AssetType.ValueString(), access.DomainAsset))
			m.Descriptions, err = c.PermissionList(ctx, m.AssetType.ValueString())
			m.Names = slices.Sorted(maps.Keys(m.Descriptions))
			return nil, err
		},
	}
}
