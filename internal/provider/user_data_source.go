package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
)

type userModel struct {
	Username   types.String `tfsdk:"username"`
	Email      types.String `tfsdk:"email"`
	Groups     types.Set    `tfsdk:"groups"`
	AdminRoles types.Set    `tfsdk:"admin_roles"`
}

func userDataSource() datasource.DataSource {
	return &dataSource[userModel]{
		typeName: "iomete_user",
		doc:      "One person or service account. It is an error if there is none of that name.",
		attributes: map[string]schema.Attribute{
			"username":    argument(validUsername, kind.UsernameDoc),
			"email":       textResult("The user's e-mail address, or null."),
			"groups":      namesResult("The user's groups."),
			"admin_roles": namesResult("The user's admin roles. Those that come through a group are sure to be listed only for an admin's token."),
		},
		read: func(ctx context.Context, c *iomete.Client, m *userModel) (_, err error) {
			user, err := c.User(ctx, m.Username.ValueString())
			if err != nil {
				return nil, err
			}
			groups, err := c.GroupsOfUser(ctx, user.Username)
			if err != nil {
				return nil, err
			}
			roles, err := c.UserAdminRoles(ctx, user.Username)
			m.Email, m.Groups, m.AdminRoles = textValue(user.Email, m.Email), nameSet(groups), nameSet(roles)
			return nil, err
		},
	}
}
