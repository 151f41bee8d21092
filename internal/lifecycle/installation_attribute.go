package lifecycle

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// A saved plan hands nothing private to a creation. All that reaches the apply is the planned value, and
// Terraform refuses to go on if the provider then plans another. So a creation names its installation in
// an attribute. An object in a bundle needs none, because its bundle_id does the same.
const installationName = "installation"

var installationAttribute = schema.StringAttribute{
	Computed: true,
	MarkdownDescription: "Where it was created or imported: its domain's own bundle, or else the host. " +
		"Terraform refuses to apply a saved plan to an installation for which this comes out differently.",
	PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
}

// installationLabel is the attribute's value for an object that has the origin.
func installationLabel(object Object, o origin) string {
	if object.In.Kind == Domain && o.Bundle != "" {
		return "bundle " + o.Bundle
	}
	return o.Address
}

// planInstallation records the installation for which a creation is planned.
func (m *managed[M]) planInstallation(ctx context.Context, resp *resource.ModifyPlanResponse, object Object, replacing bool) {
	current, err := m.run.originNow(ctx, object)
	if !replacing { // a tainted object is deleted with this private state in place of its own
		savePrivate(ctx, &resp.Diagnostics, resp.Private, originKey, current)
	}
	switch domainUnknown := object.In.Kind == Domain && object.In.ID == ""; {
	case !m.codec.hasInstallation:
	case mayPass(err):
		fail(&resp.Diagnostics, "plan", object, err)
	case err == nil && !domainUnknown: // or else the apply may learn more, and the value must stay unknown
		resp.Plan.Raw = withStrings(resp.Plan.Raw, map[string]string{installationName: installationLabel(object, current)})
	}
}

// labelInstallation fills the attribute of an object that was just created or imported, unless the plan did.
func (m *managed[M]) labelInstallation(state *tfsdk.State, object Object, current origin) {
	if m.codec.hasInstallation && awaitsLabel(state.Raw) {
		state.Raw = withStrings(state.Raw, map[string]string{installationName: installationLabel(object, current)})
	}
}

// awaitsLabel reports whether the attribute is unknown, as in a plan, or empty, as after an import.
// It is null in a state from release 0.1.0, and stays so, or a refresh would report that as drift.
func awaitsLabel(value tftypes.Value) bool {
	label := attributesOf(value)[installationName]
	return !label.IsKnown() || label.Equal(tftypes.NewValue(tftypes.String, ""))
}
