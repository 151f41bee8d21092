package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/report"
)

// dataSource is a schema, and a function that fills in the results of its model M.
type dataSource[M any] struct {
	typeName   string
	client     *iomete.Client // nil while a provider argument is unknown
	doc        string
	attributes map[string]schema.Attribute
	read       func(context.Context, *iomete.Client, *M) (warning, err error)
}

func (d *dataSource[M]) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = d.typeName
}

func (d *dataSource[M]) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.client, _ = req.ProviderData.(*iomete.Client)
}

func (d *dataSource[M]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: d.doc, Attributes: d.attributes}
}

func (d *dataSource[M]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var m M
	if !report.OK(&resp.Diagnostics, req.Config.Get(ctx, &m)) || !lifecycle.RequireClient(&resp.Diagnostics, d.client) {
		return
	}
	warning, err := d.read(ctx, d.client, &m)
	report.Warnings(&resp.Diagnostics, warning)
	if err != nil {
		report.Failure(&resp.Diagnostics, "read "+d.typeName, err)
		return
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, m)...)
}

func argument(rule stringRule, doc string) schema.StringAttribute {
	return schema.StringAttribute{Required: true, Validators: rule.validators(), MarkdownDescription: doc}
}

func textResult(doc string) schema.StringAttribute {
	return schema.StringAttribute{Computed: true, MarkdownDescription: doc}
}

func boolResult(doc string) schema.BoolAttribute {
	return schema.BoolAttribute{Computed: true, MarkdownDescription: doc}
}

func namesResult(doc string) schema.SetAttribute {
	return schema.SetAttribute{Computed: true, ElementType: namesType.ElemType, MarkdownDescription: doc}
}

func mapResult(element attr.Type, doc string) schema.MapAttribute {
	return schema.MapAttribute{Computed: true, ElementType: element, MarkdownDescription: doc}
}

func listResult(doc string, attributes map[string]schema.Attribute) schema.ListNestedAttribute {
	return schema.ListNestedAttribute{Computed: true, MarkdownDescription: doc, NestedObject: schema.NestedAttributeObject{Attributes: attributes}}
}
