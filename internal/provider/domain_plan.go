package provider

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

var forgetDomainAdvice = "To stop managing the domain without deleting it, " + plancheck.ForgetAdvice(kind.Domain)

const noReplacement = "That cannot work, whatever deletion_protection says: the id of a deleted domain can never be used again."

// checkUnprotected fails if the domain must not be deleted.
func (m *domainModel) checkUnprotected() error {
	if !m.DeletionProtection.ValueBool() {
		return nil
	}
	return failure.Errorf(failure.Protected, "this would delete %s, and the id of a deleted domain can never be used again", domainName(m.ID.ValueString())).
		WithRemedy("To delete it, set deletion_protection = false and apply that first.\n\n" + forgetDomainAdvice)
}

// defaultToID plans the domain's id where the attribute is not set.
func defaultToID(ctx context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	if req.ConfigValue.IsNull() {
		resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("id"), &resp.PlanValue)...)
	}
}

// unsetColor plans color_hex where it is not configured. Taking it out of a configuration clears
// the colour. One that came with an import was never configured, and may be the server's own, so it stays.
func unsetColor(ctx context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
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

var colorHex = regexp.MustCompile(`^(#([0-9a-fA-F]{3}){1,2})?$`)

// These two apply only to new values, so that whatever the server already holds can be imported.
var (
	validNewID = stringRule{func(id string) error {
		if len(id) > 36 {
			return fmt.Errorf("%q is longer than 36 characters", id)
		}
		return nil
	}, validDomainID.example}
	validNewColor = stringRule{func(color string) error {
		if !colorHex.MatchString(color) {
			return fmt.Errorf("%q is not a colour", color)
		}
		return nil
	}, `"#2F6FEB"`}
)

func (domainResource) CheckChange(diags *diag.Diagnostics, change lifecycle.Change[domainModel]) {
	before, after := change.Before, change.After
	switch {
	case change.Action == lifecycle.Replace && after.ID.IsUnknown():
		report.Invalid(diags, path.Root("id"), errors.New("it is not known until the apply, so the domain would be replaced even if "+
			"it stays the same, which would use up the id. Give it a value that is known at plan"), before.ID.String())
	case change.Action == lifecycle.Replace, change.Action == lifecycle.Destroy:
		// Failing here, and not in Delete alone, saves the grants that depend on it.
		if err := before.checkUnprotected(); err != nil {
			diags.AddError(report.Explain(err))
		}
	case change.Replaces != "" && change.Replaces == after.ID.ValueString():
		diags.AddError(string(failure.Protected), "This would replace "+domainName(change.Replaces)+". "+noReplacement+" Drop -replace or replace_triggered_by.")
	default:
		checkNewValues(diags, change)
	}
}

func checkNewValues(diags *diag.Diagnostics, change lifecycle.Change[domainModel]) {
	before, after := change.Before, change.After
	for operation, limit := range after.Timeouts.Attributes() {
		text, _ := limit.(types.String)
		validDuration.validate(diags, path.Root("timeouts").AtName(operation), text)
	}
	if !after.ColorHex.Equal(before.ColorHex) {
		validNewColor.validate(diags, path.Root("color_hex"), after.ColorHex)
	}
	if change.Action == lifecycle.Create {
		validNewID.validate(diags, path.Root("id"), after.ID)
	} else if known(after.Private) && !after.Private.Equal(before.Private) {
		diags.AddAttributeError(path.Root("private"), string(failure.PrivacyFixed), fmt.Sprintf("Privacy is chosen when a domain is created, and "+
			"replacing %s would use up its id. Set private = %s, or create a domain with another id.", domainName(before.ID.ValueString()), before.Private))
	}
}

func (domainResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[domainModel]) {
	if err := call.Client.RequireFlag(ctx); err != nil {
		report.Failure(call.Diagnostics, "manage domains", err)
		return
	}
	after := change.After
	if change.Action == lifecycle.Create && known(after.ID) {
		checkDomainAbsent(ctx, call, after.ID.ValueString())
	}
	if !call.Diagnostics.HasError() {
		ownerChange{before: ownerOf(change.Before.Owner), after: ownerOf(after.Owner), private: after.Private.ValueBool()}.check(ctx, call)
	}
}

// checkDomainAbsent also stops the replacement of a tainted domain, which a provider sees only as the creation of what exists.
func checkDomainAbsent(ctx context.Context, call lifecycle.Call, id string) {
	if seen, err := call.Client.DomainSeen(ctx, id); err != nil {
		report.Failure(call.Diagnostics, "create "+domainName(id), err)
	} else if seen {
		report.Failure(call.Diagnostics, "create "+domainName(id), failure.Errorf(failure.Exists, "it exists"), plancheck.ImportAdvice(kind.Domain, id),
			"If it is in the state already, this plan would replace it. "+noReplacement+" Run \"terraform untaint\", or rename with a moved block.")
	}
}
