package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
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
		read:       readDomains,
	}
}

func readDomains(ctx context.Context, c *iomete.Client, m *domainsModel) (warning, err error) {
	if err := c.RequireFlag(ctx); err != nil {
		return nil, err
	}
	inst, err := inventory.Read(ctx, c, inventory.Request{Settings: true})
	if len(inst.LeftOut) > 0 { // a list of only the caller's own would pass for all
		return nil, failure.Errorf(failure.Forbidden, "%v", inst.LeftOut[0].Why)
	}
	m.Domains = []domainFields{}
	for _, d := range inst.Domains {
		if d.Settings != nil {
			var fields domainFields
			fields.fromAPI(*d.Settings)
			m.Domains = append(m.Domains, fields)
		} else if why := d.LeftOut[0].Why; !failure.Is(why, failure.Forbidden) && !iomete.HasNoBundle(why) {
			return nil, why
		}
	}
	return leftOutWarning(inst.AllLeftOut()), err
}
