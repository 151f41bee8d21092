package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
)

type domainCatalogResource struct{}

var _ lifecycle.ServerChecker[domainCatalogModel] = domainCatalogResource{}

type domainCatalogModel struct {
	ID       types.String `tfsdk:"id"`
	DomainID types.String `tfsdk:"domain_id"`
	Catalog  types.String `tfsdk:"catalog"`
}

func (domainCatalogResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:       kind.DomainCatalog,
		DeleteVerb: "revoke",
		Schema: schema.Schema{
			MarkdownDescription: "Grants a Spark catalog to a domain, so that the domain's workloads can use it. The catalog must exist " +
				"already, and keeps its data when this is destroyed. Managing it needs the admin role `DATA_SECURITY_AND_AUDIT_MANAGER`.\n\n" +
				"Who may read or write the catalog's tables is set by an `iomete_data_access_policy`. " +
				"`spark_catalog` needs no grant, and a private domain can be granted no catalog.",
			Attributes: map[string]schema.Attribute{
				"id":        computedID("The import id: `<domain_id>/<catalog>`."),
				"domain_id": replacingAttribute(validDomainID, "The domain's id."),
				"catalog":   replacingAttribute(validCatalog, kind.CatalogDoc),
			},
		},
	}
}

func (domainCatalogResource) Describe(m domainCatalogModel) plancheck.Object {
	id := kind.DomainCatalog.ID(m.DomainID.ValueString(), m.Catalog.ValueString())
	return plancheck.Object{
		Name:   fmt.Sprintf("the grant of the catalog %q to %s", m.Catalog.ValueString(), domainName(m.DomainID.ValueString())),
		ID:     id,
		Key:    id,
		Parent: plancheck.Domain.Named(m.DomainID.ValueString()),
	}
}

// CheckOnServer looks for a new catalog among those that exist. Failing to find out blocks nothing.
func (domainCatalogResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[domainCatalogModel]) {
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

func (domainCatalogResource) Create(ctx context.Context, call lifecycle.Call, m domainCatalogModel) (domainCatalogModel, error) {
	return m, partialIfUnconfirmed(call.Client.GrantCatalog(ctx, m.DomainID.ValueString(), m.Catalog.ValueString()))
}

func (domainCatalogResource) Read(ctx context.Context, call lifecycle.Call, m domainCatalogModel) (domainCatalogModel, error) {
	granted, err := call.Client.HasCatalog(ctx, m.DomainID.ValueString(), m.Catalog.ValueString())
	if err == nil && !granted {
		return m, lifecycle.ErrGone
	}
	return m, err
}

func (domainCatalogResource) Delete(ctx context.Context, call lifecycle.Call, m domainCatalogModel) (domainCatalogModel, error) {
	return m, call.Client.RevokeCatalog(ctx, m.DomainID.ValueString(), m.Catalog.ValueString())
}

func domainCatalogList() list.ListResource {
	const doc = "Lists the catalogs that are granted to domains"
	return domainContentsList(kind.DomainCatalog, doc, inventory.Request{Catalogs: true}, func(d inventory.Domain) (all []listed) {
		for _, name := range d.Catalogs {
			id := kind.DomainCatalog.ID(d.ID, name)
			all = append(all, listed{id: id, name: id, fill: fromID(domainCatalogResource{})})
		}
		return all
	})
}
