package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
)

type groupLookupModel struct {
	Name    types.String `tfsdk:"name"`
	Members types.Set    `tfsdk:"members"`
	Origin  types.String `tfsdk:"origin"`
}

func groupDataSource() datasource.DataSource {
	return &dataSource[groupLookupModel]{
		typeName: "iomete_group",
		doc:      "One group, with its members. It is an error if there is none of that name. Reading it needs any admin role.",
		attributes: map[string]schema.Attribute{
			"name":    argument(validActorName, kind.GroupNameDoc),
			"members": namesResult("The usernames of its members."),
			"origin":  textResult("`IOMETE` for a group that is kept in IOMETE, and `LDAP` or `IDP` for one that is synced from a directory."),
		},
		read: func(ctx context.Context, c *iomete.Client, m *groupLookupModel) (_, err error) {
			g, err := c.GroupWithOrigin(ctx, m.Name.ValueString())
			if err != nil {
				return nil, err
			}
			members, err := c.GroupMembers(ctx, g.Name)
			m.Members, m.Origin = nameSet(members), textValue(g.Origin, m.Origin)
			return nil, err
		},
	}
}
