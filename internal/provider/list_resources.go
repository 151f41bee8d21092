package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/parallel"
)

const queryDoc = " for `terraform query`, which needs Terraform 1.14. Tested through the plugin protocol, not with that command."

// listed is one result of a query. fill completes the resource's state, of which the id is set.
type listed struct {
	id, name string
	fill     resultFiller
}

// listResource is a schema with at most one argument, the scope, and a function that finds what is in it.
type listResource struct {
	connected
	doc      string
	scope    string
	argument schema.StringAttribute
	find     func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, scope string) ([]listed, error)
}

func (l *listResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: l.doc + queryDoc}
	if l.scope != "" {
		resp.Schema.Attributes = map[string]schema.Attribute{l.scope: l.argument}
	}
}

func (l *listResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	var (
		diags diag.Diagnostics
		scope types.String
		all   []listed
		err   error
	)
	if l.scope != "" {
		diags.Append(req.Config.GetAttribute(ctx, path.Root(l.scope), &scope)...)
	}
	if !diags.HasError() && l.ready(&diags) {
		if all, err = l.find(ctx, l.client, &diags, scope.ValueString()); err != nil {
			fail(&diags, "list "+l.typeName, err)
		}
	}
	if req.Limit > 0 {
		all = all[:min(int64(len(all)), req.Limit)]
	}
	if diags.HasError() || len(all) == 0 && len(diags) > 0 {
		stream.Results = list.ListResultsStreamDiagnostics(diags)
		return
	}
	stream.Results = func(yield func(list.ListResult) bool) {
		for _, item := range all {
			result := req.NewListResult(ctx)
			result.DisplayName, result.Diagnostics, diags = l.client.Quote(item.name), diags, nil
			item.fill(ctx, req, &result, item.id)
			if !yield(result) {
				return
			}
		}
	}
}

type resultFiller func(ctx context.Context, req list.ListRequest, result *list.ListResult, id string)

// edited fills a resource by changing its model M, so that what edit leaves alone is null of the right type.
func edited[M any](r lifecycle.Resource[M], edit func(*M)) resultFiller {
	return func(ctx context.Context, req list.ListRequest, result *list.ListResult, id string) {
		lifecycle.FillResult(ctx, r, req, result, id, edit)
	}
}

func domainList() list.ListResource {
	return &listResource{
		connected: named("domain"), doc: "Lists every domain",
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			domains, warning, err := c.Domains(ctx)
			warn(diags, warning)
			for _, d := range domains {
				all = append(all, listed{d.ID, d.Name, edited(domainResource{}, func(m *domainModel) { m.take(d) })})
			}
			return all, err
		},
	}
}

func bundleList() list.ListResource {
	return &listResource{
		connected: named("bundle"), doc: "Lists resource bundles",
		scope: "domain_id",
		argument: schema.StringAttribute{
			Optional: true, Validators: validDomainID.alone(),
			MarkdownDescription: "The domain to look in. Defaults to every domain that the token can see.",
		},
		find: findBundles,
	}
}

func findBundles(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, domainID string) (all []listed, err error) {
	domains := []string{domainID}
	if domainID == "" {
		if domains, _, err = c.DomainIDs(ctx); err != nil {
			return nil, err
		}
	}
	lists, err := parallel.Map(ctx, c, domains, c.ResourceBundles)
	if err != nil {
		return nil, err
	}
	for _, l := range lists {
		warn(diags, l.Incomplete)
		for _, b := range l.Bundles {
			all = append(all, listed{b.ID, b.Domain + "/" + b.Name, edited(bundleResource{}, func(m *bundleModel) { m.take(b) })})
		}
	}
	return all, nil
}

func permissionList() list.ListResource {
	return &listResource{
		connected: named("bundle_permission"), doc: "Lists the grants on one bundle",
		scope:    "bundle_id",
		argument: schema.StringAttribute{Required: true, Validators: validBundleID.alone(), MarkdownDescription: "The bundle's id."},
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, bundleID string) (all []listed, err error) {
			held, err := c.Holdings(ctx, bundleID)
			warn(diags, held.HiddenWarning(bundleID))
			for _, a := range held.Holders() {
				fill := edited(permissionResource{}, func(m *permissionModel) { *m = m.holding(held[a].Permissions) })
				all = append(all, listed{access.ScopedID(bundleID, a), a.String(), fill})
			}
			return all, err
		},
	}
}
