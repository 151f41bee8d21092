package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/lifecycle"
)

// unsetColor plans color_hex where it is not configured. Taking it out of a configuration clears
// the colour. One that came with an import was never configured, and may be the server's own, so it stays.
type unsetColor struct{}

func (unsetColor) Description(context.Context) string { return "Compared only where it is set." }

func (u unsetColor) MarkdownDescription(ctx context.Context) string { return u.Description(ctx) }

func (unsetColor) PlanModifyString(ctx context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	imported, diags := req.Private.GetKey(ctx, lifecycle.ImportedKey)
	resp.Diagnostics.Append(diags...)
	switch {
	case req.ConfigValue.IsNull() && imported != nil:
		resp.PlanValue = req.StateValue
	case req.ConfigValue.IsNull():
		resp.PlanValue = types.StringNull()
	case imported != nil:
		resp.Diagnostics.Append(resp.Private.SetKey(ctx, lifecycle.ImportedKey, nil)...)
	}
}
