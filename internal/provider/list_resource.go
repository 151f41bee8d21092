package provider

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/report"
)

const queryDoc = " for `terraform query`, which needs Terraform 1.14."

// listed is one result of a query. fill completes the resource's state, of which the id is set.
type listed struct {
	id, name string
	fill     resultFiller
}

// listResource is a schema with at most one argument, the scope, and a function that finds what is in it.
type listResource struct {
	of       *kind.Type
	client   *iomete.Client // nil while a provider argument is unknown
	doc      string
	scope    string
	argument schema.StringAttribute
	find     func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, scope string) ([]listed, error)
}

func (l *listResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = l.of.Name
}

func (l *listResource) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	l.client, _ = req.ProviderData.(*iomete.Client)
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
	if !diags.HasError() && lifecycle.RequireClient(&diags, l.client) {
		if all, err = l.find(ctx, l.client, &diags, scope.ValueString()); err != nil {
			report.Failure(&diags, "list "+l.of.Name, err)
		}
	}
	if req.Limit > 0 && int64(len(all)) > req.Limit {
		// Terraform says nothing, and stops reading at the limit, so the warning goes with the first result.
		report.Warnings(&diags, failure.Errorf(failure.ListCut, "%s has %d results, and only the first %d are listed", l.of, len(all), req.Limit).
			WithRemedy(fmt.Sprintf("Set limit = %d or more in the list block.", len(all))))
		all = all[:req.Limit]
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

// fromID fills a resource whose id says all.
func fromID[M any](r lifecycle.Resource[M]) resultFiller { return edited(r, func(*M) {}) }

// leftOutWarning makes one warning of them all, because Terraform shows only one for each summary. It is nil for none.
func leftOutWarning(leftOut []inventory.LeftOut) error {
	if len(leftOut) == 0 {
		return nil
	}
	return failure.Errorf(failure.LeftOut, "not everything is listed.\n%s", lines(leftOut))
}

// readManageable returns what export would write of the request, and warns of the rest.
func readManageable(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, request inventory.Request) (inventory.Installation, error) {
	inst, err := inventory.Read(ctx, c, request)
	inst.KeepManageable()
	report.Warnings(diags, leftOutWarning(inst.AllLeftOut()))
	report.Warnings(diags, inst.HiddenNamespaces)
	return inst, err
}

// domainContentsList lists something that domains hold, in one of them or in all.
func domainContentsList(of *kind.Type, doc string, request inventory.Request, results func(inventory.Domain) []listed) list.ListResource {
	return &listResource{
		of: of, doc: doc, scope: "domain_id",
		argument: schema.StringAttribute{
			Optional: true, Validators: validDomainID.validators(),
			MarkdownDescription: "The domain to look in. Defaults to every domain that the token can see.",
		},
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, domainID string) (all []listed, err error) {
			narrowed := request
			if domainID != "" {
				narrowed.Domains = []string{domainID}
			}
			inst, err := readManageable(ctx, c, diags, narrowed)
			for _, d := range inst.Domains {
				all = append(all, results(d)...)
			}
			return all, err
		},
	}
}

func lines[T fmt.Stringer](all []T) string {
	var texts []string
	for _, each := range all {
		texts = append(texts, each.String())
	}
	return strings.Join(texts, "\n")
}
