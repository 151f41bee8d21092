package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/iomete"
)

type bundleLookupModel struct {
	bundleModel
	Namespace types.String `tfsdk:"namespace"`
	DataPlane types.String `tfsdk:"data_plane"`
	Type      types.String `tfsdk:"type"`
}

func bundleDataSource() datasource.DataSource {
	namespace := path.MatchRoot("namespace")
	return &dataSource[bundleLookupModel]{
		typeName: "iomete_bundle",
		doc: "Finds a bundle: with `domain_id` alone the domain's own, with `name` a resource bundle, and with `namespace` that of a " +
			"namespace. Names match exactly, and none or several is an error. It works with an admin's token and with an owner's.\n\n" +
			"~> Do not refer to an `iomete_domain` in `domain_id`. Whenever that domain has a change pending, Terraform puts off the " +
			"look-up, and then replaces the grants that use its `id`. Use the domain's `bundle_id`, or spell out its id.",
		attributes: map[string]schema.Attribute{
			"domain_id": argument(validDomainID, "The domain to look in."),
			"name": schema.StringAttribute{
				Optional: true, Computed: true, MarkdownDescription: "The name of a resource bundle.",
				Validators: []validator.String{validName, stringvalidator.ConflictsWith(namespace)},
			},
			"namespace": schema.StringAttribute{Optional: true, Validators: validName.validators(), MarkdownDescription: "The name of a namespace."},
			"data_plane": schema.StringAttribute{
				Optional: true, MarkdownDescription: "The namespace's data plane, if several have a namespace of that name.",
				Validators: []validator.String{validName, stringvalidator.AlsoRequires(namespace)},
			},
			"id":          textResult("The bundle's id."),
			"type":        textResult("`DOMAIN` or `RESOURCE`."),
			"description": textResult("What the bundle is for."),
			"owner":       ownerResult,
		},
		read: func(ctx context.Context, c *iomete.Client, m *bundleLookupModel) (_, err error) {
			var b iomete.Bundle
			switch domainID := m.DomainID.ValueString(); {
			case !m.Name.IsNull():
				b, err = c.BundleNamed(ctx, domainID, m.Name.ValueString())
			case !m.Namespace.IsNull():
				b, err = c.BundleOfNamespace(ctx, domainID, m.Namespace.ValueString(), m.DataPlane.ValueString())
			default:
				b, err = c.BundleOfDomain(ctx, domainID)
			}
			if err != nil {
				return nil, err
			}
			b.Domain = m.DomainID.ValueString()
			m.fromAPI(b)
			m.Type = types.StringValue(b.Type)
			return nil, nil
		},
	}
}
