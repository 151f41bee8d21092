package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/iomete"
)

type currentUserModel struct {
	Username types.String    `tfsdk:"username"`
	Groups   []string        `tfsdk:"groups"`
	Domains  []myDomainModel `tfsdk:"domains"`
}

type myDomainModel struct {
	ID       string       `tfsdk:"id"`
	BundleID types.String `tfsdk:"bundle_id"`
	IsOwner  bool         `tfsdk:"is_owner"`
}

func currentUserDataSource() datasource.DataSource {
	return &dataSource[currentUserModel]{
		typeName: "iomete_current_user",
		doc:      "The user or service account whose token the provider holds.",
		attributes: map[string]schema.Attribute{
			"username": textResult("The username."),
			"groups":   namesResult("The user's groups."),
			"domains": listResult("The domains that the user belongs to, sorted by id.", map[string]schema.Attribute{
				"id":        textResult("The domain's id."),
				"bundle_id": textResult("The domain's own bundle. Null while domain authorization is off."),
				"is_owner":  boolResult("Whether the user owns the domain."),
			}),
		},
		read: func(ctx context.Context, c *iomete.Client, m *currentUserModel) (_, err error) {
			username, err := c.Username(ctx)
			if err != nil {
				return nil, err
			}
			if m.Groups, err = c.GroupsOfUser(ctx, username); err != nil {
				return nil, err
			}
			mine, err := c.MyDomains(ctx)
			m.Username, m.Domains = types.StringValue(username), []myDomainModel{}
			for _, d := range mine {
				m.Domains = append(m.Domains, myDomainModel{d.ID, textValue(d.Bundle.BundleID, types.StringNull()), d.Bundle.IsOwner})
			}
			return nil, err
		},
	}
}
