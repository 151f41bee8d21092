package lifecycle

import (
	"context"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// A saved plan hands nothing private to a creation. All that reaches the apply is the planned value, and
// Terraform refuses to go on if the provider then plans another. So a creation names its installation in
// an attribute. An object in a bundle needs none, because its bundle_id does the same.
// It is null in a state from release 0.1.0, and stays so, or a refresh would report that as drift.
const installationName = "installation"

var installationAttribute = schema.StringAttribute{
	Computed:            true,
	MarkdownDescription: "Identifies the installation, so that a saved plan cannot be applied to another. You never need to read it.",
	PlanModifiers:       []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
}

// withInstallation returns a value with the attribute set: to the domain's own bundle, or else to the host.
func withInstallation(value tftypes.Value, object plancheck.Object, here installation) tftypes.Value {
	text := here.Address
	if object.Parent.Kind == plancheck.Domain && here.Bundle != "" {
		text = "bundle " + here.Bundle
	}
	return withStrings(value, map[string]string{installationName: text})
}

// planInstallation records the installation for which a creation is planned.
func (m *managed[M]) planInstallation(ctx context.Context, resp *resource.ModifyPlanResponse, object plancheck.Object, replacing bool) {
	here, err := m.run.installationOf(ctx, object)
	if !replacing { // a tainted object is deleted with this private state in place of its own
		savePrivate(ctx, &resp.Diagnostics, resp.Private, installationKey, here)
	}
	switch domainUnknown := object.Parent == plancheck.Domain.Named(""); {
	case !m.codec.hasInstallation:
	case failure.IsTransient(err):
		fail(&resp.Diagnostics, "plan", object, err)
	case err == nil && !domainUnknown: // or else the apply may learn more, and the value must stay unknown
		resp.Plan.Raw = withInstallation(resp.Plan.Raw, object, here)
	}
}
