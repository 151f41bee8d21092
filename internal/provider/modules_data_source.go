package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/iomete"
)

type modulesModel struct {
	Flags                      map[string]bool `tfsdk:"flags"`
	DomainAuthorizationEnabled types.Bool      `tfsdk:"domain_authorization_enabled"`
}

func modulesDataSource() datasource.DataSource {
	return &dataSource[modulesModel]{
		typeName: "iomete_modules",
		doc:      "The installation's feature flags.",
		attributes: map[string]schema.Attribute{
			"flags":                        mapResult(types.BoolType, "Every flag that the server reports."),
			"domain_authorization_enabled": boolResult("Whether `" + iomete.DomainFlag + "` is on. Domains and their grants need it."),
		},
		read: func(ctx context.Context, c *iomete.Client, m *modulesModel) (_, err error) {
			m.Flags, err = c.Flags(ctx)
			m.DomainAuthorizationEnabled = types.BoolValue(m.Flags[iomete.DomainFlag])
			return nil, err
		},
	}
}
