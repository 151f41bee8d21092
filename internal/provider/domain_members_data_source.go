package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
)

type domainMembersModel struct {
	DomainID types.String `tfsdk:"domain_id"`
	Users    types.Set    `tfsdk:"users"`
	Groups   types.Set    `tfsdk:"groups"`
}

func domainMembersDataSource() datasource.DataSource {
	return &dataSource[domainMembersModel]{
		typeName: "iomete_domain_members",
		doc:      "The members of one domain. Reading them needs the admin role `DOMAIN_MANAGER`.",
		attributes: map[string]schema.Attribute{
			"domain_id": argument(validDomainID, "The domain's id."),
			"users":     namesResult("The users who are members themselves, and not only through a group."),
			"groups":    namesResult("The groups that are members."),
		},
		read: func(ctx context.Context, c *iomete.Client, m *domainMembersModel) (_, err error) {
			members, err := c.Members(ctx, m.DomainID.ValueString())
			names := map[access.ActorType][]string{}
			for _, member := range members {
				names[member.Type] = append(names[member.Type], member.ID)
			}
			m.Users, m.Groups = nameSet(names[access.User]), nameSet(names[access.Group])
			return nil, err
		},
	}
}
