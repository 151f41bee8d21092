package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"terraform-provider-iomete/internal/iomete"
)

func domainResults(id schema.Attribute) map[string]schema.Attribute {
	return map[string]schema.Attribute{
		"id":          id,
		"name":        textResult("The name that the console shows."),
		"description": textResult("What the domain is for."),
		"color_hex":   textResult("The domain's colour in the console."),
		"private":     boolResult("Whether the server says that the domain is private."),
		"owner":       ownerResult,
		"bundle_id":   textResult("The domain's own bundle."),
	}
}

func domainDataSource() datasource.DataSource {
	return &dataSource[domainFields]{
		typeName:   "iomete_domain",
		doc:        "One domain. It needs the admin role `DOMAIN_MANAGER`; an owner finds the domain's bundle with `iomete_bundle`.",
		attributes: domainResults(argument(validDomainID, "The domain's id.")),
		read: func(ctx context.Context, c *iomete.Client, m *domainFields) (_, err error) {
			d, err := c.Domain(ctx, m.ID.ValueString())
			m.fromAPI(d)
			return nil, err
		},
	}
}

type domainsModel struct {
	Domains []domainFields `tfsdk:"domains"`
}

func domainsDataSource() datasource.DataSource {
	return &dataSource[domainsModel]{
		typeName:   "iomete_domains",
		doc:        "Every domain of the installation. One whose bundle is missing or cannot be read is left out, with a warning. It needs the admin role `DOMAIN_MANAGER`.",
		attributes: map[string]schema.Attribute{"domains": listResult("The domains, sorted by id.", domainResults(textResult("The domain's id.")))},
		read: func(ctx context.Context, c *iomete.Client, m *domainsModel) (warning, err error) {
			all, warning, err := c.Domains(ctx)
			m.Domains = make([]domainFields, len(all))
			for i, d := range all {
				m.Domains[i].fromAPI(d)
			}
			return warning, err
		},
	}
}
