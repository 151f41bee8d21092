package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/iomete"
)

type bundleMembersModel struct {
	BundleID types.String `tfsdk:"bundle_id"`
	Users    types.Map    `tfsdk:"users"`
	Groups   types.Map    `tfsdk:"groups"`
}

func bundleMembersDataSource() datasource.DataSource {
	return &dataSource[bundleMembersModel]{
		typeName: "iomete_bundle_members",
		doc: "Every grant on one bundle, shaped as in `iomete_bundle_policy`. An actor whose permissions the server " +
			"will not show, such as a deleted user, is listed with none, and gets a warning.",
		attributes: map[string]schema.Attribute{
			"bundle_id": argument(validBundleID, "The bundle's id."),
			"users":     mapResult(permissionsType, "A map from a username to its permissions."),
			"groups":    mapResult(permissionsType, "A map from a group name to its permissions."),
		},
		read: func(ctx context.Context, c *iomete.Client, m *bundleMembersModel) (warning, err error) {
			held, err := c.BundleGrants(ctx, m.BundleID.ValueString())
			none := types.MapValueMust(permissionsType, nil)
			policy := bundlePolicyModel{Users: none, Groups: none}.fromAPI(held)
			m.Users, m.Groups = policy.Users, policy.Groups
			return held.HiddenWarning(c.BundleName(m.BundleID.ValueString())), err
		},
	}
}
