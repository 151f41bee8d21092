package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// floor is a provider that takes the same configuration and does nothing with
// it. Its time is that of Terraform and the framework alone.
type floor struct{}

func (floor) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "iomete"
}

func (floor) Schema(context.Context, provider.SchemaRequest, *provider.SchemaResponse)          {}
func (floor) Configure(context.Context, provider.ConfigureRequest, *provider.ConfigureResponse) {}
func (floor) DataSources(context.Context) []func() datasource.DataSource                        { return nil }

func (floor) Resources(context.Context) []func() resource.Resource {
	id, text := schema.StringAttribute{Computed: true}, schema.StringAttribute{Required: true}
	names := types.SetType{ElemType: types.StringType}
	actors := schema.MapAttribute{Optional: true, ElementType: types.MapType{ElemType: names}}
	return []func() resource.Resource{
		func() resource.Resource {
			return idle{"iomete_bundle_permission", map[string]schema.Attribute{
				"id": id, "bundle_id": text, "actor_type": text, "actor_id": text,
				"permissions": schema.MapAttribute{Required: true, ElementType: names},
			}}
		},
		func() resource.Resource {
			return idle{"iomete_bundle_policy", map[string]schema.Attribute{"id": id, "bundle_id": text, "users": actors, "groups": actors}}
		},
	}
}

type idle struct {
	name       string
	attributes map[string]schema.Attribute
}

func (r idle) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = r.name
}

func (r idle) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{Attributes: r.attributes}
}

func (idle) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	resp.State.Raw = req.Plan.Raw
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("id"), "id")...)
}

func (idle) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (idle) Update(context.Context, resource.UpdateRequest, *resource.UpdateResponse) {}
func (idle) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}
