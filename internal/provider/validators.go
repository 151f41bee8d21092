package provider

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/report"
)

// stringRule validates a string, and shows an example of the right form when it fails.
type stringRule struct {
	check   func(string) error
	example string
}

var (
	validDomainID  = stringRule{access.CheckDomainID, `"marketing-dept"`}
	validBundleID  = stringRule{access.CheckBundleID, "iomete_domain.marketing.bundle_id"}
	validActorType = stringRule{access.CheckActorType, `"GROUP"`}
	validActorName = stringRule{access.CheckName, `"analysts-group"`}
	validName      = stringRule{access.CheckName, `"Marketing"`}
	validAssetType = stringRule{access.CheckName, `"DOMAIN"`}
	validNamespace = stringRule{access.CheckName, `"marketing-compute"`}
	validDataPlane = stringRule{access.CheckNameWithoutSlash, `"default"`}
	validCatalog   = stringRule{access.CheckName, `"marketing"`}
	validUsername  = stringRule{access.CheckNameWithoutSlash, `"ana"`}
	validDuration  = stringRule{checkDuration, `"60s"`}
)

func checkDuration(text string) error {
	if d, err := time.ParseDuration(text); err != nil || d <= 0 {
		return fmt.Errorf("%q is not a positive duration", text)
	}
	return nil
}

func (r stringRule) validators() []validator.String { return []validator.String{r} }

func (r stringRule) Description(context.Context) string             { return "must have the form of " + r.example }
func (r stringRule) MarkdownDescription(ctx context.Context) string { return r.Description(ctx) }

func (r stringRule) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	r.validate(&resp.Diagnostics, req.Path, req.ConfigValue)
}

func (r stringRule) validate(diags *diag.Diagnostics, at path.Path, value types.String) {
	if !known(value) {
		return
	}
	if err := r.check(value.ValueString()); err != nil {
		report.Invalid(diags, at, err, r.example)
	}
}

func known(values ...attr.Value) bool {
	for _, v := range values {
		if v.IsNull() || v.IsUnknown() {
			return false
		}
	}
	return true
}

// validatePermissions refuses the nulls and blanks that would otherwise be dropped or sent.
func validatePermissions(diags *diag.Diagnostics, at path.Path, permissions types.Map) {
	const example = `{ DOMAIN = ["CREATE_COMPUTE"] }`
	for asset, names := range elements[types.Set](permissions) {
		if access.CheckName(asset) != nil {
			report.Invalid(diags, at, errors.New("an asset type is empty"), example)
		} else if names.IsNull() {
			report.Invalid(diags, at.AtMapKey(asset), errors.New("the names are null. Write [] for none"), example)
		}
		for _, element := range names.Elements() {
			if name, _ := element.(types.String); !name.IsUnknown() && access.CheckName(name.ValueString()) != nil {
				report.Invalid(diags, at.AtMapKey(asset), errors.New("a permission name is empty or null"), example)
			}
		}
	}
}
