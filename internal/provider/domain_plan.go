package provider

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
)

const removedAdvice = "To stop managing the domain without deleting it, put this in place of its resource block " +
	"(on OpenTofu before 1.10, without the lifecycle block):\n\n" +
	"  removed {\n    from = iomete_domain.NAME\n    lifecycle {\n      destroy = false\n    }\n  }"

const noReplacement = "That cannot work, whatever deletion_protection says: the id of a deleted domain can never be used again."

// protected reports, as an error, that the domain must not be deleted.
func (m *domainModel) protected(diags *diag.Diagnostics) bool {
	if m.DeletionProtection.ValueBool() {
		diags.AddError(summaryProtected, fmt.Sprintf("This would delete %s, and the id of a deleted domain can never be used again.\n\n"+
			"To delete it, set deletion_protection = false and apply that first.\n\n%s", domainName(m.ID.ValueString()), removedAdvice))
	}
	return m.DeletionProtection.ValueBool()
}

var colorHex = regexp.MustCompile(`^(#([0-9a-fA-F]{3}){1,2})?$`)

// These two apply only to new values, so that whatever the server already holds can be imported.
var (
	validNewID = form{func(id string) error {
		if len(id) > 36 {
			return fmt.Errorf("%q is longer than 36 characters", id)
		}
		return nil
	}, validDomainID.example}
	validNewColor = form{func(color string) error {
		if !colorHex.MatchString(color) {
			return fmt.Errorf("%q is not a colour", color)
		}
		return nil
	}, `"#2F6FEB"`}
)

func (r *domainResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	before, after := planned[domainModel](ctx, req, diags)
	isNew, replaced := req.State.Raw.IsNull(), r.beginPlan(ctx, req, resp)
	if !isNew && after.ID.IsUnknown() {
		invalid(diags, path.Root("id"), errors.New("it is not known until the apply, so the domain would be replaced even if "+
			"it stays the same, which would use up the id. Give it a value that is known at plan"), before.ID.String())
		return
	}
	if replaced != "" && replaced == after.ID.ValueString() {
		diags.AddError(summaryProtected, "This would replace "+domainName(replaced)+". "+noReplacement+" Drop -replace or replace_triggered_by.")
		return
	}
	// Destroyed or replaced. Failing here, and not in Delete alone, saves the grants that depend on it.
	if !isNew && !after.ID.Equal(before.ID) {
		before.protected(diags)
		return
	}
	if diags.HasError() || req.Plan.Raw.IsNull() {
		return
	}

	var name types.String
	if ok(diags, req.Config.GetAttribute(ctx, path.Root("name"), &name)) && name.IsNull() {
		diags.Append(resp.Plan.SetAttribute(ctx, path.Root("name"), after.ID)...)
	}
	for operation, limit := range after.Timeouts.Attributes() {
		text, _ := limit.(types.String)
		validDuration.validate(diags, path.Root("timeouts").AtName(operation), text)
	}
	if !after.ColorHex.Equal(before.ColorHex) {
		validNewColor.validate(diags, path.Root("color_hex"), after.ColorHex)
	}
	if isNew {
		validNewID.validate(diags, path.Root("id"), after.ID)
	} else if known(after.Private) && !after.Private.Equal(before.Private) {
		diags.AddAttributeError(path.Root("private"), summaryPrivate, fmt.Sprintf("Privacy is chosen when a domain is created, and "+
			"replacing %s would use up its id. Set private = %s, or create a domain with another id.", domainName(before.ID.ValueString()), before.Private))
	}
	if diags.HasError() || !r.worthChecking(req) {
		return
	}

	if err := r.client.RequireFlag(ctx); err != nil {
		fail(diags, "manage domains", err)
		return
	}
	if isNew && known(after.ID) {
		r.checkAbsent(ctx, diags, after.ID.ValueString())
	}
	if !diags.HasError() {
		r.checkOwner(ctx, diags, ownerOf(before.Owner), ownerOf(after.Owner), after.Private.ValueBool())
	}
}

// checkAbsent also stops the replacement of a tainted domain, which a provider sees only as the creation of what exists.
func (r *domainResource) checkAbsent(ctx context.Context, diags *diag.Diagnostics, id string) {
	if seen, err := r.client.DomainSeen(ctx, id); err != nil {
		fail(diags, "create "+domainName(id), err)
	} else if seen {
		fail(diags, "create "+domainName(id), failure.Errorf(failure.Exists, "it exists"), r.importAdvice(id),
			"If it is in the state already, this plan would replace it. "+noReplacement+" Run \"terraform untaint\", or rename with a moved block.")
	}
}
