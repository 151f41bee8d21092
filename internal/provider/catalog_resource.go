package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/lifecycle"
)

type catalogResource struct{}

var _ lifecycle.ServerChecker[catalogModel] = catalogResource{}

type catalogModel struct {
	ID       types.String `tfsdk:"id"`
	DomainID types.String `tfsdk:"domain_id"`
	Catalog  types.String `tfsdk:"catalog"`
}

func (catalogResource) Definition(context.Context) lifecycle.Definition {
	const catalogDoc = "The name of the Spark catalog."
	return lifecycle.Definition{
		TypeName: "iomete_domain_catalog",
		Identity: lifecycle.Identity{
			Parts:   []lifecycle.Part{domainIDPart, {Name: "catalog", Doc: catalogDoc, Check: access.CheckName}},
			Example: "marketing-dept/marketing",
		},
		DeleteVerb: "revoke",
		Schema: schema.Schema{
			MarkdownDescription: "Grants a Spark catalog to a domain, so that the domain's workloads can use it. The catalog must exist " +
				"already, and keeps its data when this is destroyed. Managing it needs the admin role `DATA_SECURITY_AND_AUDIT_MANAGER`.\n\n" +
				"Who may read or write the catalog's tables is set by an `iomete_data_access_policy`. " +
				"`spark_catalog` needs no grant, and a private domain can be granted no catalog.",
			Attributes: map[string]schema.Attribute{
				"id":        computedID("The import id: `<domain_id>/<catalog>`."),
				"domain_id": replacingAttribute(validDomainID, "The domain's id."),
				"catalog":   replacingAttribute(validCatalog, catalogDoc),
			},
		},
	}
}

func (catalogResource) Describe(m catalogModel) lifecycle.Object {
	id := lifecycle.JoinID(m.DomainID.ValueString(), m.Catalog.ValueString())
	return lifecycle.Object{
		Name: fmt.Sprintf("the grant of the catalog %q to %s", m.Catalog.ValueString(), domainName(m.DomainID.ValueString())),
		ID:   id,
		Key:  id,
		In:   lifecycle.Domain.Named(m.DomainID),
	}
}

// CheckOnServer looks for a new catalog among those that exist. Failing to find out blocks nothing.
func (catalogResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[catalogModel]) {
	if change.Action != lifecycle.Create || !known(change.After.Catalog) {
		return
	}
	name := change.After.Catalog.ValueString()
	if exists, err := call.Client.CatalogExists(ctx, name); err != nil || exists {
		return
	}
	if all, err := call.Client.Catalogs(ctx); err == nil {
		missing := failure.Errorf(failure.NotFound, "IOMETE has no catalog %q. %s", name, suggestion(name, all))
		refuseCreation(call, change, path.Root("catalog"), missing.WithRemedy("Correct the name, or first create the catalog in the console."))
	}
}

func (catalogResource) Create(ctx context.Context, call lifecycle.Call, m catalogModel) (catalogModel, error) {
	return m, partialIfUnconfirmed(call.Client.GrantCatalog(ctx, m.DomainID.ValueString(), m.Catalog.ValueString()))
}

func (catalogResource) Read(ctx context.Context, call lifecycle.Call, m catalogModel) (catalogModel, error) {
	granted, err := call.Client.HasCatalog(ctx, m.DomainID.ValueString(), m.Catalog.ValueString())
	if err == nil && !granted {
		return m, lifecycle.ErrGone
	}
	return m, err
}

func (catalogResource) Delete(ctx context.Context, call lifecycle.Call, m catalogModel) (catalogModel, error) {
	return m, call.Client.RevokeCatalog(ctx, m.DomainID.ValueString(), m.Catalog.ValueString())
}
