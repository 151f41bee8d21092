package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
)

// connected is what every data source and list resource embeds. Its client is nil while a provider argument is unknown.
type connected struct {
	client   *iomete.Client
	typeName string
}

func named(name string) connected { return connected{typeName: "iomete_" + name} }

func (c *connected) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = c.typeName
}

func (c *connected) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	c.client, _ = req.ProviderData.(*iomete.Client)
}

// ready reports whether there is a client, and adds an error if not.
func (c *connected) ready(diags *diag.Diagnostics) bool {
	return lifecycle.RequireClient(diags, c.client)
}
