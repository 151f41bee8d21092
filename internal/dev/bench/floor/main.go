// Command floor is a provider that takes the real one's resources and does nothing with them.
// It is built and served as the real one is, so its time is that of Terraform and the framework alone.
// It has no validators, plan modifiers, identities or private state: their cost counts against the real one.
// With the argument "replay", it stands for a command instead.
package main

import (
	"context"
	"log"
	"os"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	tfprovider "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/provider"
)

func main() {
	run := func() error { return provider.Serve(floor{}, false) }
	if slices.Contains(os.Args, "replay") {
		run = func() error { return replay(context.Background(), os.Stdin) }
	}
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

type floor struct{}

func (floor) Metadata(_ context.Context, _ tfprovider.MetadataRequest, resp *tfprovider.MetadataResponse) {
	resp.TypeName = "iomete"
}

func (floor) Schema(ctx context.Context, req tfprovider.SchemaRequest, resp *tfprovider.SchemaResponse) {
	provider.New("floor").Schema(ctx, req, resp)
}

// Functions are the real ones, because the teams module cannot be evaluated without their results.
func (floor) Functions(ctx context.Context) []func() function.Function {
	return provider.New("floor").(tfprovider.ProviderWithFunctions).Functions(ctx) //nolint:forcetypeassert // The provider asserts it.
}

func (floor) Configure(context.Context, tfprovider.ConfigureRequest, *tfprovider.ConfigureResponse) {}
func (floor) DataSources(context.Context) []func() datasource.DataSource                            { return nil }

func (floor) Resources(ctx context.Context) (all []func() resource.Resource) {
	for _, newResource := range provider.New("floor").Resources(ctx) {
		var (
			metadata resource.MetadataResponse
			defined  resource.SchemaResponse
		)
		newResource().Metadata(ctx, resource.MetadataRequest{}, &metadata)
		newResource().Schema(ctx, resource.SchemaRequest{}, &defined)
		attributes := withoutChecks(defined.Schema.Attributes)
		all = append(all, func() resource.Resource { return idle{typeName: metadata.TypeName, attributes: attributes} })
	}
	return all
}

// idle is a resource that stores its plan, and never changes it.
type idle struct {
	typeName   string
	attributes map[string]schema.Attribute
}

func (r idle) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = r.typeName
}

func (r idle) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{Attributes: r.attributes}
}

// Create sets what is computed, which is always a string, to a value as long as a bundle's id.
func (idle) Create(_ context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var attributes map[string]tftypes.Value
	if err := req.Plan.Raw.As(&attributes); err != nil {
		resp.Diagnostics.AddError("Unreadable plan", err.Error())
		return
	}
	for name, value := range attributes {
		if !value.IsKnown() {
			attributes[name] = tftypes.NewValue(tftypes.String, "00000000-0000-0000-0000-000000000000")
		}
	}
	resp.State.Raw = tftypes.NewValue(req.Plan.Raw.Type(), attributes)
}

func (idle) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (idle) Update(context.Context, resource.UpdateRequest, *resource.UpdateResponse) {}
func (idle) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}
