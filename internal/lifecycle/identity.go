package lifecycle

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// IdentitySchema has the parts of the type's id.
func (m *managed[M]) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	attributes := map[string]identityschema.Attribute{}
	for _, part := range m.Type.Parts {
		attributes[part.Name] = identityschema.StringAttribute{RequiredForImport: true, Description: part.Doc}
	}
	resp.IdentitySchema = identityschema.Schema{Attributes: attributes}
}

// partsOf returns the parts of an id by their names.
func (d Definition) partsOf(id string) map[string]string {
	parts := map[string]string{}
	for i, value := range d.Type.Split(id) {
		parts[d.Type.Parts[i].Name] = value
	}
	return parts
}

func (d Definition) setIdentity(ctx context.Context, identity *tfsdk.ResourceIdentity, id string) {
	identity.Raw = withStrings(tftypes.NewValue(identity.Schema.Type().TerraformType(ctx), nil), d.partsOf(id))
}

func (d Definition) idOf(ctx context.Context, diags *diag.Diagnostics, identity *tfsdk.ResourceIdentity) string {
	var values []string
	for _, part := range d.Type.Parts {
		var value types.String
		diags.Append(identity.GetAttribute(ctx, path.Root(part.Name), &value)...)
		values = append(values, value.ValueString())
	}
	return strings.Join(values, "/")
}
